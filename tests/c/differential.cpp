#include "tests/c/differential.hpp"

#include <regex>

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"

namespace fpcert::tests::property {

// The oracle reads only round brackets, few spellings of numbers, and no strings.
Tree tree_of(std::string_view fpcore) {
  std::string text = "(", word;
  for (const char c : std::regex_replace(std::string(fpcore), std::regex(R"("[^"]*")"), "text")) {
    if (std::string_view("()[] \n").find(c) == std::string_view::npos) {
      word += c;
      continue;
    }
    const std::optional<mpq_class> number = checker::number(word);
    text += (number ? number->get_str() : word) + (c == '[' ? '(' : c == ']' ? ')' : c);
    word.clear();
  }
  return parse(text + ")");
}

std::map<std::string, std::string> compiled_outputs(const Scratch& scratch, const std::string& file) {
  std::map<std::string, std::string> outputs;
  for (const auto& [compiler, level] : {std::pair{"gcc", "-O0"}, {"gcc", "-O2"}, {"clang", "-O2"}}) {
    const std::string name = std::string(compiler) + " " + level;
    const Outcome built =
        run({compiler, level, "-w", "-ffp-contract=off", file, "-lm", "-o", "driver"}, scratch.path());
    INFO(name << "\n" << built.err);
    REQUIRE(built.status == 0);
    const Outcome ran = run({scratch.path("driver")});
    REQUIRE(ran.status == 0);
    outputs[name] = ran.out;
  }
  return outputs;
}

}  // namespace fpcert::tests::property
