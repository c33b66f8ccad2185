// What each name means at one place in a program, with constant-time look-up at any depth.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "generator/program/graph.hpp"

namespace fpcert::generator {

class Scope {
 public:
  struct Mark {
    std::size_t size, hidden;
  };

  [[nodiscard]] Mark mark() const { return {bindings_.size(), hidden_}; }

  void restore(Mark mark) {
    for (; bindings_.size() > mark.size; bindings_.pop_back()) *bindings_.back().innermost = bindings_.back().shadowed;
    hidden_ = mark.hidden;
  }

  // A called program sees none of its caller's names.
  void hide_all() { hidden_ = bindings_.size(); }

  void bind(std::string_view name, NodeId value) {
    std::size_t& innermost = innermost_[name];
    bindings_.push_back({value, &innermost, std::exchange(innermost, bindings_.size() + 1)});
  }

  // The innermost binding, until the next call of bind(); null if there is none.
  NodeId* find(std::string_view name) {
    const auto entry = innermost_.find(name);
    return entry == innermost_.end() || entry->second <= hidden_ ? nullptr : &bindings_[entry->second - 1].value;
  }

 private:
  struct Binding {
    NodeId value;
    std::size_t* innermost;  // its name's entry in innermost_
    std::size_t shadowed;    // what that held before
  };

  std::vector<Binding> bindings_;
  std::unordered_map<std::string_view, std::size_t> innermost_;  // places in bindings_, from 1; 0 for none
  std::size_t hidden_ = 0;
};

}  // namespace fpcert::generator
