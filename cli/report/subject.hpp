// What an accepted certificate is about, read back into the generator's terms so that the report can make estimates.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/examination.hpp"
#include "frontend/syntax/source.hpp"
#include "generator/search/search.hpp"

namespace fpcert::cli {

struct Subject {
  frontend::Source source;  // the program, and then those that it calls
  generator::Options options;
  std::optional<generator::Point> witness;
  generator::Point readings;  // what the floating-point run is given at the witness
  bool uses_libm = false, any_contraction = false;
};

// For a certificate that the checker has accepted. Throws a Refusal if the generator cannot read it.
Subject subject_of(const std::string& certificate, const frontend::Limits& limits);
// The same without the model and the witness, which is quicker.
Subject claim_in(const std::string& certificate, const frontend::Limits& limits);

// Finds a certificate's program in the user's sources, for the sake of its line numbers. It decides nothing.
class Origins {
 public:
  struct Origin {
    const SourceFile* file = nullptr;
    std::size_t program = 0;
  };

  explicit Origins(const std::vector<SourceFile>& files);  // which must outlive this

  // The program with the same tokens, or else the only one with the same name.
  [[nodiscard]] std::optional<Origin> find(const Subject& subject) const;

 private:
  std::map<std::string, Origin> by_text_;
  std::multimap<std::string, Origin> by_name_;
};

}  // namespace fpcert::cli
