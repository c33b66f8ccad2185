// Coq recurses on the depth of a term, so long lists and large trees are written as several definitions.
#pragma once

#include <fmt/core.h>

#include <string>

#include "coq-export/certificate.hpp"

namespace fpcert::coq {

class Parts {
 public:
  // Gives the name of a new definition.
  std::string define(const std::string& term) {
    std::string name = fmt::format("part_{}", ++count_);
    text_ += fmt::format("Definition {} := {}.\n", name, term);
    return name;
  }

  std::string shortened(const std::string& term) { return term.size() > kLargestTerm ? define(term) : term; }

  // Each entry takes the rest as its last argument.
  std::string nested(const Texts& entries, const char* gap, std::string rest) {
    for (Index end = entries.size(); end > 0;) {
      const Index begin = end - std::min(end, kLongestList);
      std::string text;
      for (Index i = begin; i < end; ++i) text += "(" + entries[i] + gap;
      text += rest + std::string(end - begin, ')');
      rest = begin > 0 ? define(text) : text;
      end = begin;
    }
    return rest;
  }

  std::string list(Texts entries, const char* gap = "\n  ") {
    for (std::string& entry : entries) entry += " ::";
    return nested(entries, gap, "nil");
  }

  std::string list_of(const auto& items, const char* gap, auto entry) {
    Texts entries;
    entries.reserve(items.size());
    for (const auto& item : items) entries.push_back(entry(item));
    return list(std::move(entries), gap);
  }

  // The definitions so far.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  static constexpr Index kLongestList = 100;     // entries in one definition
  static constexpr Index kLargestTerm = 10'000;  // characters in one definition, unless one step has more

  std::string text_;
  Index count_ = 0;
};

}  // namespace fpcert::coq
