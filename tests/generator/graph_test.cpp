// Elaboration: the numbering of nodes, constants, domains, and what is refused.
#include <fmt/core.h>

#include <array>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/numbers.hpp"
#include "frontend/syntax/reader.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"

using namespace fpcert::generator;
using fpcert::tests::contains;
using Places = std::vector<std::size_t>;

namespace {

// Of the last program in the text.
Elaborated elaborated(const std::string& text, const Assumptions& assumptions = {}) {
  const Source source = read_source(text);
  return elaborate(source, source.programs.size() - 1, assumptions);
}

std::string on_unit_square(const std::string& body) {
  return "(FPCore (x y) :pre (and (<= 0 x 1) (<= 0 y 1))\n" + body + ")";
}

// The nodes of the body, as a, b, c...: exact ones primed, library ones starred, guarded ones with their guard.
std::string listing(const std::string& text, const Assumptions& assumptions = {}) {
  constexpr auto kNames =
      std::to_array({"input", "literal", "pi",   "perturb", "cast", "neg",      "abs", "add", "sub",  "mul",
                     "div",   "min",     "max",  "sqrt",    "exp",  "log",      "sin", "cos", "tan",  "asin",
                     "acos",  "atan",    "tanh", "atan2",   "pow",  "negative", "not", "and", "when", "select"});
  const Graph graph = elaborated(text, assumptions).graph;
  const auto letter = [&](NodeId id) { return static_cast<char>(id < graph.body ? 'x' + id : 'a' + id - graph.body); };
  std::string lines;
  for (NodeId id = graph.body; id < graph.size(); ++id) {
    const Node& node = graph[id];
    lines += id == graph.body ? "" : " ";
    lines +=
        node.op == Op::Literal ? exact_text(graph.constant(id)->real) : kNames.at(static_cast<std::size_t>(node.op));
    lines += node.context.exact() ? "'" : node.library ? "*" : "";
    for (std::size_t i = 0; i < 3 && node.operands[i] != kNoNode; ++i) {
      lines += fmt::format("{}{}", i == 0 ? ":" : "", letter(node.operands[i]));
    }
    if (node.guard != kNoNode) lines += fmt::format("@{}", letter(node.guard));
  }
  return lines;
}

std::string nodes_of(const std::string& body) { return listing(on_unit_square(body)); }

Constant value_of(const std::string& text) {
  const Graph graph = elaborated(text).graph;
  REQUIRE(graph.constant(graph.result) != nullptr);
  return *graph.constant(graph.result);
}

std::string refusal_of(const std::string& text) {
  try {
    elaborated(text);
  } catch (const Refusal& refusal) {
    return fmt::format("{}:{}: {}", refusal.position().line, refusal.position().column, refusal.what());
  }
  return "not refused";
}

Domain domain_for(const std::string& pre) { return elaborated("(FPCore (x y) :pre " + pre + " x)").domain; }

std::string box_for(const std::string& pre) {
  std::string text;
  for (const Range& side : domain_for(pre).box)
    text += fmt::format("[{}, {}]", exact_text(side.lo), exact_text(side.hi));
  return text;
}

}  // namespace

TEST_CASE("the specification's example has the specification's numbers") {
  const Graph graph = elaborated("(FPCore (x) :pre (<= 0 x 1) (- (* x x) x))", {true, false, false, {}, {}}).graph;
  std::vector<Op> ops;
  for (const Node& node : graph.nodes) ops.push_back(node.op);
  CHECK(ops == std::vector{Op::Input, Op::Literal, Op::Literal, Op::Sub, Op::Negative, Op::Not, Op::Sub, Op::Negative,
                           Op::Not, Op::And, Op::Cast, Op::Mul, Op::Sub});
  CHECK(graph.body == 10);
  CHECK(graph.result == 12);
  REQUIRE(graph.conjuncts.size() == 2);
  CHECK(graph.conjuncts[1].difference == 6);
  CHECK(graph.conjuncts[1].sign == 1);
}

