// The C files of a project, which see each other's functions and variables. A file is parsed when it is first needed.
#pragma once

#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/module.hpp"

namespace fpcert::frontend::c {

// A declaration, and the file that it is in.
struct Symbol {
  const Module* module;
  const Node* node;
};

class Linker {
 public:
  explicit Linker(Reading reading) : reading_(std::move(reading)) {}

  // A source is a file that the user named. The others are only searched for what the sources lack.
  void add(Compilation compilation, bool is_source);
  [[nodiscard]] std::size_t size() const { return files_.size(); }
  [[nodiscard]] bool has(const std::string& path) const;

  // For a path that was added. Throws as translate() does.
  Module& module(const std::string& path);
  // Calls `action` for each other view of a file that has been read. Meanwhile the file is seen in that view.
  void with_other_views(const std::string& path,
                        const std::function<void(const View& first, const View& other)>& action);
  // The sources that can be read.
  std::vector<const Module*> sources();
  // Null if no file has this label. Throws an Obstacle if it cannot be read.
  const Module* labelled(const std::string& label);
  // The definition that a name has in a program built from `home`. Throws an Obstacle if that is in doubt.
  std::optional<Symbol> definition(const std::string& name, const Module& home);
  // Whether there is a definition, or a doubt.
  bool may_define(const std::string& name, const Module& home);
  // "`f` in app.c", for a function of another source that calls this one; empty if there is none.
  std::string caller_of(const std::string& function, const Module& home);

 private:
  struct File {
    Compilation compilation;
    bool is_source;
    std::string label;
    std::optional<View> first = {};  // each is made when it is first needed
    std::optional<std::deque<View>> others = {};
    const View* other = nullptr;  // the one in which it is seen, if that is not the first
    std::optional<std::set<std::string>> outer_names = {};
    std::optional<std::map<std::string, std::string>> callers = {};  // by the function that is called
  };

  File& file_at(const std::string& path);
  Module& parsed(File& file);
  const Module* readable(File& file, std::string& why_not);
  bool may_define(File& file, const std::string& name);

  Reading reading_;
  std::list<File> files_;
  std::map<std::string, int> labels_;  // how often each has been given
};

}  // namespace fpcert::frontend::c
