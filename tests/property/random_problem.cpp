// Programs are grown from patterns. In a pattern, each mark stands for the same random text wherever it occurs:
//   $a $b $c  expressions     $A $B $C  expressions that may use $u and $w     $u $w $i $j  new names
//   $k $l     literals        $p        a positive literal                     $x $y        variables
//   $t $s     conditions      $<        a comparison                           $n           a small count
//   $!        properties      $*        a star, or nothing                     $f           a new callee
//   $_        an operation that gives a whole number                             $%           fmod or remainder
//   $d        a condition on which the two runs are likely to differ somewhere; it may not stand inside a `let`
#include "tests/property/random_problem.hpp"

#include <algorithm>
#include <map>

#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

using Patterns = std::vector<std::string>;

// clang-format off
const Patterns kPolynomial = {
    "(+ $a $b)", "(+ $a $b)", "(+ $a $b)", "(- $a $b)", "(- $a $b)", "(- $a $b)", "(* $a $b)", "(* $a $b)", "(* $a $b)",
    "(* $k $a)", "(+ $a $k)", "(* $a $a)", "(+ $a $a)", "(- $a)", "(/ $a $p)", "(fma $a $b $c)", "(- (+ $a $b) $a)",
    "(fma $x $y (- (* $x $y)))", "(* $x (- $k $x))", "(let$* (($u $a) ($w $b)) $A)", "(let$* (($x $a) ($u $x)) $A)"};
const Patterns kAlgebraic = {
    "(/ $a $b)", "(/ $k $x)", "(/ $a (+ (* $b $b) $p))", "(/ $a (+ (fabs $b) $p))", "(sqrt $a)", "(sqrt (fabs $a))",
    "(sqrt (+ (* $a $a) $p))", "(sqrt (* $a $a))", "(fabs $a)", "(fmin $a $b)", "(fmax $a $b)", "(fmax $a $k)",
    "(/ $a (fmax $b $p))"};
const Patterns kMixed = {"(! $! $a)", "(! $! (cast $a))", "(cast (! $! $a))", "(! $! (- $a))", "(! $! (+ $a $b))", "(cast $a)",
    "(! $! (* $x $y))", "(cast (! :precision real $a))"};
const Patterns kBranches = {
    "(if $t $a $b)", "(if $t $a $b)", "(if $t $k $l)", "(if ($< $a $b) $a $b)", "(if ($< $a $k) $k $a)",
    "(let (($u $a)) (if (< $u $k) $k (if (> $u $l) $l $u)))", "(let (($u $a)) (if (> $u $k) $k (fmax $u $l)))",
    "(let (($u $a)) (if ($< $u $k) $k (if ($< $u $l) $l $u)))", "(if (< $a 0) (- $a) $a)",
    "(let (($u $a)) (if (>= $u 0) (sqrt $u) $b))", "(let (($u $a) ($w $b)) (if ($< $u $w) $k (sqrt (- $u $w))))",
    "(let (($u $a)) (if (and $t (> $u $k)) (sqrt $u) 0))", "(if ($< $x $k) (* $l (- $x $k)) (- $x $k))",
    "(if (> $x $p) (/ $a $x) $b)", "(if (< $x $k) (if (> $x $k) $a $b) $c)", "(if ($< $k $l) $a $b)",
    "(if ($< (* 3 0.1) 0.3) $a $b)"};
const Patterns kLoops = {
    "(while$* (< $i $n) (($i 0 (+ $i 1)) ($u $a $A) ($w $k $B)) $C)",
    "(while$* (< $i $n) (($i 0 (+ $i 1)) ($u $a (+ (* 0.5 $u) $w)) ($w $x (- $x (* 0.25 $u)))) $u)",
    "(while$* ($< $i 0.3) (($i 0 (+ $i 0.1)) ($u $a (+ $u $x))) $u)",
    "(while$* (< $i 1) (($i 0 (+ $i 0.1)) ($u $x (fma $u 0.75 $i))) (+ $u $i))",
    "(while$* (<= $i 1) (($i 0 (+ $i 1/3)) ($u $a $A) ($w $k $u)) $B)",
    "(for$* (($i $n)) (($u $a (+ $A $i)) ($w $x $B)) $C)",
    "(for$* (($i 2) ($j $n)) (($u $a (- (* $i $x) (* $u $j))) ($w $k (+ $w $u))) $w)",
    "($f $a $b)", "($f $a ($f $x $k))"};