TEST_CASE("equal nodes are shared, but not across contexts or branches") {
  CHECK(nodes_of("(+ (* x 0.5) (* x 1/2))") == "0.5 mul:xa add:bb");
  CHECK(nodes_of("(+ (* x y) (* y x))") == "mul:xy mul:yx add:ab");
  CHECK(nodes_of("(+ (* x y) (! :round toZero (* x y)))") == "mul:xy mul:xy add:ab");
  CHECK(nodes_of("(! :precision real (+ (* x y) (! :round toZero (* x y))))") == "mul':xy add':aa");
  CHECK(nodes_of("(+ (if (< x y) (- x) 2) (- x))") ==
        "sub':xy negative':a when':b neg:x@c not':b when':e 2@f select':dgb neg:x add:hi");
}

TEST_CASE("compound operations are written out") {
  CHECK(nodes_of("(fma x y x)") == "mul':xy add:ax");
  CHECK(nodes_of("(hypot x y)") == "mul':xx mul':yy add':ab sqrt:c");
  CHECK(nodes_of("(pow x -3)") == "-3 mul':xx mul':bx 1' div':dc cast:e");
  CHECK(nodes_of("(pow x 1.5)") == "1.5 pow:xa");
  CHECK(nodes_of("(* PI E)") == "pi 1' exp:b mul:ac");
  CHECK(listing(on_unit_square("(+ (sin x) (sqrt E))"), {false, false, false, 2, {}}) ==
        "sin*:x 1' exp:b sqrt:c add:ad");
  CHECK(listing(on_unit_square("y"), {true, false, false, {}, {{"y", 1}, {"other", 1}}}) == "cast:x perturb':y cast:b");
}

TEST_CASE("branches become clamps, protect roots, or are decided") {
  CHECK(nodes_of("(if (< x y) x y)") == "sub':xy negative':a when':b not':b when':d min':yx");
  CHECK_THAT(nodes_of("(if (> x 1) 1 (if (< x -1) -1 x))"), contains("max':xg min':n"));
  CHECK_THAT(nodes_of("(if (< x y) (sqrt (- y x)) x)"), contains("sub:yx@c 0'@c max':de@c sqrt:f@c"));
  CHECK_THAT(nodes_of("(if (< x y) (sqrt (- x y)) x)"), contains("sub:xy@c sqrt:d@c"));
  CHECK(nodes_of("(if FALSE (erf x) (- x))") == "0' neg:x");
}

TEST_CASE("names, loops and calls have FPCore's meaning") {
  CHECK(value_of("(FPCore () (let ([a 1] [b 4]) (let ([a b] [b a]) (- a b))))").real == 3);
  CHECK(value_of("(FPCore () (let ([a 1] [b 4]) (let* ([a b] [b a]) (- a b))))").real == 0);
  CHECK(value_of("(FPCore () (let ([E 1]) (+ (let ([E 5]) E) E)))").real == 6);
  CHECK(value_of("(FPCore () (while (< i 4) ([i 0 (+ i 1)] [s 0 (+ s i)]) s))").real == 6);
  CHECK(value_of("(FPCore () (while* (< i 4) ([i 0 (+ i 1)] [s 0 (+ s i)]) s))").real == 10);
  CHECK(value_of("(FPCore () (for ([i 2] [j 3]) ([s 0 (+ (* s 10) (+ (* 3 i) j))]) s))").real == 12345);
  CHECK(value_of("(FPCore () (for* ([i 0]) ([s 7 0] [t s 0]) t))").real == 7);
  CHECK(value_of("(FPCore () (digits 3 -2 4))").real == mpq_class(3, 16));

  const Constant counted = value_of("(FPCore () (while (< t 1) ([t 0 (+ t 0.1)] [n 0 (+ n 1)]) n))");
  CHECK(counted.real == 10);
  CHECK(counted.rounded == 11);

  const Constant called = value_of("(FPCore f ((! :precision binary16 a)) (+ a 1)) (FPCore () (f 2049))");
  CHECK(called.real == 2050);
  CHECK(called.rounded == 2049);
  CHECK(elaborated("(FPCore g () 1) (FPCore f () (g)) (FPCore h () 2) (FPCore () (f))").graph.callees == Places{0, 1});
}

