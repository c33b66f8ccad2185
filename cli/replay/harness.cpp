// Every name in the test begins with fpcert_, so that it meets none of the user's. Memory is set byte by byte, which
// is valid whatever qualifiers its type has.
#include "cli/replay/harness.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "cli/status.hpp"

namespace fpcert::cli {
namespace {

constexpr std::string_view kOpening =
    R"(/* Written by `fpcert replay`. It holds compiled functions against their certificates.
   Build it as you build your own code, in place of the source that it includes, and run it. With FPCERT_NO_MAIN
   defined, call fpcert_replay(), which returns the number of failures. Without printf, define FPCERT_PRINT(...). */
#define main fpcert_main_of_source
#include "{}"
#undef main
)";

constexpr std::string_view kTools = R"(
#ifndef FPCERT_PRINT
#ifndef printf
int printf(const char *, ...);
#endif
#define FPCERT_PRINT printf
#endif

/* A call through a volatile pointer runs the function as it was compiled, and not a copy that is fitted to this test. */
#ifdef __GNUC__
#define FPCERT_OPAQUE(f) (*(__typeof__(&f) volatile[]){f})
#else
#define FPCERT_OPAQUE(f) f
#endif

static void fpcert_copy(void *fpcert_to, const void *fpcert_from, unsigned long fpcert_size) {
  while (fpcert_size-- > 0) ((volatile char *)fpcert_to)[fpcert_size] = ((const char *)fpcert_from)[fpcert_size];
}

#define FPCERT_SET(type, place, value) fpcert_copy((void *)&(place), (type[]){(type)(value)}, sizeof(type))
#define FPCERT_SET_BITS(place, bits) \
  (sizeof(place) == 1               ? FPCERT_SET(unsigned char, place, bits) \
   : sizeof(place) == sizeof(short) ? FPCERT_SET(unsigned short, place, bits) \
   : sizeof(place) == sizeof(int)   ? FPCERT_SET(unsigned, place, bits) \
   : sizeof(place) == sizeof(long)  ? FPCERT_SET(unsigned long, place, bits) \
                                    : FPCERT_SET(unsigned long long, place, bits))
#define FPCERT_SET_INTEGER(place, value) \
  FPCERT_SET_BITS(place, (value) < 0 ? (unsigned long long)(long long)(value) : (unsigned long long)(value))
)";

constexpr std::string_view kClosing = R"(
int fpcert_replay(void);
int fpcert_replay(void) {{
  int fpcert_failures = 0;
{}  return fpcert_failures;
}}

#ifndef FPCERT_NO_MAIN
int main(void) {{ return fpcert_replay() != 0; }}
#endif
)";

std::string c_string(const std::string& text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(byte) != 0 || std::string_view(" _-+.,:/*[]>=").find(c) != std::string_view::npos;
    literal += plain ? std::string(1, c) : fmt::format("\\{:03o}", byte);
  }
  return literal + "\"";
}

// For a value of a binary format.
std::string c_number(const mpq_class& value, bool wide) {
  if (value == 0) return "0";
  const auto zeros = mpz_scan1(value.get_num_mpz_t(), 0);
  const long exponent = static_cast<long>(zeros) - static_cast<long>(mpz_scan1(value.get_den_mpz_t(), 0));
  const mpz_class digits = abs(value.get_num()) >> zeros;
  return fmt::format("{}0x{}p{}{}", value < 0 ? "-" : "", digits.get_str(16), exponent, wide ? "L" : "");
}

bool needs_long_double(const Comparison& comparison) {
  const auto is_wide = [](const mpq_class& value) { return frontend::round_to(frontend::kBinary64, value) != value; };
  return comparison.interface.output.floating == "long double" ||
         std::ranges::any_of(comparison.samples.all,
                             [&](const Sample& sample) { return std::ranges::any_of(sample.inputs, is_wide); });
}

std::string assignment(const Slot& slot, const std::string& value) {
  return slot.floating.empty() ? fmt::format("    FPCERT_SET_INTEGER({}, {});\n", slot.lvalue, value)
                               : fmt::format("    FPCERT_SET({}, {}, {});\n", slot.floating, slot.lvalue, value);
}

class TestWriter {
 public:
  explicit TestWriter(const Comparison& comparison)
      : interface_(comparison.interface),
        samples_(comparison.samples),
        label_(c_string(comparison.certificate)),
        wide_(needs_long_double(comparison)),
        number_(wide_ ? "long double" : "double"),
        conversion_(wide_ ? "%.21Lg" : "%.17g") {}

