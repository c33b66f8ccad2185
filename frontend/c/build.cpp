// A flag of the build is ignored if it cannot affect the meaning. Any other is judged as if the user had given it.
#include "frontend/c/build.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "frontend/c/clang.hpp"
#include "frontend/c/doubts.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {
namespace {

namespace fs = std::filesystem;
using Arguments = std::vector<std::string>;

constexpr std::string_view kLaunchers = "ccache sccache distcc icecc";
constexpr std::string_view kBesideThePoint =
    "-o* -M -MM -MD -MMD -MP -MG -MF* -MT* -MQ* -MJ* -Wp,-MD,* -Wp,-MMD,* --specs=* -specs=* -T* -L* -l* -B* -S -v -H "
    "-s -nostdlib -nostartfiles -nodefaultlibs -static* -shared -pie -no-pie -rdynamic -save-temps* --param=* "
    "--coverage -pg -p -Qunused-arguments -no-canonical-prefixes -dumpbase* -dumpdir* -ftime-trace* -fdump-* "
    "-fstack-usage -fcallgraph-info* -fcyclomatic-complexity -fanalyzer -fdiagnostics-* -fmacro-prefix-map=* "
    "-fprofile-arcs -ftest-coverage -fno-tree-* -fno-rtti -fno-jump-tables -mthumb-interwork -mlongcalls --";
constexpr std::string_view kBesideThePointWithValue =
    "-o -MF -MT -MQ -MJ -T -L -l -B -u -specs --specs --param -Xassembler -dumpbase -dumpbase-ext -dumpdir";
constexpr std::array<std::string_view, 5> kTakeAFolder{"-I", "-isystem", "-iquote", "-idirafter", "--sysroot"};

struct Compiler {
  std::string name;    // without its folder
  std::string tool;    // without its target and its version too
  std::string target;  // empty for this machine
  Family family = Family::Either;
};

Refusal unknown_compiler(const std::string& path) {
  return {{},
          fmt::format("the build compiles it with `{}`, whose flags and defaults fpcert does not know: if it keeps "
                      "to IEEE 754, leave out the database, and give the flags and --target= yourself",
                      path)};
}

// As in "arm-none-eabi-gcc-12.2.exe".
Compiler compiler_named(const std::string& path) {
  const std::string whole = path.substr(path.find_last_of("/\\") + 1);
  std::string name = whole.substr(0, whole.size() - (whole.ends_with(".exe") ? 4 : 0));
  name.resize(name.find_last_not_of("0123456789.-") + 1);
  const std::size_t dash = name.rfind('-');
  const std::string tool = name.substr(dash + 1);
  if (is_listed(tool, "g++ c++ clang++"))
    throw Refusal({}, "the build compiles this file as C++, which is not supported");
  if (!is_listed(tool, "gcc cc clang armclang")) throw unknown_compiler(path);
  const Family family = tool == "gcc" ? Family::Gcc : tool == "cc" ? Family::Either : Family::Clang;
  return {whole, tool, dash == std::string::npos ? "" : name.substr(0, dash), family};
}

// Clang 14 knows few of RISC-V's named extensions, and they change no type.
std::string without_named_extensions(const std::string& flag) {
  return flag.starts_with("-march=rv") ? flag.substr(0, flag.find('_')) : flag;
}

// The flags that may matter. An option's value may be a word of its own, and is then kept with it.
Arguments meaningful(const Arguments& words) {
  Arguments flags;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const std::string next = i + 1 < words.size() ? words[i + 1] : "";
    if (is_listed(word, kBesideThePointWithValue)) {
      ++i;
    } else if (is_listed(word, "-D -U -x -target --sysroot -Xlinker")) {
      flags.push_back((word == "-target"     ? "--target="
                       : word == "--sysroot" ? "--sysroot="
                       : word == "-Xlinker"  ? "-Wl,"
                                             : word) +
                      next);
      ++i;
    } else if (std::ranges::count(kTakeAFolder, word) > 0 || is_listed(word, "-include -imacros")) {
      flags.insert(flags.end(), {word, next});
      ++i;
    } else if (is_listed(word, "-Wp,-D* -Wp,-U*") && word.find(",-", 4) == std::string::npos) {
      flags.push_back(word.substr(4));
    } else if (is_listed(word, "-* @*") && !is_listed(word, kBesideThePoint)) {
      flags.push_back(word);
    }
  }
  return flags;
}

// What the compiler's name implies.
Arguments implied_by(const Compiler& compiler, const Arguments& flags) {
  if (compiler.target.empty()) return {};
  Arguments implied{"--target=" + compiler.target};
  const bool is_bare_arm = compiler.target.ends_with("eabi") && compiler.target.find("linux") == std::string::npos;
  if (compiler.family == Family::Clang || !is_bare_arm) return implied;
  implied.emplace_back("-fshort-enums");
  if (last_listed(flags, "-mfloat-abi=* -mfpu=* -mhard-float").empty()) implied.emplace_back("-mfloat-abi=soft");
  return implied;
}

