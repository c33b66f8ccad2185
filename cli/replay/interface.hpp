// How C code can call a function and get at one of its outputs: where its inputs live, and what its pointers need.
#pragma once

#include <gmpxx.h>

#include <map>
#include <string>
#include <vector>

#include "frontend/c/translate.hpp"

namespace fpcert::cli {

// A number in memory.
struct Slot {
  std::string path;      // as the user knows it
  std::string lvalue;    // as the test reaches it; empty if it cannot
  std::string floating;  // its type, or empty for an integer
  mpq_class usual = 0;   // a value to give it where no certificate has one
  bool needed = false;   // the output depends on it
};

struct Interface {
  struct Area {
    std::string pointer;  // an lvalue
    std::int64_t count;   // of what it points to; 0 if nothing there is used
  };
  struct File {
    std::string path;
    std::vector<std::string> flags;  // those that say what the code is, and not how it is compiled
  };

  std::string function;
  std::vector<File> files;              // its own is first
  std::vector<std::string> parameters;  // their declarations
  std::vector<std::string> arguments;   // for the call
  std::string result;                   // its declaration, if the output is in it
  std::vector<Area> areas;              // an area comes after the one that holds its pointer
  std::vector<std::string> undefined;   // the globals that its file only declares
  std::map<std::string, Slot> inputs;   // by their names in FPCore
  Slot output;
};

// Records the interface of each program that is translated, by its file and its name.
using Interfaces = std::map<std::pair<std::string, std::string>, Interface>;
frontend::c::Request::Observer recording_in(Interfaces& interfaces);

}  // namespace fpcert::cli
