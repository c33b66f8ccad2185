// Claims about every call, on random filters in narrow formats, stable or not. Exact arithmetic runs each for many
// calls, and judges both the generator's proof and whatever the checker makes of that with its numbers changed.
#include <fmt/core.h>

#include <regex>

#include "cli/certify.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"

namespace fpcert::tests::property {
namespace {

constexpr int kLongestRun = 250, kRuns = 6, kForgeries = 6;

// The input is x. The state is a and b, and k is fixed.
struct Filter {
  std::string precision, rounding, next_a, next_b, result;
  int steps = 0;  // 0 for ever

  [[nodiscard]] std::string text() const {
    return fmt::format(
        "(FPCore (x a b k) :precision {} :round {} :pre (<= -1 x 1) :fpcert-initial (and (<= 0 a 1/4) (== b 0) "
        "(<= 1/4 k 1/2)) :fpcert-state ((a {}) (b {}) (k k)) {})",
        precision, rounding, next_a, next_b, result);
  }
};

Filter random_filter(Dice& dice) {
  const auto number = [&dice](int low, int high) { return fmt::format("{}/100", dice.between(low, high)); };
  const auto clamped = [](const std::string& value) { return "(fmin 2 (fmax -2 " + value + "))"; };
  Filter filter{dice.pick({"binary16", "bfloat16", "(float 8 24)"}),
                dice.pick({"nearestEven", "toZero", "toPositive"}),
                "",
                "a",
                dice.pick({"a", "b", "(- a b)", "(+ (* 0.7 x) a)"}),
                dice.pick({0, 0, 0, 7, 60, kLongestRun})};
  const std::string drive = "(* " + number(2, 60) + " x)";
  switch (dice.between(0, 7)) {
    case 0:
    case 1:  // two poles, which may lie outside the unit circle
      filter.next_a = fmt::format("(+ {} (- (* {} a) (* {} b)))", drive, number(-150, 150), number(10, 105));
      break;
    case 2:  // a cascade
      filter.next_a = fmt::format("(+ {} (* {} a))", drive, number(-105, 105));
      filter.next_b = fmt::format("(+ b (* {} (- a b)))", number(5, 90));
      break;
    case 3: filter.next_a = "(+ a (* k (- x a)))"; break;
    case 4: filter.next_a = clamped(fmt::format("(+ (* {} a) {})", dice.pick({"1", "0.97", "1.03"}), drive)); break;
    case 5: filter.next_a = "(+ a " + drive + ")"; break;
    case 6:  // anti-windup
      filter.next_a = fmt::format("(+ (+ a {}) (* k (- {} (+ x a))))", drive, clamped("(+ x a)"));
      break;
    default:  // a choice on the input, or on the state
      filter.next_a = fmt::format("(if (< {} 0) (* {} a) {})", dice.pick({"x", "b"}), number(10, 99),
                                  clamped("(+ a " + drive + ")"));
  }
  return filter;
}

using Variables = std::map<std::string, mpq_class>;

mpq_class value_in(const Tree& tree, const Variables& variables, const Format& format) {
  if (tree.items.empty()) return tree.number ? format.round(*tree.number) : variables.at(tree.word);
  const std::string& op = tree[0].word;
  const mpq_class x = value_in(tree[1], variables, format);
  if (op == "if") return value_in(tree[x != 0 ? 2 : 3], variables, format);
  const mpq_class y = value_in(tree[2], variables, format);
  if (op == "<") return x < y ? 1 : 0;
  if (op == "fmin" || op == "fmax") return op == "fmin" ? std::min(x, y) : std::max(x, y);
  return format.round(op == "+" ? mpq_class(x + y) : op == "-" ? mpq_class(x - y) : mpq_class(x * y));
}

// Both runs of a filter, and the extremes of all their calls.
struct ExactRuns {
  explicit ExactRuns(const Filter& filter)
      : format(annotated({}, parse(fmt::format("(:precision {} :round {})", filter.precision, filter.rounding)))),
        parts(parse(fmt::format("({} {} {})", filter.result, filter.next_a, filter.next_b))) {}

  void start(const mpq_class& a, const mpq_class& k) { floating = real = {{"a", a}, {"b", 0}, {"k", k}}; }
  mpq_class call(const mpq_class& x) {
    const auto in = [&](Variables& state, const Format& rounding) {
      state["x"] = x;
      const Variables before = state;
      state["a"] = value_in(parts[1], before, rounding);
      state["b"] = value_in(parts[2], before, rounding);
      mpq_class result = value_in(parts[0], before, rounding);
      lowest = std::min(lowest.value_or(result), result);
      highest = std::max(highest.value_or(result), result);
      return result;
    };
    mpq_class error = abs(in(floating, format) - in(real, Format{0}));
    worst = std::max(worst, error);
    return error;
  }
  [[nodiscard]] bool within(const checker::Bounds& bounds, bool range) const {
    return range ? bounds.lower <= lowest && highest <= bounds.upper : worst <= bounds.upper;
  }

