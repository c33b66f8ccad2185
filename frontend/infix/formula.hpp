// A program given on the command line: fpcert gen -e 'x*x - x' --pre '0 <= x <= 1'.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "frontend/infix/expression.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::frontend::infix {

// A fault in the value of an option, rather than in a file.
class OptionMistake : public std::runtime_error {
 public:
  OptionMistake(const std::string& option, const std::string& value, const Mistake& mistake);
  [[nodiscard]] const std::string& value() const { return *value_; }

 private:
  std::shared_ptr<const std::string> value_;  // shared, so that copying this cannot throw
};

// One program, in binary64. Its positions are on line 1, in `formula`. Throws an OptionMistake.
Source read_formula(const std::string& formula, const std::vector<std::string>& preconditions, const std::string& name,
                    const Limits& limits);

}  // namespace fpcert::frontend::infix
