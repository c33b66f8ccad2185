// gen and check as a user runs them.
#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::tests;
using nlohmann::json;
using Words = std::vector<std::string>;

namespace {

std::string square(const std::string& name, const std::string& properties = "") {
  return "(FPCore (x)\n :name \"" + name + "\" :pre (<= 1 x 2) " + properties + "\n (* x x))\n";
}

std::vector<json> records(const Outcome& outcome) {
  std::vector<json> objects;
  std::istringstream lines(outcome.out);
  for (std::string line; std::getline(lines, line);) objects.push_back(json::parse(line));
  return objects;
}

mpq_class figure(const json& text) { return fpcert::checker::number(text.get<std::string>()).value(); }

// A user's folder, which begins with one source.
struct Project : Scratch {
  Project() { write("f.fpcore", square("sq")); }
  [[nodiscard]] Outcome fpcert(const Words& words) const { return run_fpcert(words, path()); }
};

}  // namespace

TEST_CASE_METHOD(Project, "gen writes a certificate that both checkers accept") {
  const Outcome made = fpcert({"gen", "f.fpcore"});
  REQUIRE(made.status == 0);
  CHECK_THAT(made.out, contains("certs/f/sq.cert: "));
  CHECK_THAT(made.out, contains("the worst error is between "));
  CHECK(files("certs") == Words{"f/sq.cert"});
  CHECK(fpcert({"check", "certs", "--source", "f.fpcore"}).status == 0);
  CHECK(run_fpcert_check({"certs/f/sq.cert", "--source", "f.fpcore"}, path()).status == 0);
}

TEST_CASE_METHOD(Project, "JSON lines have the same fields and figures from gen and check") {
  const json made = records(fpcert({"gen", "f.fpcore", "--json", "-o", "out dir"})).at(0);
  CHECK(made["file"] == "f.fpcore");
  CHECK(made["name"] == "sq");
  CHECK(made["status"] == "proved");
  CHECK(made["certificate"] == "out dir/f/sq.cert");
  CHECK(made["abs_error"] == "2.220447e-16");
  CHECK(figure(made["attained"]) <= figure(made["abs_error"]));
  CHECK(made["leaves"] >= 1);
  const json checked = records(fpcert({"check", "out dir", "--json"})).at(0);
  CHECK(checked["status"] == "verified");
  for (const char* field : {"name", "certificate", "abs_error", "attained", "leaves"})
    CHECK(checked[field] == made[field]);
}

TEST_CASE_METHOD(Project, "each kind of claim has its own file and field") {
  const auto claim = [&](const char* kind) {
    return records(fpcert({"gen", "f.fpcore", "--json", "--claim", kind})).at(0);
  };
  CHECK(figure(claim("rel-error")["rel_error"]) < 1e-15);
  CHECK(figure(claim("ulp-error")["ulp_error"]) >= 0.5);
  const json range = claim("range")["range"];
  CHECK(figure(range.at(0)) <= 1);
  CHECK(figure(range.at(1)) >= 4);
  CHECK(files("certs") == Words{"f/sq.range.cert", "f/sq.rel-error.cert", "f/sq.ulp-error.cert"});
  CHECK(fpcert({"check", "certs", "--claim", "range", "--require", "5"}).status == 0);
  CHECK(fpcert({"check", "certs", "--claim", "range", "--require", "3"}).status == 1);
  CHECK(fpcert({"check", "certs", "--require", "5"}).status == 1);
}

