// A flag of the build is ignored if it cannot affect the meaning. Any other is judged as if the user had given it.
#include "frontend/c/build.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "frontend/c/clang.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {
namespace {

namespace fs = std::filesystem;
using Arguments = std::vector<std::string>;

constexpr std::string_view kLaunchers = "ccache sccache distcc icecc";
constexpr std::string_view kBesideThePoint =
    "-o* -M -MM -MD -MMD -MP -MG -MF* -MT* -MQ* -MJ* -Wp,-MD,* -Wp,-MMD,* --specs=* -specs=* -T* -L* -l* -B* -S -v -H "
    "-s -nostdlib -nostartfiles -nodefaultlibs -static* -shared -pie -no-pie -rdynamic -save-temps* --param=* "
    "--coverage -pg -p -xc -Qunused-arguments -no-canonical-prefixes -dumpbase* -dumpdir* -ftime-trace* -fdump-* "
    "-fstack-usage -fcallgraph-info* -fcyclomatic-complexity -fanalyzer -fdiagnostics-* -fmacro-prefix-map=* "
    "-fprofile-arcs -ftest-coverage -fno-tree-* -fno-rtti -fno-jump-tables -mthumb-interwork -mlongcalls --";
constexpr std::string_view kBesideThePointWithValue =
    "-o -MF -MT -MQ -MJ -T -L -l -B -u -specs --specs --param -Xassembler -dumpbase -dumpbase-ext -dumpdir";
constexpr std::array<std::string_view, 5> kTakeAFolder{"-I", "-isystem", "-iquote", "-idirafter", "--sysroot"};

struct Compiler {
  std::string target;  // empty for this machine
  bool is_gcc = false;
};

// As in "arm-none-eabi-gcc-12.2.exe".
Compiler compiler_named(const std::string& path) {
  std::string name = path.substr(path.find_last_of("/\\") + 1);
  if (name.ends_with(".exe")) name.resize(name.size() - 4);
  name.resize(name.find_last_not_of("0123456789.-") + 1);
  const std::size_t dash = name.rfind('-');
  const std::string tool = name.substr(dash + 1);
  if (is_listed(tool, "g++ c++ clang++"))
    throw Refusal({}, "the build compiles this file as C++, which is not supported");
  if (!is_listed(tool, "gcc cc clang armclang tiarmclang c99")) {
    throw Refusal({}, fmt::format("the build compiles it with `{}`, whose flags fpcert does not know: leave out the "
                                  "database, and give the flags and --target= yourself",
                                  path));
  }
  return {dash == std::string::npos ? "" : name.substr(0, dash), tool == "gcc"};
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
    if (is_listed(word, kBesideThePointWithValue) || (word == "-x" && next == "c")) {
      ++i;
    } else if (std::ranges::count(kTakeAFolder, word) > 0 || is_listed(word, "-include -imacros")) {
      flags.insert(flags.end(), {word, next});
      ++i;
    } else if (is_listed(word, "-D -U -target -Xlinker")) {
      flags.push_back((word == "-target" ? "--target=" : word == "-Xlinker" ? "-Wl," : word) + next);
      ++i;
    } else if (is_listed(word, "-Wp,-D* -Wp,-U*") && word.find(",-", 4) == std::string::npos) {
      flags.push_back(word.substr(4));
    } else if (is_listed(word, "-* @*") && !is_listed(word, kBesideThePoint)) {
      flags.push_back(without_named_extensions(word));
    }
  }
  return flags;
}

// Empty if there is none.
std::string last_listed(const Arguments& flags, std::string_view list) {
  const auto found =
      std::find_if(flags.rbegin(), flags.rend(), [&](const auto& flag) { return is_listed(flag, list); });
  return found == flags.rend() ? "" : *found;
}

// What the compiler's name implies.
Arguments implied_by(const Compiler& compiler, const Arguments& flags) {
  if (compiler.target.empty()) return {};
  Arguments implied{"--target=" + compiler.target};
  if (!compiler.is_gcc || !compiler.target.ends_with("-none-eabi")) return implied;
  implied.emplace_back("-fshort-enums");
  if (last_listed(flags, "-mfloat-abi=* -mfpu=* -mhard-float").empty()) implied.emplace_back("-mfloat-abi=soft");
  return implied;
}

