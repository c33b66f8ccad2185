// Names for the values of a program. No text of a user's reaches a script except through this file.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "coq-export/certificate.hpp"

namespace fpcert::coq {

// Hands out identifiers, each once, and none that a theorem about the certificate needs for something else.
class Identifiers {
 public:
  explicit Identifiers(const Certificate& certificate);
  // As like `wish` as can be. The same with "_fp" added is set aside too.
  std::string take(std::string_view wish);

 private:
  [[nodiscard]] bool is_free(const std::string& name) const;

  std::set<std::string> taken_;
  std::map<std::string, Index> copies_;
};

// By node: the name of an input, of what a `let` or a loop binds, or of a result. The others have none.
Texts wished_names(const Certificate& certificate);

// The text, short and in characters that can neither end a comment nor begin a string.
std::string comment_text(std::string_view text);

}  // namespace fpcert::coq
