// In the lists here, a * at the end of a flag stands for any text.
#include "frontend/c/flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <string_view>

#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {
namespace {

constexpr std::string_view kTakeAValue = "-D -U -I -isystem -iquote -idirafter -include -imacros --sysroot -target";
constexpr std::string_view kForPreprocessor =
    "-D* -U* -I* -isystem* -iquote* -idirafter* -include* -imacros* --sysroot* -nostdinc -pthread";
constexpr std::string_view kForLanguage = "-std=* -ansi -O -O0 -O1 -O2 -O3 -O4 -Os -Oz -Og -f* -m* --target=* -target";
constexpr std::string_view kIgnored = "-c -W* -w -g* -pedantic -pedantic-errors -pipe";
// These load code, pass flags on unseen, or change the form of what Clang prints.
constexpr std::string_view kNeverPassed =
    "-fplugin* -fpass-plugin* -mllvm* -include-pch* -Wp,* -gcc-* -fmodule* -fcxx-modules -fimplicit-module* "
    "-frewrite-* -fdirectives-only -fuse-line-directives -fpreprocessed";

// What these do to the sizes and signs of types is read from Clang's macros. The pragmas of OpenMP are refused.
constexpr std::string_view kHarmlessOptions =
    "-ffp-contract=off -ffp-model=strict -ffp-eval-method=source -fexcess-precision=standard -fdenormal-fp-math* "
    "-ffp-exception-behavior=* -fno-fast-math -fno-unsafe-math-optimizations -fno-associative-math "
    "-fno-reciprocal-math -fno-finite-math-only -fsigned-zeros -frounding-math -fno-rounding-math -ftrapping-math "
    "-fno-trapping-math -fmath-errno -fno-math-errno -fsigned-char -funsigned-char -fno-signed-char "
    "-fno-unsigned-char -fshort-enums -fno-short-enums -fshort-wchar -fwrapv -ftrapv -fstrict-aliasing "
    "-fno-strict-aliasing -fno-strict-overflow -fcommon -fno-common -fpic -fPIC -fpie -fPIE -fno-pic -fno-pie "
    "-ffreestanding -fhosted -fbuiltin -fno-builtin* -ffunction-sections -fdata-sections -fomit-frame-pointer "
    "-fno-omit-frame-pointer -fstack-* -fno-stack-* -fvisibility=* -flto* -fno-lto -finline* -fno-inline* "
    "-funroll-loops -fno-unroll-loops -fexceptions -fno-exceptions -funwind-tables -fno-unwind-tables "
    "-fasynchronous-unwind-tables -fno-asynchronous-unwind-tables -fdiagnostics-* -fcolor-diagnostics "
    "-fmessage-length=* -fdebug-* -ffile-prefix-map=* -fsanitize* -fsyntax-only -fopenmp -fopenmp-simd "
    "-m32 -m64 -march=* -mcpu=* -mtune=* -mabi=* -mthumb -marm -mfpu=* -mfloat-abi=* -mfpmath=sse -msse* -mavx* "
    "-mhard-float -msoft-float -mmcu=* -mfma -mno-fma -mcmodel=* -mlittle-endian -mbig-endian -mlong-double-* "
    "-ffp-mode=full -fsigned-bitfields -funsigned-bitfields -fno-signed-bitfields -fno-unsigned-bitfields";

// What the flag lets a compiler do that the translation assumes it does not; empty if nothing.
std::string_view licence_of(const std::string& flag) {
  const auto other_than = [&flag](std::string_view option, std::string_view harmless) {
    return flag.starts_with(option) && !is_listed(std::string_view(flag).substr(option.size()), harmless);
  };
  if (is_listed(flag,
                "-ffast-math* -Ofast* -funsafe-math* -fassociative-math* -freciprocal-math* -fapprox-func* -mrecip* "
                "-menable-unsafe* -menable-no-* -mreassociate -mlow-precision* -fveclib* -mveclibabi* "
                "-ffinite-math-only -fno-signed-zeros -fno-honor-* -flimited-precision* -mno-ieee-fp") ||
      other_than("-ffp-model=", "strict") || other_than("-ffp-mode=", "full")) {
    return "rewrite or approximate floating-point arithmetic";
  }
  if (other_than("-mfpmath=", "sse") || other_than("-ffp-eval-method=", "source") ||
      other_than("-fexcess-precision=", "standard") ||
      is_listed(flag, "-mpc32 -mpc64 -fsingle-precision-constant -fshort-double -m32bit-doubles -mint8")) {
    return "compute in a precision other than the type's";
  }
  if (other_than("-fdenormal-fp-math", "=ieee =ieee,ieee -f32=ieee -f32=ieee,ieee") ||
      is_listed(flag, "-mdaz-ftz -fgpu-flush-denormals-to-zero -fcuda-flush-denormals-to-zero")) {
    return "flush subnormal numbers to zero";
  }
  if (flag.starts_with("-Wl,") &&
      (flag.find("-wrap") != std::string::npos || flag.find("-defsym") != std::string::npos)) {
    return "call another function than the one that is named";
  }
  return "";
}

bool allows_contraction(const std::string& flag) {
  return (flag.starts_with("-ffp-contract=") && flag != "-ffp-contract=off") || flag == "-mfused-madd";
}

void require_taken(const std::string& flag) {
  if (const std::string_view licence = licence_of(flag); !licence.empty()) {
    throw std::runtime_error(
        fmt::format("`{}` lets the compiler {}, so no certificate would be about the compiled code: build without it",
                    flag, licence));
  }
  const bool known = is_listed(flag, kForPreprocessor) || is_listed(flag, kForLanguage) || is_listed(flag, kIgnored);
  if (known && !is_listed(flag, kNeverPassed)) return;
  throw std::runtime_error(
      fmt::format("`{}` is not a compiler flag that fpcert takes: after `--`, give flags such as -I, -D, -std=, -O, "
                  "-f, -m and --target=",
                  flag));
}

// Clang 14 knows C23 only by its draft's name.
std::string for_clang(const std::string& flag) {
  return is_listed(flag, "-std=c23 -std=gnu23") ? flag.substr(0, flag.size() - 1) + "x" : flag;
}

// Takes a flag that says how the C is to be read. False if Clang is not to see it.
bool note_dialect(const std::string& flag, Flags& sorted) {
  if (is_listed(flag, "--target=* -target")) sorted.cross = true;
  if (is_listed(flag, "-fshort-enums -fno-short-enums")) sorted.short_enums = flag == "-fshort-enums";
  if (is_listed(flag, "-std=* -ansi")) sorted.c23 = is_listed(flag, "-std=c2* -std=gnu2*");
  if (!flag.starts_with("-f") || !flag.ends_with("signed-bitfields")) return !is_listed(flag, kIgnored);
  sorted.unsigned_bit_fields = is_listed(flag, "-funsigned-bitfields -fno-signed-bitfields");
  return false;
}

}  // namespace

