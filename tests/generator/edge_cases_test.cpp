// The programs of edge-cases.fpcore get the answers that their :expect properties state.
#include "cli/certify.hpp"
#include "tests/catch.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {

TEST_CASE("edge cases are bounded within their limits, or refused for their cause") {
  const frontend::Source source =
      frontend::read_source(contents_of(FPCERT_SOURCE_DIR "/tests/generator/edge-cases.fpcore"));
  REQUIRE(source.programs.size() == 46);
  for (std::size_t index = 0; index < source.programs.size(); ++index) {
    const frontend::Program& program = source.programs[index];
    const auto expected = [&](const std::string& what) {
      const frontend::ItemId item = source.property(program, ":expect-" + what);
      std::string text = item == frontend::kNoItem ? "" : std::string(source.syntax.spelling(item));
      std::erase(text, '"');
      return text;
    };
    INFO(program.name);
    generator::Options options;
    options.assumptions.real_inputs = expected("inputs") == "real";
    if (!expected("refusal").empty()) {
      CHECK_THROWS_WITH(cli::certify(source, index, options), contains(expected("refusal")));
      continue;
    }
    const mpq_class bound = cli::certify(source, index, options).verdict.claimed.upper;
    CHECK(bound >= checker::number(expected("at-least")).value());
    CHECK(bound <= checker::number(expected("at-most")).value());
  }
}

}  // namespace fpcert::tests
