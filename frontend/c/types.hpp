// C's types. Clang's tree only spells them, so they are looked up here among the unit's declarations.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/tree.hpp"
#include "frontend/c/unit.hpp"
#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::c {

// An object is a row of cells, one for each scalar in it. None has more than this.
constexpr std::int64_t kMaxCells = 1'000'000;

struct Type {
  enum class Kind : std::uint8_t { Unsupported, Void, Boolean, Integer, Floating, Pointer, Array, Struct };
  struct Field {
    std::string id, name;
    const Type* type;
    std::int64_t cell;
  };

  Kind kind = Kind::Unsupported;
  std::string name;
  std::string objection;  // to one that is Unsupported, if there is more to say than that
  bool is_const = false, is_volatile = false;
  std::int64_t cells = 1;
  std::int64_t bytes = 0;  // 0 where it depends on padding, or is otherwise not known
  translation::Format format = translation::Format::Exact;
  translation::IntegerRange range;
  bool bit_field = false;
  // A union is a struct whose floating members all begin at its first cell. Its other members are Unsupported.
  bool is_union = false;
  // If it is nothing but values of one floating format, surely without padding: that format.
  std::optional<translation::Format> row_of;
  bool wraps = false;   // an unsigned integer
  std::string pointee;  // spelt out, since a struct may point to its own kind
  const Type* element = nullptr;
  std::vector<Field> fields;

  [[nodiscard]] bool is_integer() const { return kind == Kind::Integer || kind == Kind::Boolean; }
  [[nodiscard]] bool is_number() const { return is_integer() || kind == Kind::Floating; }
  // Of an integer, in bits.
  [[nodiscard]] std::size_t width() const { return mpz_sizeinbase(mpz_class(range.high - range.low).get_mpz_t(), 2); }
  [[nodiscard]] bool is_aggregate() const { return kind == Kind::Array || kind == Kind::Struct; }
};

class Types {
 public:
  Types(const Unit& unit, const Node& root);

  const Type& of(const TypeName& name);
  const Type& named(const std::string& spelling);
  // The value of the enumerator that has this id, or this name at file scope; null if it is none.
  [[nodiscard]] const mpz_class* enumerator(const std::string& id) const;
  // Whether any of the types that have been asked for has one.
  [[nodiscard]] bool has_bit_fields() const { return has_bit_fields_; }

 private:
  void declare(const Node& node, bool at_file_scope);
  void declare_enumerators(const Node& enumeration, bool at_file_scope);
  void add_name(const std::string& name, const Node& declaration);
  void add_arithmetic_types();
  Type parse(std::string spelling);
  Type unqualified(const std::string& name);
  Type enumeration(const Node& declaration);
  Type tagged(const Node& declaration);
  Type structure(const Node& declaration);
  Type overlay(const Node& declaration);
  const Type& bit_field(const Node& field);

  const Unit& unit_;
  std::map<std::string, Type> types_;
  std::map<std::string, const Node*> declarations_;  // by typedef name, tag and id; null if there are two of a name
  std::map<std::string, mpz_class> enumerators_;
  int depth_ = 0;
  bool has_bit_fields_ = false;
};

// Whether a type of one file has the same cells as a type of another.
class Agreement {
 public:
  Agreement(Types& first, Types& second) : first_(first), second_(second) {}
  bool operator()(const Type& a, const Type& b);

 private:
  Types &first_, &second_;
  std::set<std::pair<const Type*, const Type*>> seen_;
};

}  // namespace fpcert::frontend::c
