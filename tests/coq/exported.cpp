#include "tests/coq/exported.hpp"

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {

std::string sample_certificate(const std::string& name, const std::vector<std::string>& options) {
  const Scratch scratch;
  const std::string source = FPCERT_SOURCE_DIR "/tests/coq/sample.fpcore";
  std::vector<std::string> arguments{"gen", source, "--name", name, "-o", scratch.path()};
  arguments.insert(arguments.end(), options.begin(), options.end());
  const Outcome outcome = run_fpcert(arguments);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return scratch.read(scratch.files().at(0));
}

std::string with_least_bound(const std::string& certificate) {
  const checker::Verdict verdict = checker::check(replaced(certificate, "BOUND", "1e100"));
  INFO(verdict.message);
  REQUIRE(verdict.accepted);
  return replaced(certificate, "BOUND", checker::decimal(verdict.proved->upper, true));
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE_THAT(text, contains(from));
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

Exported::Exported(const std::string& certificate) {
  scratch_.write("a.cert", certificate);
  const Outcome outcome = run_fpcert({"coq", "a.cert", "-o", "Bound.v"}, folder());
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  REQUIRE_THAT(outcome.out, contains("coqc -Q "));
  command_ = outcome.out;
  script_ = scratch_.read("Bound.v");
}

Outcome Exported::coqc(const std::string& script) {
  scratch_.write("Bound.v", script);
  return run({"sh", "-c", command_}, folder());
}

void Exported::require_proof() {
  const Outcome outcome = coqc(script_);
  INFO(outcome.out << outcome.err);
  REQUIRE((outcome.out + outcome.err).empty());
  REQUIRE(outcome.status == 0);
}

}  // namespace fpcert::tests