TEST_CASE_METHOD(Project, "one program that fails does not stop the others") {
  write("g.fpcore", "(FPCore (x speed) :pre (<= 0 x 1) (* x speed))\n(FPCore)\n" + square("good"));
  write("broken.fpcore", "\n  (FPCore (x)");
  const Outcome outcome = fpcert({"gen", "broken.fpcore", "g.fpcore"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err,
             contains("broken.fpcore:2:3: ") && contains("g.fpcore:1:12: program-1: ") && contains("speed"));
  CHECK(files("certs") == Words{"g/good.cert"});

  const std::vector<json> lines = records(fpcert({"gen", "g.fpcore", "--json"}));
  REQUIRE(lines.size() == 3);
  CHECK(lines[0]["status"] == "refused");
  CHECK(lines[0]["certificate"].is_null());
  CHECK(lines[2]["status"] == "proved");
}

TEST_CASE_METHOD(Project, "a possible failure is refused with an input that causes it") {
  write("g.fpcore", "(FPCore (x) :pre (<= -1 x 1)\n  (/ 1 x))");
  const Outcome outcome = fpcert({"gen", "g.fpcore"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains("g.fpcore:2:3: ") && contains("zero") && contains("x = "));
}

TEST_CASE_METHOD(Project, "wrong usage and missing files give 2") {
  for (const Words& words : std::vector<Words>{{}, {"prove"}, {"gen"}, {"check"}, {"gen", "."}, {"check", "absent"}}) {
    CHECK(fpcert(words).status == 2);
  }
  for (const Words& option : std::vector<Words>{{"--name", "other"},
                                                {"--method", "magic"},
                                                {"--require", "small"},
                                                {"--require", "-1"},
                                                {"--libm-ulps", "0.4"},
                                                {"--uncertainty", "x"},
                                                {"--uncertainty", "y=1"},
                                                {"--limit", "time=1"},
                                                {"--degree", "1.5"},
                                                {"--tolerance", "nan"},
                                                {"--jobs", "0"}}) {
    const Outcome outcome = fpcert({"gen", "f.fpcore", option[0], option[1]});
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, contains(option[0]));
  }
  CHECK(files("certs").empty());
  CHECK(fpcert({"gen", "absent.fpcore", "f.fpcore"}).status == 2);
  CHECK(files("certs") == Words{"f/sq.cert"});
  CHECK(fpcert({"--version"}).out.starts_with("fpcert 1."));
}

TEST_CASE_METHOD(Project, "an option in the wrong place is told where to go") {
  for (const auto& [words, advice] : std::vector<std::pair<Words, std::string>>{
           {{"gen", "f.c", "-I", "include"}, "compiler flags go last, after `--`"},
           {{"check", "certs", "--source", "f.c", "-DN=4"}, "compiler flags go last, after `--`"},
           {{"gen", "f.fpcore", "--", "-DN=4"}, "compiler flags need a C source"},
           {{"check", "--", "-DN=4"}, "write them in its `flags`"},
           {{"gen", "f.fpcore", "--name", "sq", "--name", "other"}, "--name: give it only once"},
           {{"init", "--spec", "sin(x)"}, "--spec"}}) {
    const Outcome outcome = fpcert(words);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, contains(advice));
  }
  write("-f.fpcore", square("sq"));
  CHECK(fpcert({"gen", "--", "-f.fpcore"}).status == 0);
}

TEST_CASE_METHOD(Project, "nothing to prove or to check is a failure") {
  write("empty/none.fpcore", "; only a comment\n");
  CHECK(fpcert({"gen", "empty/none.fpcore"}).status == 1);
  CHECK(fpcert({"check", "empty"}).status == 1);
}

TEST_CASE_METHOD(Project, "a requirement that fails is refuted or merely unproved") {
  CHECK(fpcert({"gen", "f.fpcore", "--require", "1e-15", "-o", "met"}).status == 0);
  const Outcome refuted = fpcert({"gen", "f.fpcore", "--require", "1e-20"});
  CHECK(refuted.status == 1);
  CHECK_THAT(refuted.err, contains("refutes"));
  CHECK(files("certs") == Words{"f/sq.cert"});
  const Outcome unproved = fpcert({"gen", "f.fpcore", "--require", "1e-20", "--witness-effort", "0"});
  CHECK(unproved.status == 1);
  CHECK_THAT(unproved.err, contains("not proved"));
}

TEST_CASE_METHOD(Project, "a requirement is shown with one digit before the point") {
  for (const std::string bound : {"2.5e-20", "1.25e-30", "3e-20", "0xe1p-99", "0"}) {
    CHECK_THAT(fpcert({"gen", "f.fpcore", "--require", bound}).err, contains("over the required " + bound + ";"));
  }
  CHECK(fpcert({"report", "certs", "--require", "1.5e9", "-o", "page.html"}).status == 0);
  CHECK_THAT(read("page.html"), contains(">1.5e9<"));
}

TEST_CASE_METHOD(Project, "a program's own requirement binds gen and check") {
  const auto statuses = [&](const std::string& property, const std::string& kind) {
    write("f.fpcore", square("sq", property));
    std::filesystem::remove_all(path("certs"));
    const int made = fpcert({"gen", "f.fpcore", "--claim", kind}).status;
    return std::vector{made, fpcert({"check", "certs", "--source", "f.fpcore"}).status};
  };
  CHECK(statuses(":fpcert-require 1e-15", "abs-error") == std::vector{0, 0});
  CHECK(statuses(":fpcert-require 1e-17", "abs-error") == std::vector{1, 1});
  CHECK(statuses(":fpcert-require-range 3", "range") == std::vector{1, 1});
  CHECK(statuses(":fpcert-require-range 5", "abs-error") == std::vector{0, 1});
  CHECK(statuses(":fpcert-require-range 3", "abs-error") == std::vector{1, 1});
  CHECK(statuses(":fpcert-require 1e-17", "rel-error") == std::vector{1, 1});
  write("f.fpcore", square("sq", ":fpcert-require-abs 1"));
  CHECK_THAT(fpcert({"gen", "f.fpcore"}).err, contains(":fpcert-require-KIND"));
}