// GCC takes an FPU from these flags that Clang may not.
bool may_hide_an_fpu(const Arguments& flags) {
  const std::string fpu = last_listed(flags, "-mfpu=*");
  const bool extended =
      (last_listed(flags, "-march=arm*") + last_listed(flags, "-mcpu=*")).find('+') != std::string::npos;
  if (last_listed(flags, "-mfloat-abi=* -mhard-float") == "-mfloat-abi=soft") return false;
  return is_listed(fpu, "-mfpu=auto") || fpu.empty()
             ? extended
             : !is_listed(fpu, "-mfpu=vfp -mfpu=vfpv2 -mfpu=vfpv3* -mfpu=neon -mfpu=neon-vfpv3 -mfpu=neon-fp16");
}

// GCC contracts unless it is told not to, or to follow ISO C. Clang, which `cc` may be, does even then.
Contraction contraction_by(Family family, const Arguments& flags) {
  const std::string stated = last_listed(flags, "-ffp-contract=* -ffp-model=* -mfused-madd");
  if (!stated.empty()) {
    return is_listed(stated, "-ffp-contract=off -ffp-model=strict") ? Contraction::Never : Contraction::Allowed;
  }
  const std::string standard = last_listed(flags, "-std=* -ansi");
  const bool iso = !standard.empty() && !standard.starts_with("-std=gnu");
  return family == Family::Gcc && iso ? Contraction::Never : Contraction::WhereTargetCan;
}

// Clang's macros then say nothing of what the processor has.
void lose_track_of_processor(Flags& flags) {
  flags.unsure_macros += " __ARM_ARCH* __ARM_FEATURE_* __ARM_FP* __ARM_NEON* __SOFTFP__";
  if (flags.contraction == Contraction::WhereTargetCan) flags.contraction = Contraction::Allowed;
}

// Clang lacks some of GCC's options, and its newest processors. Those that fix the sizes of types must stay.
// Gives Clang's macros under the rest.
Macros drop_what_clang_lacks(Flags& flags) {
  std::ranges::transform(flags.language, flags.language.begin(), without_named_extensions);
  while (true) {
    Arguments arguments = flags.language;
    arguments.insert(arguments.end(), {"-dM", "-E", "-x", "c", "-"});
    const ClangResult result = run_clang(arguments, "");
    const std::string& error = result.error;
    if (error.empty()) return macros_in(result.output);
    const auto is_named = [&error](const std::string& flag) {
      const std::string value = flag.substr(flag.find('=') + 1);
      const auto quoted = [&error](const std::string& word) {
        return error.find("'" + word + "'") != std::string::npos;
      };
      return is_listed(flag, "-f* -m*") && !is_listed(flag, "-march=* -mabi=* -mlong-double* -mdouble=*") &&
             (quoted(flag) || quoted(value) || quoted(flag.substr(0, flag.find('=') + 1)));
    };
    const auto lacking = std::ranges::find_if(flags.language, is_named);
    if (lacking == flags.language.end()) {
      throw Refusal({},
                    fmt::format("Clang cannot take the build's flags ({}): after `--`, give a --target= whose types "
                                "have the same sizes, or set FPCERT_CLANG to a newer Clang",
                                error));
    }
    if (is_listed(*lacking, "-mcpu=* -mfpu=*") && !flags.answer) {
      flags.assumptions.push_back(fmt::format("`{}`, which Clang does not know, changes no type", *lacking));
      lose_track_of_processor(flags);
    }
    flags.language.erase(lacking);
  }
}

bool has_headers_here(const std::string& target) {
  std::error_code ignored;
  return fs::exists("/usr/include/" + target, ignored) || fs::exists("/usr/" + target + "/include", ignored);
}

// A compiler seeks the file of -include where it runs, and then in its include folders.
std::string forced_header(const std::string& name, const std::string& directory, const Arguments& flags) {
  Arguments folders{directory};
  for (const std::string_view option : {"-iquote", "-I", "-isystem", "-idirafter"}) {
    for (std::size_t i = 0; i < flags.size(); ++i) {
      if (!flags[i].starts_with(option)) continue;
      folders.push_back(flags[i] == option && i + 1 < flags.size() ? flags[i + 1] : flags[i].substr(option.size()));
    }
  }
  std::error_code ignored;
  for (const std::string& folder : folders) {
    if (fs::is_regular_file(fs::path(folder) / name, ignored)) return (fs::path(folder) / name).string();
  }
  if (!fs::exists(name, ignored)) return name;
  throw std::runtime_error(fmt::format(
      "`{}` of -include is in fpcert's working directory, but not where the compiler seeks it: give its whole path",
      name));
}

