// The translation is trusted, so it is held against real compilers: on random inputs, the compiled C must give the very
// number that the FPCore in the certificate gives, and be within the certified bound of its real value.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <regex>
#include <sstream>

#include "fpcert/checker.hpp"
#include "tests/c/differential.hpp"
#include "tests/catch.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/oracle.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests::property {
namespace {

constexpr int kSamples = 100;

// By function: variables named as its inputs and outputs are, and the call.
using Calls = std::map<std::string, std::pair<std::string, std::string>>;

struct Subject {
  std::string name;
  Problem problem;
  mpq_class bound;
  std::vector<Sample> samples;
};

const Tree& field(const Tree& list, const std::string& head) {
  const auto found =
      std::ranges::find_if(list.items, [&](const Tree& item) { return !item.items.empty() && item[0].word == head; });
  REQUIRE(found != list.items.end());
  return *found;
}

Subject subject_of(const std::string& file, const std::string& certificate, Dice& dice) {
  const Tree whole = tree_of(certificate);
  const Tree &claim = field(whole, "claim"), &program = field(claim, "program")[1];
  Subject subject{std::filesystem::path(file).stem().string(), {}, field(claim, "abs-error")[1].number.value(), {}};
  Problem& problem = subject.problem;
  problem.properties = ":precision " + std::ranges::find(program.items, ":precision", &Tree::word)[1].word;
  problem.body = program.items.back();
  for (std::size_t i = 0; i < program[1].items.size(); ++i) {
    const Tree &argument = program[1][i], &side = field(field(whole, "proof"), "box")[i + 1];
    problem.arguments.push_back({side[0].word, argument.items.empty() ? "" : ":precision " + argument[2].word,
                                 side[1].number.value(), side[2].number.value(),
                                 fmt::format("(<= {} {} {})", side[1].word, side[0].word, side[2].word), 0});
  }
  for (int k = 0; k < kSamples; ++k) {
    Sample& sample = subject.samples.emplace_back();
    for (const Argument& argument : problem.arguments) {
      const bool integer = argument.name.starts_with("count_");
      const mpq_class real = argument.lo + (argument.hi - argument.lo + (integer ? 1 : 0)) * dice.fraction(60);
      const bool single = (argument.properties.empty() ? problem.properties : argument.properties).ends_with("32");
      sample.inputs.push_back(integer  ? mpq_class(mpz_class(real))
                              : single ? static_cast<float>(real.get_d())
                                       : real.get_d());
    }
    sample.readings = sample.inputs;
  }
  return subject;
}

std::string c_path(const std::string& name) { return std::regex_replace(name, std::regex(R"(\.(\d+))"), "[$1]"); }

// A program that prints the output for each sample of each subject, exactly.
std::string driver(const std::string& source, const Calls& calls, const std::vector<Subject>& subjects) {
  std::string text = fmt::format("#include \"{}\"\n#include <stdio.h>\nint main(void) {{\n", source);
  for (const Subject& subject : subjects) {
    const std::size_t dot = subject.name.find('.');
    const auto& [variables, call] = calls.at(subject.name.substr(0, dot));
    text += fmt::format("{{ static volatile double samples[][{}] = {{", subject.problem.arguments.size());
    for (const Sample& sample : subject.samples) {
      for (const mpq_class& input : sample.inputs) text += fmt::format("{:a},", input.get_d());
    }
    text += fmt::format("}};\nfor (int k = 0; k < {}; ++k) {{ {}\n", kSamples, variables);
    for (std::size_t i = 0; i < subject.problem.arguments.size(); ++i) {
      text += fmt::format("{} = samples[k][{}];\n", c_path(subject.problem.arguments[i].name), i);
    }
    text += fmt::format("{}; printf(\"%La\\n\", (long double){}); }} }}\n", call,
                        dot == std::string::npos ? "result" : c_path(subject.name.substr(dot + 1)));
  }
  return text + "}\n";
}

void compare(const std::string& source, const Calls& calls, std::size_t programs) {
  Scratch scratch;
  const Outcome made = run_fpcert({"gen", source, "--libm-ulps", "1", "--max-splits", "200"}, scratch.path());
  INFO(made.err);
  REQUIRE(made.status == 0);
  Dice dice(1);
  std::vector<Subject> subjects;
  for (const std::string& file : scratch.files("certs")) {
    subjects.push_back(subject_of(file, scratch.read("certs/" + file), dice));
  }
  REQUIRE(subjects.size() == programs);
  scratch.write("driver.c", driver(source, calls, subjects));
  for (const auto& [compiler, output] : compiled_outputs(scratch, "driver.c")) {
    INFO(compiler);
    std::istringstream lines(output);
    for (const Subject& subject : subjects) {
      const Oracle oracle(subject.problem);
      // A math library need not round correctly, so there only the bound can be compared.
      const bool exact = print(subject.problem.body).find("(sin ") == std::string::npos;
      for (const Sample& sample : subject.samples) {
        std::string line;
        REQUIRE(std::getline(lines, line));
        INFO(subject.name << " at " << sample.inputs[0] << ", ... gave " << line);
        const mpq_class compiled = checker::number(line).value();
        const Observation expected = oracle.observe(sample);
        REQUIRE(expected.kind == Observation::Result);
        if (exact) REQUIRE(compiled == expected.computed);
        REQUIRE(abs(compiled - expected.real) <= subject.bound);
      }
    }
  }
}

}  // namespace

TEST_CASE("gcc and clang agree bit for bit with the translation of each feature of C") {
  Calls calls{{"structs", {"struct body b = {0}; double energy;", "structs(&b, &energy)"}},
              {"arrays", {"double v[3] = {0}, out[2];", "arrays(v, out)"}},
              {"integers", {"int count_adc, count_invert;", "float result = integers(count_adc, 3, count_invert)"}}};
  for (const std::string name :
       {"double_literal", "float_literal", "integer_division", "rounded_twice", "wide", "jumps", "stateful"}) {
    calls[name] = {"double x;", "long double result = " + name + "(x)"};
  }
  for (const std::string name : {"macros", "compound", "branches", "exact_functions"}) {
    calls[name] = {"double x, y;", "double result = " + name + "(x, y)"};
  }
  compare(FPCERT_SOURCE_DIR "/tests/c/features.c", calls, 18);
}

TEST_CASE("gcc and clang agree with the translation of a controller") {
  compare(
      FPCERT_SOURCE_DIR "/tests/released/version-1/c/motor.c",
      {{"winding_temperature", {"float volts;", "float result = winding_temperature(volts)"}},
       {"current_limit", {"float celsius;", "float result = current_limit(celsius)"}},
       {"filter_speed", {"biquad state = {0}; float speed;", "float result = filter_speed(&state, speed)"}},
       {"speed_loop", {"pi_state pi; float wanted, measured, current;", "speed_loop(&pi, wanted, measured, &current)"}},
       {"park", {"float a, b, angle;", "rotor_frame result = park(a, b, angle)"}}},
      9);
}

}  // namespace fpcert::tests::property