const Patterns kElementary = {
    "(exp $a)", "(exp (- (fabs $a)))", "(log $a)", "(log (+ (* $a $a) $p))", "(sin $a)", "(cos $a)", "(tan $a)",
    "(tan (* 0.5 (sin $a)))", "(atan $a)", "(tanh $a)", "(asin $a)", "(acos $a)", "(asin (/ $a (+ (fabs $a) 2)))",
    "(acos (fmin 1 (fmax -1 $a)))", "(atan2 $a $b)", "(atan2 $a $p)", "(hypot $a $b)", "(pow $a $n)", "(pow $a -2)",
    "(pow $a $b)", "(pow (fabs $a) $p)", "(pow $p $a)", "(pow (+ (fabs $a) $p) $k)", "(* PI $a)", "(+ E $a)"};
const Patterns kWholeNumbers = {
    "($_ $a)", "($_ (* $k $a))", "($_ (/ $a $p))", "(let (($u $a)) (- $u ($_ $u)))", "(- $a (* $p ($_ (/ $a $p))))",
    "($% $a $p)", "($% (* $k $x) $p)", "($% $a (+ (fabs $b) $p))", "(copysign $a $b)", "(copysign $k (- $a $l))",
    "(- (copysign $a (* 0 $x)) (copysign $a (* 0 $x)))", "(ldexp $a $n)", "(ldexp $k ($_ $x))", "(exp2 $a)",
    "(let (($u $a)) (if (< -9 $u 9) (trunc $u) NAN))", "(if $t (+ $k ($_ $a)) $b)", "(! $! (rint $a))"};
const Patterns kOpen = {
    "(ref (array $k $a $l) (floor (fmin (fabs $b) 2)))", "(ref (array $a $k) (if $t 0 1))",
    "(let* (($u (fmin (fabs $a) 1.5)) ($i ($_ $u))) (* (- $u $i) (ref (array $k $l $x) $i)))",
    "(while$* ($< $i (fmin $a 2)) (($i 0 (+ $i 1)) ($u $b $A)) $u)",
    "(while$* (> $u $p) (($u (fmin $a (* 3 $p)) (- $u $p))) $u)",
    "(while$* (and (< $i 3) ($< $u $k)) (($i 0 (+ $i 1)) ($u $a $A) ($w $x (+ $w $u))) $B)",
    "(while (< $u 1) (($u (fmax $a 0.2) (* $u 2.7))) (while (> $u 1) (($u $u (* 0.6 $u))) $u))"};
const Patterns kRelated = {
    "(/ $x (+ (fabs $x) $p))", "(/ $x (sqrt (+ (+ (* $x $x) (* $y $y)) $p)))", "(sqrt (+ (* $a $a) (* $b $b)))",
    "(let (($u (fabs $a))) (/ $u (+ $u (+ (fabs $b) $p))))", "(* $a (* $k $a))", "(- (* $k $x) (* $x $y))",
    "(if (== $x 0) 1 (/ (sin $x) $x))", "(let (($u $a)) (if (!= $u $u) 0 $u))", "(let (($u $a)) (if (!= $u 0) (/ $k $u) 0))",
    "(let (($u $a) ($w $b)) (if (> (fabs $u) $p) (/ $w $u) $w))", "(if (> $x $y) (sqrt (- (* $p $x) (* $p $y))) 0)",
    "(let (($u $a) ($w (fabs $b))) (if (> $u $w) $w (if (< $u (- $w)) (- $w) $u)))", "(- (* $x $y) (* $y $x))",
    "(let (($u (hypot $x $y))) (if (> $u $p) (/ (* $p $x) $u) $x))", "(tanh (* $k $x))", "(atan $x)"};
