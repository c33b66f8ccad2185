// A program given on the command line: fpcert gen -e 'x*x - x' --pre '0 <= x <= 1'.
#pragma once

#include <cstdint>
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

// The value of a --spec: "sin(x)", or "NAME: sin(x)" for one function or program.
struct SpecOption {
  explicit SpecOption(const std::string& given);

  std::string label;    // empty if there is none
  std::string formula;  // with spaces in place of the label
};

// What becomes of the specifications of C and of a formula.
struct SpecOptions {
  enum class Use : std::uint8_t {
    Mention,  // a note says that they are skipped
    Offer,    // those that can be read are written, for a certificate to be compared with
    Require,  // one that cannot be read is a refusal
  };
  Use use = Use::Mention;
  std::vector<std::string> given = {};  // by --spec
};

inline constexpr const char* kUnusedSpec = "--spec is skipped, unless you give --against spec";

// One program, in binary64. Its positions are on line 1, in `formula`. Throws an OptionMistake.
Source read_formula(const std::string& formula, const std::vector<std::string>& preconditions, const std::string& name,
                    const Limits& limits, const SpecOptions& specs = {});

}  // namespace fpcert::frontend::infix
