// The machine's indices that depend on the inputs. A pointer keeps them until it is read through. The cells that it may
// then point at become an array, so a field or a column of a table is an array of its own.
#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {
namespace {

// Through a pointer whose array has no declared length, an index may reach this many inputs.
constexpr std::int64_t kMaxUndeclared = 4096;

// In the order in which C lays them out.
std::vector<Cell> cells_within_reach(const Pointer& pointer) {
  std::vector<Cell> cells{pointer.cell};
  for (const Subscript& subscript : pointer.subscripts) {
    std::vector<Cell> finer;
    for (const Cell cell : cells) {
      for (std::int64_t i = 0; i < subscript.count; ++i)
        finer.push_back({cell.object, cell.index + i * subscript.stride});
    }
    cells = std::move(finer);
  }
  return cells;
}

}  // namespace

Pointer Machine::moved(const Pointer& pointer, const Value& steps, const Type& element) {
  if (steps.kind == Value::Kind::Integer && !pointer.index) return pointer.moved(steps.integer, element);
  if (steps == Value::of(0)) return pointer;
  const std::int64_t passed = (pointer.cell.index - pointer.begin) / element.cells;
  const Value start = pointer.index ? Value::count(*pointer.index) : Value::of(passed);
  const Value whole = arithmetic_.whole(steps);
  Pointer result = pointer;
  result.cell.index -= passed * element.cells;
  result.index = start == Value::of(0) ? whole.term : arithmetic_.exact("+", start, whole).term;
  return result;
}

// The same place, seen as one element, so that the pointer can go on into that.
Pointer Machine::subscripted(Pointer pointer, const Type& element) {
  if (!pointer.index) return pointer;
  const TermId index = *pointer.index;
  pointer.require(element);
  std::int64_t count = (pointer.end - pointer.cell.index) / element.cells;
  if (pointer.end == kMaxCells) {
    const mpz_class last = arithmetic_.range_of(Value::count(index)).high;
    const bool small = last >= 0 && last < std::min(count, kMaxUndeclared);
    const std::int64_t described = memory.object(pointer).described - pointer.cell.index;
    if (!small && described <= 0) {
      throw Obstacle(
          "this index depends on the inputs, and the array's length is not known: give its elements ranges, or "
          "declare it, as in `const float table[16]`");
    }
    count = small ? last.get_si() + 1 : (described + element.cells - 1) / element.cells;
  }
  pointer.subscripts.push_back({index, count, element.cells});
  pointer.index.reset();
  return pointer.into(element, 0, element);
}

// Nothing, unless every cell within reach holds a number.
Value Machine::look_up(const Pointer& source, const std::function<Value(Cell)>& read) {
  std::vector<Value> elements;
  for (const Cell cell : cells_within_reach(source)) {
    if (!elements.emplace_back(read(cell)).is_number()) return {};
  }
  if (source.subscripts.size() == 1) return arithmetic_.element(elements, Value::count(source.subscripts[0].index));
  // One of several subscripts may be out of range though the whole index is not.
  std::optional<Value> index;
  for (const Subscript& subscript : source.subscripts) {
    const Value own = arithmetic_.confined(Value::count(subscript.index), {0, subscript.count - 1},
                                           "may use an index that is out of range");
    index = index ? arithmetic_.exact("+", arithmetic_.exact("*", *index, Value::of(subscript.count)), own) : own;
  }
  return arithmetic_.element(elements, index.value_or(Value::of(0)));
}

// Each cell within reach takes the value if the indices are its own, and otherwise stays as it is.
void Machine::write_anywhere(const Pointer& target, const Type& type, const Value& value) {
  const Pointer place = subscripted(target, type);
  std::optional<Value> index;
  for (const Subscript& subscript : place.subscripts) {
    const Value own = Value::count(subscript.index), count = Value::of(subscript.count);
    for (const Value& truth : {arithmetic_.compare(">", own, Value::of(-1)), arithmetic_.compare("<", own, count)}) {
      demand(truth, "may write at an index that is out of range");
    }
    index = index ? arithmetic_.exact("+", arithmetic_.exact("*", *index, count), own) : own;
  }
  const std::vector<Cell> cells = cells_within_reach(place);
  const Action leave_alone = [] {};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Pointer one{cells[i], cells[i].index, cells[i].index + type.cells};
    branch(
        arithmetic_.compare("==", index.value_or(Value::of(0)), Value::of(i)), [&] { store(one, type, value); },
        leave_alone);
  }
}

}  // namespace fpcert::frontend::c
