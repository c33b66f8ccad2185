#include "frontend/c/module.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/doubts.hpp"

namespace fpcert::frontend::c {
namespace {

constexpr const char* kChooseACommand = "choose one of the file's commands with --only-command TEXT";

// No answer says how a test such as __has_attribute comes out.
const char* remedy_for(const View& view) {
  const bool can_ask = !view.answered && view.subject.find("__has_") == std::string::npos;
  return can_ask ? kAskTheCompiler : "test a macro of your own in its place, and define that in the build";
}

View view_of(const Command& command, const Compilation& compilation, const std::string& label, const Reading& reading) {
  View view{compilation.commands.size() > 1 ? command.text() : "", ""};
  try {
    Flags flags = flags_of(command, reading.flags, reading.answerer);
    std::ranges::copy(compilation.assumptions, std::back_inserter(flags.assumptions));
    view.answered = flags.answer.has_value();
    view.module =
        std::make_unique<Module>(compilation.path, label, Unit(compilation.path, flags, reading.read), reading.limits);
  } catch (const std::runtime_error&) {
    view.fault = std::current_exception();
  }
  return view;
}

// Adds the suppositions about one command's view.
class Supposer {
 public:
  Supposer(const View& view, const Reading& reading, std::deque<View>& views)
      : reading_(reading), views_(views), outputs_{view.module->unit.preprocessed()} {}

  // A supposition may lead into headers that have doubts of their own.
  void add_suppositions(const View& outer) {
    std::set<std::string> files = outer.module->unit.own_and_vendor_files();
    std::erase_if(files, [this](const std::string& file) { return !surveyed_.insert(file).second; });
    if (files.empty()) return;
    for (Supposition& supposition : suppositions_about(outer.module->unit, files)) {
      View view{outer.command, supposition.subject, outer.answered};
      try {
        Unit unit(outer.module->path, std::move(supposition.flags), reading_.read);
        if (!outputs_.insert(unit.preprocessed()).second) continue;
        view.module =
            std::make_unique<Module>(outer.module->path, outer.module->label, std::move(unit), reading_.limits);
      } catch (const Unbuildable&) {
        continue;
      } catch (const std::runtime_error&) {
        view.fault = std::current_exception();
      }
      if (views_.emplace_back(std::move(view)).module) add_suppositions(views_.back());
    }
  }

 private:
  const Reading& reading_;
  std::deque<View>& views_;
  std::set<std::string> outputs_;   // all that the preprocessor has printed
  std::set<std::string> surveyed_;  // the files whose doubts have been taken up
};

}  // namespace

Module::Module(std::string file, std::string name, Unit preprocessed, const Limits& limits)
    : path(std::move(file)),
      label(std::move(name)),
      unit(std::move(preprocessed)),
      extensions(extensions_in(unit)),
      root(read_tree(unit.syntax_tree())),
      declarations(unit, root, extensions),
      attachments(attach(unit, declarations)),
      types(unit, root),
      environment{unit, declarations, types, limits, *this} {
  for (const Node& node : root.inner) {
    if (node.detail == "static") internal.insert(node.name);
    const bool defines = node.kind == "VarDecl" ? node.initialised || node.detail != "extern" : node.body() != nullptr;
    if (!defines || internal.contains(node.name) || unit.in_system_header(node.place)) continue;
    if (node.initialised || !exports.contains(node.name)) exports[node.name] = &node;
  }
}

std::string in_other_view(const View& view, const std::string& fault) {
  if (view.subject.empty())
    return fmt::format("with the command `{}`: {}; or {}", view.command, fault, kChooseACommand);
  return fmt::format("compilers may differ in {}, and one way {}; or {}", view.subject, fault, remedy_for(view));
}

std::string disagreement_between(const View& first, const View& second) {
  if (second.subject.empty()) {
    return fmt::format("it has one program with the command `{}` and another with `{}`: {}", first.command,
                       second.command, kChooseACommand);
  }
  return fmt::format("it rests on {}, in which compilers may differ: {}", second.subject, remedy_for(second));
}

View first_view(const Compilation& compilation, const std::string& label, const Reading& reading) {
  return view_of(compilation.commands.at(0), compilation, label, reading);
}

std::deque<View> other_views(const Compilation& compilation, const View& first, const Reading& reading) {
  std::deque<View> views;
  Supposer(first, reading, views).add_suppositions(first);
  for (std::size_t i = 1; i < compilation.commands.size(); ++i) {
    const View& view = views.emplace_back(view_of(compilation.commands[i], compilation, first.module->label, reading));
    if (view.module) Supposer(view, reading, views).add_suppositions(view);
  }
  return views;
}

}  // namespace fpcert::frontend::c