TEST_CASE_METHOD(Project, "a requirement that nothing checks is a failure") {
  const auto [text, message] = GENERATE(table<std::string, std::string>(
      {{"(FPCore inv (r) :fpcert-require 1e-300 (/ 1 r)) (FPCore (x) :pre (<= 1 x 2) (inv x))",
        "1:17: inv: nothing checks this"},
       {"(FPCore inv (r) :fpcert-require-range 9 (/ 1 r)) (FPCore (x) :pre (<= 1 x 2) (inv x))", "nothing checks this"},
       {"(FPCore (x) :pre (<= 1 x 2) (! :fpcert-require 1 (* x x)))", "nothing checks a requirement in a `!`"},
       {"(FPCore (x) :pre (<= 2 x 4) :fpcert-require-rel-error 1 (- (* x 0.1) 0.3))",
        "its rel-error requirement is not proved"}}));
  write("g.fpcore", text);
  const Outcome outcome = fpcert({"gen", "g.fpcore"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains(message));
}

TEST_CASE_METHOD(Project, "a program is not skipped because a variable has its name") {
  write("g.fpcore", "(FPCore area (r) (/ 1 r)) (FPCore (x) :pre (<= 1 x 2) (let ([area (* x x)]) area))");
  const Outcome outcome = fpcert({"gen", "g.fpcore"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains("area: the input `r` is unbounded"));
}

TEST_CASE_METHOD(Project, "check gives the cause of a rejection in JSON") {
  const auto cause = [&](Words words) {
    words.insert(words.begin(), {"check", "--json"});
    return records(fpcert(words)).at(0).at("cause");
  };
  REQUIRE(fpcert({"gen", "f.fpcore"}).status == 0);
  std::string text = read("certs/f/sq.cert");
  write("tight.cert", text.replace(text.find("e-16)"), 4, "e-17"));
  write("broken.cert", "(fpcert");
  write("empty/none.txt", "");
  CHECK(cause({"certs"}).is_null());
  CHECK(cause({"certs", "--limit", "nesting=1"}) == "limit");
  CHECK(cause({"tight.cert"}) == "bound");
  CHECK(cause({"broken.cert"}) == "invalid");
  CHECK(cause({"empty"}) == "missing");
  CHECK(cause({"certs", "--require", "1e-20"}) == "requirement");
  write("f.fpcore", square("renamed", ":precision binary32"));
  CHECK(cause({"certs", "--source", "f.fpcore"}) == "stale");
}

TEST_CASE_METHOD(Project, "assumptions are carried into the bound") {
  const auto bound = [&](Words words) {
    words.insert(words.begin(), {"gen", "--json"});
    words.emplace_back("g.fpcore");
    return figure(records(fpcert(words)).at(0)["abs_error"]);
  };
  write("g.fpcore", "(FPCore (x y) :pre (and (<= 1 x 2) (<= 0 y 1)) (+ (exp x) y))");
  CHECK(bound({"--inputs", "real"}) > bound({}));
  CHECK(bound({"--libm-ulps", "4"}) > bound({}));
  CHECK(bound({"--uncertainty", "y=0.25", "--uncertainty", "x=1e-3"}) > 0.257);
}

TEST_CASE_METHOD(Project, "a subroutine is skipped, and is part of its caller's claim") {
  const std::string caller = "(FPCore (x) :name \"top\" :pre (<= 1 x 2) (twice x))\n";
  write("g.fpcore", "(FPCore twice (a) (+ a a))\n" + caller);
  CHECK(fpcert({"gen", "g.fpcore"}).status == 0);
  CHECK(files("certs") == Words{"g/top.cert"});
  CHECK(fpcert({"check", "certs", "--source", "g.fpcore"}).status == 0);
  CHECK(fpcert({"gen", "g.fpcore", "--name", "twice"}).status == 1);
  write("g.fpcore", "(FPCore twice (a) (* a a))\n" + caller);
  CHECK(fpcert({"check", "certs", "--source", "g.fpcore"}).status == 1);
}

TEST_CASE_METHOD(Project, "the checker accepts irrational bounds and a program that calls itself") {
  write("g.fpcore", R"((FPCore (x y) :pre (and (<= (- (exp 2)) x (* 2 PI)) (<= (log 2) y (pow 3 (sin 1)))) (+ x y))
                       (FPCore f (n) :pre (<= 0 n 2) (if (< n 1) 0 (f 0))))");
  CHECK(fpcert({"gen", "g.fpcore"}).status == 0);
  CHECK(fpcert({"check", "certs", "--source", "g.fpcore"}).status == 0);
}

TEST_CASE_METHOD(Project, "gen says what it leaves out") {
  write("g.fpcore", "(FPCore (x) :spec x :pre (and (<= 1 x 2) (!= x 1.5)) (* x x))");
  const Outcome outcome = fpcert({"gen", "g.fpcore"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, contains(":spec") && contains("(!= x 1.5)"));
}

TEST_CASE_METHOD(Project, "names stay inside the output folder and never collide") {
  write("a/g.fpcore", square("../../up") + square("Sq") + square("sq") + square("\033[2J"));
  write("b/g.fpcore", square("sq"));
  const Outcome outcome = fpcert({"gen", "b/g.fpcore", "a/g.fpcore", "./a/g.fpcore"});
  CHECK(outcome.status == 0);
  CHECK((outcome.out + outcome.err).find('\033') == std::string::npos);
  CHECK(files("certs") == Words{"g-2/sq.cert", "g/Sq.cert", "g/__2J.cert", "g/______up.cert", "g/sq-2.cert"});
  CHECK(records(fpcert({"gen", "a/g.fpcore", "--name", "sq", "--json"})).at(0)["certificate"] == "certs/g/sq-2.cert");
}

TEST_CASE_METHOD(Project, "output and certificates are the same for any -j") {
  std::string text = "(FPCore (x y) :pre (and (<= 1 x 9) (<= 1 y 9)) (/ (- (* x x) y) (+ (sqrt x) y)))\n";
  for (int i = 0; i < 8; ++i) text += square("p" + std::to_string(i));
  write("g.fpcore", text);
  const Outcome one = fpcert({"gen", "g.fpcore", "--json", "-j", "1"});
  std::filesystem::rename(path("certs"), path("first"));
  CHECK(fpcert({"gen", "g.fpcore", "--json", "-j", "32"}).out == one.out);
  REQUIRE(files("first").size() == 9);
  for (const std::string& file : files("first")) CHECK(read("first/" + file) == read("certs/" + file));
}

TEST_CASE_METHOD(Project, "encodings and line ends change nothing") {
  const auto windows = [](const std::string& text, bool wide) {
    std::string bytes = wide ? "\xFF\xFE" : "\xEF\xBB\xBF";
    for (const char byte : "; caf\xE9\n" + text) {
      if (byte == '\n') bytes.append("\r", wide ? 2 : 1);
      bytes.append(1, byte).append(wide ? 1 : 0, '\0');
    }
    return bytes;
  };
  const bool wide = GENERATE(false, true);
  REQUIRE(fpcert({"gen", "f.fpcore"}).status == 0);
  write("my files/f.fpcore", windows(square("sq"), wide));
  write("my files/sq.cert", windows(read("certs/f/sq.cert"), wide));
  REQUIRE(fpcert({"gen", "my files/f.fpcore", "-o", "again"}).status == 0);
  CHECK(read("again/f/sq.cert") == read("certs/f/sq.cert"));
  CHECK(fpcert({"check", "my files", "--source", "my files/f.fpcore"}).status == 0);
}

TEST_CASE_METHOD(Project, "a refusal or a failed write leaves the old certificate") {
  REQUIRE(fpcert({"gen", "f.fpcore"}).status == 0);
  const std::string old = read("certs/f/sq.cert");
  write("f.fpcore", square("sq", ":precision posit16"));
  CHECK(fpcert({"gen", "f.fpcore"}).status == 1);
  // With a quota of one block, the message fits in its file and the certificate does not.
  write("f.fpcore", square("sq", ":description \"" + std::string(4000, 'x') + "\""));
  const Outcome full = run({"sh", "-c", "ulimit -f 1 && exec \"$0\" gen f.fpcore", FPCERT_EXECUTABLE}, path());
  CHECK(full.status == 2);
  CHECK_THAT(full.err, contains("cannot write certs/f/sq.cert"));
  CHECK(files("certs") == Words{"f/sq.cert"});
  CHECK(read("certs/f/sq.cert") == old);
}

TEST_CASE_METHOD(Project, "a limit is named and can be changed, for gen and for check") {
  REQUIRE(fpcert({"gen", "f.fpcore"}).status == 0);
  for (const Words& words : {Words{"gen", "f.fpcore"}, Words{"check", "certs"}}) {
    const Outcome outcome = fpcert({words[0], "--limit", "digits=50", "--limit", "nesting=1", words[1]});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains("nesting"));
  }
}