const Patterns kInexact = {"(* $p $x)", "(* 3 $x)", "(+ $x 0.3)", "(/ $x 3)", "(* $x $y)", "(- $k $x)"};
const Patterns kSteering = {
    "(let (($u (if $d 1 2))) (if ($< $u 1.5) (if $s $a $b) $c))",
    "(let (($u (if $d 1 2))) (if ($< $u 1.5) $a (if ($< $y $l) $p 0)))",
    "(let (($u (if $d 0 1))) (if (== $u 0) (if ($< $y $l) $p $a) (if $s $b 0)))",
    "(let (($u (if $d $l $p))) (if ($< $u $p) ($_ (+ $y $a)) $b))",
    "(let (($u (if $d 1 -1))) (if ($< $u 0) (copysign $p $a) (if $s $k $l)))",
    "(let* (($u (if $d 1 2)) ($w (if ($< $u 1.5) (if $s 0 3) 1))) (if ($< $w 2) (if $t $a $l) $B))",
    "(let (($u (if $d $x (+ $x 1)))) (if ($< $u $l) (if $s $a $p) $B))",
    "(let (($u (if $d TRUE FALSE))) (if $u (if $s $a $b) ($_ $c)))"};
const Patterns kHazards = {
    "(/ $a (- $x $k))", "(/ $a (- (+ $x $p) $x))", "(/ $k (* $x $y))", "(sqrt (- $a $k))", "(sqrt (- (* $x $x) (* $k $k)))",
    "(log (- $x $k))", "(if ($< $x $k) (sqrt (- $x $k)) $a)", "(if ($< $x $k) (/ $a (- $x $k)) $b)",
    "(if (>= (! $! (cast $x)) $k) (sqrt (- $x $k)) $a)", "(if (or $t (> $x $k)) (sqrt (- $x $k)) $a)",
    "(asin (/ $x $k))", "(pow (- $x $k) $l)", "(! :precision (float 3 8) (* $p $a))", "(let (($u (/ $p (- $x $k)))) $a)"};
const Patterns kNewHazards = {
    "(if ($< $a $k) NAN $b)", "(ref (array $k $l) ($_ $a))", "(ref (array $k $l $x) (fabs $x))", "($% $a (- $x $k))",
    "(/ $k ($_ $a))", "(if ($< (/ $k (- $x $l)) $l) $a $b)", "($_ (sqrt (- $a $k)))", "(/ $k (copysign $a $b))"};
const Patterns kConditions = {
    "($< $a $b)", "($< $a $k)", "($< $x $k)", "($< $x $k)", "($< $x $y)", "($< $k $a $l)", "(== $x $k)", "(!= $a $b)",
    "(!= $x $k $l)", "(and $t $s)", "(or $t $s)", "(not $t)", "(or FALSE $t)", "(and TRUE $t $s)"};
const Patterns kConstraints = {
    "(+ $x $y)", "(- $x $y)", "(* $x $y)", "(+ (* $x $x) (* $y $y))", "(- $y (* $x $x))", "(+ $x (* $k $y))",
    "(let (($u (+ $x $y))) (* $u $u))", "(fabs (- $x $y))", "(sin $x)", "(sqrt (fabs $x))"};
const Patterns kNewConstraints = {
    "(* $k $x)", "(* $x $x)", "(fabs (- (* $x $y) $k))", "(floor (* $p $x))", "(fmin $x $y)", "(/ $x (+ (fabs $y) 1))",
    "(if (< $x $k) $y (- $x))"};
// clang-format on

class Author {
 public:
  explicit Author(Dice& dice) : dice_(dice) {}

