// Every option of every subcommand. Only this file and arguments.cpp include CLI11, which is slow to compile.
#include "cli/options.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <sstream>

#include "cli/qualifiers.hpp"
#include "cli/status.hpp"
#include "cli/steps.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::cli {
namespace {

// Takes an option's value; false if it is not acceptable.
using Setter = std::function<bool(const std::string&)>;

struct Option {
  std::string names, value, help;
  std::string expected;  // completes "expected ...", for a value that is not acceptable
  bool repeatable = false;
};

void add(CLI::App& command, const Option& option, const Setter& set) {
  const auto take = [option, set](const CLI::results_t& values) {
    if (values.size() > 1 && !option.repeatable) throw CLI::ValidationError(option.names, "give it only once");
    for (const std::string& value : values) {
      if (!set(value))
        throw CLI::ValidationError(option.names, "expected " + option.expected + ", not `" + value + "`");
    }
    return true;
  };
  command.add_option(option.names, take, option.help)->type_name(option.value)->take_all();
}

template <typename Target>
Setter text_into(Target& target) {
  return [&target](const std::string& value) {
    target = value;
    return !value.empty();
  };
}

// A number in any of FPCore's spellings, which must pass `accept`.
Setter number_if(const std::function<bool(const mpq_class&)>& accept) {
  return [accept](const std::string& text) {
    const std::optional<mpq_class> value = checker::number(text);
    return value && accept(*value);
  };
}

Setter at_least(const mpq_class& least, std::optional<mpq_class>& target) {
  return number_if([least, &target](const mpq_class& value) {
    target = value;
    return value >= least;
  });
}

template <typename Integer, typename Target>
void add_count(CLI::App& command, Option option, Integer least, Integer most, Target& target) {
  option.expected = fmt::format("a whole number from {} to {}", least, most);
  add(command, option, number_if([least, most, &target](const mpq_class& value) {
        if (value.get_den() != 1 || value < least || value > most) return false;
        target = static_cast<Integer>(value.get_num().get_si());
        return true;
      }));
}

template <typename Value, typename Target>
void add_choice(CLI::App& command, const std::string& name, const std::string& help, Target& target,
                const std::vector<std::pair<std::string, Value>>& choices) {
  std::string words;
  for (const auto& choice : choices) words += (words.empty() ? "" : "|") + choice.first;
  add(command, {name, words, help, words}, [choices, &target](const std::string& word) {
    const auto found = std::ranges::find(choices, word, &std::pair<std::string, Value>::first);
    if (found != choices.end()) target = found->second;
    return found != choices.end();
  });
}

// For the generator's enumeration of claims, or the checker's.
template <typename Kind, typename Target>
void add_claim(CLI::App& command, const std::string& help, Target& target) {
  add_choice<Kind>(command, "--claim", help, target,
                   {{"abs-error", Kind::AbsError},
                    {"rel-error", Kind::RelError},
                    {"ulp-error", Kind::UlpError},
                    {"range", Kind::Range}});
}

void add_require(CLI::App& command, std::optional<mpq_class>& require) {
  add(command, {"--require", "BOUND", "Fail unless every bound is at most this", "a number that is not negative"},
      at_least(0, require));
}

// gen also wants the modulus as a number.
void add_qualifiers(CLI::App& command, checker::Qualifiers& qualifiers, std::optional<mpq_class>* modulus = nullptr) {
  const auto add_word = [&](const std::string& name, const std::string& word, const std::string& help) {
    add(command, {"--" + name, word, help, word}, [&qualifiers, name, word](const std::string& given) {
      qualifiers[name] = word;
      return given == word;
    });
  };
  add_word("against", "spec", "The error is measured from the program's specification");
  add_word("contraction", "any", "The bound holds whichever products the compiler fuses into sums");
  add(command,
      {"--steps", "N|forever", "The claim is about every call of a run, which carries its state along",
       "a whole number from 1 to 1e18, or forever"},
      [&qualifiers](const std::string& text) { return !(qualifiers["steps"] = read_steps(text)).empty(); });
  add(command,
      {"--modulo", "P", "The error is the distance to the nearest multiple of P, as for an angle",
       "a positive number, PI or NUMBER*PI"},
      [&qualifiers, modulus](const std::string& text) {
        const std::optional<Modulus> read = read_modulus(text);
        if (read) qualifiers["modulo"] = read->expression;
        if (read && modulus != nullptr) *modulus = read->value;
        return read.has_value();
      });
}

void add_limits(CLI::App& command, checker::Limits& limits) {
  const std::string names = "size, nesting, digits, exponent, degree, unrolling or work";
  add(command, {"--limit", "NAME=COUNT", "Change a limit: " + names, "NAME=COUNT, where NAME is " + names, true},
      [&limits](const std::string& assignment) { return limits.set(assignment); });
}

void add_assumptions(CLI::App& command, generator::Assumptions& assumptions) {
  add_choice<bool>(command, "--inputs", "Inputs are values of their format (default), or reals rounded on entry",
                   assumptions.real_inputs, {{"float", false}, {"real", true}});
  add(command,
      {"--libm-ulps", "N", "Elementary functions are within N ulps (default: correctly rounded)", "at least 0.5"},
      at_least(mpq_class(1, 2), assumptions.libm_ulps));
  add(command,
      {"--uncertainty", "NAME=BOUND", "The program reads input NAME with an absolute error of at most BOUND",
       "NAME=BOUND, once for each name, with a bound that is not negative", true},
      [&known = assumptions.uncertainty](const std::string& text) {
        const std::size_t sign = text.rfind('=');
        if (sign == std::string::npos || sign == 0) return false;
        const std::string name = text.substr(0, sign);
        const std::optional<mpq_class> bound = checker::number(text.substr(sign + 1));
        const bool repeated = std::ranges::any_of(known, [&](const auto& entry) { return entry.first == name; });
        if (!bound || *bound < 0 || repeated) return false;
        known.emplace_back(name, *bound);
        return true;
      });
}

void add_search(CLI::App& command, generator::Options& options) {
  using generator::Method;
  using generator::Model;
  add_choice<Method>(command, "--method", "The rule that bounds each leaf (default: auto)", options.method,
                     {{"auto", Method::Auto},
                      {"bernstein", Method::Bernstein},
                      {"krivine-stengle", Method::KrivineStengle},
                      {"interval", Method::Interval}});
  add_choice<Model>(command, "--model", "The model of rounding (default: binade)", options.model,
                    {{"binade", Model::Binade}, {"simple", Model::Simple}});
  add_count(command, {"--degree", "K", "The Bernstein degree or the Krivine-Stengle order", ""}, 1, 1'000'000,
            options.degree);
  add_count<std::int64_t>(command, {"--max-splits", "N", "Split the domain at most N times", ""}, 0, 1'000'000'000,
                          options.max_splits);
  add(command,
      {"--tolerance", "R", "Stop within this fraction of the model's maximum (default: 0.001)",
       "a number from 0 to 1e6"},
      number_if([&options](const mpq_class& value) {
        if (value < 0 || value > 1'000'000) return false;
        options.tolerance = value.get_d();
        options.tolerance_stated = true;
        return true;
      }));
  add_choice<bool>(command, "--lp", "The arithmetic of linear programs (default: float)", options.exact_lp,
                   {{"float", false}, {"exact", true}});
  add_count<std::int64_t>(command, {"--witness-effort", "N", "Work spent on a witness (default: 1; 0 for none)", ""}, 0,
                          1'000'000, options.witness_effort);
}

// What init can write into a project file.
void add_ranges_and_build(CLI::App& command, SourceOptions& reading) {
  add(command, {"--pre", "CONDITION", "Ranges of the inputs of C or of -e, such as '0 <= x <= 1'", "a condition", true},
      [&reading](const std::string& text) { return !reading.pre.emplace_back(text).empty(); });
  add(command, {"-p,--database", "DIR", "Take flags and other C files from DIR/compile_commands.json", "a folder"},
      text_into(reading.database));
  add(command, {"--only-command", "TEXT", "Of a file's commands in the database, only those with this text", "a text"},
      text_into(reading.only_command));
  add(command,
      {"--query-driver", "GLOB", "Ask the database's compilers at such paths for their macros and include folders",
       "patterns, with commas between them", true},
      [&reading](const std::string& text) {
        std::istringstream list(text);
        for (std::string pattern; std::getline(list, pattern, ',');) reading.query_drivers.push_back(pattern);
        return !text.empty();
      });
  command.footer("For C, compiler flags follow `--`: ... filter.c -- -I include -D ORDER=4");
}

void add_source_options(CLI::App& command, SourceOptions& reading) {
  add_ranges_and_build(command, reading);
  add(command,
      {"--initial", "CONDITION", "With --steps: where the state of C begins, such as '0 <= s <= 1'", "a condition",
       true},
      [&reading](const std::string& text) { return !reading.run.initial.emplace_back(text).empty(); });
  add(command, {"--fixed", "NAME", "With --steps: this input of C keeps its value from call to call", "a name", true},
      [&reading](const std::string& text) { return !reading.run.fixed.emplace_back(text).empty(); });
  add(command,
      {"--spec", "FORMULA", "For --against spec: what C or -e should compute, such as 'sin(x)'", "a formula", true},
      [&reading](const std::string& text) { return !reading.specs.given.emplace_back(text).empty(); });
}

void add_project(CLI::App& command, std::optional<std::string>& project) {
  add(command, {"--project", "FILE", "The project file (default: fpcert.toml, if no other file is named)", "a file"},
      text_into(project));
}

void add_certificates(CLI::App& command, CheckRequest& request, const std::string& source_help,
                      const std::string& name_help) {
  command.add_option("PATH", request.paths, "Certificates, or folders of them")->type_name("");
  add(command, {"--source", "FILE", source_help, "a file", true},
      [&request](const std::string& file) { return !request.sources.emplace_back(file).empty(); });
  add_source_options(command, request.reading);
  add(command, {"--name", "FUNCTION", name_help, "a name", true},
      [&request](const std::string& name) { return !request.reading.names.emplace_back(name).empty(); });
  add_project(command, request.project);
}

// What check and report verify.
void add_audit(CLI::App& command, CheckRequest& request) {
  add_certificates(command, request, "The certificates must match these programs one for one",
                   "Of C sources, only these functions need certificates");
  add_claim<checker::ClaimKind>(command, "Every program needs a certificate of this kind", request.claim);
  add_qualifiers(command, request.qualifiers);
  add_require(command, request.require);
  add_limits(command, request.limits);
}

}  // namespace

