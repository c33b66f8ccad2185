// The certificates in certs/ are accepted as they are, and are about the programs beside them.
#include <fmt/core.h>

#include <tuple>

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

// The worst errors are those that tests/benchmarks/worst_errors.c finds by trying every input.
TEST_CASE("the kernels are proved against their functions, to within 1.5 times their worst errors") {
  for (const auto& [kernel, claim, worst] :
       {std::tuple<std::string, std::string, double>{"sine", "abs-error", 1.170403e-7},
        {"exponential", "rel-error", 8.048686e-8}}) {
    const auto within = [&kernel = kernel, &claim = claim](double bound) {
      return run_fpcert({"check", "certs/kernels/" + kernel, "--source", "certs/kernels/" + kernel + ".c", "--against",
                         "spec", "--claim", claim, "--require", fmt::format("{}", bound)},
                        FPCERT_SOURCE_DIR);
    };
    const Outcome tight = within(1.5 * worst);
    INFO(tight.err);
    CHECK(tight.status == 0);
    CHECK_THAT(within(worst).err, contains("is over the required"));
  }
}

}  // namespace fpcert::tests
