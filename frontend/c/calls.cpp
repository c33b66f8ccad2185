// The machine's calls. One whose body is in sight is inlined, in whichever file that is.
#include <fmt/core.h>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {
namespace {

// As in `float f();`, and in a definition in the style of Kernighan and Ritchie.
bool lacks_prototype(const Node& callee) {
  return (callee.type.plain.empty() ? callee.type.written : callee.type.plain).ends_with("()");
}

// The type in which an argument is passed without a prototype. Clang converts it further if it has seen the body, but
// GCC does not.
const Type& promoted_type(const Node& argument, Types& types) {
  const bool converts = argument.kind == "ImplicitCastExpr" &&
                        is_listed(argument.detail, "Integral* Floating* PointerTo* NullToPointer BitCast");
  if (converts) return promoted_type(argument.inner.at(0), types);
  const Type& type = types.of(argument.type);
  if (type.is_integer() && type.width() < types.named("int").width()) return types.named("int");
  return type.kind == Type::Kind::Floating && type.bytes < types.named("double").bytes ? types.named("double") : type;
}

// Without a prototype nothing converts an argument, so the callee finds its bits as they are.
bool can_stand_for(const Node& argument, const Type& parameter, bool has_prototype, Types& types) {
  const Type& given = types.of(argument.type);
  if (given.kind != parameter.kind || (given.bytes != parameter.bytes && (has_prototype || !given.is_integer())))
    return false;
  if (has_prototype) return true;
  const Type& passed = promoted_type(argument, types);
  return parameter.is_integer() ? passed.is_integer() && passed.width() == parameter.width()
                                : Agreement(types, types)(passed, parameter);
}

}  // namespace

Value Machine::call(const Node& node) {
  const Node* callee = &node.inner.at(0);
  while (callee->kind == "ParenExpr" || callee->detail.ends_with("ToPointerDecay") ||
         callee->detail == "BuiltinFnToFnPtr") {
    callee = &callee->inner.at(0);
  }
  if (callee->kind != "DeclRefExpr") throw Obstacle("calls through pointers are not supported");
  const std::string& name = callee->name;
  require_callable(name);
  const Node* function = environment_.declarations.definition(*callee);
  if (function == nullptr) {
    if (environment_.declarations.is_overloaded(name))
      throw Obstacle(fmt::format("this form of `{}` has no body", name));
    if (const std::optional<Value> result = call_elsewhere(name, node)) return *result;
    return library_call(name, node);
  }
  take_own_library(name, *function);
  const std::vector<const Node*> declared = function->parameters();
  bool matches = declared.size() + 1 == node.inner.size();
  for (std::size_t i = 0; matches && i < declared.size(); ++i) {
    matches = can_stand_for(node.inner[i + 1], type_of(*declared[i]), !lacks_prototype(*callee), environment_.types);
  }
  if (!matches) {
    throw Obstacle(fmt::format("the arguments do not match the parameters of `{}`: give it a full prototype", name));
  }
  const std::vector<Pointer> parameters = bind(*function, values_of(node, 1));
  const Pointer result = memory.create("", type_of(node), Origin::Local);
  enter(*function, parameters, result);
  for (const Pointer& parameter : parameters) forget(parameter);
  return type_of(node).kind == Type::Kind::Void ? Value() : load(result, type_of(node));
}

// A compiler may put an instruction in place of a call to `sqrtf`, whatever body the program gives that name.
void Machine::take_own_library(const std::string& name, const Node& function) {
  const Flags& flags = environment_.unit.flags();
  if (!is_library_function(name) || !flags.builds_in(name)) return;
  if (flags.has_command && may_be_an_instruction(name) && function.detail != "static") {
    throw Obstacle(
        fmt::format("`{}` has a body, but the compiler may use its own in place of it: build with -fno-builtin", name));
  }
  own_library_.insert(name);
}

std::vector<Pointer> Machine::bind(const Node& function, const std::vector<Value>& arguments) {
  count_unrolling();
  std::vector<Pointer> parameters;
  for (const Node* declared : function.parameters()) {
    const Type& type = type_of(*declared);
    const Value& argument = arguments[parameters.size()];
    parameters.push_back(memory.create(declared->name, type, Origin::Local));
    store(parameters.back(), type, type.kind == Type::Kind::Integer ? arithmetic_.convert(argument, type) : argument);
  }
  return parameters;
}

void Machine::enter(const Node& function, const std::vector<Pointer>& parameters, const Pointer& result) {
  frames_.push_back({{}, result});
  std::size_t i = 0;
  for (const Node* parameter : function.parameters()) frames_.back().variables[parameter->id] = parameters[i++];
  carry_out({{Task::Kind::Run, function.body()}});
  frames_.pop_back();
}

}  // namespace fpcert::frontend::c