  Problem problem() {
    if (dice_.percent(85)) problem_.properties = properties();
    if (problem_.format().real()) problem_.properties = "";
    problem_.real_inputs = dice_.percent(40);
    problem_.claim = dice_.percent(60) ? "abs-error" : dice_.pick({"rel-error", "ulp-error", "range"});
    if (dice_.percent(40)) problem_.libm_ulps = dice_.pick<mpq_class>({{1, 2}, 1, {3, 2}, 4});
    choose_scale();
    for (int count = dice_.pick({1, 1, 1, 2, 2, 2, 3, 3, 4}); count > 0; --count) add_argument();
    for (int count = dice_.percent(25) ? dice_.between(1, 2) : 0; count > 0; --count) add_constraint();

    families_ = {&kPolynomial};
    for (const Patterns* family : {&kAlgebraic, &kMixed, &kBranches, &kLoops, &kElementary}) {
      if (dice_.percent(family == &kAlgebraic ? 45 : 28)) families_.push_back(family);
    }
    if (dice_.percent(15)) families_.push_back(dice_.pick({&kWholeNumbers, &kOpen, &kRelated}));
    return with_body({&kHazards, &kHazards});
  }

  Problem tiny() {
    set_up_tiny();
    families_ = {&kPolynomial, dice_.pick({&kBranches, &kWholeNumbers, &kOpen, &kRelated})};
    families_.push_back(families_.back());
    for (const Patterns* family : {&kAlgebraic, &kMixed, &kBranches, &kElementary, &kWholeNumbers, &kRelated}) {
      if (dice_.percent(15)) families_.push_back(family);
    }
    if (!constrained_.empty()) families_.push_back(&constrained_);
    return with_body({&kHazards, &kNewHazards});
  }

  Problem steered() {
    set_up_tiny();
    families_ = {&kPolynomial, &kBranches, dice_.pick({&kBranches, &kWholeNumbers, &kHazards})};
    problem_.body = parse(fill(dice_.pick(kSteering), dice_.pick({0, 0, 1})));
    return problem_;
  }

 private:
  void set_up_tiny() {
    tiny_ = true;
    problem_.properties = properties();
    problem_.real_inputs = dice_.percent(8);
    problem_.claim = dice_.percent(55) ? "abs-error" : dice_.pick({"rel-error", "ulp-error", "range"});
    if (problem_.claim == "abs-error" && dice_.percent(25))
      problem_.modulus = dice_.pick({"1", "2", "0.5", "0.3", "3"});
    if (dice_.percent(30)) problem_.libm_ulps = dice_.pick<mpq_class>({{1, 2}, 1, 2});
    const int inputs = dice_.pick({1, 1, 1, 2, 2, 3});
    for (int count = inputs; count > 0; --count) add_few_floats(inputs == 1 ? 60 : inputs == 2 ? 10 : 4);
    for (int count = dice_.percent(35) ? dice_.between(1, 2) : 0; count > 0; --count) add_constraint();
  }

  // Bodies are drawn until one seems safe, so that there is a bound to test, or now and then until one does not.
  Problem with_body(std::initializer_list<const Patterns*> hazards) {
    const bool safe = dice_.percent(82);
    const int attempts = 6;
    if (!safe) families_.insert(families_.end(), hazards);
    for (int attempt = 0; attempt < attempts; ++attempt) {
      problem_.callees.clear();
      const int depth = tiny_ ? dice_.pick({0, 1, 1, 1, 2}) : dice_.pick({0, 0, 1, 1, 1, 2, 2, 3});
      problem_.body = parse(fill(dice_.pick(*dice_.pick(families_)), depth));
      if (attempt + 1 == attempts || plausible() == safe) break;
    }
    return problem_;
  }

  std::string properties() {
    std::string text = ":precision ";
    text +=
        tiny_ ? dice_.pick({"(float 3 6)", "(float 4 7)", "(float 4 7)", "(float 4 8)", "(float 4 8)", "(float 5 10)"})
              : dice_.pick({"binary64",     "binary64",      "binary64",    "binary32",    "binary32",
                            "binary32",     "binary16",      "binary16",    "bfloat16",    "(float 4 8)",
                            "(float 4 8)",  "(float 5 8)",   "(float 3 8)", "(float 4 6)", "(float 6 12)",
                            "(float 8 40)", "(float 11 63)", "binary80",    "binary128",   "real"});
    if (dice_.percent(70)) return text;
    if (!tiny_ && dice_.percent(20)) text = "";
    return text + " :round " + dice_.pick({"nearestEven", "nearestAway", "toPositive", "toNegative", "toZero"});
  }

