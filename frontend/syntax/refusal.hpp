// How the generator says no: a cause, a place in the user's file and, where there is one, what to do.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace fpcert::frontend {

// Counted from 1; 0 means that there is no particular place.
struct Position {
  std::int32_t line = 0, column = 0;
  bool operator<(const Position& other) const { return line != other.line ? line < other.line : column < other.column; }
};

class Refusal : public std::runtime_error {
 public:
  Refusal(Position position, const std::string& message) : std::runtime_error(message), position_(position) {}
  [[nodiscard]] Position position() const { return position_; }

 private:
  Position position_;
};

}  // namespace fpcert::frontend
