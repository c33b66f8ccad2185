// What `fpcert coq` refuses. None of this needs Coq.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

std::string certificate_of(const std::string& body, const std::string& fields = "(abs-error 1)") {
  return "(fpcert 1)\n(claim (program (FPCore (x) :pre (<= 1 x 2)\n  " + body + "))\n  (inputs float) " + fields +
         ")\n(proof (model binade) (box (x 1 2)) (interval))\n";
}

}  // namespace

TEST_CASE("a certificate that the checker rejects gets no script, and the old one stays") {
  Scratch scratch;
  scratch.write("a.cert", certificate_of("(* x x)", "(abs-error 1e-20)"));
  scratch.write("Bound.v", "old");
  const Outcome outcome = run_fpcert({"coq", "a.cert", "-o", "Bound.v"}, scratch.path());
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains("rejected"));
  CHECK(outcome.out.empty());
  CHECK(scratch.read("Bound.v") == "old");
}

TEST_CASE("a folder gets a script for each certificate that is accepted, and a project that lists them") {
  Scratch scratch;
  scratch.write("c/a b.cert", certificate_of("(* x x)"));
  scratch.write("c/a-b.cert", certificate_of("(+ x 0.1)"));
  scratch.write("c/z.cert", certificate_of("(/ 1 (- x 1))"));
  const Outcome outcome = run_fpcert({"coq", "c", "-o", "out"}, scratch.path());
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains("z.cert:3:3: rejected"));
  CHECK(outcome.out == "cd out && coq_makefile -f _CoqProject -o Makefile && make\n");
  CHECK(scratch.read("out/_CoqProject").ends_with("-Q . Bounds\nBound1_a_b.v\nBound2_a_b.v\n"));
  CHECK_THAT(scratch.read("out/Bound2_a_b.v"), contains("Theorem"));
}

TEST_CASE("fpcert coq says what is wrong with its arguments") {
  const auto [certificate, script, message] = GENERATE(table<std::string, std::string, std::string>({
      {"a.v", "my-bound.v", "coqc would not take a file named `my-bound.v`"},
      {"a.v", "1st.v", "coqc would not take"},
      {"a.v", "Bound", "coqc would not take"},
      {"a.v", "./a.v", "would replace its certificate"},
      {".", "Bound.v", "is a folder"},
      {"missing.cert", "Bound.v", "cannot read missing.cert"},
  }));
  Scratch scratch;
  scratch.write("a.v", certificate_of("(* x x)"));
  const Outcome outcome = run_fpcert({"coq", certificate, "-o", script}, scratch.path());
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, contains(message));
  CHECK(scratch.files() == std::vector<std::string>{"a.v"});
}

}  // namespace fpcert::tests
