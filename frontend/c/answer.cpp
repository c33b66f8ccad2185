#include "frontend/c/answer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "frontend/c/clang.hpp"
#include "frontend/c/headers.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {
namespace {

// Clang has placed the conversions in its syntax tree by these, so no macro can put them right.
constexpr const char* kIntegerMacros[] = {"__CHAR_BIT__",        "__CHAR_UNSIGNED__", "__SIZEOF_SHORT__",
                                          "__SIZEOF_INT__",      "__SIZEOF_LONG__",   "__SIZEOF_SIZE_T__",
                                          "__SIZEOF_LONG_LONG__"};

Finished preprocess_with(const std::string& path, std::vector<std::string> arguments, const std::string& text) try {
  arguments.insert(arguments.begin(), path);
  arguments.insert(arguments.end(), {"-dM", "-E", "-v", "-x", "c", "-"});
  return run_program(arguments, text);
} catch (const NotStarted& error) {
  throw Refusal({}, fmt::format("--query-driver: `{}` cannot be started ({})", path, error.code().message()));
}

// The search list is the lines that begin with one blank, in any language. Clang has its own form of the headers that
// come with a compiler.
std::vector<std::string> folders_in(const std::string& diagnostics) {
  std::vector<std::string> folders;
  for (const std::string_view line : lines_in(diagnostics)) {
    std::error_code error;
    if (!line.starts_with(" /") || !std::filesystem::is_directory(line.substr(1), error)) continue;
    const std::string folder = std::filesystem::canonical(line.substr(1), error).string();
    if (folder.find("/lib/gcc") == std::string::npos && folder.find("/lib/clang/") == std::string::npos) {
      folders.push_back(folder);
    }
  }
  return folders;
}

std::string name_in(const std::string& heading) { return heading.substr(0, heading.find('(')); }

// The C library takes a recent GCC to have these, and Clang lacks them.
std::vector<std::string> extensions_of_gcc(const Answer& answer) {
  const bool has_x87 = answer.body("__LDBL_MANT_DIG__") == "64";
  return {"-D_Float32=float",
          "-D_Float64=double",
          "-D_Float32x=double",
          "-D_Float64x=long double",
          has_x87 ? "-D_Float128=__float128" : "-D_Float128=long double",
          "-D__malloc__(...)=__malloc__",
          "-D__builtin_va_arg_pack()=0"};
}

}  // namespace

std::string Answer::body(const std::string& name) const { return macros.contains(name) ? macros.at(name) : ""; }

std::string Answer::version() const {
  return macros.contains("__clang__")
             ? fmt::format("Clang {}.{}.{}", body("__clang_major__"), body("__clang_minor__"),
                           body("__clang_patchlevel__"))
             : fmt::format("GCC {}.{}.{}", body("__GNUC__"), body("__GNUC_MINOR__"), body("__GNUC_PATCHLEVEL__"));
}

bool Answer::is_gcc_or_clang() const {
  return macros.contains("__GNUC__") && std::ranges::none_of(macros, [](const auto& macro) {
           return is_listed(macro.first, "__INTEL_* __ARMCC_* __ti__ __TI_* __NVCOMPILER* __PGI* __ibmxl* __open_xl*");
         });
}

Macros macros_in(const std::string& output) {
  constexpr std::string_view kDefine = "#define ";
  Macros macros;
  for (std::string_view line : lines_in(output)) {
    if (!line.starts_with(kDefine)) continue;
    line = line.substr(kDefine.size(), line.find('\r') - kDefine.size());
    const std::size_t blank = std::min(line.find(' '), line.size());
    macros.emplace(line.substr(0, blank), line.substr(std::min(blank + 1, line.size())));
  }
  return macros;
}

Answer ask(const std::string& path, const std::vector<std::string>& flags) {
  const Finished bare = preprocess_with(path, flags, "");
  Answer answer{macros_in(bare.output), {}, folders_in(bare.diagnostics)};
  if (bare.status != 0 || !answer.macros.contains("__SIZEOF_INT__")) {
    throw Refusal({},
                  fmt::format("--query-driver: `{}` did not list its macros: {}", path, first_error(bare.diagnostics)));
  }
  // A compiler without a C library fails here, and has none of these.
  answer.math_macros = macros_in(preprocess_with(path, flags, "#include <math.h>\n").output);
  std::erase_if(answer.math_macros, [](const auto& macro) { return !is_listed(macro.first, "FP_FAST_* M_* _M_*"); });
  return answer;
}

std::vector<std::string> imitation_of(const Answer& answer, const Macros& clangs) {
  for (const char* name : kIntegerMacros) {
    if (answer.body(name) == (clangs.contains(name) ? clangs.at(name) : "")) continue;
    throw Refusal({}, fmt::format("the build's compiler and Clang disagree on {}: after `--`, give a --target= whose "
                                  "integer types are the build's",
                                  name));
  }
  std::vector<std::string> flags{"-nostdlibinc", "-isystem", std::string(kWrappersFolder)};
  for (const auto& [heading, body] : clangs) {
    // Clang's own headers need these.
    const bool is_needed = heading.ends_with("_C_SUFFIX__") || heading.find("_FMT") != std::string::npos;
    if (!is_needed && !answer.macros.contains(heading)) flags.push_back("-U" + name_in(heading));
  }
  for (const auto& [heading, body] : answer.macros) {
    if (!is_listed(heading, "__has_* _FORTIFY_SOURCE")) flags.push_back(fmt::format("-D{}={}", heading, body));
  }
  if (!answer.macros.contains("__clang__")) std::ranges::copy(extensions_of_gcc(answer), std::back_inserter(flags));
  return flags;
}

}  // namespace fpcert::frontend::c
