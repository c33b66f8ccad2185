// Each pointer that comes from outside has an object to itself: this is where they are assumed not to overlap.
#include "frontend/c/memory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fpcert::frontend::c {

using translation::Format;

namespace {

// Of a union, the first member that has the cell.
const Type::Field& field_at(const Type& whole, std::int64_t index) {
  if (!whole.is_union) return std::ranges::upper_bound(whole.fields, index, {}, &Type::Field::cell)[-1];
  return *std::ranges::find_if(
      whole.fields, [index](const Type::Field& field) { return field.type->row_of && index < field.type->cells; });
}

}  // namespace

void Pointer::require(const Type& type) const {
  if (cell.object == 0) throw Obstacle("this goes through a null pointer");
  if (cell.index + type.cells > end) {
    throw Obstacle(fmt::format("index {} is out of range: the last is {}", (cell.index - begin) / type.cells,
                               (end - begin) / type.cells - 1));
  }
}

Pointer Pointer::moved(const mpz_class& elements, const Type& element) const {
  if (cell.object == 0) throw Obstacle("this goes through a null pointer");
  const mpz_class index = cell.index + elements * element.cells;
  if (index >= begin && index <= end) return {{cell.object, index.get_si()}, begin, end, subscripts};
  throw Obstacle(fmt::format("index {} is out of range: the {} is {}",
                             mpz_class((index - begin) / element.cells).get_str(), index < begin ? "first" : "last",
                             index < begin ? 0 : (end - begin) / element.cells - 1));
}

Pointer Pointer::into(const Type& whole, std::int64_t offset, const Type& part) const {
  require(whole);
  return {{cell.object, cell.index + offset}, cell.index + offset, cell.index + offset + part.cells, subscripts};
}

Pointer Memory::create(const std::string& name, const Type& type, Origin origin, Position position) {
  objects_.push_back({name, &type, origin, position, std::nullopt, 0, false, {}, {}});
  return {{objects_.size() - 1, 0}, 0, type.cells};
}

void Memory::note_described() {
  for (Object& object : objects_) object.described = object.initial.empty() ? 0 : object.initial.rbegin()->first + 1;
}

Value Memory::input(Cell cell) {
  const Object& object = objects_[cell.object];
  const Type& type = *leaf(cell).type;
  // A variable that was initialised to point somewhere may still do so.
  if (type.kind == Type::Kind::Pointer && !object.initialised) {
    Types& types = object.types != nullptr ? *object.types : types_;
    Pointer target = create("*", types.named(type.pointee), Origin::Outside, object.position);
    objects_.back().types = &types;
    objects_.back().pointed_from = cell;
    target.end = object.length > 0 ? std::min(object.length * target.end, kMaxCells) : kMaxCells;
    return Value::of(target);
  }
  if (type.kind != Type::Kind::Floating && !type.is_integer()) return {};
  const TermId term = terms_.input(type.format);
  terms_[term].position = object.position;
  homes_[term] = cell;
  if (!type.is_integer()) return Value::real(term);
  terms_[term].range = type.range;
  return Value::count(term);
}

Value Memory::read(Cell cell) {
  Object& object = objects_[cell.object];
  if (const auto found = object.written.find(cell.index); found != object.written.end()) return found->second;
  if (object.origin == Origin::Local) return {};
  if (!object.initial.contains(cell.index)) object.initial[cell.index] = input(cell);
  const Value& value = object.initial[cell.index];
  if (value.kind != Value::Kind::Count) return value;
  // The precondition may have narrowed it. It travels in the least format that holds every integer of its range.
  translation::Term& term = terms_[value.term];
  const mpz_class size = std::max<mpz_class>(-term.range->low, term.range->high);
  term.format = size <= 1L << 24 ? Format::Binary32 : size <= 1L << 53 ? Format::Binary64 : Format::Binary128;
  terms_.has_wide_input |= !translation::fits_integer_format(*term.range);
  return term.range->low == term.range->high ? Value::of(term.range->low) : value;
}

void Memory::write(Cell cell, const Value& value) {
  Object& object = objects_[cell.object];
  if (trials_ > 0) {
    const auto old = object.written.find(cell.index);
    journal_.emplace_back(cell, old == object.written.end() ? std::nullopt : std::optional(old->second));
  }
  object.written[cell.index] = value;
  const bool symbolic = value.kind == Value::Kind::Real || value.kind == Value::Kind::Count;
  if (symbolic && !object.name.empty()) homes_.emplace(value.term, cell);
}

std::size_t Memory::begin_trial() {
  ++trials_;
  return journal_.size();
}

std::map<Cell, Value> Memory::end_trial(std::size_t mark) {
  std::map<Cell, Value> changes;
  for (--trials_; journal_.size() > mark; journal_.pop_back()) {
    const auto& [cell, old] = journal_.back();
    std::map<std::int64_t, Value>& written = objects_[cell.object].written;
    changes.emplace(cell, written[cell.index]);
    written.erase(cell.index);
    if (old) written[cell.index] = *old;
  }
  return changes;
}

std::vector<Cell> Memory::written_since(std::size_t mark) const {
  std::vector<Cell> cells;
  for (std::size_t i = mark; i < journal_.size(); ++i) cells.push_back(journal_[i].first);
  return cells;
}

Leaf Memory::leaf(Cell cell) const {
  const Object& object = objects_[cell.object];
  Leaf found{object.type, object.name, object.name};
  std::int64_t index = cell.index;
  const auto subscript = [&found, &index](const Type& element) {
    found = {&element, fmt::format("{}.{}", found.name, index / element.cells),
             fmt::format("{}[{}]", found.path, index / element.cells)};
    index %= element.cells;
  };
  std::string dot = ".";
  if (object.pointed_from) {
    found = leaf(*object.pointed_from);
    found.type = object.type;
    const auto beyond = [&](const auto& cells) { return cells.lower_bound(object.type->cells) != cells.end(); };
    if (index >= object.type->cells || beyond(object.initial) || beyond(object.written) ||
        objects_[object.pointed_from->object].length > 0 || object.type->kind == Type::Kind::Array) {
      subscript(*object.type);
    } else if (object.type->kind == Type::Kind::Struct) {
      dot = "->";
    } else {
      found.path.insert(0, "*");
    }
  }
  while (found.type->is_aggregate()) {
    if (found.type->kind == Type::Kind::Array) {
      subscript(*found.type->element);
      continue;
    }
    const Type::Field& field = field_at(*found.type, index);
    index -= field.cell;
    found.type = field.type;
    if (field.name.empty()) continue;
    found.name += "." + field.name;
    found.path += std::exchange(dot, ".") + field.name;
  }
  return found;
}

std::vector<Cell> Memory::outputs() const {
  std::vector<Cell> cells;
  for (std::size_t i = 1; i < objects_.size(); ++i) {
    const Object& object = objects_[i];
    if (object.origin != Origin::Outside) continue;
    for (const auto& [index, value] : object.written) {
      const auto initial = object.initial.find(index);
      if (initial == object.initial.end() || initial->second != value) cells.push_back({i, index});
    }
  }
  return cells;
}

void Memory::name_terms() {
  for (const auto& [term, cell] : homes_) terms_[term].name = leaf(cell).name;
}

}  // namespace fpcert::frontend::c
