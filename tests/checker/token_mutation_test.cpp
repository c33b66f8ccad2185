// Changes good certificates one token at a time. Whatever is still accepted must be true, as the oracle sees it.
#include <algorithm>
#include <iostream>
#include <sstream>

#include "tests/catch.hpp"
#include "tests/checker/fixtures.hpp"
#include "tests/property/survey.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/second_opinion.hpp"

namespace fpcert::tests::property {
namespace {

using Tokens = std::vector<std::string>;

Tokens tokens_of(const std::string& text) {
  std::string spaced;
  const std::size_t after_comment = text.starts_with(';') ? text.find("\n(") : 0;
  for (const char c : text.substr(after_comment))
    spaced += c == '(' || c == ')' ? std::string{' ', c, ' '} : std::string{c};
  std::istringstream words(spaced);
  Tokens tokens;
  for (std::string word; words >> word;) {
    const std::optional<mpq_class> value = checker::number(word);
    tokens.push_back(value ? print(*value) : word);  // The oracle reads fewer spellings.
  }
  return tokens;
}

std::string joined(const Tokens& tokens) {
  std::string text;
  for (const std::string& token : tokens) text += token + " ";
  return text;
}

// Words that can stand for one another, so that many changes are still well formed.
const std::vector<Tokens>& families() {
  static const std::vector<Tokens> all{tokens_of("+ - * / fmin fmax pow hypot atan2"),
                                       tokens_of("sqrt exp log sin cos tan asin acos atan tanh fabs cast"),
                                       tokens_of("floor ceil trunc round rint"),
                                       tokens_of("fmod remainder copysign ldexp"),
                                       tokens_of("< <= > >= == !="),
                                       tokens_of("x y z i t PI E 0 1"),
                                       tokens_of("+x -x +y -y"),
                                       tokens_of("binary16 bfloat16 binary32 binary64 binary80 binary128 real"),
                                       tokens_of("nearestEven nearestAway toPositive toNegative toZero"),
                                       tokens_of("interval affine zonotope empty"),
                                       tokens_of("abs-error rel-error ulp-error"),
                                       tokens_of("and or"),
                                       tokens_of("let let*"),
                                       tokens_of("while while*"),
                                       tokens_of("for for*"),
                                       tokens_of("float real"),
                                       tokens_of("binade simple"),
                                       tokens_of("upper lower"),
                                       tokens_of("plus minus")};
  return all;
}

// The token at `at` is replaced, dropped or doubled. An opening bracket stands for its whole list.
Tokens mutated(Tokens tokens, std::size_t at, Dice& dice) {
  const std::optional<mpq_class> value = checker::number(tokens[at]);
  const auto family =
      std::ranges::find_if(families(), [&](const Tokens& words) { return std::ranges::count(words, tokens[at]) > 0; });
  if (value && dice.percent(90)) {
    const mpq_class& v = *value;
    tokens[at] = print(dice.pick<mpq_class>({0, -v, v + 1, v - 1, v * 2, v / 2, v * 1023 / 1024, v * 1025 / 1024}));
  } else if (family != families().end() && dice.percent(90)) {
    tokens[at] = dice.pick(*family);
  } else {
    const auto first = tokens.begin() + static_cast<std::ptrdiff_t>(at);
    auto last = first + 1;
    for (int depth = *first == "(" ? 1 : 0; depth > 0; ++last) depth += *last == "(" ? 1 : *last == ")" ? -1 : 0;
    const Tokens item(first, last);
    dice.percent(70) ? tokens.erase(first, last) : tokens.insert(first, item.begin(), item.end());
  }
  return tokens;
}

const Tree* field(const Tree& list, const std::string& name) {
  const auto found =
      std::ranges::find_if(list.items, [&](const Tree& item) { return !item.items.empty() && item[0].word == name; });
  return found == list.items.end() ? nullptr : &*found;
}

// The pairs from item `first` to the last but one, as text.
std::string properties_of(const Tree& list, std::size_t first, std::vector<std::string>& preconditions) {
  std::string text;
  for (std::size_t i = first; i + 2 < list.items.size(); i += 2) {
    // Of a run, the oracle sees the first call.
    const bool assumed = list[i].word == ":pre" || list[i].word == ":fpcert-initial";
    if (assumed) preconditions.push_back(print(list[i + 1]));
    if (!assumed) text += list[i].word + " " + print(list[i + 1]) + " ";
  }
  return text;
}

// What an accepted certificate claims. Only the oracle's reading of :pre decides which samples count.
Problem problem_of(const Tree& claim, const Tree& proof) {
  Problem problem;
  const Tree& program = claim[1][1];
  const std::size_t arguments = program[1].word.empty() ? 1 : 2;  // after the identifier, if there is one
  problem.properties = properties_of(program, arguments + 1, problem.constraints);
  problem.body = program.items.back();
  const auto spec = std::ranges::find(program.items, ":spec", &Tree::word);
  if (field(claim, "against") != nullptr) problem.spec = spec[1];
  problem.claim = claim.items.back()[0].word;
  if (const Tree* modulo = field(claim, "modulo")) problem.modulus = print((*modulo)[1]);
  problem.may_be_zero = field(claim, "may-be-zero") != nullptr;
  problem.real_inputs = (*field(claim, "inputs"))[1].word == "real";
  for (const Tree& item : claim.items) {
    if (item.items.size() == 2 && item[0].word == "callee") problem.callees.push_back(item[1]);
  }
  const Tree *libm = field(claim, "libm"), *uncertainty = field(claim, "uncertainty");
  if (libm != nullptr && (*libm)[1].word.empty()) problem.libm_ulps = (*libm)[1][1].number;
  for (const Tree& formal : program[arguments].items) {
    std::vector<std::string> unused;
    const std::string& name = formal.items.empty() ? formal.word : formal.items.back().word;
    const Tree &side = *field(*field(proof, "box"), name), *entry = uncertainty ? field(*uncertainty, name) : nullptr;
    problem.arguments.push_back({name, properties_of(formal, 1, unused), *side[1].number, *side[2].number, "TRUE",
                                 entry != nullptr ? *(*entry)[1].number : 0});
  }
  return problem;
}

// Says how the claim fails at the witness, in the box or around it; or nothing.
std::string refutation(const std::string& text, const checker::Verdict& verdict, Dice& dice, std::size_t& results) {
  const Tree certificate = parse("(" + text + ")");
  Problem problem = problem_of(certificate[1], certificate[2]);
  std::vector<Sample> hints;
  if (const Tree* witness = field(certificate[2], "witness")) {
    Sample& sample = hints.emplace_back();
    for (std::size_t i = 1; i < witness->items.size(); ++i) {
      sample.inputs.push_back(*(*witness)[i][1].number);
      sample.readings.push_back(*(*witness)[i].items.back().number);
    }
  }
  for (int round = 0; round < 2; ++round) {
    const Survey found = survey(Oracle(problem), hints, dice);
    results += found.results;
    std::string why = found.refutation(problem.claim, verdict.claimed.lower, verdict.claimed.upper);
    if (!why.empty()) return why;
    for (Argument& argument : problem.arguments) {
      const mpq_class width = argument.hi - argument.lo;
      argument.lo -= width, argument.hi += width;
    }
  }
  return "";
}

// Case k changes one token of one fixture; the cases go through every token of every fixture, in a scattered order.
class Mutations {
 public:
  Mutations() {
    for (const checker::Text& text : fixtures("accept")) {
      originals_.push_back(tokens_of(text.contents));
      for (std::size_t at = 0; at < originals_.back().size(); ++at) places_.emplace_back(originals_.size() - 1, at);
    }
  }
  [[nodiscard]] std::size_t tokens() const { return places_.size(); }
  // Nothing if the change makes no difference.
  std::optional<std::string> text(std::uint64_t seed, Dice& dice) const {
    constexpr std::uint64_t kPrime = 1'000'003;
    const auto [fixture, at] = places_[seed * kPrime % places_.size()];
    const Tokens changed = mutated(originals_[fixture], at, dice);
    return changed == originals_[fixture] ? std::nullopt : std::optional(joined(changed));
  }

