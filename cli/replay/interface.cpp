// Reads the memory of a machine that has run the function.
#include "cli/replay/interface.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/linker.hpp"

namespace fpcert::cli {
namespace {

using namespace frontend::c;

// Without `const`, so that the test can set it.
std::string declaration_of(const std::string& type, const std::string& name) {
  std::string text;
  for (const std::string_view token : tokens_of(type)) {
    if (token != "const") text.append(token) += token == "." ? "" : " ";
  }
  const std::size_t star = text.find("( *");
  return star == std::string::npos ? text + name : text.insert(text.find(')', star), name);
}

Interface::File file_of(const Module& module) {
  Interface::File file{module.path, {}};
  const Flags& flags = module.unit.flags();
  std::ranges::copy_if(flags.language, std::back_inserter(file.flags),
                       [](const auto& flag) { return is_listed(flag, "-std=* -ansi"); });
  for (std::size_t i = 0; i < flags.preprocessor.size(); ++i) {
    const std::string& flag = flags.preprocessor[i];
    if (flag == "--sysroot") ++i;
    if (!is_listed(flag, "--sysroot* -nostd*")) file.flags.push_back(flag);
  }
  return file;
}

class Surveyor {
 public:
  Surveyor(const Node& function, Machine& machine) : function_(function), machine_(machine), memory_(machine.memory) {}

  Interface interface(Cell output) {
    result_.function = function_.name;
    for (const Module* module : machine_.linked()) result_.files.push_back(file_of(*module));
    add_parameters();
    const std::size_t count = memory_.size();
    for (std::size_t index = 1; index < count; ++index) add_object(index);
    if (memory_.object({output}).origin == Origin::Local) {
      const std::string& type = function_.type.written;
      roots_[output.object] = "fpcert_result";
      result_.result = declaration_of(type.substr(0, type.find('(')), "fpcert_result");
    }
    result_.output = slot_at(output);
    for (const TermId input : machine_.terms.inputs_of(memory_.read(output).term)) {
      result_.inputs[machine_.terms[input].name].needed = true;
    }
    return std::move(result_);
  }

 private:
  void add_parameters() {
    const std::vector<const Node*> nodes = function_.parameters();
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Pointer& parameter = machine_.parameters()[i];
      const std::string& name = roots_[parameter.cell.object] = fmt::format("fpcert_argument_{}", i + 1);
      result_.parameters.push_back(declaration_of(nodes[i]->type.written, name));
      result_.arguments.push_back(memory_.object(parameter).type->kind == Type::Kind::Pointer ? "(void *)" + name
                                                                                              : name);
    }
  }

  // The test includes the function's file, so it sees the variables at that file's top, and no others.
  void add_global(std::size_t index, const Object& object) try {
    const Module& home = *machine_.linked()[0];
    const auto declared = home.declarations.globals.find(object.name);
    if (declared == home.declarations.globals.end() || object.type->is_const) return;
    if (machine_.global(*declared->second).cell.object != index) return;
    roots_[index] = object.name;
    if (!home.internal.contains(object.name) && !home.exports.contains(object.name))
      result_.undefined.push_back(object.name);
  } catch (const Obstacle&) {
    return;  // it is another variable of that name
  }

  void add_object(std::size_t index) {
    const Object& object = memory_.object({{index, 0}});
    if (object.origin != Origin::Outside && object.origin != Origin::Parameter) return;
    if (object.pointed_from) {
      const std::string pointer = lvalue_of(*object.pointed_from);
      std::int64_t cells = 0;
      for (const auto* used : {&object.initial, &object.written}) {
        if (!used->empty()) cells = std::max(cells, used->rbegin()->first + 1);
      }
      if (!pointer.empty()) {
        roots_[index] = "(" + pointer + ")";
        result_.areas.push_back({pointer, (cells + object.type->cells - 1) / object.type->cells});
      }
    } else if (object.origin == Origin::Outside) {
      add_global(index, object);
    }
    for (const auto& [cell, value] : object.initial) {
      if (value.kind != Value::Kind::Real && value.kind != Value::Kind::Count) continue;
      const frontend::translation::Term& term = machine_.terms[value.term];
      const auto [entry, added] = result_.inputs.emplace(term.name, slot_at({index, cell}));
      if (!added) entry->second.lvalue.clear();
      if (term.range) entry->second.usual = std::max(term.range->low, std::min<mpz_class>(0, term.range->high));
    }
  }

  [[nodiscard]] std::string lvalue_of(Cell cell) const {
    const auto root = roots_.find(cell.object);
    if (root == roots_.end()) return "";
    const Object& object = memory_.object({cell});
    const std::string path = memory_.leaf(cell).path;
    const std::string base = object.pointed_from ? memory_.leaf(*object.pointed_from).path : object.name;
    return root->second + (path == "*" + base ? "[0]" : path.substr(base.size()));
  }

  [[nodiscard]] Slot slot_at(Cell cell) const {
    using frontend::translation::Format;
    const Leaf leaf = memory_.leaf(cell);
    const Format format = leaf.type->format;
    const char* type = format == Format::Binary32 ? "float" : format == Format::Binary64 ? "double" : "long double";
    return {leaf.path, lvalue_of(cell), leaf.type->kind == Type::Kind::Floating ? type : ""};
  }

  const Node& function_;
  Machine& machine_;
  Memory& memory_;
  std::map<std::size_t, std::string> roots_;  // by object, for those that the test can reach
  Interface result_;
};

}  // namespace

frontend::c::Request::Observer recording_in(Interfaces& interfaces) {
  return [&interfaces](const std::string& program, const Node& function, Machine& machine, const Cell& output) {
    interfaces[{machine.linked()[0]->path, program}] = Surveyor(function, machine).interface(output);
  };
}

}  // namespace fpcert::cli
