// Fuzzes the infix grammar and its translation. The first line is a formula, and each other line a precondition.
#include <cstddef>
#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

#include "frontend/infix/formula.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace frontend = fpcert::frontend;
  std::istringstream lines(std::string(data, data + size));
  std::string formula;
  std::getline(lines, formula);
  std::vector<std::string> preconditions;
  for (std::string line; std::getline(lines, line);) preconditions.push_back(line);
  try {
    frontend::infix::read_formula(formula, preconditions, "fuzz", {});
  } catch (const frontend::infix::OptionMistake&) {
    return 0;
  } catch (const frontend::Refusal&) {  // past a limit
    return 0;
  }
  return 0;
}
