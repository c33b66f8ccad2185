// fpcert-check as a user runs it: its command line, and how it matches certificates with sources and requirements.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kSquare = R"((FPCore (x) :name "square" :precision binary16 :pre (<= 1 x 2) (* x x)))";
constexpr const char* kCaller = R"((FPCore (x) :name "caller" :precision binary16 :pre (<= 1 x 2) (f x)))";
constexpr const char* kCallee = "(FPCore f (a) (* a a))";

std::string certificate(const std::string& program, const std::string& statement = "(abs-error 0.001)",
                        const std::string& callees = "") {
  return "(fpcert 1)\n(claim (program " + program + ")" + callees + "\n  (inputs float) " + statement +
         ")\n(proof (model binade) (box (x 1 2)) (interval))\n";
}

std::string changed(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

struct Certified : Scratch {
  Certified() { write("certs/square.cert", certificate(kSquare)); }

  // Checks the folder, and returns the exit code and everything printed.
  [[nodiscard]] std::string check(std::vector<std::string> options = {}) const {
    options.insert(options.begin(), "certs");
    const Outcome outcome = run_fpcert_check(options, path());
    return "exit " + std::to_string(outcome.status) + "\n" + outcome.err + outcome.out;
  }
  std::string against(const std::string& source) {
    write("a.fpcore", source);
    return check({"--source", "a.fpcore"});
  }
};

auto passes() { return contains("exit 0\n"); }
auto fails() { return contains("exit 1\n"); }

}  // namespace

TEST_CASE_METHOD(Certified, "a specification must be the source's, and its requirement counts if asked for",
                 "[checker]") {
  const std::string program = changed(kSquare, ":pre", ":spec (* x (+ x 1/8)) :pre");
  write("certs/against.cert", changed(certificate(program, "(against spec) (abs-error 3)"), "fpcert 1", "fpcert 2"));
  CHECK_THAT(against(program), passes());
  CHECK_THAT(against(changed(program, "1/8", "1/4")), fails() && contains("the specification was changed"));
  CHECK_THAT(against(kSquare), fails() && contains("the specification was changed"));

  const std::vector<std::string> asked{"--source", "a.fpcore", "--against", "spec"};
  CHECK_THAT(against(changed(program, ":pre", ":fpcert-spec-require 0.5 :pre")), passes());
  CHECK_THAT(check(asked), fails() && contains("over the required 5.0"));
  write("a.fpcore", changed(program, ":pre", ":fpcert-spec-require 3 :pre"));
  CHECK_THAT(check(asked), passes());
}

TEST_CASE_METHOD(Certified, "a misspelt property is noted, and makes a certificate stale if only its source has it",
                 "[checker]") {
  const std::string misspelt = changed(kSquare, ":pre", ":fpcert_require 1e-9 :pre");
  CHECK_THAT(against(misspelt), fails() && contains("stale: in a.fpcore, :fpcert_require is not a property"));
  write("certs/square.cert", certificate(misspelt));
  CHECK_THAT(against(misspelt), passes() && contains("note:    :fpcert_require is not a property"));
}

TEST_CASE_METHOD(Certified, "an accepted claim is stated in full, and a rejection has its place", "[checker]") {
  const Outcome good = run_fpcert_check({"certs/square.cert"}, path());
  CHECK(good.status == 0);
  CHECK(good.err.empty());
  for (const char* part : {"certs/square.cert: verified: the absolute error is at most 1.000000e-03", "(* x x)",
                           "(<= 1 x 2)", "binary16 nearestEven", "floating-point values", "no overflow"}) {
    CHECK_THAT(good.out, contains(part));
  }
  write("certs/deep/bad.cert", certificate(kSquare, "(abs-error 0)"));
  write("certs/notes.txt", "not a certificate");
  const Outcome mixed = run_fpcert_check({"certs"}, path());
  CHECK(mixed.status == 1);
  CHECK(mixed.out == good.out);
  CHECK_THAT(mixed.err, contains("certs/deep/bad.cert:3:18: rejected: the claim is not proved"));
}

TEST_CASE_METHOD(Certified, "wrong usage and unreadable files exit with 2", "[checker]") {
  const std::vector<std::vector<std::string>> wrong{{"--fast"},
                                                    {"--source"},
                                                    {"--source", "none"},
                                                    {"--source", "certs"},
                                                    {"--claim", "size"},
                                                    {"--require", "tiny"},
                                                    {"--limit", "work=0"},
                                                    {"--limit", "time=1"},
                                                    {"--limit", "work=1x"},
                                                    {"none.cert"},
                                                    {"--require=1", "--require=2"}};
  for (const std::vector<std::string>& options : wrong) {
    INFO(options[0]);
    CHECK_THAT(check(options), contains("exit 2\nfpcert-check: "));
  }
  CHECK_THAT(check({"none.cert"}), contains("cannot read none.cert: No such file"));
  CHECK_THAT(check({"--fast"}), contains("cannot use --fast\n"));
  CHECK_THAT(run_fpcert_check({}).err, contains("no certificate given"));
  CHECK_THAT(check({"--source", "a.c"}), contains("exit 2\n") && contains("for C, use `fpcert check`"));
  CHECK_THAT(check({"--help"}), contains("exit 0\nusage: "));
  CHECK_THAT(check({"--version"}), contains("exit 0\nfpcert-check 1."));
}

