// Programs that FPCore and a certificate read differently are refused; those that they read alike are not.
#include "cli/certify.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {
namespace {

// Of the last program in the text: "proved", or the place and cause of its refusal.
std::string reading_of(const std::string& text) {
  const frontend::Source source = frontend::read_source(text);
  generator::Options options;
  options.max_splits = 0;
  options.witness_effort = 0;
  try {
    cli::certify(source, source.programs.size() - 1, options);
    return "proved";
  } catch (const frontend::Refusal& refusal) {
    return std::to_string(refusal.position().column) + ": " + refusal.what();
  }
}

std::string reading_with_pre(const std::string& pre) {
  return reading_of(
      "(FPCore tenth () :precision binary32 0.1) (FPCore third () 1/3)"
      "(FPCore single ((! :precision binary32 a)) a)"
      "(FPCore (x) :precision binary32 :pre " +
      pre + " (* x x))");
}

std::string reading_of_call(const std::string& callee, const std::string& body, const std::string& properties = "") {
  return reading_of("(FPCore f " + callee + ") (FPCore (x (! :precision binary16 h)) " + properties +
                    " :pre (and (<= 1 x 2) (<= 1 h 2)) " + body + ")");
}

}  // namespace

TEST_CASE("an annotation that rounds something in :pre is refused") {
  CHECK_THAT(reading_of("(FPCore (x) :precision binary32 :pre (<= 0 x (! :precision binary32 0.1)) (/ 1 (- 0.1 x)))"),
             contains("69: FPCore rounds `0.1` here") && contains("exact value"));
  for (const char* pre :
       {"(! :precision binary32 (<= 0 x 0.1))", "(<= 0 x (! :precision binary64 PI))",
        "(<= 0 x (! :precision binary64 E))", "(<= 0 x (! :precision binary16 (/ 1 3)))",
        "(<= 0 x (! :precision binary16 (digits 1 -1 3)))", "(<= 0 x (! :precision binary16 65536))",
        "(and (<= 0 x 1) (<= (! :precision binary16 (cast x)) 0.5))",
        "(and (<= 0 x 1) (!= (! :precision binary32 (* x x)) 0.5))", "(<= 0 x (tenth))", "(<= 0 x (single 0.1))"}) {
    INFO(pre);
    CHECK_THAT(reading_with_pre(pre), contains("reads all of :pre over the reals"));
  }
}

TEST_CASE("an annotation that rounds nothing in :pre is accepted") {
  for (const char* pre : {"(! :precision binary32 (<= 0 x 0.5))", "(<= 0 x (! :precision binary32 0x1.99999ap-4))",
                          "(! :precision real (<= 0 x 0.1))", "(<= 0 x (! :round toZero 0.1))",
                          "(! :precision binary32 (<= (fabs x) (+ 1 2)))", "(<= 0 x (third))", "(<= 0 x (single 2))",
                          "(! :precision binary16 (<= 0 x (! :precision real 0.1)))"}) {
    INFO(pre);
    CHECK(reading_with_pre(pre) == "proved");
  }
}

TEST_CASE("a callee's precision may not round an argument that it does not annotate") {
  CHECK_THAT(reading_of("(FPCore less1 (a) :precision binary32 (- a 1))"
                        "(FPCore (x) :pre (<= 1 x 1.0000001) (less1 x))"),
             contains("FPCore rounds `x` to the precision of `less1`") && contains("(! :precision FORMAT a)"));
  const std::string single = "(a) :precision binary32 (- a 1)";
  for (const char* body : {"(f 0.1)", "(f (* h h))", "(f (if (< x 1.5) h x))", "(f (fmax h x))",
                           "(f (! :precision (float 9 16) (* h h)))"}) {
    INFO(body);
    CHECK_THAT(reading_of_call(single, body), contains("passes it unrounded"));
  }
  CHECK_THAT(reading_of_call("(a) (- a 1)", "(f (! :precision real (* x x)))"), contains("passes it unrounded"));

  for (const char* body : {"(f h)", "(f 1.5)", "(f (- h))", "(f (f h))", "(f (! :precision binary32 (cast x)))",
                           "(f (if (< x 1.5) h 3))"}) {
    INFO(body);
    CHECK(reading_of_call(single, body) == "proved");
  }
  CHECK(reading_of_call("((! :precision binary32 a)) :precision binary32 (- a 1)", "(f x)") == "proved");
  CHECK(reading_of_call("((! :precision real a)) :precision binary32 (- a 1)", "(f x)") == "proved");
  CHECK(reading_of_call("(a unused) :precision binary32 (- a 1)", "(f h x)") == "proved");
}