 private:
  std::vector<Tokens> originals_;
  std::vector<std::pair<std::size_t, std::size_t>> places_;
};

constexpr std::uint64_t kMutations = 4000;

}  // namespace

TEST_CASE("the good certificates are true", "[checker][property]") {
  Dice dice(1);
  for (const auto& [name, original] : fixtures("accept")) {
    INFO(name);
    const std::string text = joined(tokens_of(original));
    const checker::Verdict verdict = checker::check(text);
    REQUIRE(verdict.accepted);
    std::size_t results = 0;
    CHECK(refutation(text, verdict, dice, results).empty());
    CHECK(results > 0);
  }
}

TEST_CASE("a mutated certificate that is still accepted is true", "[checker][property]") {
  const Mutations mutations;
  const Campaign campaign(kMutations);
  std::size_t changed = 0, accepted = 0, results = 0;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const std::optional<std::string> mutant = mutations.text(seed, dice);
    if (!mutant) continue;
    ++changed;
    const std::string& text = *mutant;
    const checker::Verdict verdict = checker::check(text);
    INFO("seed " << seed << ": " << text);
    CHECK_THAT(verdict.message, !contains("bug in the checker"));
    if (!verdict.accepted) continue;
    ++accepted;
    const std::string why = refutation(text, verdict, dice, results);
    INFO(why);
    CHECK(why.empty());
  }
  std::cout << "token mutation: " << mutations.tokens() << " tokens, " << changed << " mutants, " << accepted
            << " accepted, " << results << " samples\n";
  CHECK((campaign.count < 1000 || (accepted > changed / 50 && results > 10 * accepted)));
}

