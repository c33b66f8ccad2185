// Random C functions are compiled and translated. Every number that the compiled code leaves behind must be the one
// that the oracle gets from the translation, which knows no sign of zero.
#include "tests/c/differential.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "cli/sources.hpp"
#include "tests/c/random_c.hpp"
#include "tests/catch.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/oracle.hpp"

namespace fpcert::tests::property {
namespace {

constexpr std::uint64_t kFunctionsInFile = 50;
constexpr int kCallsOfFunction = 6;

struct Variable {
  const char *in_c, *in_fpcore;
  int precision;  // 0 for an integer
  bool output;
};

constexpr Variable kVariables[] = {
    {"x", "x", 24, false},          {"y", "y", 53, false},         {"z", "z", 64, false},
    {"n", "n", 0, false},           {"s.p.a", "s.p.a", 24, true},  {"s.p.b", "s.p.b", 53, true},
    {"s.v[0]", "s.v.0", 24, true},  {"s.v[1]", "s.v.1", 24, true}, {"s.v[2]", "s.v.2", 24, true},
    {"s.wide", "s.wide", 64, true}, {"out[0]", "out.0", 53, true}, {"out[1]", "out.1", 53, true},
    {"total", "total", 24, true}};

// By name in FPCore: the inputs of one call, or its outputs, among which the result has the empty name.
using Numbers = std::map<std::string, mpq_class>;

struct RandomFunction {
  std::string name, code;
  std::vector<Numbers> inputs;                          // for each call
  std::map<std::string, std::vector<Numbers>> outputs;  // by compiler, for each call
};

struct Tally {
  std::uint64_t compared = 0, overflowed = 0, undecided = 0;
};

// Some are multiples of a half, so that comparisons meet equal operands.
Numbers random_inputs(Dice& dice) {
  Numbers inputs;
  const int coarse = dice.pick({0, 30, 90});
  for (const Variable& variable : kVariables) {
    const int bits = variable.precision == 0 ? 2 : dice.percent(coarse) ? 3 : variable.precision;
    const int sign = dice.sign();
    inputs[variable.in_fpcore] = 4 * sign * dice.fraction(bits);
  }
  return inputs;
}

RandomFunction random_function(std::uint64_t seed) {
  RandomFunction function;
  function.name = fmt::format("seed_{}", seed);
  function.code = random_c_function(function.name, seed);
  Dice dice(~seed);
  for (int call = 0; call < kCallsOfFunction; ++call) function.inputs.push_back(random_inputs(dice));
  return function;
}

// A program that makes each call, and prints the result and then the other outputs, exactly.
std::string random_driver(const std::vector<RandomFunction>& functions) {
  std::string rows, cases, loads, prints;
  for (std::size_t i = 0; i < functions.size(); ++i) {
    cases += fmt::format("case {}: result = {}(x, y, z, n, &s, out); break;\n", i, functions[i].name);
    for (const Numbers& inputs : functions[i].inputs) {
      for (const Variable& variable : kVariables) {
        const mpq_class& input = inputs.at(variable.in_fpcore);
        rows += fmt::format("{}.L / {}.L, ", input.get_num().get_str(), input.get_den().get_str());
      }
      rows += "\n";
    }
  }
  for (const Variable& variable : kVariables) {
    loads += fmt::format("{} = *next++;\n", variable.in_c);
    if (variable.output) prints += fmt::format("printf(\"%La\\n\", (long double){});\n", variable.in_c);
  }
  return fmt::format(R"(#include "random.c"
#include <stdio.h>
static volatile long double inputs[] = {{ {} }};
int main(void) {{
  volatile long double *next = inputs;
  for (int call = 0; call < {}; ++call) {{
    float x; double y, out[2]; long double z, result; int n; struct state s;
    {}
    switch (call / {}) {{ {} }}
    printf("%La\n", result);
    {}
  }}
}})",
                     rows, functions.size() * kCallsOfFunction, loads, kCallsOfFunction, cases, prints);
}

// An output that is infinite or not a number is left out.
Numbers read_outputs(std::istream& lines) {
  Numbers outputs;
  const auto read = [&](const char* name) {
    std::string line;
    REQUIRE(std::getline(lines, line));
    if (const std::optional<mpq_class> number = checker::number(line)) outputs[name] = *number;
  };
  read("");
  for (const Variable& variable : kVariables) {
    if (variable.output) read(variable.in_fpcore);
  }
  return outputs;
}

Problem translated_problem(std::string_view fpcore) {
  const Tree program = tree_of(fpcore)[0];
  const auto property = [&](const char* name) { return print(std::ranges::find(program.items, name, &Tree::word)[1]); };
  Problem problem;
  problem.properties = ":precision " + property(":precision");
  if (std::ranges::count(program.items, ":pre", &Tree::word) > 0) problem.constraints = {property(":pre")};
  problem.body = program.items.back();
  for (const Tree& argument : program[1].items) {
    Argument& added = problem.arguments.emplace_back();
    added.name = argument.items.empty() ? argument.word : argument.items.back().word;
    added.properties = argument.items.empty() ? "" : ":precision " + print(argument[2]);
    added.bounds = "TRUE";
  }
  return problem;
}

void require_output(const RandomFunction& function, std::size_t call, const std::string& output,
                    const mpq_class& expected) {
  for (const auto& [compiler, calls] : function.outputs) {
    CAPTURE(compiler, call, output);
    REQUIRE(calls[call].contains(output));
    REQUIRE(calls[call].at(output) == expected);
  }
}

void compare_program(const RandomFunction& function, const std::string& output, const std::string& fpcore,
                     Tally& tally) {
  INFO(fpcore);
  const Problem problem = translated_problem(fpcore);
  const Oracle oracle(problem);
  for (std::size_t call = 0; call < function.inputs.size(); ++call) {
    Sample sample;
    for (const Argument& argument : problem.arguments) sample.inputs.push_back(function.inputs[call].at(argument.name));
    sample.readings = sample.inputs;
    const Observation seen = oracle.observe(sample);
    if (seen.kind == Observation::Undecided) {
      ++tally.undecided;
    } else if (seen.fault == "overflow") {
      ++tally.overflowed;
    } else {
      INFO(seen.fault);
      REQUIRE(seen.kind == Observation::Result);
      require_output(function, call, output, seen.computed);
      ++tally.compared;
    }
  }
}

void compare_function(const RandomFunction& function, const frontend::Source& source, Tally& tally) {
  INFO(function.code);
  std::map<std::string, std::string> programs;  // by output
  for (const frontend::Program& program : source.programs) {
    if (program.name != function.name && !program.name.starts_with(function.name + ".")) continue;
    if (program.fault) FAIL(program.name << " is refused: " << program.fault->what());
    const std::string output = program.name == function.name ? "" : program.name.substr(function.name.size() + 1);
    programs[output] = source.syntax.spelling(program.item);
  }
  REQUIRE(programs.contains(""));
  for (const auto& [output, fpcore] : programs) compare_program(function, output, fpcore, tally);

  // What has no program must be left as it was.
  for (const Variable& variable : kVariables) {
    if (!variable.output || programs.contains(variable.in_fpcore)) continue;
    for (std::size_t call = 0; call < function.inputs.size(); ++call) {
      require_output(function, call, variable.in_fpcore, function.inputs[call].at(variable.in_fpcore));
    }
  }
}

void compare_file(std::uint64_t first_seed, std::uint64_t count, Tally& tally) {
  std::vector<RandomFunction> functions;
  std::string code = random_c_prelude();
  cli::SourceOptions options;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const RandomFunction& function = functions.emplace_back(random_function(seed));
    code += function.code;
    options.names.push_back(function.name);
  }
  Scratch scratch;
  const std::string path = scratch.write("random.c", code);
  scratch.write("driver.c", random_driver(functions));
  for (const auto& [compiler, printed] : compiled_outputs(scratch, "driver.c")) {
    std::istringstream lines(printed);
    for (RandomFunction& function : functions) {
      for (int call = 0; call < kCallsOfFunction; ++call) function.outputs[compiler].push_back(read_outputs(lines));
    }
  }
  const frontend::Source source = cli::load_source(path, options, {});
  for (const RandomFunction& function : functions) compare_function(function, source, tally);
}

}  // namespace

TEST_CASE("random C functions give, with gcc and clang, the very numbers of their translations") {
  const Campaign campaign(kFunctionsInFile);
  Tally tally;
  for (std::uint64_t done = 0; done < campaign.count; done += kFunctionsInFile) {
    compare_file(campaign.first + done, std::min(kFunctionsInFile, campaign.count - done), tally);
  }
  fmt::print("{} functions: {} outputs agree; {} overflow, and the oracle cannot decide {}\n", campaign.count,
             tally.compared, tally.overflowed, tally.undecided);
  CHECK(tally.compared > 20 * (tally.overflowed + tally.undecided));
}

}  // namespace fpcert::tests::property
