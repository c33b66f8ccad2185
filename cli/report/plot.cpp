// Axes, curve and marks. The page's style sheet gives the colours, and the marks differ in shape for printing.
#include "cli/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "cli/report/html.hpp"
#include "generator/numbers/elementary.hpp"

namespace fpcert::cli {
namespace {

constexpr double kPageWidth = 720, kLeft = 62, kRight = 12, kTop = 10, kBottom = 38;

struct Frame {
  double width = 0, height = 0;
  Real top = 0, step = 0;  // of the vertical axis and its ticks
  Real bottom = 0;

  [[nodiscard]] double x(double part) const { return std::lerp(kLeft, width - kRight, std::clamp(part, 0.0, 1.0)); }
  [[nodiscard]] double y(Real error) const {
    return std::lerp(height - kBottom, kTop, static_cast<double>((error - bottom) / (top - bottom)));
  }
};

// The greatest power of ten that is at most a positive value, as its exponent.
int decade_of(Real value) {
  return static_cast<int>(
      std::floor(static_cast<double>(elementary_value(generator::Op::Log, value)) / std::numbers::ln10));
}

// 1, 2 or 5 times a power of ten, of which at most five fit in `top`.
Real tick_step(Real top) {
  const Real power = elementary_value(generator::Op::Pow, Real(10), decade_of(top / 5));
  for (const Real factor : {1.0, 2.0, 5.0}) {
    if (top <= 5 * factor * power) return factor * power;
  }
  return 10 * power;
}

// With just enough digits to tell it from a value `apart` away.
std::string label(Real value, Real apart) {
  if (value == 0) return "0";
  const int digits = std::clamp(decade_of(fabs(value) / apart) + 3, 4, 17);
  return printed(value, 'g', digits);
}

std::string line(const char* style, double x1, double y1, double x2, double y2) {
  return fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", style, x1, y1, x2, y2);
}

std::string text(double x, double y, const char* anchor, const std::string& markup) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, markup);
}

std::string axes(const Slice& slice, const Frame& frame, int intervals) {
  std::string svg;
  for (int i = static_cast<int>(static_cast<double>(frame.bottom / frame.step)); i * frame.step <= frame.top; ++i) {
    const double y = frame.y(i * frame.step);
    svg += line(i == 0 ? "axis" : "grid", frame.x(0), y, frame.x(1), y);
    svg += text(kLeft - 6, y + 4, "end", label(i * frame.step, frame.step));
  }
  const double base = frame.y(frame.bottom);
  const bool long_labels = label(slice.at(0.5), slice.high - slice.low).size() > 9;
  for (int i = 0; i <= intervals; i += long_labels ? 2 : 1) {
    const double part = static_cast<double>(i) / intervals;
    svg += line("axis", frame.x(part), base, frame.x(part), base + 4);
    const char* anchor = i == 0 ? "start" : i == intervals ? "end" : "middle";
    svg += text(frame.x(part), base + 16, anchor, label(slice.at(part), slice.high - slice.low));
  }
  const std::string name = "<tspan>" + html_text(slice.input, 24) + "</tspan>";
  return svg + text(frame.x(0.5), base + 32, "middle", slice.logarithmic ? name + " (log scale)" : name);
}

double x_of_sample(const Slice& slice, const Frame& frame, std::size_t i) {
  return frame.x(static_cast<double>(i) / static_cast<double>(slice.errors.size() - 1));
}

// One outline for each run of samples that have values: along the upper edge, and back along the lower.
std::string band(const Slice& slice, const Frame& frame) {
  std::string path, back;
  for (std::size_t i = 0; i <= slice.errors.size(); ++i) {
    const std::optional<Real> error = i < slice.errors.size() ? slice.errors[i] : std::nullopt;
    if (!error) {
      path += back.empty() ? "" : std::exchange(back, "") + "Z";
      continue;
    }
    const double x = x_of_sample(slice, frame, i);
    const Real middle = slice.approximations[i], roundoff = *error - fabs(middle);
    path += fmt::format("{}{:.1f} {:.1f}", back.empty() ? "M" : "L", x, frame.y(middle + roundoff));
    back.insert(0, fmt::format("L{:.1f} {:.1f}", x, frame.y(middle - roundoff)));
  }
  return R"(<path class="band" d=")" + path + R"("/>)";
}

// A sample without a value breaks the curve. Each piece begins with a dot, so that a lone sample shows.
std::string curve(const Slice& slice, const Frame& frame) {
  std::string path;
  for (std::size_t i = 0; i < slice.errors.size(); ++i) {
    if (!slice.errors[i]) continue;
    const bool joined = i > 0 && slice.errors[i - 1];
    const Real height = slice.approximations.empty() ? *slice.errors[i] : slice.approximations[i];
    path += fmt::format("{}{:.1f} {:.1f}{}", joined ? "L" : "M", x_of_sample(slice, frame, i), frame.y(height),
                        joined ? "" : "h0");
  }
  return R"(<path class="curve" d=")" + path + R"("/>)";
}

}  // namespace

std::string plot(const std::vector<Slice>& slices, const Marks& marks, const std::string& what) {
  const Real top = 1.08 * std::max(marks.bound.value_or(0), highest_of(slices));
  if (slices.empty() || !isnormal(top)) return "";
  const int columns = slices.size() == 1 ? 1 : slices.size() == 2 || slices.size() == 4 ? 2 : 3;
  const bool is_signed = !slices[0].approximations.empty();
  const Real bottom = is_signed ? -top : 0;
  const Frame frame{kPageWidth / columns, columns == 1 ? 210.0 : 150.0, top, tick_step(top - bottom), bottom};

  std::string svg;
  for (const Slice& slice : slices) {
    svg += fmt::format(R"(<svg class="of-{}" viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}">)", columns,
                       frame.width, frame.height, "Estimated " + what + " against " + html_text(slice.input, 24));
    if (is_signed) svg += band(slice, frame);
    svg += axes(slice, frame, columns == 1 ? 4 : 2) + curve(slice, frame);
    const auto level = [&](Real at) { return line("bound", frame.x(0), frame.y(at), frame.x(1), frame.y(at)); };
    if (marks.bound) svg += level(*marks.bound) + (is_signed ? level(-*marks.bound) : "");
    if (marks.attained) {
      svg += fmt::format(R"(<circle class="witness" cx="{:.1f}" cy="{:.1f}" r="3.5"/>)", frame.x(slice.centre),
                         frame.y(*marks.attained));
    }
    svg += "</svg>\n";
  }
  return svg;
}

}  // namespace fpcert::cli
