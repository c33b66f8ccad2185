// Whatever is not understood, such as a vector or a name that two scopes define, is Unsupported, and refused if used.
#include "frontend/c/types.hpp"

#include <algorithm>
#include <set>

namespace fpcert::frontend::c {
namespace {

using translation::Format;
constexpr std::size_t kNowhere = std::string::npos;

// "struct (unnamed struct at <stdin>:3:9)" and "struct s::(unnamed at <stdin>:3:9)" become "struct @3:9".
void shorten_unnamed(std::string& spelling) {
  constexpr std::string_view kAt = " at <stdin>:";
  const std::size_t at = spelling.rfind(kAt);
  if (at == kNowhere) return;
  const std::size_t close = spelling.find(')', at);
  const std::string place = spelling.substr(at + kAt.size(), close - at - kAt.size());
  const std::size_t space = spelling.rfind(' ', spelling.find('('));
  const std::size_t begin = space == kNowhere ? 0 : space + 1;
  spelling.replace(begin, close + 1 - begin, "@" + place);
}

Type objected(const std::string& name, const std::string& why) {
  Type type;
  type.name = name;
  type.objection = "the type `" + name + "` is not translated, because " + why;
  return type;
}

}  // namespace

Types::Types(const Unit& unit, const Node& root) : unit_(unit) {
  add_arithmetic_types();
  declare(root, true);
  // Clang spells _Bool so where the word is a keyword. Elsewhere it is a name like any other.
  if (!declarations_.contains("bool")) types_["bool"] = types_["_Bool"];
}

void Types::add_arithmetic_types() {
  const auto integer = [this](const std::string& name, int bytes, bool is_signed) {
    Type& type = types_[name];
    type.kind = Type::Kind::Integer;
    type.name = name;
    type.bytes = bytes;
    type.wraps = !is_signed;
    const mpz_class count = mpz_class(1) << static_cast<unsigned>(bytes * unit_.target_number("__CHAR_BIT__"));
    type.range.low = is_signed ? mpz_class(-count / 2) : 0;
    type.range.high = type.range.low + count - 1;
  };
  integer("char", 1, unit_.target_number("__CHAR_UNSIGNED__") == 0);
  integer("signed char", 1, true);
  integer("unsigned char", 1, false);
  for (const auto& [name, macro] : std::map<std::string, std::string>{
           {"short", "SHORT"}, {"int", "INT"}, {"long", "LONG"}, {"long long", "LONG_LONG"}}) {
    integer(name, unit_.target_number("__SIZEOF_" + macro + "__"), true);
    integer("unsigned " + name, unit_.target_number("__SIZEOF_" + macro + "__"), false);
  }
  integer("_Bool", 1, false);
  types_["_Bool"].kind = Type::Kind::Boolean;
  types_["_Bool"].range.high = 1;
  const auto floating = [this](const std::string& name, const std::string& digits, const std::string& size) {
    const std::map<int, Format> formats{
        {24, Format::Binary32}, {53, Format::Binary64}, {64, Format::Binary80}, {113, Format::Binary128}};
    const auto found = formats.find(unit_.target_number(digits));
    if (found == formats.end()) return;
    Type& type = types_[name];
    type.kind = Type::Kind::Floating;
    type.name = name;
    type.row_of = type.format = found->second;
    type.bytes = unit_.target_number(size);
  };
  floating("float", "__FLT_MANT_DIG__", "__SIZEOF_FLOAT__");
  floating("double", "__DBL_MANT_DIG__", "__SIZEOF_DOUBLE__");
  floating("long double", "__LDBL_MANT_DIG__", "__SIZEOF_LONG_DOUBLE__");
  if (unit_.is_predefined("__AVR__") && unit_.flags().may_be_unasked_gcc()) {
    types_["long double"] = objected(
        "long double", "its size on this target depends on the version of GCC: " + std::string(kAskTheCompiler));
  }
  types_["void"].kind = Type::Kind::Void;
}

void Types::add_name(const std::string& name, const Node& declaration) {
  const auto [entry, added] = declarations_.emplace(name, &declaration);
  const Node* earlier = entry->second;
  if (added || earlier == nullptr) return;
  const bool repeated = declaration.kind == "TypedefDecl" && earlier->type.written == declaration.type.written;
  if (!repeated) entry->second = nullptr;
}

void Types::declare_enumerators(const Node& enumeration, bool at_file_scope) {
  mpz_class next = 0;
  for (const Node& constant : enumeration.inner) {
    const Node* value = constant.inner.empty() ? nullptr : &constant.inner[0];
    while (value != nullptr && value->kind == "ImplicitCastExpr") value = &value->inner.at(0);
    if (value != nullptr && (value->kind != "ConstantExpr" || next.set_str(value->detail, 10) != 0)) return;
    if (at_file_scope) enumerators_[constant.name] = next;
    enumerators_[constant.id] = next++;
  }
}

void Types::declare(const Node& node, bool at_file_scope) {
  if (node.kind == "TypedefDecl") {
    add_name(node.name, node);
    // Clang spells the struct of `typedef struct {...} T` as "struct T".
    const Node* part = &node;
    while (part->target.empty() && !part->inner.empty()) part = &part->inner[0];
    const auto owned = declarations_.find(part->target);
    if (owned != declarations_.end() && owned->second->name.empty()) {
      add_name((owned->second->kind == "EnumDecl" ? "enum " : owned->second->detail + " ") + node.name, *owned->second);
    }
    return;
  }
  if ((node.kind == "RecordDecl" || node.kind == "EnumDecl") && !node.inner.empty()) {
    const std::string keyword = node.kind == "EnumDecl" ? "enum" : node.detail;
    add_name(node.id, node);
    add_name(keyword + " " + (node.name.empty() ? "@" + unit_.coordinates(node.place) : node.name), node);
    if (node.kind == "EnumDecl") declare_enumerators(node, at_file_scope);
  }
  for (const Node& child : node.inner) declare(child, at_file_scope && node.kind != "FunctionDecl");
}

const mpz_class* Types::enumerator(const std::string& id) const {
  const auto found = enumerators_.find(id);
  return found == enumerators_.end() ? nullptr : &found->second;
}

const Type& Types::of(const TypeName& name) {
  if (!name.plain.empty() && named(name.plain).kind != Type::Kind::Unsupported) return named(name.plain);
  return named(name.written);
}

const Type& Types::named(const std::string& spelling) {
  // While it is being worked out, a type is Unsupported, so a circle of names ends.
  const auto [entry, added] = types_.try_emplace(spelling);
  if (added && depth_ < kMaxDepth / 4) {
    ++depth_;
    entry->second = parse(spelling);
    --depth_;
  }
  if (added) entry->second.name = spelling;
  return entry->second;
}

Type Types::parse(std::string spelling) {
  shorten_unnamed(spelling);
  Type type;
  // The part that is read first is the one nearest to where a declared name would stand.
  const std::size_t close = spelling.find(')'), open = spelling.rfind('(', close);
  const std::size_t bracket = spelling.find('['), star = spelling.rfind('*', close);
  if (bracket < close) {
    const std::size_t end = spelling.find(']', bracket);
    mpz_class count;
    if (count.set_str(spelling.substr(bracket + 1, end - bracket - 1), 10) != 0) return type;
    type.element = &named(spelling.erase(bracket, end + 1 - bracket));
    if (count < 1 || count * type.element->cells > kMaxCells) return {};
    type.kind = Type::Kind::Array;
    type.cells = count.get_si() * type.element->cells;
    type.bytes = count.get_si() * type.element->bytes;
    type.is_const = type.element->is_const;
    type.row_of = type.element->row_of;
    return type;
  }
  if (close != kNowhere && (star == kNowhere || star < open || spelling.compare(close + 1, 1, "[") != 0)) return type;
  const std::size_t begin = star == kNowhere ? 0 : star + 1;
  bool is_const = false, is_volatile = false;
  std::string name;
  for (std::size_t at = begin, end = 0; at < std::min(close, spelling.size()); at = end + 1) {
    end = std::min(spelling.find_first_of(" )", at), spelling.size());
    const std::string word = spelling.substr(at, end - at);
    is_const |= word == "const";
    is_volatile |= word == "volatile";
    if (word.empty() || word == "const" || word == "volatile" || word == "restrict" || word == "__restrict") continue;
    name += (name.empty() ? "" : " ") + word;
  }
  if (star == kNowhere) {
    type = name == spelling ? unqualified(name) : named(name);
  } else if (name.empty()) {
    type.kind = Type::Kind::Pointer;
    type.pointee = close == kNowhere  ? spelling.substr(0, star)
                   : open + 1 == star ? spelling.substr(0, open) + spelling.substr(close + 1)
                                      : spelling.substr(0, star) + spelling.substr(close);
  }
  type.is_const |= is_const;
  type.is_volatile |= is_volatile;
  return type;
}

Type Types::unqualified(const std::string& name) {
  const auto found = declarations_.find(name);
  if (found == declarations_.end() || found->second == nullptr) return {};
  const Node& declaration = *found->second;
  Type type = declaration.kind == "TypedefDecl" ? named(declaration.type.written) : tagged(declaration);
  if (declaration.has_attribute("AlignedAttr")) type.row_of.reset();
  return type;
}

// An enum can hold every value of its underlying type, which is the first of these that holds its enumerators.
Type Types::enumeration(const Node& declaration) {
  std::vector<std::string> candidates{"unsigned int",       "int",      "unsigned long", "long",
                                      "unsigned long long", "long long"};
  if (unit_.target_number("_MSC_VER") != 0) candidates = {"int"};
  if (unit_.flags().short_enums || declaration.has_attribute("PackedAttr")) {
    candidates.insert(candidates.begin(), {"unsigned char", "signed char", "unsigned short", "short"});
  }
  if (!declaration.operand_type.written.empty()) candidates = {of(declaration.operand_type).name};
  if (declaration.has_attribute("ModeAttr")) return {};
  for (const std::string& candidate : candidates) {
    Type type;
    type.kind = named(candidate).kind;
    type.range = named(candidate).range;
    type.wraps = named(candidate).wraps;
    const auto fits = [&](const Node& constant) {
      const mpz_class* value = enumerator(constant.id);
      return value != nullptr && type.range.low <= *value && *value <= type.range.high;
    };
    if (std::ranges::all_of(declaration.inner, fits)) return type;
  }
  return {};
}

Type Types::tagged(const Node& declaration) {
  if (declaration.kind == "EnumDecl") return enumeration(declaration);
  const Type type = declaration.detail == "union" ? overlay(declaration) : structure(declaration);
  return type.cells < 1 || type.cells > kMaxCells ? Type() : type;
}

const Type& Types::bit_field(const Node& field) {
  const Type& base = of(field.type);
  const int width = field.inner.empty() ? 0 : leading_number(field.inner[0].detail);
  if (base.kind == Type::Kind::Boolean) return base;
  if (base.kind != Type::Kind::Integer || width < 1) return named("bit-field");
  const std::string name = base.name + " : " + std::to_string(width);
  const auto words = tokens_of(std::string_view(unit_.code()).substr(field.begin, field.end - field.begin));
  if (unit_.flags().unsigned_bit_fields && base.range.low < 0 && std::ranges::count(words, "signed") == 0) {
    return types_["plain " + name] =
               objected(name, "-funsigned-bitfields may change its sign: write `signed` or `unsigned`");
  }
  Type& type = types_[name] = base;
  type.name = name;
  type.bit_field = has_bit_fields_ = true;
  const mpz_class count = mpz_class(1) << static_cast<unsigned>(width);
  type.range.low = base.range.low < 0 ? mpz_class(-count / 2) : 0;
  type.range.high = type.range.low + count - 1;
  return type;
}

Type Types::structure(const Node& declaration) {
  Type type;
  type.kind = Type::Kind::Struct;
  type.cells = 0;
  std::set<std::optional<Format>> rows;
  for (const Node& field : declaration.inner) {
    if (field.kind != "FieldDecl") continue;
    rows.insert(field.attributes.empty() ? named(field.type.written).row_of : std::nullopt);
    if (field.bit_field && field.name.empty()) continue;
    const Type& own = field.bit_field ? bit_field(field) : of(field.type);
    type.fields.push_back({field.id, field.name, &own, type.cells});
    type.cells += own.cells;
  }
  if (rows.size() == 1) type.row_of = *rows.begin();
  return type;
}

// Rows of one format have their values in the same places. The first row says which format that is.
Type Types::overlay(const Node& declaration) {
  Type type;
  type.kind = Type::Kind::Struct;
  type.is_union = true;
  type.cells = 0;
  std::optional<Format> format;
  bool only_rows = true;
  for (const Node& field : declaration.inner) {
    if (field.kind != "FieldDecl") continue;
    const Type& own = of(field.type);
    if (!format) format = own.row_of;
    const bool overlays = own.row_of && own.row_of == format;
    only_rows = only_rows && overlays && field.attributes.empty() && named(field.type.written).row_of;
    if (field.bit_field && field.name.empty()) continue;
    type.fields.push_back({field.id, field.name, overlays ? &own : &named("(another member)"), 0});
    if (overlays) type.cells = std::max(type.cells, own.cells);
  }
  if (only_rows) type.row_of = format;
  return type;
}

bool Agreement::operator()(const Type& a, const Type& b) {
  if (!seen_.emplace(&a, &b).second) return true;
  if (a.kind != b.kind || a.cells != b.cells || a.format != b.format) return false;
  if (a.range.low != b.range.low || a.range.high != b.range.high) return false;
  if (a.kind == Type::Kind::Pointer) return (*this)(first_.named(a.pointee), second_.named(b.pointee));
  if (a.kind == Type::Kind::Array) return (*this)(*a.element, *b.element);
  return std::ranges::equal(a.fields, b.fields, [this](const Type::Field& one, const Type::Field& other) {
    return one.name == other.name && one.cell == other.cell && (*this)(*one.type, *other.type);
  });
}

}  // namespace fpcert::frontend::c
