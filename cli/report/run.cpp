#include "cli/report/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/report/plot.hpp"
#include "generator/certificate.hpp"
#include "generator/steps/sequence.hpp"

namespace fpcert::cli {

std::string figure_of_run(const std::string& certificate, const checker::Verdict& verdict,
                          const frontend::Limits& limits) {
  constexpr std::size_t kMostPoints = 400;
  constexpr Real kTallest = 20;  // a bound any higher over the curve would flatten it
  const steps::Values errors = steps::errors_along(certificate, generator::checker_limits(limits));
  if (errors.empty()) return "<p>There is no plot, because the certificate has no witness.</p>\n";

  // Before the first call there is no error. Each point then has the largest of its calls.
  const std::size_t points = std::min(errors.size(), kMostPoints);
  Slice slice{"calls", 0, static_cast<Real>(errors.size()), false, {}, 1};
  slice.errors.assign(points + 1, 0.0);
  for (std::size_t call = 0; call < errors.size(); ++call) {
    std::optional<Real>& point = slice.errors[1 + call * points / errors.size()];
    point = std::max(point.value_or(0), errors[call]);
  }
  Marks marks;
  const Real bound = steps::real_of(verdict.claimed.upper);
  if (bound <= kTallest * highest_of({slice})) marks.bound = bound;
  if (verdict.attained) marks.attained = steps::real_of(*verdict.attained);
  const std::string svg = plot({slice}, marks, "error");
  if (svg.empty()) return "<p>There is no plot, because no call of the witness has an error.</p>\n";
  return fmt::format(
      "<figure>\n{}<figcaption>The error against time, over the {} calls of the witness. The dot is the error of its "
      "last call, which the checker computed. {}</figcaption></figure>\n",
      svg, errors.size(),
      marks.bound ? "The dashed line is the proved bound." : "<b>The proved bound is far above this scale.</b>");
}

}  // namespace fpcert::cli
