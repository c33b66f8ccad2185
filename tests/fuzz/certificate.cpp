// Fuzzes the checker, from its reader to its verdict. Any bytes must get a verdict that is consistent with itself.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "checker/include/fpcert/checker.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace checker = fpcert::checker;
  checker::Limits limits;
  limits.work = 200'000;  // Many short runs find more than a few long ones.
  limits.unrolling = 300;
  const checker::Verdict verdict = checker::check(std::string(data, data + size), limits);
  if (verdict.message.empty()) std::abort();
  if (verdict.accepted && (!verdict.proved || verdict.proved->upper > verdict.claimed.upper)) std::abort();
  // The witness is run by other code than the proof is checked by, so it can expose an unsound step.
  if (verdict.proved && verdict.attained && *verdict.attained > verdict.proved->upper) std::abort();
  return 0;
}
