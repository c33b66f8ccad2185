// The certificates in certs/ are accepted as they are, and are about the programs beside them.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"

namespace fpcert::tests {

TEST_CASE("every archived certificate is accepted") {
  const Outcome outcome = run_fpcert_check({"certs"}, FPCERT_SOURCE_DIR);
  INFO(outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("each of the paper's programs has a certificate under each method") {
  for (const std::string method : {"auto", "bernstein", "krivine-stengle"}) {
    const Outcome outcome = run_fpcert_check({"certs/" + method, "--source", "certs/paper.fpcore"}, FPCERT_SOURCE_DIR);
    INFO(outcome.err);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, contains("\"ex-10-2-2\""));
  }
}

}  // namespace fpcert::tests