  // Numbers are near 1, or they or their squares are near underflow or overflow.
  void choose_scale() {
    const Format format = problem_.format();
    const int low = 1 - format.emax - dice_.between(-2, format.precision - 1);
    if (dice_.percent(22)) scale_ = dice_.pick({low, low, low, low / 2, low / 2, format.emax - 2, format.emax / 2 - 1});
    if (dice_.percent(8)) scale_ = dice_.between(-1, 1) * std::min(format.precision, format.emax - 3);
  }

  // On a power of two, just beside one, or nowhere special.
  mpq_class end_point(const Format& format) {
    const mpq_class power = two_to(scale_ + dice_.between(-2, 2));
    const mpq_class step = format.real() ? mpq_class(power / 1024) : format.ulp(power);
    switch (dice_.between(0, 7)) {
      case 0:
      case 1: return mpq_class(power);
      case 2: return power - step * dice_.pick<mpq_class>({{1, 8}, {1, 4}, {1, 2}, 1});
      case 3: return power + step * dice_.pick<mpq_class>({{1, 4}, {1, 2}, 1, 2});
      case 4: return power * dice_.between(1, 19) / (std::abs(scale_) < 2000 ? 10 : 8);
      default: return format.round(power * (1 + dice_.fraction(dice_.pick({2, 5, 120}))));
    }
  }

  void add_argument() {
    Argument argument;
    argument.name = "x" + std::to_string(scope_.size());
    if (std::abs(scale_) < 5 && dice_.percent(12)) argument.properties = properties();
    const Format format = problem_.format_of(argument);
    mpq_class &lo = argument.lo, &hi = argument.hi;
    lo = end_point(format);
    const int shape = dice_.between(0, 11);
    if (shape < 5) hi = end_point(format);
    if (shape == 5 || shape == 6) hi = -end_point(format);
    if (shape == 8) hi = -lo;
    if (shape == 9) hi = lo = problem_.real_inputs ? lo : format.floor(lo);
    if (shape >= 10) {
      const mpq_class step = format.real() ? mpq_class(lo / 4096) : format.ulp(lo);
      hi = lo + step * dice_.pick({-60, -3, -1, 1, 2, 5, 200});
    }
    if (dice_.percent(20)) {
      lo = -lo;
      hi = -hi;
    }
    if (lo > hi) swap(lo, hi);
    const std::string &x = argument.name, low = print(lo), high = print(hi);
    argument.bounds = "(<= " + low + " " + x + " " + high + ")";
    if (shape < 9 && lo < hi && dice_.percent(30)) {
      argument.bounds = dice_.pick({"(< " + low + " " + x + " " + high + ")", "(>= " + high + " " + x + " " + low + ")",
                                    "(and (> " + x + " " + low + ") (not (> " + x + " " + high + ")))"});
      if (lo == -hi) argument.bounds = "(<= (fabs " + x + ") " + high + ")";
    }
    if (lo == hi && dice_.percent(50)) argument.bounds = "(== " + x + " " + low + ")";
    if (scale_ == 0 && dice_.percent(3)) {
      lo = mpq_class(1, 2);
      hi = mpq_class(355, 226);
      argument.bounds = "(<= 0.5 " + x + " (/ PI 2))";
    }
    if (dice_.percent(8)) {
      const mpq_class unit = format.real() || dice_.percent(50) ? two_to(scale_ - 7) : format.ulp(hi);
      argument.uncertainty = unit * dice_.pick<mpq_class>({{3, 8}, 1, {5, 2}});
    }
    scope_.push_back(x);
    problem_.arguments.push_back(argument);
  }