// GCC contracts unless it is told not to, or to follow ISO C. Clang, which `cc` may be, does even then.
Contraction contraction_by(const Compiler& compiler, const Arguments& flags) {
  const std::string stated = last_listed(flags, "-ffp-contract=* -ffp-model=* -mfused-madd");
  if (!stated.empty()) {
    return is_listed(stated, "-ffp-contract=off -ffp-model=strict") ? Contraction::Never : Contraction::Allowed;
  }
  const std::string standard = last_listed(flags, "-std=* -ansi");
  const bool iso = !standard.empty() && !standard.starts_with("-std=gnu");
  return compiler.is_gcc && iso ? Contraction::Never : Contraction::WhereTargetCan;
}

// Clang lacks some of GCC's options, and its newest processors. Those that fix the sizes of types must stay.
void drop_what_clang_lacks(Flags& flags) {
  while (true) {
    Arguments arguments = flags.language;
    arguments.insert(arguments.end(), {"-E", "-x", "c", "-"});
    const std::string error = run_clang(arguments, "").error;
    if (error.empty()) return;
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
    if (is_listed(*lacking, "-mcpu=* -mfpu=*")) {
      flags.notes.push_back(
          fmt::format("Clang does not know `{}`, so the macros that describe it are missing", *lacking));
      if (flags.contraction == Contraction::WhereTargetCan) flags.contraction = Contraction::Allowed;
    }
    flags.language.erase(lacking);
  }
}

bool has_headers_here(const std::string& target) {
  std::error_code ignored;
  return fs::exists("/usr/include/" + target, ignored) || fs::exists("/usr/" + target + "/include", ignored);
}

}  // namespace

Arguments with_paths_from(const std::string& directory, const Arguments& flags) {
  const auto resolved = [&](const std::string& path) { return (fs::path(directory) / path).string(); };
  Arguments result;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    const bool is_last = i + 1 == flags.size();
    const auto* option =
        std::ranges::find_if(kTakeAFolder, [&](std::string_view name) { return flag.starts_with(name); });
    std::error_code ignored;
    if (option != kTakeAFolder.end() && flag != *option) {
      const std::size_t length = option->size() + (flag.starts_with("--sysroot=") ? 1 : 0);
      result.push_back(flag.substr(0, length) + resolved(flag.substr(length)));
    } else if (!is_last && (option != kTakeAFolder.end() ||
                            (is_listed(flag, "-include -imacros") && fs::exists(resolved(flags[i + 1]), ignored)))) {
      result.insert(result.end(), {flag, resolved(flags[++i])});
    } else {
      result.push_back(flag);
    }
  }
  return result;
}

Flags flags_of(const Compilation& compilation, const std::vector<std::string>& given) {
  if (!compilation.fault.empty()) throw Refusal({}, compilation.fault);
  Flags flags = sort_flags(given, true);
  const Arguments& command = compilation.command;
  if (command.empty()) return flags;
  const int first = command.size() > 1 && is_listed(fs::path(command[0]).stem().string(), kLaunchers) ? 1 : 0;
  const Compiler compiler = compiler_named(command.begin()[first]);
  const Arguments own =
      with_paths_from(compilation.directory, meaningful({command.begin() + first + 1, command.end()}));
  Arguments all = implied_by(compiler, own);
  all.insert(all.end(), own.begin(), own.end());
  all.insert(all.end(), given.begin(), given.end());
  try {
    flags = sort_flags(all, true);
  } catch (const std::runtime_error& error) {
    throw Refusal({}, std::string("in its command in compile_commands.json, ") + error.what());
  }
  // Only the build says what the compiler may do. With another target, its macros say nothing about the processor.
  flags.contraction = contraction_by(compiler, own);
  const bool retargeted = !last_listed(given, "--target=* -target").empty();
  if (retargeted && flags.contraction == Contraction::WhereTargetCan) flags.contraction = Contraction::Allowed;
  const bool foreign = !compiler.target.empty() && !has_headers_here(compiler.target);
  if (foreign && last_listed(all, "--sysroot*").empty()) flags.preprocessor.emplace_back("-nostdlibinc");
  flags.notes.insert(flags.notes.end(), compilation.notes.begin(), compilation.notes.end());
  drop_what_clang_lacks(flags);
  return flags;
}

}  // namespace fpcert::frontend::c
