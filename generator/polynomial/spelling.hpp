// Short numbers and short lines, for the text of a rule.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "generator/polynomial/interval.hpp"

namespace fpcert::generator::polynomial {

// A k with 10^k <= |value| < 10^(k+1.4). The value is not 0.
std::int64_t decimal_exponent(const Real& value);

// A short number within half of 10^exponent: a fraction with a small denominator, or else a multiple of that power.
mpq_class round_to_place(const mpq_class& value, std::int64_t exponent);

// A number at least `value` with about that many significant digits; `value` itself if it is as short already.
mpq_class short_above(const mpq_class& value, int digits);

// A count for a message: "14,348,907" or "3.1e+20".
std::string count_text(double count);

// Text that is filled into lines.
class Lines {
 public:
  explicit Lines(std::string first) : text_(std::move(first)) {}

  void new_line(std::size_t indent, std::string_view word);
  // On the same line if there is room, and otherwise on a new one with that indent.
  void add(std::size_t indent, std::string_view word);
  void close() { text_ += ')'; }
  [[nodiscard]] std::string take() { return std::move(text_); }

 private:
  std::string text_;
  std::size_t line_start_ = 0;
};

}  // namespace fpcert::generator::polynomial
