// Prints the verdicts and the notes of one run, so that nothing is said at length twice.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace fpcert::cli {

class Narrator {
 public:
  // To standard output. An assumption gets a number, and later verdicts give only that.
  void print_verdict(const std::vector<std::string>& lines);
  // To standard error, unless the run has had these words already.
  void print_note(const std::string& prefix, const std::string& words);

 private:
  std::map<std::string, std::size_t> numbers_;  // of the assumptions
  std::set<std::string> notes_;
};

}  // namespace fpcert::cli
