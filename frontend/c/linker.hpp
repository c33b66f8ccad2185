// The C files of a project, which see each other's functions and variables. A file is parsed when it is first needed.
#pragma once

#include <exception>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/attachment.hpp"
#include "frontend/c/build.hpp"
#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

// One file, parsed.
struct Module {
  Module(const std::string& file, std::string name, const Flags& flags, const FileReader& read, const Limits& limits);

  std::string path;
  std::string label;  // "filter_c". Seen from another file, its static `gain` is `filter_c.gain`.
  Unit unit;
  Extensions extensions;
  Node root;
  Declarations declarations;
  Attachments attachments;
  Types types;
  Environment environment;
  std::set<std::string> internal;              // the names at file scope that are static
  std::map<std::string, const Node*> exports;  // the definitions that other files can see
};

// A declaration, and the file that it is in.
struct Symbol {
  const Module* module;
  const Node* node;
};

class Linker {
 public:
  // `flags` are for every file, and follow those of its command.
  Linker(FileReader read, std::vector<std::string> flags, const Limits& limits)
      : read_(std::move(read)), flags_(std::move(flags)), limits_(limits) {}

  // A source is a file that the user named. The others are only searched for what the sources lack.
  void add(Compilation compilation, bool is_source);
  [[nodiscard]] std::size_t size() const { return files_.size(); }
  [[nodiscard]] bool has(const std::string& path) const;

  // For a path that was added. Throws as translate() does.
  Module& module(const std::string& path);
  // Null if no file has this label. Throws an Obstacle if it cannot be read.
  const Module* labelled(const std::string& label);
  // The definition that a name has in a program built from `home`. Throws an Obstacle if that is in doubt.
  std::optional<Symbol> definition(const std::string& name, const Module& home);
  // "`f` in app.c", for a function of another source that calls this one; empty if there is none.
  std::string caller_of(const std::string& function, const Module& home);

 private:
  struct File {
    Compilation compilation;
    bool is_source;
    std::string label;
    std::unique_ptr<Module> module = {};
    std::exception_ptr fault = {};
    std::optional<std::set<std::string>> outer_names = {};
    std::optional<std::map<std::string, std::string>> callers = {};  // by the function that is called
  };

  Module& parsed(File& file);
  const Module* readable(File& file, std::string& why_not);
  bool may_define(File& file, const std::string& name);

  FileReader read_;
  std::vector<std::string> flags_;
  Limits limits_;
  std::list<File> files_;
  std::map<std::string, int> labels_;  // how often each has been given
};

}  // namespace fpcert::frontend::c