TEST_CASE("the operations of version 2 have their exact values, rounded once") {
  const std::vector<std::pair<std::string, mpq_class>> cases = {
      {"(floor -2.5)", -3},    {"(ceil -2.5)", -2},
      {"(trunc -2.75)", -2},   {"(round -2.5)", -3},
      {"(rint 2.5)", 2},       {"(! :round toPositive (nearbyint 2.25))", 3},
      {"(fmod -7 2)", -1},     {"(remainder 7 2)", -1},
      {"(copysign 3 -1)", -3}, {"(ldexp 3 -2)", mpq_class(3, 4)},
      {"(exp2 5)", 32},        {"(for ([i 3]) ([t (array 5 6 7) t] [s 0 (+ s (ref t i))]) s)", 18}};
  for (const auto& [body, value] : cases) {
    INFO(body);
    const std::string text = "(FPCore () " + body + ")";
    CHECK(value_of(text).real == value);
    CHECK(value_of(text).rounded == value);
    CHECK(elaborated(text).graph.needs_version_2);
  }
  const Constant parted = value_of("(FPCore () (floor (* 0.29 100)))");
  CHECK(parted.real == 29);
  CHECK(parted.rounded == 28);
}

TEST_CASE("a program's own names take precedence over those of version 2") {
  const std::string text =
      "(FPCore floor (a) (+ a 1)) (FPCore ref (a) a) (FPCore () (let ([NAN 2]) (ref (floor NAN))))";
  CHECK(value_of(text).real == 3);
  CHECK_FALSE(elaborated(text).graph.needs_version_2);
}

TEST_CASE("a loop whose test depends on the inputs is unrolled twice more than it was seen to run") {
  const auto trips = [](const std::string& body) { return elaborated(on_unit_square(body)).graph.trips; };
  CHECK(trips("(while (< i 3) ([i 0 (+ i 1)]) i)") == 0);
  CHECK(trips("(while (< x 0) ([x x (+ x 1)]) x)") == 2);
  CHECK(trips("(while (< i (* 100 (- x y))) ([i 0 (+ i 1)]) i)") == 102);
  // Ten tenths fall short of 1 in floating point.
  CHECK(trips("(while (< t x) ([t 0 (+ t 0.1)]) t)") == 13);
  CHECK(trips("(while (< i (* 3 x)) ([i 0 (+ i 1)] [s 0 (while (< j (* 5 y)) ([j 0 (+ j 1)]) (+ s j))]) s)") == 7);
}

TEST_CASE("rounding follows the mode, down into the subnormals") {
  const auto rounded = [](const char* text) {
    std::string results;
    for (const Rounding mode :
         {Rounding::NearestEven, Rounding::NearestAway, Rounding::ToPositive, Rounding::ToNegative, Rounding::ToZero}) {
      results += exact_text(round_to({11, 15, mode}, *read_number(text))) + " ";
    }
    return results;
  };
  CHECK(rounded("2049") == "2048 2050 2050 2048 2048 ");
  CHECK(rounded("-2051") == "-2052 -2052 -2050 -2052 -2050 ");
  CHECK(rounded("2047.9") == "2048 2048 2048 2047 2047 ");
  CHECK(rounded("0x1p-25") == "0 0x1p-24 0x1p-24 0 0 ");
  CHECK(round_to(kBinary64, mpq_class(1, 10)) == 0.1);
}

TEST_CASE("the box comes from comparisons in any form") {
  CHECK(box_for("(and (>= 1 x) (> x .5) (== y 1/4))") == "[0.5, 1][1/4, 1/4]");
  CHECK(box_for("(<= 0 x y 2)") == "[0, 2][0, 2]");
  CHECK(box_for("(let ([r (* 2 3)]) (and (< (fabs x) r) (not (> (fabs y) 1)) (<= y 7)))") == "[-6, 6][-1, 1]");
  CHECK(box_for("(and (<= 0 x (* 2 PI)) (<= (- (sqrt 2)) y 1))") == "[0, 6.28318530717959][-1.4142135623731, 1]");

  const Domain domain = domain_for("(and (<= 0 x PI) (<= 0 y 1) (<= (+ x y) 1) (!= x y) TRUE (< x y))");
  CHECK(domain.constraints == Places{4, 7});
  CHECK(domain.unusable == Places{5});
}

TEST_CASE("a domain that is empty or unbounded is refused before the body is read") {
  CHECK_THAT(refusal_of("(FPCore (x v) :pre (and (<= 0 x 1) (< 0 v)) (lgamma x))"),
             contains("1:12: the input `v` is unbounded: :pre states no upper bound"));
  for (const char* pre : {"(and (<= 2 x 3) (< x 1))", "(<= 1 x 0)", "(< 1 x 1)", "FALSE", "(<= (fabs x) -1)",
                          "(== x 0.1)", "(< 1 x 0x1.0000000000001p0)", "(<= 4 x PI)"}) {
    CHECK_THAT(refusal_of(fmt::format("(FPCore (x) :pre {} (lgamma x))", pre)), contains("the domain is empty"));
  }
  CHECK(elaborated("(FPCore (x) :pre (== x 0.1) x)", {true, false, false, {}, {}}).domain.box[0].lo ==
        mpq_class(1, 10));
}

