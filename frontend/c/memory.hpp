// The objects of a C program while it is run on symbols. A cell that is read before it is written is an input.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "frontend/c/types.hpp"
#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::c {

using translation::TermId;

// Why something cannot be translated. The machine adds the place.
class Obstacle : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Cell {
  std::size_t object = 0;  // 0 is none: the null pointer
  std::int64_t index = 0;
  bool operator==(const Cell&) const = default;
  bool operator<(const Cell& other) const {
    return object != other.object ? object < other.object : index < other.index;
  }
};

// An index that depends on the inputs. It chooses one of `count` elements, which lie `stride` cells apart.
struct Subscript {
  TermId index;
  std::int64_t count, stride;
  bool operator==(const Subscript&) const = default;
};

struct Pointer {
  Cell cell;
  std::int64_t begin = 0, end = 0;  // the cells of the array that it points into
  // Where the place depends on the inputs, the fields above are those for indices of 0.
  std::vector<Subscript> subscripts = {};  // into the arrays around this one
  std::optional<TermId> index = {};        // into this one
  bool operator==(const Pointer&) const = default;

  [[nodiscard]] bool is_fixed() const { return subscripts.empty() && !index; }

  // Throws an Obstacle unless it points at a whole `type` in that array.
  void require(const Type& type) const;
  [[nodiscard]] Pointer moved(const mpz_class& elements, const Type& element) const;
  // To an array or a field that begins `offset` cells into the `whole` that this points at.
  [[nodiscard]] Pointer into(const Type& whole, std::int64_t offset, const Type& part) const;
};

struct Value {
  // A Count is an integer that depends on the inputs. A Struct points at a copy that nothing changes.
  enum class Kind : std::uint8_t { None, Integer, Count, Real, Pointer, Struct };
  Kind kind = Kind::None;
  mpz_class integer;
  TermId term = 0;
  Pointer pointer;
  bool operator==(const Value&) const = default;

  [[nodiscard]] bool is_integer() const { return kind == Kind::Integer || kind == Kind::Count; }
  [[nodiscard]] bool is_number() const { return is_integer() || kind == Kind::Real; }

  static Value of(const mpz_class& integer) { return {Kind::Integer, integer, 0, {}}; }
  static Value of(const Pointer& pointer) { return {Kind::Pointer, 0, 0, pointer}; }
  static Value real(TermId term) { return {Kind::Real, 0, term, {}}; }
  static Value count(TermId term) { return {Kind::Count, 0, term, {}}; }
};

enum class Origin : std::uint8_t {
  Local,      // it has no value at first
  Constant,   // it has its initialiser's
  Parameter,  // an input
  Outside,    // an input, and an output if it is written
};

struct Object {
  std::string name;  // empty for a temporary
  const Type* type = nullptr;
  Origin origin = Origin::Local;
  Position position;
  std::optional<Cell> pointed_from;  // if so, it is any number of `type`
  std::int64_t length = 0;           // of the array that it points to, if it is a parameter declared as one
  bool initialised = false;          // a variable that can change, but that has an initialiser
  std::map<std::int64_t, Value> initial, written;
  std::int64_t described = 0;  // the cells up to the last that the precondition names
  Types* types = nullptr;      // of the file that declares it, if that may not be the function's own

  [[nodiscard]] bool is_touched() const { return !initial.empty() || !written.empty(); }
};

// The scalar in a cell, and its name both for FPCore ("s.x.2") and as C has it ("s->x[2]").
struct Leaf {
  const Type* type;
  std::string name, path;
};

class Memory {
 public:
  Memory(translation::Terms& terms, Types& types) : terms_(terms), types_(types), objects_(1) {}

  Pointer create(const std::string& name, const Type& type, Origin origin, Position position = {});
  Object& object(const Pointer& pointer) { return objects_[pointer.cell.object]; }
  [[nodiscard]] std::size_t size() const { return objects_.size(); }

  // Call it when only the precondition has been read.
  void note_described();

  Value read(Cell cell);
  void write(Cell cell, const Value& value);

  // Writes from here on can be undone. end_trial() does so, and gives what the cells had become.
  std::size_t begin_trial();
  std::map<Cell, Value> end_trial(std::size_t mark);
  [[nodiscard]] std::vector<Cell> written_since(std::size_t mark) const;
  // Whether the cell is of a local object that was made after there were `existing` objects.
  [[nodiscard]] bool is_temporary(Cell cell, std::size_t existing) const {
    return cell.object >= existing && objects_[cell.object].origin == Origin::Local;
  }

  [[nodiscard]] Leaf leaf(Cell cell) const;
  // The Outside cells that no longer hold what they did.
  [[nodiscard]] std::vector<Cell> outputs() const;
  // Calls each term after the cell that first held it. Only now is it known which pointers are to one element.
  void name_terms();
  [[nodiscard]] Cell home_of(TermId input) const { return homes_.at(input); }

 private:
  Value input(Cell cell);

  translation::Terms& terms_;
  Types& types_;
  std::deque<Object> objects_;
  std::vector<std::pair<Cell, std::optional<Value>>> journal_;  // what each write replaced
  int trials_ = 0;
  std::map<TermId, Cell> homes_;
};

}  // namespace fpcert::frontend::c
