// A C file, parsed in each of the ways in which a build may see it.
#pragma once

#include <deque>
#include <exception>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "frontend/c/attachment.hpp"
#include "frontend/c/build.hpp"
#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

// One file, parsed in one way.
struct Module {
  Module(std::string file, std::string name, Unit preprocessed, const Limits& limits);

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

// What the files of one run of fpcert are read with.
struct Reading {
  FileReader read;
  std::vector<std::string> flags;  // these follow the flags of each command
  Limits limits;
  Answerer answerer = {};
};

// The file as one of its commands sees it, or may see it under a supposition.
struct View {
  std::string command;  // empty if the file has no other
  std::string subject;  // of the supposition; empty if there is none
  bool answered = false;
  std::unique_ptr<Module> module = {};
  std::exception_ptr fault = {};  // a std::runtime_error, if there is no module
};

// Says that there is this fault in the view, and what to do.
std::string in_other_view(const View& view, const std::string& fault);
// Says that an output has one program in the first view and another in the second, and what to do.
std::string disagreement_between(const View& first, const View& second);

// That of the file's first command.
View first_view(const Compilation& compilation, const std::string& label, const Reading& reading);
// Those of its other commands, and of every supposition that changes what the preprocessor prints.
std::deque<View> other_views(const Compilation& compilation, const View& first, const Reading& reading);

}  // namespace fpcert::frontend::c
