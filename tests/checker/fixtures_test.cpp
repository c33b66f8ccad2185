// The checker's verdict on each fixture, and on the examples in the specification.
#include "tests/checker/fixtures.hpp"

#include "tests/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/second_opinion.hpp"

namespace fpcert::tests {
namespace {

// A millionth is at least one unit in the last of the seven digits that a fixture states.
mpq_class just_under(const mpq_class& bound) {
  return bound - (bound == 0 ? *checker::number("1e-400") : abs(bound) / 1'000'000);
}

}  // namespace

TEST_CASE("each faulty certificate is rejected with its message, at a place", "[checker][fixtures]") {
  const std::vector<checker::Text> texts = fixtures("reject");
  REQUIRE_FALSE(texts.empty());
  for (const auto& [name, text] : texts) {
    INFO(name);
    REQUIRE(text.starts_with("; "));
    const checker::Verdict verdict = checker::check(text);
    CHECK_FALSE(verdict.accepted);
    CHECK_THAT(verdict.message, contains(text.substr(2, text.find('\n') - 2)));
    CHECK(verdict.line > 0);
  }
}

// So each pins what its proof gives: if the checker loses an error term, a claim that is too strong gets through.
TEST_CASE("each good certificate is accepted, but not with a slightly stronger claim", "[checker][fixtures]") {
  const std::vector<checker::Text> texts = fixtures("accept");
  REQUIRE_FALSE(texts.empty());
  for (const auto& [name, text] : texts) {
    const checker::Verdict verdict = checker::check(text);
    INFO(name << ": " << verdict.message);
    CHECK(verdict.accepted);
    if (!verdict.accepted) continue;
    const auto& [lower, upper] = verdict.claimed;
    std::vector<checker::Bounds> stronger{{lower, just_under(upper)}};
    if (verdict.kind == checker::ClaimKind::Range) stronger.push_back({-just_under(-lower), upper});
    for (const checker::Bounds& bounds : stronger) {
      const checker::Verdict forged = checker::check(restated(text, verdict.kind, bounds));
      CHECK_FALSE(forged.accepted);
      CHECK_THAT(forged.message, contains("the claim is not proved"));
    }
  }
}

TEST_CASE("a certificate that is cut off anywhere is rejected", "[checker]") {
  const std::string text = contents_of(FPCERT_SOURCE_DIR "/tests/checker/accept/krivine-stengle.cert");
  for (std::size_t length = 0; length <= text.rfind(')'); ++length) {
    INFO(length);
    CHECK_FALSE(checker::check(text.substr(0, length)).accepted);
  }
}

TEST_CASE("layout does not matter, but the encoding does", "[checker]") {
  const std::string text =
      "[fpcert 1] ; caf\xC3\xA9\r\n(claim (program (FPCore (x) :name \"a \\\"b\\\" \x1B;\" :pre (<= 1 x 2) x))\r"
      "\t(inputs float) (abs-error 0)) (proof (model binade) (box [x 1 2]) (interval))";
  const checker::Verdict verdict = checker::check("\xEF\xBB\xBF" + text);
  CHECK(verdict.accepted);
  CHECK(verdict.name == "a \"b\" \x1B;");
  CHECK(verdict.message.find('\x1B') == std::string::npos);
  CHECK_THAT(checker::check("\xFF\xFE" + text).message, contains("save it as UTF-8"));
}

TEST_CASE("a witness gives the error that it attains", "[checker]") {
  const auto attained = [](const std::string& name) {
    return checker::check(contents_of(FPCERT_SOURCE_DIR "/tests/checker/accept/" + name)).attained.value_or(-1);
  };
  // In binary16, 1.625^2 is exact; (3 + 2^-9)^2 is 2^-8 - 2^-18 below a float, and (1.5 + 2^-10)^2 is 2^-10 - 2^-20.
  CHECK(attained("witness.cert") == mpq_class(25, 64));
  CHECK(attained("split.cert") == mpq_class(1023, 1 << 18));
  CHECK(attained("ulp-error-by-absolute.cert") == mpq_class(1023, 1 << 11));
}

TEST_CASE("the examples in the specification are accepted", "[checker]") {
  const std::string page = contents_of(FPCERT_SOURCE_DIR "/docs/certificate-format.md");
  const auto block = [&](const std::string& opening) {
    const std::size_t fence = page.find("```\n" + opening);
    REQUIRE(fence != std::string::npos);
    return page.substr(fence + 4, page.find("```", fence + 4) - fence - 4);
  };
  const std::string whole = block("(fpcert 1)");
  for (const std::string& text : {whole, whole.substr(0, whole.find("(bernstein")) + block("(krivine-stengle") + ")"}) {
    CHECK_THAT(checker::check(text).message, contains("verified: the absolute error is at most 2.220447e-16"));
  }
}

}  // namespace fpcert::tests