TEST_CASE("a call's result must be a value of its caller's format, or be cast") {
  const std::string wide = "(a) :precision binary128 (* a a)";
  CHECK_THAT(reading_of_call(wide, "(+ (f x) 1)"), contains("write (cast (f x))"));
  CHECK_THAT(reading_of_call(wide, "(cast (! :precision binary80 (f x)))"), contains("write (cast (f x))"));
  CHECK(reading_of_call(wide, "(+ (cast (f x)) 1)") == "proved");
  CHECK(reading_of_call(wide, "(+ (! :precision binary128 (f x)) 1)") == "proved");
}

TEST_CASE("an annotation around a call may not reach into the callee") {
  CHECK_THAT(reading_of_call("(a) (* a a)", "(! :precision binary32 (f h))"), contains("does not reach into `f`"));
  CHECK_THAT(reading_of_call("(a) (* a a)", "(! :round toZero (f x))"), contains("does not reach into `f`"));
  CHECK(reading_of_call("(a) :round nearestEven (* a a)", "(! :round toZero (f x))") == "proved");
  CHECK(reading_of_call("(a) (* a a)", "(f x)", ":precision binary32 :round toZero") == "proved");
}

TEST_CASE("the result of a for may not use its index") {
  const auto looping = [](const std::string& body) { return reading_of("(FPCore (x) :pre (<= 0 x 1) " + body + ")"); };
  for (const char* body :
       {"(for ([i 3]) ([s 0 (+ s x)]) (/ s i))", "(let ([i 7]) (for* ([i 3]) ([s 0 (+ s x)]) (/ s i)))",
        "(for ([x 3]) ([s 0 (+ s x)]) (+ s x))", "(for ([E 3]) ([s 0 (+ s x)]) (* s E))",
        "(for ([i 2] [j 2]) ([s 0 (+ s x)]) (let ([t j]) t))",
        "(for ([i 2]) ([s 0 (for ([i 3]) ([t x (+ t x)]) (* t i))]) s)"}) {
    INFO(body);
    CHECK_THAT(looping(body), contains("cannot see its index: write the count"));
  }
  for (const char* body :
       {"(for ([i 3]) ([s 0 (+ s (* i x))]) (/ s 3))", "(let ([i 3]) (for ([i i]) ([s 0 (+ s x)]) (/ s i)))",
        "(for ([i 3]) ([s 0 (+ s x)]) (let ([i 2]) (/ s i)))",
        "(for ([i 3]) ([s 0 (+ s x)]) (for ([i 2]) ([t s (+ t i)]) t))", "(+ (for ([x 3]) ([s 0 (+ s x)]) s) x)"}) {
    INFO(body);
    CHECK(looping(body) == "proved");
  }
}

TEST_CASE("the program of an existing certificate keeps the format's reading") {
  const generator::Graph graph =
      generator::elaborate(frontend::read_source("(FPCore () (let ([i 7]) (for ([i 3]) () i)))"), 0).graph;
  CHECK(graph.constant(graph.result)->real == 7);
}

TEST_CASE("only a call in an expression makes a subroutine") {
  const auto is_called_by = [](const std::string& rest) -> bool {
    return frontend::read_source("(FPCore f (r) (/ 1 r)) (FPCore (x) " + rest + ")").subroutines()[0];
  };
  for (const char* rest :
       {"(let ([f (* x x)]) f)", "(let* ([f x]) x)", "(while TRUE ([f 0 1]) x)", "(for ([f 2]) () x)",
        "(for* ([i 2]) ([f 0 1]) x)", "(! :cite (f x) x)", ":spec (f x) x", ":alt (f x) x"}) {
    INFO(rest);
    CHECK_FALSE(is_called_by(rest));
  }
  for (const char* rest : {"(f x)", ":pre (< (f x) 1) x", "(let ([f (f x)]) f)", "(while (< (f x) 1) () x)",
                           "(while* FALSE ([s 0 (f s)]) s)", "(for ([i (f 1)]) () x)", "(! :round toZero (- (f x)))",
                           "(if (< x 1) x (f x))"}) {
    INFO(rest);
    CHECK(is_called_by(rest));
  }
  CHECK_FALSE(frontend::read_source("(FPCore f (r) (f r))").subroutines()[0]);
  CHECK_FALSE(frontend::read_source("(FPCore if (r) r) (FPCore () (if TRUE 1 2))").subroutines()[0]);
}

}  // namespace fpcert::tests
