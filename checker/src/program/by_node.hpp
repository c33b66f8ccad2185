// A table with an entry for each node. Most nodes of a long :pre play no part in a proof, so an entry takes its room
// only when it may be written. Until then it reads as the blank one. No entry ever moves.
#pragma once

#include <deque>
#include <utility>

#include "rejection.hpp"

namespace fpcert::checker {

template <class Entry>
class ByNode {
 public:
  ByNode() : ByNode(0) {}
  explicit ByNode(Index size, const Entry& blank = {}) : places_(size), entries_{blank} {}
  [[nodiscard]] Index size() const { return places_.size(); }
  void resize(Index size) { places_.resize(size); }
  const Entry& operator[](Index id) const { return entries_[places_[id]]; }
  Entry& operator[](Index id) {
    if (places_[id] == 0 && !spare_.empty()) {
      places_[id] = spare_.back();
      spare_.pop_back();
    }
    if (places_[id] != 0) return entries_[places_[id]];
    if (entries_.size() > UINT32_MAX) throw Rejection("the program has too many nodes");
    places_[id] = static_cast<std::uint32_t>(entries_.size());
    return entries_.emplace_back(entries_.front());
  }
  // The entry is blank again, and its room goes to the next that is written.
  void forget(Index id) {
    if (places_[id] == 0) return;
    entries_[places_[id]] = entries_.front();
    spare_.push_back(std::exchange(places_[id], 0));
  }

 private:
  std::vector<std::uint32_t> places_;  // in entries_, whose first is the blank one
  std::vector<std::uint32_t> spare_;   // those of blank entries that no node has
  std::deque<Entry> entries_;
};

}  // namespace fpcert::checker