  Format format;
  Tree parts;
  Variables floating = {}, real = {};
  mpq_class worst = 0;
  std::optional<mpq_class> lowest = {}, highest = {};
};

// Square waves, of which the longest are constant, and noise.
void exercise(ExactRuns& runs, int calls, Dice& dice) {
  for (int run = 0; run < kRuns; ++run) {
    runs.start(dice.fraction(4) / 4, dice.percent(50) ? mpq_class(1, 4) : mpq_class((1 + dice.fraction(4)) / 4));
    const int period = dice.pick({0, 1, 2, 3, 7, kLongestRun}), sign = dice.sign();
    const mpq_class level = runs.format.floor(1 - dice.fraction(20) / 4);
    for (int call = 0; call < calls; ++call) {
      runs.call(period == 0 ? runs.format.floor(2 * dice.fraction(20) - 1)
                            : mpq_class(level * (call / period % 2 == 0 ? sign : -sign)));
    }
  }
}

// The error of the last call of the certificate's sequence, if it has one.
std::optional<mpq_class> replayed(ExactRuns& runs, const std::string& certificate) {
  static const std::regex kStretch(R"(\((\d+) (\S+) (\S+) \S+ ([^\s)]+)\))");
  const std::string proof = certificate.substr(certificate.find("(proof"));
  std::optional<mpq_class> error;
  for (std::sregex_iterator at(proof.begin(), proof.end(), kStretch), end; at != end; ++at) {
    const auto number = [&at](std::size_t part) { return checker::number((*at)[part].str()).value(); };
    if (!error) runs.start(number(3), number(4));
    for (mpq_class left = number(1); left > 0; --left) error = runs.call(number(2));
  }
  return error;
}

// With a tighter invariant, fewer calls in the induction, or an endless run; and with a claim that it will not meet.
std::string forged(const std::string& certificate, Dice& dice) {
  static const std::regex kEntry(R"(\n    \(([ab]) (\S+) (\S+) ([^\s)]+))"), kCalls(R"(induction \d+)"),
      kSteps(R"(steps \d+)");
  std::string text;
  std::smatch found;
  std::string rest = certificate;
  for (; std::regex_search(rest, found, kEntry); rest = found.suffix().str()) {
    text += found.prefix().str() + " (" + found[1].str();
    for (std::size_t i = 2; i <= 4; ++i) {
      const mpq_class factor = dice.percent(70) ? 1 : dice.pick<mpq_class>({0, {1, 8}, {1, 2}, {7, 8}});
      text += " " + print(mpq_class(checker::number(found[i].str()).value() * factor));
    }
  }
  text += rest;
  if (dice.percent(30)) text = std::regex_replace(text, kCalls, fmt::format("induction {}", dice.between(1, 4)));
  return dice.percent(30) ? std::regex_replace(text, kSteps, "steps forever") : text;
}

}  // namespace

TEST_CASE("no call of a random filter passes what is proved of every call", "[property]") {
  const Campaign campaign(60);
  const checker::Limits limits{.work = 1'500'000};
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const Filter filter = random_filter(dice);
    const bool range = dice.percent(25);
    generator::Options options;
    options.claim = range ? generator::Claim::Range : generator::Claim::AbsError;
    options.qualifiers["steps"] = filter.steps == 0 ? "forever" : std::to_string(filter.steps);
    options.assumptions.over_steps = true;
    options.max_splits = 2;
    INFO("FPCERT_PROPERTY_SEED=" << seed << "\n" << filter.text());
    ++tally["programs"];
    std::optional<cli::Certified> certified;
    try {
      certified = cli::certify(frontend::read_source(filter.text()), 0, options, limits);
    } catch (const cli::Unaccepted& refusal) {
      FAIL(refusal.what());
    } catch (const frontend::Refusal&) {
      continue;
    }
    INFO(certified->text);
    ++tally["proofs"];
    check_confirmed(certified->text, certified->verdict, tally);
    ExactRuns runs(filter), longer(filter);
    exercise(runs, filter.steps == 0 ? kLongestRun : filter.steps, dice);
    if (const std::optional<mpq_class> error = replayed(runs, certified->text)) {
      ++tally["witnesses"];
      const mpq_class attained = certified->verdict.attained.value();
      CHECK((attained <= *error && 1000 * *error <= 1001 * attained));
    }
    REQUIRE(runs.within(certified->verdict.proved.value(), range));
    if (!range && 8 * runs.worst > certified->verdict.claimed.upper) ++tally["near an error"];

    exercise(longer, kLongestRun, dice);
    for (int count = 0; count < kForgeries; ++count) {
      const std::string text = forged(certified->text, dice);
      const checker::Verdict verdict = checker::check(text, limits);
      INFO(text);
      ++tally["forgeries"];
      if (!verdict.proved) continue;
      ++tally["forgeries that prove something"];
      check_confirmed(text, verdict, tally);
      REQUIRE((verdict.qualifiers.at("steps") == "forever" ? longer : runs).within(*verdict.proved, range));
    }
  }
  CHECK(mostly_decided(tally));
  for (const auto& [what, count] : tally) UNSCOPED_INFO(what << ": " << count);
  CHECK((healthy(tally, "proofs", "programs", 50) && healthy(tally, "near an error", "proofs", 30) &&
         healthy(tally, "witnesses", "proofs", 30) &&
         healthy(tally, "forgeries that prove something", "forgeries", 5)));
}

}  // namespace fpcert::tests::property