void add_gen(CLI::App& command, GenRequest& request) {
  command.add_option("FILE", request.files, "Sources, in FPCore or in C (.c, .h)")->type_name("");
  add(command, {"-e,--expression", "FORMULA", "A program in place of files, such as 'x*x - x'", "a formula"},
      text_into(request.formula));
  add_source_options(command, request.reading);
  add_project(command, request.project);
  add(command, {"-o,--output", "DIR", "Where certificates go (default: certs)", "a folder"}, text_into(request.folder));
  add(command, {"--name", "NAME", "Only the program or C function with this name", "a name"}, text_into(request.name));
  add_claim<generator::Claim>(command, "What to prove (default: abs-error)", request.options.claim);
  add_qualifiers(command, request.options.qualifiers, &request.options.modulus);
  add_count(command, {"--format", "N", "The newest version of the certificate format to use (default: 2)", ""}, 1, 2,
            request.options.newest_format);
  add_require(command, request.require);
  add_assumptions(command, request.options.assumptions);
  add_search(command, request.options);
  add_limits(command, request.limits);
  add_count(command, {"-j,--jobs", "N", "Cores to use (default: all)", ""}, 1, 1024, request.jobs);
  command.add_flag("--just-enough", request.just_enough, "Stop at the shortest proof that meets the requirement");
  command.add_flag("--explain", request.explain, "Print the subexpressions that contribute most to each bound");
  command.add_flag("--json", request.json, "Print one JSON object a line, one for each program");
}

