#include "tests/support/second_opinion.hpp"

#include <iostream>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

constexpr const char *kAsked = "second opinions", *kUndecided = "second opinions undecided";

mpq_class to_seven_digits(const mpq_class& bound, bool up) {
  return checker::number(checker::decimal(bound, up)).value_or(bound);
}

}  // namespace

std::string restated(std::string certificate, checker::ClaimKind kind, const checker::Bounds& bounds) {
  const std::string head = std::string(name_of(kind)) + " ";
  const std::size_t start = certificate.rfind(head) + head.size();
  const std::string lower = kind == checker::ClaimKind::Range ? bounds.lower.get_str() + " " : "";
  return certificate.replace(start, certificate.find(')', start) - start, lower + bounds.upper.get_str());
}

std::string objection_to(const std::string& certificate, const checker::Verdict& verdict, Tally& tally) {
  std::string text = certificate;
  if (!verdict.accepted) {
    if (!verdict.proved) return "";
    const auto& [lower, upper] = *verdict.proved;
    text = restated(text, verdict.kind, {to_seven_digits(lower, false), to_seven_digits(upper, true)});
    if (!checker::check(text).accepted) return "";  // for its witness, or a bound too long to write
  }
  Scratch scratch;
  const Outcome outcome = run_fpcert_verified({scratch.write("asked.cert", text)});
  ++tally[kAsked];
  if (outcome.status == 0) return "";
  if (outcome.status != 1 || outcome.err.find(": cannot decide: ") == std::string::npos)
    return "fpcert-verified exits with " + std::to_string(outcome.status) + ": " + outcome.err + text;
  ++tally[kUndecided];
  return "";
}

void check_confirmed(const std::string& certificate, const checker::Verdict& verdict, Tally& tally) {
  const std::string objection = objection_to(certificate, verdict, tally);
  INFO(objection);
  CHECK(objection.empty());
}

// A handful of cases, as when one is repeated, always passes.
bool mostly_decided(Tally& tally) {
  std::cout << "fpcert-verified cannot decide " << tally[kUndecided] << " of " << tally[kAsked] << "\n";
  return 20 * tally[kUndecided] <= std::max<std::uint64_t>(tally[kAsked], 20);
}

}  // namespace fpcert::tests
