// fpcert-verified: its command line, and its opinion of the fixtures, the examples and the released certificates.
#include <set>

#include "tests/catch.hpp"
#include "tests/checker/fixtures.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/second_opinion.hpp"

namespace fpcert::tests {
namespace {

std::string fixture_path(const std::string& name) { return FPCERT_SOURCE_DIR "/tests/checker/" + name + ".cert"; }

// These faulty certificates have true claims, and the library can show that. It computes Bernstein's coefficients
// itself, takes any split, and closes a leaf without its rule if the forward pass is enough.
// clang-format off
const std::set<std::string> kTrueForAllThat{
    "box-from-a-rounded-pre", "empty-domain", "extra-coefficient", "extra-leaf", "false-emptiness",
    "false-emptiness-at-one-float", "false-lemma", "lowered-coefficient", "lowered-degree", "lowered-scale",
    "missing-branch", "missing-coefficient", "no-tree", "range-by-a-polynomial-leaf", "relation-too-large",
    "split-above-its-box", "split-below-its-box", "split-of-no-node", "split-on-its-edge", "split-outside-its-branch",
    "ulp-error-without-a-format"};
// clang-format on

// It rejects every other faulty fixture, but for these and those whose only fault is the sign of a zero.
const std::set<std::string> kBeyondTheLibrary{"decide-too-many-values", "range-just-inside-its-box",
                                              "modulo-just-under-half-a-period", "modulo-just-under-half-a-tenth"};

}  // namespace

TEST_CASE("fpcert-verified confirms the good fixtures, the examples and the released certificates") {
  const std::string folder = GENERATE("tests/checker/accept", "certs", "tests/released");
  const std::vector<checker::Text> texts = checker::read_files(FPCERT_SOURCE_DIR "/" + folder, {});
  REQUIRE(texts.size() >= 20);
  Tally tally;
  for (const auto& [name, text] : texts) {
    INFO(name);
    const checker::Verdict verdict = checker::check(text);
    REQUIRE(verdict.accepted);
    check_confirmed(text, verdict, tally);
  }
  CHECK(mostly_decided(tally));
}

TEST_CASE("fpcert-verified verifies no faulty fixture, unless its claim is known to be true") {
  const std::vector<checker::Text> texts = fixtures("reject");
  const Outcome outcome = run_fpcert_verified({"reject"}, FPCERT_SOURCE_DIR "/tests/checker");
  CHECK(outcome.status == 1);
  for (const checker::Text& text : texts) {
    INFO(text.name);
    const bool verified = outcome.out.find(text.name + ": verified") != std::string::npos;
    const std::string stem = std::filesystem::path(text.name).stem().string();
    CHECK(verified == kTrueForAllThat.contains(stem));
    CHECK(verified == (outcome.err.find(text.name + ":") == std::string::npos));
    const bool undecided = outcome.err.find(text.name + ": cannot decide") != std::string::npos;
    CHECK(undecided == (kBeyondTheLibrary.contains(stem) || text.contents.starts_with("; by the sign of a zero")));
  }
}

TEST_CASE("fpcert-verified itself rejects a join that revives what a run skipped") {
  const std::string name = GENERATE("join-revives-a-skipped-test", "join-hides-an-invalid-root",
                                    "join-revives-a-test-in-the-real-run", "join-revives-a-whole-number");
  const Outcome outcome = run_fpcert_verified({fixture_path("reject/" + name)});
  CHECK(outcome.status == 1);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, contains(": rejected: the Coq library finds that this proof does not show the claim"));
}

TEST_CASE("fpcert-verified itself rejects a box that leaves inputs out") {
  // The second and the third leave out only what is beyond the format, where a real input may be and a float may not.
  const auto [pre, inputs, status] =
      GENERATE(table<std::string, std::string, int>({{"(<= 1 x 4)", "float", 1},
                                                     {"(and (<= 1 x) (or (<= x 2) (> x 1e6)))", "real", 1},
                                                     {"(and (<= 1 x) (or (<= x 2) (> x 1e6)))", "float", 0}}));
  Scratch scratch;
  const std::string claim = "(program (FPCore (x) :precision binary16 :pre " + pre + " (* x x))) (inputs " + inputs;
  const std::string file = scratch.write(
      "box.cert", "(fpcert 2) (claim " + claim + ") (abs-error 0.01)) (proof (model binade) (box (x 1 2)) (interval))");
  CAPTURE(pre, inputs);
  const Outcome outcome = run_fpcert_verified({file});
  CHECK(outcome.status == status);
  CHECK(run_fpcert_check({file}).status == status);
  if (status != 0) CHECK_THAT(outcome.err, contains(": rejected: the Coq library"));
}

TEST_CASE("fpcert-verified prints the claim as fpcert-check does") {
  const std::string file = fixture_path("accept/split");
  const Outcome outcome = run_fpcert_verified({file});
  CHECK(outcome.status == 0);
  CHECK(outcome.err.empty());
  CHECK(outcome.out == run_fpcert_check({file}).out);
}

TEST_CASE("fpcert-verified says why it cannot decide, and goes on to the next certificate") {
  const auto [name, reason] =
      GENERATE(table<std::string, std::string>({{"reject/atan2-of-two-clamps", "by the sign of a zero"},
                                                {"reject/range-just-inside-its-box", "within a rounding error"},
                                                {"accept/lemma-that-leaves-a-tie", "within a rounding error"},
                                                {"reject/decide-too-many-values", "--limit work=COUNT"}}));
  const Outcome outcome =
      run_fpcert_verified({fixture_path(name), fixture_path("accept/split"), "--limit=work=1000000"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains(name + ".cert: cannot decide: ") && contains(reason) && !contains("rejected"));
  CHECK_THAT(outcome.out, contains("split.cert: verified"));
}

TEST_CASE("fpcert-verified has the exit codes of fpcert-check") {
  Scratch scratch;
  const std::string good = fixture_path("accept/split"), empty = scratch.path("empty");
  std::filesystem::create_directory(empty);
  using Words = std::vector<std::string>;
  const std::vector<std::pair<Words, int>> expected{{{"--help"}, 0},
                                                    {{"--version"}, 0},
                                                    {{good, "--limit", "work=1000000"}, 0},
                                                    {{good, "--limit", "nesting=2"}, 1},
                                                    {{good, empty}, 1},
                                                    {{scratch.write("bad.cert", "(fpcert")}, 1},
                                                    {{}, 2},
                                                    {{good, "--unknown"}, 2},
                                                    {{good, "--limit"}, 2},
                                                    {{good, "--limit=time=1"}, 2},
                                                    {{good, scratch.path("missing.cert")}, 2}};
  for (const auto& [words, status] : expected) {
    CAPTURE(words);
    CHECK(run_fpcert_verified(words).status == status);
    CHECK(run_fpcert_check(words).status == status);
  }
  const std::string version = run_fpcert_check({"--version"}).out;
  CHECK(run_fpcert_verified({"--version"}).out == "fpcert-verified" + version.substr(version.find(' ')));
}

}  // namespace fpcert::tests
