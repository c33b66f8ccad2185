// The machine's calls to the functions of math.h.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {
namespace {

struct Prototype {
  std::string operation;  // in FPCore, but for "modf"
  // The result, and then each parameter: f is the floating type, p a pointer to it, i `int`, l `long`, q `long long`.
  std::string types;
  std::string floating = "double";
};

std::optional<Prototype> double_prototype(const std::string& name) {
  static const std::map<std::string, Prototype> kMixed{{"ldexp", {"ldexp", "ffi"}},   {"scalbn", {"ldexp", "ffi"}},
                                                       {"scalbln", {"ldexp", "ffl"}}, {"lround", {"round", "lf"}},
                                                       {"llround", {"round", "qf"}},  {"lrint", {"rint", "lf"}},
                                                       {"llrint", {"rint", "qf"}},    {"modf", {"modf", "ffp"}}};
  if (const auto found = kMixed.find(name); found != kMixed.end()) return found->second;
  const std::optional<translation::Function> function = translation::function_named(name);
  if (!function) return std::nullopt;
  return Prototype{name, std::string(function->arity + 1, 'f')};
}

// "sqrtf" is "sqrt" in "float".
std::optional<Prototype> prototype_of(const std::string& name) {
  const std::string base = name.starts_with("__builtin_") ? name.substr(10) : name;
  std::optional<Prototype> prototype = double_prototype(base);
  if (prototype || !(base.ends_with('f') || base.ends_with('l'))) return prototype;
  prototype = double_prototype(base.substr(0, base.size() - 1));
  if (prototype) prototype->floating = base.back() == 'f' ? "float" : "long double";
  return prototype;
}

bool has_type(const Type& type, char letter, const Type& floating, Types& types) {
  if (letter == 'f') return type.kind == Type::Kind::Floating && type.format == floating.format;
  if (letter == 'p')
    return type.kind == Type::Kind::Pointer && has_type(types.named(type.pointee), 'f', floating, types);
  static const std::map<char, std::string> kIntegers{{'i', "int"}, {'l', "long"}, {'q', "long long"}};
  return type.kind == Type::Kind::Integer && type.range.high == types.named(kIntegers.at(letter)).range.high;
}

}  // namespace

bool is_library_function(const std::string& name) { return prototype_of(name).has_value(); }

Value Machine::library_call(const std::string& name, const Node& node) {
  const std::optional<Prototype> prototype = prototype_of(name);
  if (!prototype) {
    throw Obstacle(
        fmt::format("`{}` has no body in this file or its headers, and is not one of the math.h functions "
                    "that are supported: if another file defines it, name that file too, or give -p",
                    name));
  }
  const Type& type = environment_.types.named(prototype->floating);
  bool matches = node.inner.size() == prototype->types.size();
  for (std::size_t i = 0; matches && i < node.inner.size(); ++i) {
    matches = has_type(type_of(i == 0 ? node : node.inner[i]), prototype->types[i], type, environment_.types);
  }
  if (!matches) throw Obstacle(fmt::format("`{}` is not declared as in math.h: include that header", name));

  const std::string& operation = prototype->operation;
  const std::vector<Value> arguments = values_of(node, 1);
  if (operation == "modf") {
    const Value part = Value::real(terms.shared_operation("trunc", type.format, {arguments[0].term}));
    store(arguments[1].pointer, type, part);
    return arithmetic_.binary("-", arguments[0], part, type);
  }
  std::vector<TermId> operands;
  operands.reserve(arguments.size());
  for (const Value& argument : arguments) operands.push_back(arithmetic_.term_of(arithmetic_.whole(argument)));
  const bool decides = translation::rounds_to_integer(operation) || operation == "fmod" || operation == "remainder";
  const TermId result = decides ? terms.shared_operation(operation, type.format, operands)
                                : terms.operation(operation, type.format, operands);
  return arithmetic_.convert(Value::real(result), type_of(node));
}

}  // namespace fpcert::frontend::c