bool Flags::builds_in(const std::string& function) const {
  return !is_listed(last_listed(language, "-fbuiltin -fno-builtin -fhosted -ffreestanding"),
                    "-fno-builtin -ffreestanding") &&
         last_listed(language, "-fno-builtin-" + function).empty();
}

bool is_safe_to_ask_with(const std::string& flag) {
  if (is_listed(flag, "-f*"))
    return is_listed(flag, kHarmlessOptions) &&
           !is_listed(flag, "-fstack-usage -fsyntax-only -fdiagnostics-* -fsanitize* -flto*");
  return is_listed(flag, "-std=* -ansi -O* -m* --target=* --sysroot=* -nostdinc") && !is_listed(flag, kNeverPassed);
}

std::string last_listed(const std::vector<std::string>& flags, std::string_view list) {
  const auto found =
      std::find_if(flags.rbegin(), flags.rend(), [&](const auto& flag) { return is_listed(flag, list); });
  return found == flags.rend() ? "" : *found;
}

Flags sort_flags(const std::vector<std::string>& flags, bool contraction_allowed) {
  Flags sorted;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    if (flag == "-xc" || (flag == "-x" && i + 1 < flags.size() && flags[++i] == "c")) {
      sorted.is_c = true;
      continue;
    }
    require_taken(flag);
    if (allows_contraction(flag) && !contraction_allowed) {
      throw std::runtime_error(fmt::format(
          "`{}` lets the compiler contract a * b + c into an fma: build with -ffp-contract=off, or make the "
          "claim hold either way with --contraction any",
          flag));
    }
    if (allows_contraction(flag)) {
      sorted.contraction = Contraction::Allowed;
      continue;
    }
    if (is_listed(flag, "-f* -m* -Wl,* -Wa,*") && !is_listed(flag, kHarmlessOptions)) {
      sorted.assumptions.push_back(fmt::format("the flag `{}`, which is not known, changes no result", flag));
    }
    if (!note_dialect(flag, sorted)) continue;
    std::vector<std::string>& list = is_listed(flag, kForPreprocessor) ? sorted.preprocessor : sorted.language;
    list.push_back(for_clang(flag));
    if (!is_listed(flag, kTakeAValue)) continue;
    if (++i == flags.size()) throw std::runtime_error(fmt::format("the compiler flag `{}` needs a value", flag));
    // Clang would read more flags from that file.
    if (flags[i].starts_with('@')) require_taken(flags[i]);
    list.push_back(flags[i]);
  }
  return sorted;
}

}  // namespace fpcert::frontend::c
