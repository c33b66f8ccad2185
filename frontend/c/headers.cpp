// They declare what the C standard says, and define no function. A call to one is translated or refused as usual.
#include "frontend/c/headers.hpp"

#include <fmt/core.h>

#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {
namespace {

constexpr std::string_view kMath = R"(
typedef float float_t;
typedef double double_t;
#define __FPCERT_FORMS(form, name) form(double, name); form(float, name##f); form(long double, name##l);
#define __FPCERT_1(T, name) extern T name(T)
#define __FPCERT_2(T, name) extern T name(T, T)
#define __FPCERT_3(T, name) extern T name(T, T, T)
#define __FPCERT_SCALE(T, name) extern T name(T, int)
#define __FPCERT_LONG_SCALE(T, name) extern T name(T, long)
#define __FPCERT_FREXP(T, name) extern T name(T, int *)
#define __FPCERT_MODF(T, name) extern T name(T, T *)
#define __FPCERT_REMQUO(T, name) extern T name(T, T, int *)
#define __FPCERT_INT(T, name) extern int name(T)
#define __FPCERT_LONG(T, name) extern long name(T)
#define __FPCERT_LONG_LONG(T, name) extern long long name(T)
#define __FPCERT_NAN(T, name) extern T name(const char *)
#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)
#ifndef __STRICT_ANSI__
#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440
#endif
)";

// The functions of math.h, by the macro above that declares them.
constexpr std::pair<std::string_view, std::string_view> kMathFunctions[] = {
    {"1", "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 log log10 log1p log2 logb cbrt"},
    {"1", "fabs sqrt erf erfc lgamma tgamma ceil floor nearbyint rint round trunc"},
    {"2", "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin"},
    {"3", "fma"},
    {"SCALE", "ldexp scalbn"},
    {"LONG_SCALE", "scalbln"},
    {"FREXP", "frexp"},
    {"MODF", "modf"},
    {"REMQUO", "remquo"},
    {"INT", "ilogb"},
    {"LONG", "lrint lround"},
    {"LONG_LONG", "llrint llround"},
    {"NAN", "nan"}};

constexpr std::string_view kAssert = R"(
extern void __assert_fail(const char *, const char *, unsigned, const char *) __attribute__((__noreturn__));
#undef assert
#ifdef NDEBUG
#define assert(test) ((void)0)
#else
#define assert(test) ((test) ? (void)0 : __assert_fail(#test, __FILE__, __LINE__, __func__))
#endif
#define static_assert _Static_assert
)";

constexpr std::string_view kStdlib = R"(
#include <stddef.h>
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX __INT_MAX__
extern int abs(int); extern long labs(long); extern long long llabs(long long);
extern void *malloc(size_t); extern void *calloc(size_t, size_t); extern void *realloc(void *, size_t);
extern void free(void *); extern void abort(void); extern void exit(int);
extern int rand(void); extern void srand(unsigned);
extern int atoi(const char *); extern long atol(const char *); extern double atof(const char *);
extern float strtof(const char *, char **); extern double strtod(const char *, char **);
extern long strtol(const char *, char **, int); extern unsigned long strtoul(const char *, char **, int);
extern void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
)";

constexpr std::string_view kString = R"(
#include <stddef.h>
extern void *memcpy(void *, const void *, size_t); extern void *memmove(void *, const void *, size_t);
extern void *memset(void *, int, size_t); extern int memcmp(const void *, const void *, size_t);
extern void *memchr(const void *, int, size_t); extern size_t strlen(const char *);
extern int strcmp(const char *, const char *); extern int strncmp(const char *, const char *, size_t);
extern char *strcpy(char *, const char *); extern char *strncpy(char *, const char *, size_t);
extern char *strcat(char *, const char *); extern char *strncat(char *, const char *, size_t);
extern char *strchr(const char *, int); extern char *strrchr(const char *, int);
extern char *strstr(const char *, const char *); extern char *strtok(char *, const char *);
)";

