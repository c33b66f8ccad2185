// Bisects among short decimals, and asks the checker about each.
#include "generator/cases/ends.hpp"

#include <fmt/core.h>

#include "fpcert/parts.hpp"
#include "frontend/syntax/numbers.hpp"
#include "generator/certificate.hpp"

namespace fpcert::cases {
namespace {

constexpr std::int64_t kInDecade = 900'000, kDecades = 600, kBeyondFormats = 33'000;

// The numbers of six digits from 1e-300 to 1e300, with their negatives and 0, in order.
mpq_class short_number(std::int64_t place) {
  if (place <= 0) return place == 0 ? mpq_class(0) : mpq_class(-short_number(-place));
  return (kInDecade / 9 + (place - 1) % kInDecade) * frontend::power_of(10, (place - 1) / kInDecade - kDecades / 2 - 5);
}

// A certificate about the program's arguments and :pre alone.
std::string about_domain(const frontend::Source& source, const frontend::Program& program,
                         const std::set<std::size_t>& callees, bool real_inputs) {
  std::string text = fmt::format("(fpcert 2) (claim (program (FPCore {}", source.syntax.spelling(program.arguments));
  for (const char* key : {":precision", ":pre"}) {
    const frontend::ItemId value = source.property(program, key);
    if (value != frontend::kNoItem) text += fmt::format(" {} {}", key, source.syntax.spelling(value));
  }
  text += " 0))";
  for (const std::size_t callee : callees) {
    text += fmt::format(" (callee {})", source.syntax.spelling(source.programs[callee].item));
  }
  return text + fmt::format(" (inputs {}) (abs-error 0)) (proof)", real_inputs ? "real" : "float");
}

}  // namespace

std::optional<mpq_class> implied_end(const frontend::Source& source, std::size_t program,
                                     const std::set<std::size_t>& callees, bool real_inputs, std::size_t input,
                                     bool upper, const frontend::Limits& limits) try {
  const std::string text = about_domain(source, source.programs[program], callees, real_inputs);
  checker::Budget budget{generator::checker_limits(limits)};
  const checker::Syntax syntax(text, budget);
  checker::Claim claim = read_claim(syntax, budget);
  const checker::Graph graph = elaborate(claim, std::nullopt, budget);
  const int outward = upper ? 1 : -1;
  // The other ends lie beyond every format.
  const mpq_class vast = checker::scaled(1, kBeyondFormats);
  const checker::Item& any = *syntax.top[0];
  const std::vector entries(graph.inputs.size() + 1, &any);
  const checker::Item sides{any.text, any.offset, entries};
  checker::Proof proof{.box_item = &sides, .box = std::vector<checker::Bounds>(graph.inputs.size(), {-vast, vast})};
  const auto holds = [&](const mpq_class& reach) {
    (upper ? proof.box[input].upper : proof.box[input].lower) = outward * reach;
    try {
      root_region(graph, proof, budget);
    } catch (const checker::Rejection& fault) {
      if (fault.cause == checker::Cause::Limit) throw;
      return false;
    }
    return true;
  };

  std::int64_t far = kDecades * kInDecade, near = -far;
  const mpq_class top_binade = checker::scaled(1, graph.inputs[input].format.emax());
  if (!holds(std::min(top_binade, short_number(far)))) return std::nullopt;
  while (far - near > 1) {
    const std::int64_t middle = (near + far) / 2;
    (holds(short_number(middle)) ? far : near) = middle;
  }
  return outward * short_number(far);
} catch (const checker::Rejection&) {
  return std::nullopt;
}

}  // namespace fpcert::cases
