// report and gen --explain as a user runs them.
#include <set>

#include "cli/report/contributors.hpp"
#include "cli/report/slices.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::tests;
using Words = std::vector<std::string>;

namespace {

// The product is about a thousand times the sum, so its rounding outweighs all the others. It stands at 4:7.
const std::string kLopsided =
    "(FPCore (x y)\n :name \"lopsided\" :pre (and (<= 1 x 2) (<= 1000 y 2000))\n"
    " (! :precision real (+ (! :precision binary64 (+ x 1)) (! :precision binary64\n      (* x y)))))\n";

std::string squaring(const std::string& name) {
  return "(FPCore (x) :name \"" + name + "\" :pre (<= 1 x 2) (* x x))\n";
}

std::size_t count(const std::string& text, const std::string& part) {
  std::size_t found = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
  return found;
}

std::set<std::string> tags_of(const std::string& page) {
  std::set<std::string> tags;
  for (std::size_t at = page.find('<'); at != std::string::npos; at = page.find('<', at + 1)) {
    tags.insert(page.substr(at, page.find_first_of(" >", at) - at));
  }
  return tags;
}

// The heights of the first curve's points, which grow downwards.
std::vector<double> heights(const std::string& page) {
  const std::string opening = "class=\"curve\" d=\"";
  const std::size_t begin = page.find(opening) + opening.size(), end = page.find('"', begin);
  std::vector<double> values;
  for (std::size_t at = page.find(' ', begin); at < end; at = page.find(' ', at + 1)) {
    values.push_back(std::stod(page.substr(at, 8)));
  }
  return values;
}

struct Audit : Scratch {
  [[nodiscard]] Outcome fpcert(const Words& words) const { return run_fpcert(words, path()); }
  void certify(const std::string& text, Words options = {}) {
    write("f.fpcore", text);
    options.insert(options.begin(), {"gen", "f.fpcore"});
    const Outcome made = fpcert(options);
    INFO(made.err);
    REQUIRE(made.status == 0);
  }
  [[nodiscard]] std::string page(int status, Words options = {"--source", "f.fpcore"}) const {
    options.insert(options.begin(), {"report", "certs", "-o", "out/page.html"});
    const Outcome made = fpcert(options);
    INFO(made.err);
    REQUIRE(made.status == status);
    return read("out/page.html");
  }
};

}  // namespace

TEST_CASE_METHOD(Audit, "the page gives the checker's figures, the assumptions and the largest contributor's line") {
  certify(kLopsided, {"--uncertainty", "y=1e-30"});
  const std::string statement = fpcert({"check", "certs"}).out;
  const std::size_t figures = statement.find("between ") + 8;
  const std::string html = page(0);
  CHECK_THAT(html, contains("Error at the witness<b>" + statement.substr(figures, 12) + "</b>"));
  CHECK_THAT(html, contains("Proved bound<b>" + statement.substr(figures + 17, 12) + "</b>"));
  CHECK_THAT(html, contains("y is read to within 1e-30"));
  CHECK_THAT(html, contains("estimates, not part of the proof"));
  const std::size_t first_row = html.find("<tr><td class=\"number\">");
  const std::string row = html.substr(first_row, html.find("</tr>", first_row) - first_row);
  CHECK_THAT(row, contains("(* x y)") && contains(">4:7"));
  CHECK(count(html, "<svg") == 2);
  CHECK(page(0) == html);
  CHECK_THAT(page(0, {}), contains("No source was given") && !contains(">4:7"));
}

TEST_CASE_METHOD(Audit, "the page shows all that a claim rests on, though the listing is cut") {
  std::string text, body = "(! :precision real (* x y))";
  for (int i = 0; i < 30; ++i) {
    const std::string name = "step" + std::to_string(i);
    text.append("(FPCore ").append(name).append(" (a) (+ a 1))\n");
    body = std::string("(").append(name).append(" (cast ").append(body).append("))");
  }
  certify(text + "(FPCore (x (! :precision binary16 y)) :pre (and (<= 1 x 2) (<= 1 y 2)) " + body + ")");
  const std::string html = page(0);
  CHECK_THAT(html, contains("the certificate holds the rest"));
  CHECK_THAT(html, contains("real, in which nothing is rounded") && contains("y is binary16"));
  CHECK(count(html, "<dt>callee</dt>") == 30);
}

TEST_CASE_METHOD(Audit, "lines come from the source as it is now") {
  certify(kLopsided);
  write("f.fpcore", "; two more\n; lines\n" + kLopsided);
  CHECK_THAT(page(0), contains(">6:7"));
}