// What is known of the compiler without asking it.
void take_usual_defaults(const Compiler& compiler, const Arguments& all, Flags& flags) {
  const bool foreign = !compiler.target.empty() && !has_headers_here(compiler.target);
  if (foreign && last_listed(all, "--sysroot*").empty()) flags.preprocessor.emplace_back("-nostdlibinc");
  if (compiler.tool == "armclang") flags.unsure_macros += " __ARMCC_* __ARMCOMPILER_*";
  const char* family = compiler.family == Family::Gcc     ? "GCC"
                       : compiler.family == Family::Clang ? "Clang"
                                                          : "GCC or Clang";
  flags.assumptions.insert(
      flags.assumptions.begin(),
      fmt::format("`{}`, which was not asked, is {} with its target's usual defaults", compiler.name, family));
  const bool is_arm = drop_what_clang_lacks(flags).contains("__arm__");
  if (is_arm && compiler.family != Family::Clang && may_hide_an_fpu(all)) {
    flags.unsure_macros += " __ARM_FEATURE_FMA __ARM_FP";
    if (flags.contraction == Contraction::WhereTargetCan) flags.contraction = Contraction::Allowed;
  }
}

void take_answer(const Compiler& compiler, Flags& flags) {
  const Answer& answer = *flags.answer;
  if (compiler.tool != "armclang" && !answer.is_gcc_or_clang()) throw unknown_compiler(compiler.name);
  flags.assumptions.insert(flags.assumptions.begin(),
                           fmt::format("`{}` is {}, as it said when it was asked", compiler.name, answer.version()));
  const Macros clangs = drop_what_clang_lacks(flags);
  flags.imitation = imitation_of(answer, clangs);
  if (answer.macros.contains("__ARM_SIZEOF_MINIMAL_ENUM")) {
    flags.short_enums = answer.body("__ARM_SIZEOF_MINIMAL_ENUM") == "1";
    flags.language.emplace_back(flags.short_enums ? "-fshort-enums" : "-fno-short-enums");
  }
  // Clang answers these itself, whatever its macros say.
  if (answer.version() != Answer{clangs, {}, {}}.version()) flags.unsure_macros = kFeatureTests;
}

}  // namespace

std::string Command::text() const {
  std::string all;
  for (const std::string& word : words) all += (all.empty() ? "" : " ") + word;
  return all;
}

Arguments with_paths_from(const std::string& directory, const Arguments& flags) {
  const auto resolved = [&](const std::string& path) { return (fs::path(directory) / path).string(); };
  Arguments result;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    const auto* option =
        std::ranges::find_if(kTakeAFolder, [&](std::string_view name) { return flag.starts_with(name); });
    if (option != kTakeAFolder.end() && flag != *option) {
      const std::size_t length = option->size() + (flag.starts_with("--sysroot=") ? 1 : 0);
      result.push_back(flag.substr(0, length) + resolved(flag.substr(length)));
    } else if (option != kTakeAFolder.end() && i + 1 < flags.size()) {
      result.insert(result.end(), {flag, resolved(flags[++i])});
    } else if (is_listed(flag, "-include* -imacros*") && !is_listed(flag, "-include -imacros -include-pch*")) {
      const std::size_t length = std::string_view("-include").size();
      result.insert(result.end(), {flag.substr(0, length), flag.substr(length)});
    } else {
      result.push_back(flag);
    }
  }
  for (std::size_t i = 1; i < result.size(); ++i) {
    if (is_listed(result[i - 1], "-include -imacros")) result[i] = forced_header(result[i], directory, result);
  }
  return result;
}

Flags flags_of(const Command& command, const std::vector<std::string>& given, const Answerer& answerer) {
  if (!command.fault.empty()) throw Refusal({}, command.fault);
  Flags flags = sort_flags(given, true);
  const Arguments& words = command.words;
  if (words.empty()) {
    flags.assumptions.insert(flags.assumptions.begin(),
                             "the compiler is GCC or Clang, with its target's usual defaults");
    return flags;
  }
  const auto first =
      words.begin() + (words.size() > 1 && is_listed(fs::path(words[0]).stem().string(), kLaunchers) ? 1 : 0);
  const Compiler compiler = compiler_named(*first);
  Arguments own, all;
  try {
    own = with_paths_from(command.directory, meaningful({first + 1, words.end()}));
    all = implied_by(compiler, own);
    all.insert(all.end(), own.begin(), own.end());
    all.insert(all.end(), given.begin(), given.end());
    flags = sort_flags(all, true);
  } catch (const std::runtime_error& error) {
    throw Refusal({}, std::string("in its command in compile_commands.json, ") + error.what());
  }
  if (compiler.tool == "armclang" && last_listed(own, "-ffp-mode=full").empty()) {
    throw Refusal({},
                  "armclang flushes subnormal numbers to zero by default, so no certificate would be about the "
                  "compiled code: build with -ffp-mode=full");
  }
  Question question{*first, command.directory, {}};
  std::ranges::copy_if(own, std::back_inserter(question.flags), is_safe_to_ask_with);
  if (answerer) flags.answer = answerer(question);
  flags.has_command = true;
  flags.family = !flags.answer                                ? compiler.family
                 : flags.answer->macros.contains("__clang__") ? Family::Clang
                                                              : Family::Gcc;
  // Only the build says what the compiler may do.
  flags.contraction = contraction_by(flags.family, own);
  if (flags.answer) {
    take_answer(compiler, flags);
    return flags;
  }
  if (!last_listed(given, "--target=* -target").empty()) lose_track_of_processor(flags);
  take_usual_defaults(compiler, all, flags);
  return flags;
}

}  // namespace fpcert::frontend::c
