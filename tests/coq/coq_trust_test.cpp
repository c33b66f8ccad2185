// What an export rests on, and that coqc refuses one that is false.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "tests/catch.hpp"
#include "tests/coq/exported.hpp"

namespace fpcert::tests {
namespace {

// The error at the witness is 2^-54, which is 5.55e-17.
constexpr const char* kCertificate = R"((fpcert 1)
  (claim (program (FPCore (x) :pre (<= 0 x 1) (* x x))) (inputs float) (abs-error 5.551116e-17))
  (proof (model binade) (box (x 0 1)) (witness (x 0x7ffffffp-27)) (bernstein (order 2))))";

// Each entry that `Print Assumptions` lists begins a line with its name.
std::set<std::string> names_listed(const std::string& listing) {
  std::set<std::string> names;
  std::istringstream lines(listing);
  for (std::string line; std::getline(lines, line);) {
    if (!line.empty() && line[0] != ' ' && line[0] != '#' && line != "Axioms:")
      names.insert(line.substr(0, line.find(' ')));
  }
  return names;
}

std::vector<std::filesystem::path> library_sources() {
  std::vector<std::filesystem::path> sources;
  for (const auto& file : std::filesystem::recursive_directory_iterator(FPCERT_SOURCE_DIR "/coq-export/theories")) {
    if (file.path().extension() == ".v") sources.push_back(file.path());
  }
  REQUIRE(std::ranges::count(sources, "Check.v", &std::filesystem::path::filename) == 1);
  return sources;
}

void require_failure(Exported& exported, const std::string& script, const std::string& cause) {
  const Outcome outcome = exported.coqc(script);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains(cause));
}

// What coqc says when the library's check computes to false, and when a theorem is not the one that it gives.
constexpr const char* kNotAccepted = "\"accepts data = true\"";
constexpr const char* kOtherTheorem = "while it is expected to have type";

}  // namespace

TEST_CASE("the theorems rest on the listed axioms alone, and coqchk agrees") {
  Exported exported(kCertificate);
  // Every theorem comes from one of the library's three, and may need the enclosure of an irrational constant.
  std::string script = exported.script();
  std::string all = "error_bound, safety, Sentence.by_equations";
  for (const auto& [name, certificate] : {std::pair("Runs", sample_certificate("filter", {"--steps", "forever"})),
                                          std::pair("Turns", sample_certificate("wrapped", {"--modulo", "2*PI"}))}) {
    script += fmt::format("Module {0}.\n{1}End {0}.\n", name, Exported(certificate).script());
    all += fmt::format(", {0}.error_bound, {0}.safety", name);
  }
  const Outcome listing = exported.coqc(script + "Definition all := (" + all + ").\nPrint Assumptions all.\n");
  INFO(listing.err);
  REQUIRE(listing.status == 0);
  CHECK(names_listed(listing.out) == names_listed(contents_of(FPCERT_SOURCE_DIR "/tests/coq/assumptions.txt")));

  // Every file of the library is checked again. Coq's own libraries, and the others that it loads, are taken as they
  // are.
  const std::string library = FPCERT_BINARY_DIR "/share/coq/Fpcert";
  std::vector<std::string> command{"coqchk", "-bytecode-compiler", "yes", "-Q", library, "Fpcert", "-norec", "Bound"};
  for (const std::filesystem::path& file : library_sources()) {
    command.insert(command.end(), {"-norec", "Fpcert." + file.stem().string()});
  }
  const Outcome again = run(command, exported.folder());
  CHECK(again.status == 0);
  CHECK_THAT(again.out + again.err, contains("Modules were successfully checked"));
}

TEST_CASE("no file of the library assumes anything") {
  for (const std::filesystem::path& file : library_sources()) {
    // Loading Coquelicot changes the syntax of patterns, and one line changes it back.
    const std::string restored = "Global Unset Asymmetric Patterns.";
    const std::string text = replaced(contents_of(file) + restored, restored, "");
    for (const char* word : {"Admitted", "admit.", "Axiom ", "Parameter ", "Conjecture ", "Unset ", "bypass_check"}) {
      CAPTURE(file, word);
      CHECK(text.find(word) == std::string::npos);
    }
  }
}

TEST_CASE("coqc refuses a bound below the error at the witness") {
  Exported exported(kCertificate);
  SECTION("in the theorem") {
    require_failure(exported, replaced(exported.script(), "result) <= 5.551116e-17", "result) <= 5.551114e-17"),
                    kOtherTheorem);
  }
  SECTION("throughout the script") {
    require_failure(exported, replaced(exported.script(), "551116", "551114"), kNotAccepted);
  }
}

TEST_CASE("coqc refuses a program with a larger error") {
  Exported exported(kCertificate);
  const std::string in_theorem = replaced(exported.script(), "(round radix2 (FLT_exp (-1074) 53) ZnearestE)",
                                          "(round radix2 (FLT_exp (-1074) 53) Zceil)");
  SECTION("in the theorem") { require_failure(exported, in_theorem, kOtherTheorem); }
  SECTION("throughout the script") {
    require_failure(exported, replaced(in_theorem, "NearestEven", "ToPositive"), kNotAccepted);
  }
  SECTION("by another operation") {
    require_failure(exported, replaced(exported.script(), "round_binary64 (x * x)", "round_binary64 (x + x)"),
                    kOtherTheorem);
  }
}

}  // namespace fpcert::tests