TEST_CASE_METHOD(Certified, "a folder without certificates does not pass", "[checker]") {
  std::filesystem::remove(path("certs/square.cert"));
  CHECK_THAT(check(), fails() && contains("holds no certificate"));
}

TEST_CASE_METHOD(Certified, "a limit can be changed", "[checker]") {
  CHECK_THAT(check({"--limit", "size=10"}), fails() && contains("over the size limit of 10"));
  CHECK_THAT(check({"--limit=work=100"}), fails() && contains("over the work limit of 100"));
  write("certs/square.cert", certificate(kSquare, "(abs-error 1e30000)"));
  CHECK_THAT(check(), fails() && contains("--limit exponent=COUNT"));
  CHECK_THAT(check({"--limit", "exponent=30000"}), passes());
}

TEST_CASE_METHOD(Certified, "a source must mean what its certificate says", "[checker]") {
  CHECK_THAT(against(kSquare), passes());
  CHECK_THAT(against(changed(kSquare, " (* x x)", " :cite (someone) ; why\n [*  x\tx]")), passes());
  const std::vector<std::pair<std::string, std::string>> edits{{"(* x x)", "(* x 3)"},
                                                               {"x 2", "x 3"},
                                                               {"binary16", "bfloat16"},
                                                               {":pre ", ":round toZero :pre "},
                                                               {"(x)", "((! :precision binary32 x))"}};
  for (const auto& [from, to] : edits) {
    CHECK_THAT(against(changed(kSquare, from, to)), fails() && contains("stale: the program \"square\" was changed"));
  }
  CHECK_THAT(against(changed(kSquare, "square", "other")), fails() && contains("has lost its program"));
  CHECK_THAT(against(kSquare + changed(kSquare, "square", "new")),
             fails() && contains("\"new\" has no current certificate"));
  CHECK_THAT(against(std::string(kSquare) + "\n(FPCore"), fails() && contains("a.fpcore:2:1: rejected"));
}

TEST_CASE_METHOD(Certified, "a callee must be the source's, and needs no certificate of its own", "[checker]") {
  write("certs/square.cert", certificate(kCaller, "(abs-error 0.001)", " (callee " + std::string(kCallee) + ")"));
  const std::string caller = kCaller, other = changed(kCallee, "(* a a)", "(/ 1 a)");
  CHECK_THAT(against(caller + kCallee), passes());
  CHECK_THAT(against(caller + other), fails() && contains("stale"));
  CHECK_THAT(against(caller), fails() && contains("stale"));
  CHECK_THAT(against(caller + kCallee + other), fails() && contains("stale"));
  const std::string bounded = changed(kCallee, "(a)", "(a) :pre (<= 0 a 1)");
  write("certs/bounded.cert", certificate(kCaller, "(abs-error 0.001)", " (callee " + bounded + ")"));
  CHECK_THAT(against(caller + bounded), contains("\"f\" has no current certificate"));
  std::filesystem::remove(path("certs/bounded.cert"));
  CHECK_THAT(against(caller + kCallee + "(FPCore g (a) a)"), fails() && contains("\"g\" has no current certificate"));
}

TEST_CASE_METHOD(Certified, "a required bound is met by a claim of its kind only", "[checker]") {
  CHECK_THAT(check({"--require", "0.001"}), passes());
  CHECK_THAT(check({"--require", "0.00099"}), fails() && contains("is over the required 9.900000e-04"));
  CHECK_THAT(check({"--claim", "rel-error"}), fails() && contains("has no rel-error certificate"));
  write("certs/square.cert", certificate(changed(kSquare, "(* x x)", "(- x)"), "(range -2 -1)"));
  CHECK_THAT(check({"--require", "9"}), fails() && contains("has no abs-error certificate"));
  CHECK_THAT(check({"--claim", "range", "--require", "2"}), passes());
  CHECK_THAT(check({"--claim", "range", "--require", "1.5"}), fails() && contains("is over the required"));
}

TEST_CASE_METHOD(Certified, "a source's requirements hold, whatever the certificate says", "[checker]") {
  const auto asking = [](const std::string& property) { return changed(kSquare, ":pre ", property + " :pre "); };
  write("certs/square.cert", certificate(asking(":fpcert-require 1")));
  CHECK_THAT(against(asking(":fpcert-require 0.001")), passes());
  CHECK_THAT(check({"--source", "a.fpcore", "--require", "1e-9"}), fails() && contains("is over the required"));
  CHECK_THAT(against(asking(":fpcert-require 1e-9")), fails() && contains("is over the required"));
  CHECK_THAT(check({"--source", "a.fpcore", "--require", "1"}), fails() && contains("is over the required"));
  CHECK_THAT(against(asking(":fpcert-require-ulp-error 9")), fails() && contains("has no ulp-error certificate"));
  CHECK_THAT(against(asking(":fpcert-require-ulps 9")), fails() && contains("unknown kind of claim"));
  CHECK_THAT(against(asking(":fpcert-require 0 :fpcert-require 1")), fails() && contains("is given twice"));
}

}  // namespace fpcert::tests