  [[nodiscard]] std::string function(const std::string& name) const {
    std::string arguments;
    for (const std::string& argument : interface_.arguments) arguments += (arguments.empty() ? "" : ", ") + argument;
    return fmt::format(R"(
static int {name}(void) {{
{objects}  unsigned long fpcert_i;
  for (fpcert_i = 0; fpcert_i < {count}; ++fpcert_i) {{
    const volatile {number} *fpcert_row = fpcert_rows[fpcert_i];
{assignments}    {result}FPCERT_OPAQUE({function})({arguments});
    const {number} fpcert_got = {output};
    if (fpcert_row[0] <= fpcert_got && fpcert_got <= fpcert_row[1]) continue;
{complaint}    return 1;
  }}
  FPCERT_PRINT("%s: agrees at {count} input{plural}, {how}\n", {label});
  return 0;
}}
)",
                       fmt::arg("name", name), fmt::arg("objects", objects()), fmt::arg("count", samples_.all.size()),
                       fmt::arg("number", number_), fmt::arg("assignments", assignments()),
                       fmt::arg("result", interface_.result.empty() ? "" : interface_.result + " = "),
                       fmt::arg("function", interface_.function), fmt::arg("arguments", arguments),
                       fmt::arg("output", interface_.output.lvalue), fmt::arg("complaint", complaint()),
                       fmt::arg("plural", samples_.all.size() == 1 ? "" : "s"),
                       fmt::arg("how", samples_.exact ? "bit for bit" : "within the bound"), fmt::arg("label", label_));
  }

 private:
  // A row has the least and the greatest result that is allowed, and then the inputs.
  [[nodiscard]] std::string objects() const {
    std::string text = fmt::format("  static const {} fpcert_rows[][{}] = {{\n", number_, samples_.names.size() + 2);
    for (const Sample& sample : samples_.all) {
      text += "      {" + c_number(sample.least, wide_) + ", " + c_number(sample.most, wide_);
      for (const mpq_class& input : sample.inputs) text += ", " + c_number(input, wide_);
      text += "},\n";
    }
    text += "  };\n";
    for (const std::string& parameter : interface_.parameters) text += "  static " + parameter + ";\n";
    for (std::size_t i = 0; i < interface_.areas.size(); ++i) {
      const auto& [pointer, count] = interface_.areas[i];
      text += fmt::format("  static union {{ long double fpcert_aligned; char fpcert_bytes[{}]; }} fpcert_area_{};\n",
                          count == 0 ? "1" : fmt::format("{} * sizeof *{}", count, pointer), i + 1);
    }
    return text;
  }

  [[nodiscard]] std::string assignments() const {
    std::string text;
    for (std::size_t i = 0; i < interface_.areas.size(); ++i) {
      text += fmt::format("    FPCERT_SET(void *, {}, &fpcert_area_{});\n", interface_.areas[i].pointer, i + 1);
    }
    std::map<std::string, std::string> values;
    for (std::size_t i = 0; i < samples_.names.size(); ++i)
      values[slot_name(samples_.names[i])] = fmt::format("fpcert_row[{}]", i + 2);
    for (const auto& [name, slot] : interface_.inputs) {
      if (!slot.lvalue.empty())
        text += assignment(slot, values.contains(name) ? values[name] : c_number(slot.usual, true));
    }
    return text;
  }

  [[nodiscard]] std::string complaint() const {
    std::string text = fmt::format("    FPCERT_PRINT(\"%s: differs\", {});\n", label_);
    for (std::size_t i = 0; i < samples_.names.size(); ++i) {
      const auto slot = interface_.inputs.find(slot_name(samples_.names[i]));
      text += fmt::format("    FPCERT_PRINT(\"{} %s = {}\", {}, fpcert_row[{}]);\n", i == 0 ? " at" : ",", conversion_,
                          c_string(slot != interface_.inputs.end() ? slot->second.path : samples_.names[i]), i + 2);
    }
    text += fmt::format("    FPCERT_PRINT(\": the compiled code gives {}\", fpcert_got);\n", conversion_);
    return text +
           (samples_.exact
                ? fmt::format("    FPCERT_PRINT(\", and the certificate's program {}\\n\", fpcert_row[0]);\n",
                              conversion_)
                : fmt::format(
                      "    FPCERT_PRINT(\", and the bound allows {0} to {0}\\n\", fpcert_row[0], fpcert_row[1]);\n",
                      conversion_));
  }

  const Interface& interface_;
  const Samples& samples_;
  std::string label_;
  bool wide_;
  std::string number_, conversion_;
};

// An inline function gets a body that can be pointed to, and a global that no file defines gets a place.
std::string completions(const std::vector<Comparison>& comparisons) {
  std::set<std::string> lines;
  for (const Comparison& comparison : comparisons) {
    lines.insert(fmt::format("extern __typeof__({0}) {0};\n", comparison.interface.function));
    for (const std::string& name : comparison.interface.undefined) {
      lines.insert(fmt::format("__attribute__((weak)) __typeof__({0}) {0};\n", name));
    }
  }
  std::string text = "\n#ifdef __GNUC__\n";
  for (const std::string& line : lines) text += line;
  return text + "#endif\n";
}

}  // namespace

std::string harness_for(const std::vector<Comparison>& comparisons, const std::string& source) {
  if (source.find_first_of("\"\n\r") != std::string::npos || source.find("??") != std::string::npos) {
    throw UsageError("an #include cannot name " + source + ": rename it");
  }
  std::string text = fmt::format(kOpening, source) + completions(comparisons) + std::string(kTools), calls;
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const std::string name = fmt::format("fpcert_test_{}", i + 1);
    text += TestWriter(comparisons[i]).function(name);
    calls += "  fpcert_failures += " + name + "();\n";
  }
  return text + fmt::format(kClosing, calls);
}

}  // namespace fpcert::cli