TEST_CASE_METHOD(Audit, "with a C source, the page shows its lines and what is trusted") {
  write("f.c", "double f(double x) {\n  double small = x * 0.3;\n  return small + BIG; // </td>\n}\n");
  REQUIRE(fpcert({"gen", "f.c", "--pre", "1 <= x <= 2", "--", "-DBIG=1000"}).status == 0);
  const std::string html = page(0, {"--source", "f.c", "--pre", "1 <= x <= 2", "--", "-DBIG=1000"});
  CHECK_THAT(html, contains("<td>3:") && contains("<code>return small + BIG; // &lt;/td&gt;</code>"));
  CHECK_THAT(html, contains("is trusted, not checked") && contains("Compiler flags: -DBIG=1000."));
  CHECK_THAT(page(1, {"--source", "f.c", "--pre", "1 <= x <= 2", "--", "-DBIG=1001"}), contains(">stale<"));
}

TEST_CASE_METHOD(Audit, "the curve of x*x doubles where the result passes 2") {
  certify("(FPCore (x) :pre (<= 1 x 1.9) (* x x))");
  const std::vector<double> curve = heights(page(0));
  REQUIRE(curve.size() > 100);
  const double zero = 172, low = zero - curve[curve.size() * 4 / 10], high = zero - curve[curve.size() / 2];
  CHECK(high / low == Approx(2).epsilon(0.01));
}

TEST_CASE_METHOD(Audit, "the curve leaves out inputs that a constraint excludes") {
  certify("(FPCore (x) :pre (and (<= -2 x 2) (>= (* x x) 1)) (* x 0.1))");
  const std::string html = page(0);
  CHECK_THAT(html, contains("At a gap"));
  CHECK(count(html, "h0") == 2);
}

TEST_CASE_METHOD(Audit, "estimates that miss a jump between branches say so") {
  certify("(FPCore (x) :pre (<= 0 x 2) (if (< (* x x) 2) (* x 0.3) (+ x 1)))", {"--inputs", "real"});
  CHECK_THAT(page(0), contains("the jump between branches may be missing") && contains("far above this scale"));
  CHECK_THAT(fpcert({"gen", "f.fpcore", "--inputs", "real", "--explain"}).out, contains("caution: the jump"));
}

TEST_CASE_METHOD(Audit, "the test at which a witness's runs part is named, with its line") {
  certify("(FPCore (x) :pre (<= 0 x 2)\n (if (< (* x x) 2) (* x 0.3) (+ x 1)))", {"--inputs", "real"});
  CHECK_THAT(page(0), contains("the two runs part</b> at the test <code>(&lt; (* x x) 2)</code>, on line 2"));
  CHECK_THAT(fpcert({"gen", "f.fpcore", "--inputs", "real", "--explain"}).out,
             contains("the two runs part at the test f.fpcore:2:6: (< (* x x) 2)"));
}

TEST_CASE("the estimates follow a program through floors, arrays and loops") {
  namespace generator = fpcert::generator;
  const generator::Source source = generator::read_source(
      "(FPCore (x) :pre (<= 0 x 2.5) (while (< i x) ([i 0 (+ i 1)] [s 0 (* x (ref (array 3 (/ x 7) 1000) (floor x)))]) "
      "s))");
  const auto [graph, domain] = generator::elaborate(source, 0);
  const auto expressions_at = [&, &graph = graph](double x) {
    std::set<std::string> expressions;
    for (const auto& one : fpcert::cli::top_contributors(source.syntax, graph, {}, {x}))
      expressions.insert(one.expression);
    return expressions;
  };
  CHECK(expressions_at(1.3).contains("(/ x 7)"));
  CHECK(expressions_at(2.3) == std::set<std::string>{"(* x (ref (array 3 (/ x 7) 1000) (floor x)))"});

  const fpcert::cli::Slices slices = fpcert::cli::slices_of(graph, domain, {}, std::nullopt);
  CHECK(slices.centre.at(0) >= 2);
  CHECK(slices.slices.at(0).errors.back().value() == 0x1p-42);
}

TEST_CASE_METHOD(Audit, "every kind of claim is described") {
  for (const char* kind : {"rel-error", "ulp-error", "range"}) certify(squaring("sq"), {"--claim", kind});
  certify(squaring("sq") + "(FPCore () :name \"tenth\" 0.1) (FPCore (x) :name \"same\" :pre (<= 0 x 1) x)");
  const std::string html = page(0);
  CHECK_THAT(html, contains("the relative error is at most") && contains(" ulps.") && contains("both results lie in"));
  CHECK(count(html, "<svg") == 4);
  CHECK_THAT(html, !contains("There are none") && !contains("nan") && !contains("inf"));
}