TEST_CASE("a mutated certificate proves no more than fpcert-verified confirms", "[property][second-opinion]") {
  const Mutations mutations;
  const Campaign campaign(kMutations);
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const std::optional<std::string> text = mutations.text(seed, dice);
    if (!text) continue;
    INFO("seed " << seed);
    check_confirmed(*text, checker::check(*text), tally);
  }
  CHECK(mostly_decided(tally));
}

// The library is more lenient about a proof's form, so here the oracle judges, as it does the C++ checker.
TEST_CASE("a mutated certificate that only fpcert-verified accepts is true", "[property][second-opinion]") {
  const Mutations mutations;
  const Campaign campaign(kMutations);
  Scratch scratch;
  std::map<std::string, std::string> rejected;  // by the name of its file
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const std::optional<std::string> text = mutations.text(seed, dice);
    if (!text || checker::check(*text).accepted) continue;
    rejected[scratch.write("mutants/seed-" + std::to_string(seed) + ".cert", *text)] = *text;
  }
  if (rejected.empty()) return;  // a single case was asked for, and the test above judges it
  const Outcome outcome = run_fpcert_verified({scratch.path("mutants"), "--limit=work=3000000"});
  REQUIRE(outcome.status <= 1);
  Dice dice(campaign.first);
  std::size_t verified = 0, results = 0;
  for (const auto& [file, text] : rejected) {
    if (outcome.out.find(file + ": verified") == std::string::npos) continue;
    ++verified;
    const std::string why = refutation(text, checker::check(text), dice, results);
    INFO(file << ": " << text << why);
    CHECK(why.empty());
  }
  std::cout << "fpcert-verified accepts " << verified << " of " << rejected.size() << " rejected mutants\n";
  CHECK((campaign.count < 1000 || (results > 0 && verified < rejected.size() / 20)));
}

}  // namespace fpcert::tests::property