constexpr std::string_view kStdio = R"(
#include <stdarg.h>
#include <stddef.h>
#define EOF (-1)
typedef struct __file FILE;
extern FILE *stdin, *stdout, *stderr;
extern int printf(const char *, ...); extern int fprintf(FILE *, const char *, ...);
extern int sprintf(char *, const char *, ...); extern int snprintf(char *, size_t, const char *, ...);
extern int vprintf(const char *, va_list); extern int vsnprintf(char *, size_t, const char *, va_list);
extern int sscanf(const char *, const char *, ...); extern int puts(const char *); extern int putchar(int);
extern int fflush(FILE *);
)";

constexpr std::string_view kErrno = R"(
extern int errno;
#define EIO 5
#define EAGAIN 11
#define ENOMEM 12
#define EBUSY 16
#define ENODEV 19
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
)";

constexpr std::string_view kCtype = R"(
extern int isalnum(int), isalpha(int), isdigit(int), islower(int), isprint(int), isspace(int), isupper(int);
extern int isxdigit(int), tolower(int), toupper(int);
)";

constexpr std::string_view kAcle = R"(
#ifdef __ARM_ACLE
#include_next <arm_acle.h>
#else
#define __ARM_ACLE 200
#include_next <arm_acle.h>
#undef __ARM_ACLE
#endif
)";

std::string math_header(const std::optional<Answer>& answer) {
  std::string text(kMath);
  for (const auto& [name, body] : answer ? answer->math_macros : Macros()) {
    text += fmt::format("#undef {0}\n#define {0} {1}\n", name, body);
  }
  for (const auto& [form, names] : kMathFunctions) {
    for (const std::string_view name : tokens_of(names))
      text += fmt::format("__FPCERT_FORMS(__FPCERT_{}, {})\n", form, name);
  }
  return text;
}

// The conversions for printf, as Clang defines them for the target.
std::string inttypes_header() {
  std::string text = "#include <stdint.h>\n";
  for (const char* width : {"8", "16", "32", "64", "PTR", "MAX"}) {
    for (const char letter : std::string_view("diouxX")) {
      const char* sign = letter == 'd' || letter == 'i' ? "" : "U";
      text += fmt::format("#define PRI{0}{1} __{2}INT{1}_FMT{0}__\n", letter, width, sign);
    }
  }
  return text;
}

// The typedefs of the next <stdint.h> get other names.
std::string stdint_header() {
  std::string before, after;
  for (const char* width : {"8", "16", "32"}) {
    for (const auto& [lower, upper] : {std::pair("int", "INT"), std::pair("uint", "UINT")}) {
      const std::string type = fmt::format("{}_fast{}_t", lower, width), macro = fmt::format("{}_FAST{}", upper, width);
      before += fmt::format("#define {0} __fpcert_{0}\n", type);
      after += fmt::format("#undef {0}\ntypedef __{1}_TYPE__ {0};\n#undef {1}_MAX\n#define {1}_MAX __{1}_MAX__\n", type,
                           macro);
    }
    after += fmt::format("#undef INT_FAST{0}_MIN\n#define INT_FAST{0}_MIN (-INT_FAST{0}_MAX - 1)\n", width);
  }
  return fmt::format("#ifndef __fpcert_stdint\n#define __fpcert_stdint\n{}#include_next <stdint.h>\n{}#endif\n", before,
                     after);
}

}  // namespace

Replacements stand_in_headers(const std::optional<Answer>& answer) {
  Replacements headers{{fmt::format("{}/stdint.h", kWrappersFolder), stdint_header()},
                       {fmt::format("{}/arm_acle.h", kWrappersFolder), std::string(kAcle)}};
  const auto add = [&headers](std::string_view name, std::string_view text) {
    headers[fmt::format("{}/{}.h", kStandInFolder, name)] =
        name == "assert" ? std::string(text)
                         : fmt::format("#ifndef __fpcert_{0}\n#define __fpcert_{0}\n{1}#endif\n", name, text);
  };
  add("assert", kAssert);
  add("ctype", kCtype);
  add("errno", kErrno);
  add("inttypes", inttypes_header());
  add("math", math_header(answer));
  add("stdio", kStdio);
  add("stdlib", kStdlib);
  add("string", kString);
  return headers;
}

}  // namespace fpcert::frontend::c