TEST_CASE("what cannot be analysed is refused by name, at its place") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"(+ x (lgamma y))", "2:6: the operation `lgamma`"},
      {"(+ x z)", "2:6: `z` is not defined"},
      {"(+ x 1,5)", "2:6: `1,5` is not a number"},
      {"INFINITY", "`INFINITY` is not supported"},
      {"(+ x)", "2:1: `+` takes at least 2 operands, not 1"},
      {"()", "2:1: `()` is not an expression"},
      {"(! :precision posit16 x)", "2:15: the format `posit16`"},
      {"(! :precision (float 1 8) x)", "`(float 1 8)`"},
      {"(! :round stochastic x)", "`stochastic`"},
      {"(+ x (< x y))", "2:6: `(< x y)` is a condition"},
      {"(if x 1 2)", "2:5: `x` is a number"},
      {"(let (a 1) a)", "2:1: this `let` is malformed"},
      {"(let ([a 1] [a 2]) a)", "2:13: `a` is bound twice"},
      {"(digits 1 99999 2)", "--limit exponent=COUNT"},
      {"(while (< a 1) ([a 0 (+ a x)]) a)", "2:1: this loop cannot be unrolled: its trip count depends on the inputs"},
      {"(array x y)", "2:1: `(array x y)` is an array"},
      {"(+ (array x) 1)", "2:4: `(array x)` is an array"},
      {"(ref (if (< x y) (array x) (array y)) 0)", "2:18: `(array x)` is an array"},
      {"(ref x 0)", "2:6: `x` is not an array"},
      {"(for ([i 2]) ([a (array x) (array y)]) (ref a 0))", "2:15: a loop cannot change an array"},
      {"(for ([i x]) ([a 0 a]) a)", "2:10: this loop cannot be unrolled"},
      {"(while TRUE ([a x a]) a)", "2:1: this loop runs too long, or without end: the unrolling limit"},
      {"(for ([i 2]) ([a 0 a]) i)", "`i` is not defined"}};
  for (const auto& [body, message] : cases) CHECK_THAT(refusal_of(on_unit_square(body)), contains(message));
  CHECK_THAT(refusal_of("(FPCore ((v 3)) 1)"), contains("1:10: the argument `(v 3)`"));
  CHECK_THAT(refusal_of("(FPCore f () x)" + on_unit_square("(f)")), contains("1:14: `x` is not defined"));
  CHECK_THAT(refusal_of("(FPCore f () (f)) (FPCore () (f))"), contains("--limit unrolling=COUNT"));
  CHECK_THAT(refusal_of("(FPCore sin (a) a)" + on_unit_square("(sin x)")), contains("rename the program at 1:1"));
}

TEST_CASE("sharing cannot make a small program cost without bound") {
  const Graph graph = elaborated("(FPCore () (for ([i 200]) ([a 1.1 (* a a)]) a))").graph;
  CHECK(graph.constant(graph.result) == nullptr);
  const Source doubled = read_source("(FPCore (x) :pre (for ([i 60]) ([c (<= 0 x 1) (and c c)]) c) x)");
  CHECK_THROWS_WITH(elaborate(doubled, 0, {}, {.work = 100'000}), contains("--limit work=COUNT"));
}

TEST_CASE("a program 50,000 deep on as many inputs is elaborated") {
  constexpr int kInputs = 50'000;
  std::string arguments, pre, opening, closing;
  for (int i = 0; i < kInputs; ++i) {
    arguments += fmt::format(" x{}", i);
    pre += fmt::format(" (<= -1 x{} 1)", i);
    opening += "(+ ";
    closing += fmt::format(" (* 3 x{}))", i);
  }
  const auto [graph, domain] =
      elaborated(fmt::format("(FPCore ({}) :pre (and{}) {}0{})", arguments, pre, opening, closing));
  CHECK(graph.size() - graph.body == 2 * kInputs + 2);
  CHECK(domain.box.size() == kInputs);
  CHECK(domain.constraints.empty());
}
