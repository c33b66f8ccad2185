// The machine's calls to the functions of math.h.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/linker.hpp"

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

bool may_be_an_instruction(const std::string& name) {
  const std::optional<Prototype> prototype = prototype_of(name);
  const auto function = prototype ? translation::function_named(prototype->operation) : std::nullopt;
  return function && !function->from_library;
}

// As in memcpy(&bits, &x, sizeof x).
bool Machine::copies_bits(const Node& call) {
  if (call.inner.size() != 4) return false;
  const auto is_floating = [this](const Node& pointer) {
    return pointee_of(pointer.detail == "BitCast" ? pointer.inner.at(0) : pointer).row_of.has_value();
  };
  return is_floating(call.inner[1]) != is_floating(call.inner[2]);
}

// The functions of the C library and of the compiler that are no operation of FPCore.
std::optional<Value> Machine::special_call(const std::string& name, const Node& node) {
  const std::string base = name.starts_with("__builtin_") ? name.substr(10) : name;
  const Type& type = type_of(node);
  if (is_listed(base, "__assert_fail __assert_func __assert __assert_rtn __assert2 __aeabi_assert _assert _wassert")) {
    demand(Value::of(0), "may fail an assertion");
    return Value();
  }
  if (is_listed(base, "abort trap unreachable") && type.kind == Type::Kind::Void && (base == "abort" || base != name)) {
    demand(Value::of(0), fmt::format("may reach `{}`", name));
    return Value();
  }
  if (is_listed(base, "memcpy memmove") && copies_bits(node)) throw Obstacle(kReinterprets);
  if (base != name && is_listed(base, "nan nanf nanl inf inff infl huge_val huge_valf huge_vall")) {
    return Value::real(terms.fault("may use a NaN or an infinity"));
  }
  if (name == "__builtin_expect") return values_of(node, 1).at(0);
  const Type& operand = type_of(node.inner.back());
  if (node.inner.size() == 2 && type.is_integer() && operand.kind == Type::Kind::Floating &&
      is_listed(base, "isnan isnanf __isnan __isnanf isinf isinff isinf_sign __isinf __isinff isfinite")) {
    demand_finite(value(node.inner[1]).term);
    return Value::of(base.find("finite") != std::string::npos ? 1 : 0);
  }
  if (node.inner.size() == 2 && is_listed(base, "abs labs llabs") && type.is_integer() &&
      operand.range.high == type.range.high) {
    return arithmetic_.magnitude(value(node.inner[1]), type);
  }
  // These change nothing that the code can see.
  constexpr std::string_view kPure =
      "asinh acosh atanh erfc tgamma exp10 fdim logb ilogb nextafter nexttoward signbit isnormal fpclassify";
  const bool suffixed = base.ends_with('f') || base.ends_with('l');
  if (!is_listed(base, kPure) && !(suffixed && is_listed(base.substr(0, base.size() - 1), kPure))) return std::nullopt;
  if (!std::ranges::all_of(values_of(node, 1), &Value::is_number)) return std::nullopt;
  return unknown(type, fmt::format("`{}` is not one of the math.h functions that are supported", base));
}

Value Machine::library_call(const std::string& name, const Node& node) {
  const std::optional<Prototype> prototype = prototype_of(name);
  // For most functions of math.h, the built-in form is a call to the plain one.
  const bool calls_plain = prototype && name.starts_with("__builtin_") && !may_be_an_instruction(name);
  const std::string called = calls_plain ? name.substr(10) : name;
  library_calls_.insert(called);
  if (calls_plain && (environment_.module.exports.contains(called) ||
                      (linker_ != nullptr && linker_->definition(called, *linked_[0])))) {
    throw Obstacle(fmt::format("`{}` may call the program's own `{}`: call that by its name", name, called));
  }
  if (!prototype) {
    if (const std::optional<Value> result = special_call(name, node)) return *result;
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
