// Puts the checker's objections into words for a user.
#include "generator/unproved.hpp"

#include <fmt/core.h>

#include "fpcert/parts.hpp"

namespace fpcert::generator {

std::string unproved(std::string_view doubt) { return fmt::format("could not prove a bound: {}", doubt); }

std::string over_limit(const std::string& objection) {
  const std::size_t at = objection.rfind("over the ");
  return at == std::string::npos ? objection : objection.substr(at);
}

std::string obstacle(const checker::Rejection& objection) {
  std::string words = objection.what();
  if (objection.cause == checker::Cause::Unsafe) return words;
  if (objection.cause == checker::Cause::Limit) return "each proof that was tried is " + over_limit(words);
  if (words.starts_with("the real result may be zero") || words.ends_with("the divisor is not positive"))
    return std::string(kResultMayBeZero);
  if (words.ends_with("it has no ulp")) return words + "; claim rel-error";
  if (words == "no run begins here") return "no initial state meets its conditions";
  return "no rule gives one here; narrow the domain";
}

}  // namespace fpcert::generator