  // An argument that runs through neighbouring floats: from near 0, or from anywhere below 8.
  void add_few_floats(int most) {
    const Format format = problem_.format();
    const mpq_class start = dice_.percent(20) ? mpq_class(format.ulp(0) * dice_.between(-most / 2, 2))
                                              : mpq_class(dice_.sign() * dice_.fraction(8) * dice_.pick({1, 2, 4, 8}));
    Argument argument{"x" + std::to_string(scope_.size()), "", format.floor(start), format.floor(start), "", 0};
    mpq_class& hi = argument.hi;
    for (int count = dice_.pick({1, 2, 4, most / 2, most, most}); count > 0 && hi < 8; --count) {
      hi = format.ceiling(hi + format.ulp(hi) / 4);
    }
    const std::string order = dice_.percent(20) ? "(< " : "(<= ";
    argument.bounds = order + print(argument.lo) + " " + argument.name + " " + print(hi) + ")";
    if (dice_.percent(4)) argument.uncertainty = format.ulp(hi);
    scope_.push_back(argument.name);
    problem_.arguments.push_back(argument);
  }

  // The limit is near the constraint's value at some point of the box, so that it cuts the box.
  void add_constraint() {
    Problem probe = problem_;
    probe.real_inputs = true;
    probe.body = parse(fill(dice_.pick(tiny_ && dice_.percent(50) ? kNewConstraints : kConstraints), 0));
    const Oracle oracle(probe);
    const Observation seen = oracle.observe(random_sample(oracle, dice_));
    if (seen.kind != Observation::Result || (seen.real != 0 && std::labs(binade(seen.real)) > 18'000)) return;
    const std::string limit = print(Format{dice_.pick({4, 12, 60}), 1 << 20}.round(seen.real));
    std::string text = fill("($< ", 0) + print(probe.body) + " " + limit + ")";
    if (dice_.percent(10)) text = "(or " + text + " " + fill("($< $x $k))", 0);
    if (tiny_ && dice_.percent(15)) text = "(!= " + print(probe.body) + " " + limit + ")";
    problem_.constraints.push_back(text);
    if (probe.body[0].word == "let") return;
    const std::string margin = "(- " + print(probe.body) + " " + limit + ")";
    constrained_.insert(constrained_.end(), {"(if " + text + " $a $b)", "(/ $a " + margin + ")",
                                             "(* $a " + margin + ")", "(sqrt (* $k " + margin + "))"});
  }

  // The limit is what the floating-point run computes at some input, and the real run is on its other side there.
  std::string delicate_test() {
    Problem probe = problem_;
    probe.claim = "abs-error";
    for (int attempt = 0; attempt < 8; ++attempt) {
      probe.body = parse(fill(dice_.pick(kInexact), 0));
      const Oracle oracle(probe);
      const Observation seen = oracle.observe(random_sample(oracle, dice_));
      if (seen.kind != Observation::Result || seen.real == seen.computed) continue;
      const std::string test = seen.real < seen.computed ? dice_.pick({"(< ", "(>= "}) : dice_.pick({"(<= ", "(> "});
      return test + print(probe.body) + " " + print(seen.computed) + ")";
    }
    return fill("($< $x $k)", 0);
  }

  std::string literal(bool positive) {
    if (!positive && dice_.percent(25)) {
      const Argument argument = dice_.pick(problem_.arguments);
      return print(mpq_class(argument.lo + (argument.hi - argument.lo) * dice_.between(0, 4) / 4));
    }
    if (!positive && dice_.percent(5)) return dice_.pick({"0", "0", "(digits -3 -2 10)", "(digits 5 1 3)"});
    const std::string sign = !positive && dice_.percent(25) ? "-" : "";
    if (dice_.percent(20)) return sign + print(mpq_class(abs(end_point(problem_.format()))));
    return sign +
           dice_.pick({"1", "1", "2", "2", "3", "4", "0.5", "0.25", "0.125", "0.1", "0.3", "1/3", "1.5", "7", "0.999"});
  }

  std::string expression(int depth) {
    if (depth >= 0 && dice_.percent(80)) return fill(dice_.pick(*dice_.pick(families_)), depth - dice_.between(0, 1));
    return dice_.percent(82) ? dice_.pick(scope_) : literal(false);
  }

  std::string callee(int depth) {
    std::vector<std::string> inner = {"p", "q"};
    std::swap(scope_, inner);
    const std::string rest =
        fill(dice_.pick({"(p q) $a", "(p q) $! $a", "((! $! p) q) $a", "(p (! $! q)) $! $a"}), depth);
    std::swap(scope_, inner);
    std::string name = "f" + std::to_string(problem_.callees.size());
    problem_.callees.push_back(parse("(FPCore " + name + " " + rest + ")"));
    return name;
  }

  // The text for one mark. `names` are those that the pattern binds.
  std::string text_for(char mark, int depth, const std::vector<std::string>& names) {
    if (mark >= 'a' && mark <= 'c') return expression(depth - 1);
    if (mark >= 'A' && mark <= 'C') {
      const std::vector<std::string> outer = scope_;
      for (int copies = 0; copies < 2; ++copies) scope_.insert(scope_.end(), names.begin(), names.end());
      std::string text = expression(std::max(depth - 1, dice_.percent(50) && depth >= 0 ? 0 : -1));
      scope_ = outer;
      return text;
    }
    if (mark == 'k' || mark == 'l' || mark == 'p') return literal(mark == 'p');
    if (mark == 'x' || mark == 'y') return dice_.pick(scope_);
    if (mark == 't' || mark == 's') return fill(depth < -1 ? "($< $x $k)" : dice_.pick(kConditions), depth - 1);
    if (mark == 'd') return delicate_test();
    if (mark == '<') return dice_.pick({"<", "<=", ">", ">="});
    if (mark == '_') return dice_.pick({"floor", "floor", "ceil", "trunc", "round", "nearbyint", "rint"});
    if (mark == '%') return dice_.pick({"fmod", "remainder"});
    if (mark == 'n') return dice_.pick({"0", "1", "2", "2", "3", "3", "4"});
    if (mark == '!') return properties();
    if (mark == '*') return dice_.pick({"*", ""});
    if (mark == 'f') return callee(depth);
    return mark + std::to_string(++names_);
  }

  std::string fill(const std::string& pattern, int depth) {
    std::map<char, std::string> texts;
    std::vector<std::string> names;
    for (const char mark : {'u', 'w'}) {
      if (pattern.find(std::string{'$', mark}) == std::string::npos) continue;
      names.push_back(texts[mark] = text_for(mark, depth, {}));
    }
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i] != '$') {
        text += pattern[i];
        continue;
      }
      const char mark = pattern[++i];
      if (!texts.contains(mark)) texts[mark] = text_for(mark, depth, names);
      text += texts[mark];
    }
    return text;
  }

  bool plausible() {
    const Oracle oracle(problem_);
    const bool relative = problem_.claim == "rel-error" || problem_.claim == "ulp-error";
    int sign = 0;
    for (int count = 0; count < 8; ++count) {
      const Observation seen = oracle.observe(random_sample(oracle, dice_));
      if (seen.kind == Observation::Fault) return false;
      if (seen.kind != Observation::Result || !relative || tiny_) continue;
      if (seen.real == 0 || sgn(seen.real) == -sign) return false;
      sign = sgn(seen.real);
    }
    return true;
  }

  Dice& dice_;
  Problem problem_;
  bool tiny_ = false;
  Patterns constrained_;  // they use the expressions of :pre
  int scale_ = 0, names_ = 0;
  std::vector<std::string> scope_;
  std::vector<const Patterns*> families_;
};

}  // namespace

Problem random_problem(Dice& dice) { return Author(dice).problem(); }
Problem tiny_problem(Dice& dice) { return Author(dice).tiny(); }
Problem steered_problem(Dice& dice) { return Author(dice).steered(); }

}  // namespace fpcert::tests::property
