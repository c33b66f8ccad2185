// The manual pages name every command and option that --help does.
#include <set>
#include <sstream>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::tests;

namespace {

// The words that begin with a hyphen and a letter, or two hyphens and a letter. Backslashes, as in \-, are skipped.
std::set<std::string> options_in(const std::string& text) {
  std::set<std::string> options;
  std::string word;
  for (const char letter : text + "\n") {
    if (letter == '-' || (letter >= 'a' && letter <= 'z')) {
      word += letter;
    } else if (letter != '\\') {
      if (word.starts_with('-') && word.find_first_not_of('-') <= 2) options.insert(word);
      word.clear();
    }
  }
  return options;
}

std::string manual(const std::string& name) { return contents_of(FPCERT_SOURCE_DIR "/docs/man/" + name + ".1"); }

void check_options(const std::string& page, const Outcome& help) {
  REQUIRE(help.status == 0);
  const std::set<std::string> named = options_in(page), offered = options_in(help.out);
  REQUIRE(offered.size() >= 3);
  for (const std::string& option : offered) {
    INFO(option << " is missing from docs/man");
    CHECK(named.contains(option));
  }
}

}  // namespace

TEST_CASE("fpcert's manual page names every command and option") {
  const std::string page = manual("fpcert");
  const Outcome help = run_fpcert({"--help"});
  check_options(page, help);
  std::istringstream lines(help.out.substr(help.out.find('\n', help.out.find("Subcommands:")) + 1));
  int commands = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.find_first_not_of(' ') != 2) continue;
    const std::string command = line.substr(2, line.find(' ', 2) - 2);
    CHECK_THAT(page, contains(".SS fpcert " + command + "\n"));
    check_options(page, run_fpcert({command, "--help"}));
    ++commands;
  }
  CHECK(commands >= 3);
}

TEST_CASE("fpcert-check's manual page names every option") {
  check_options(manual("fpcert-check"), run_fpcert_check({"--help"}));
}

TEST_CASE("fpcert-verified's manual page names every option") {
  check_options(manual("fpcert-verified"), run_fpcert_verified({"--help"}));
}