TEST_CASE_METHOD(Audit, "a rejected, stale or missing certificate is shown as such, without its bound") {
  certify(squaring("sq"));
  SECTION("rejected") {
    std::string text = read("certs/f/sq.cert");
    write("certs/f/sq.cert", text.replace(text.find("e-16)"), 4, "e-17"));
    CHECK_THAT(page(1), contains(">rejected<") && contains("the claim is not proved"));
  }
  SECTION("stale") {
    write("f.fpcore", "(FPCore (x) :name \"sq\" :pre (<= 1 x 3) (* x x))");
    CHECK_THAT(page(1), contains(">stale<") && contains(">not certified<"));
  }
  SECTION("over its requirement") { CHECK_THAT(page(1, {"--require", "1e-20"}), contains("is over the required")); }
  SECTION("a broken source") {
    write("f.fpcore", "(FPCore (x");
    CHECK_THAT(page(1), contains(">not certified<"));
  }
  CHECK_THAT(read("out/page.html"),
             contains("The check fails") && !contains(">verified<") && !contains("Proved bound"));
}

TEST_CASE_METHOD(Audit, "the page never replaces a file that it is about") {
  certify(squaring("sq"));
  for (const std::string file : {"f.fpcore", "certs/f/sq.cert"}) {
    const std::string before = read(file);
    CHECK(fpcert({"report", "certs", "--source", "f.fpcore", "-o", "./" + file}).status == 2);
    CHECK(read(file) == before);
  }
}

TEST_CASE_METHOD(Audit, "markup and ../ in names affect neither the page nor the output folder") {
  Audit plain;
  plain.certify(squaring("a"));
  certify(squaring("</script><script>alert('&')</script>") + squaring("../../escape") +
          "(FPCore (<img> a&b) :name \"\\\"><iframe>\" :pre (and (<= 1 <img> 2) (<= 1 a&b 2)) (* <img> a&b))");
  const std::string html = page(0);
  CHECK(tags_of(html) == tags_of(plain.page(0)));
  CHECK_THAT(html, contains("&lt;/script&gt;&lt;script&gt;alert(&#39;&amp;&#39;)") && contains("../../escape"));
  CHECK_THAT(html, !contains("<script") && !contains("src=") && !contains("url(") && !contains("://"));
  CHECK(count(html, "href=") == count(html, "href=\"#entry-"));
  CHECK(files("out") == Words{"page.html"});
  CHECK(files("certs/f").size() == 3);
  CHECK(files().size() == 5);

  write("certs/<script>.cert", "(fpcert <script>)");
  write("f.fpcore", squaring("<script>"));
  CHECK_THAT(page(1), !contains("<script"));
}

TEST_CASE_METHOD(Audit, "a huge program makes a page that is small but for its domain") {
  std::string arguments, pre, opening, closing;
  for (int i = 0; i < 1500; ++i) {
    const std::string x = "x" + std::to_string(i);
    arguments.append(" ").append(x);
    pre.append(" (<= 1 ").append(x).append(" 2)");
    opening += "(+ ";
    closing.append(" ").append(x).append(")");
  }
  certify("(FPCore (" + arguments + ") :name \"" + std::string(50'000, 'n') + "\" :pre (and" + pre + ") " + opening +
          "0" + closing + ")");
  const std::string html = page(0);
  CHECK(html.size() < 40'000 + pre.size());
  CHECK_THAT(html, contains("(&lt;= 1 x1499 2))"));
  CHECK_THAT(html, contains("Of 1500 inputs"));
}

TEST_CASE_METHOD(Audit, "--explain lists the largest contributor first and leaves the certificate alone") {
  certify(kLopsided);
  const std::string certificate = read("certs/f/lopsided.cert");
  const Outcome made = fpcert({"gen", "f.fpcore", "--explain"});
  CHECK(made.status == 0);
  CHECK_THAT(made.out, contains("at the witness\n     99.") && contains("f.fpcore:4:7: (* x y)\n"));
  CHECK(made.out.find("4:7: (* x y)") < made.out.rfind("(+ x 1)"));
  CHECK(read("certs/f/lopsided.cert") == certificate);
  CHECK_THAT(fpcert({"gen", "f.fpcore", "--explain", "--claim", "range"}).out, contains("4:7: (* x y)"));
}