void add_check(CLI::App& command, CheckRequest& request) {
  add_audit(command, request);
  command.add_flag("--json", request.json, "Print one JSON object a line, one for each certificate");
}

void add_coq(CLI::App& command, CoqRequest& request) {
  command.add_option("CERT", request.certificate, "A certificate, or a folder of them")->required()->type_name("");
  command.add_option("-o,--output", request.script, "The script, such as Bound.v, or a folder for scripts")
      ->required()
      ->type_name("FILE");
  add_limits(command, request.limits);
}

void add_report(CLI::App& command, ReportRequest& request) {
  add(command, {"-o,--output", "FILE", "The page to write", "a file"}, text_into(request.output));
  add_audit(command, request.check);
  request.version = FPCERT_VERSION;
}

void add_replay(CLI::App& command, ReplayRequest& request) {
  add_certificates(command, request.check, "The C that the certificates are about", "Only these functions");
  add(command, {"--cc", "COMMAND", "The compiler and its flags, such as 'gcc -O2'. No shell is used", "a command"},
      text_into(request.compiler));
  add(command, {"--emit", "FILE", "Write the test as C, to build and run on the target", "a file"},
      text_into(request.emit));
  add_count(command, {"--samples", "N", "Inputs for each certificate (default: 256)", ""}, 1, 1'000'000,
            request.samples);
  add_limits(command, request.check.limits);
}

void add_init(CLI::App& command, InitRequest& request) {
  command.add_option("FILE", request.files, "Sources (default: those of the database, or of this folder)")
      ->type_name("");
  add_ranges_and_build(command, request.reading);
  add_limits(command, request.limits);
}

std::vector<std::string> setting_names() {
  CLI::App command;
  GenRequest request;
  add_gen(command, request);
  std::vector<std::string> names;
  for (const CLI::Option* option : command.get_options()) {
    const bool is_about_the_run =
        frontend::c::is_listed(option->get_name(),
                               "FILE --help --expression --pre --database --only-command --query-driver --project "
                               "--output --name --jobs --explain --json");
    if (!is_about_the_run) names.push_back(option->get_name().substr(2));
  }
  return names;
}

void apply_setting(const std::string& key, const std::string& value, GenRequest& request) try {
  CLI::App command;
  add_gen(command, request);
  command.get_option("--" + key)->add_result(value)->run_callback();
} catch (const CLI::Error& error) {
  const std::string_view words = error.what();
  throw UsageError(std::string(words.substr(words.starts_with("--") ? 2 : 0)));
}

}  // namespace fpcert::cli
