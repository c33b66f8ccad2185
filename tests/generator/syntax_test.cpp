// The reader, the printer, numbers as text, and encodings.
#include <random>
#include <string>

#include "fpcert/checker.hpp"
#include "frontend/syntax/encoding.hpp"
#include "frontend/syntax/numbers.hpp"
#include "frontend/syntax/printer.hpp"
#include "frontend/syntax/reader.hpp"
#include "frontend/syntax/source.hpp"
#include "tests/catch.hpp"

using namespace fpcert::generator;
using fpcert::tests::contains;

namespace {

std::string fault_of(const std::string& text, const Limits& limits = {}) {
  try {
    for (const Program& program : read_source(text, limits).programs) {
      if (program.fault) throw Refusal(*program.fault);
    }
  } catch (const Refusal& refusal) {
    const Position at = refusal.position();
    return std::to_string(at.line) + ":" + std::to_string(at.column) + ": " + refusal.what();
  }
  return "no fault";
}

std::string reprinted(const std::string& text) {
  const Syntax syntax = read_syntax(text);
  return pretty(syntax, syntax.top.at(0));
}

std::string widened(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

}  // namespace

TEST_CASE("every spelling of a number is read exactly") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"0.1", "1/10"},    {".5", "1/2"},       {"-.5e1", "-5"},   {"+12", "12"},  {"010", "10"},
      {"1E-2", "1/100"},  {"2e+3", "2000"},    {"-6/04", "-3/2"}, {"0x10", "16"}, {"0x1.8p1", "3"},
      {"0X.8P-1", "1/4"}, {"-0xAp-2", "-5/2"}, {"0x1e2", "482"},  {"-0", "0"}};
  for (const auto& [word, value] : cases) CHECK(read_number(word) == mpq_class(value));
  for (const char* word :
       {"", "-", ".", "1/0", "1/00", "1/-2", "1.5/2", "0x", "1e", "1e+", "e5", "1p3", "1,5", "--1"}) {
    INFO(word);
    CHECK_FALSE(read_number(word));
  }
}

TEST_CASE("exact text is short and reads back") {
  for (const char* text :
       {"0", "15", "-6.36", "0.5", "0.01", "1e-20", "1e3", "100", "0x3p-53", "0x1p100", "-1/3", "1/8"}) {
    CHECK(exact_text(*read_number(text)) == text);
  }
  std::mt19937 random(1);
  for (int i = 0; i < 2000; ++i) {
    mpq_class value = static_cast<int>(random() % 20001) - 10000;
    value *= power_of(2, static_cast<int>(random() % 120) - 60);
    if (i % 2 == 0) value *= power_of(i % 4 == 0 ? 5 : 3, static_cast<int>(random() % 40) - 20);
    REQUIRE(read_number(exact_text(value)) == value);
  }
}

TEST_CASE("seven-digit decimals are rounded outward") {
  using fpcert::checker::decimal;
  CHECK(decimal(power_of(2, -52), true) == "2.220447e-16");
  CHECK(decimal(power_of(2, -52), false) == "2.220446e-16");
  CHECK(decimal(mpq_class(-1, 3), true) == "-3.333333e-01");
  CHECK(decimal(mpq_class(-1, 3), false) == "-3.333334e-01");
  CHECK(decimal(*read_number("9.9999991e99"), true) == "1.000000e+100");
  for (int exponent = -400; exponent <= 400; ++exponent) {
    const mpq_class power = power_of(10, exponent);
    REQUIRE(read_number(decimal(power, true)) == power);
    REQUIRE(read_number(decimal(power * *read_number("1.00000001"), true)) == power * *read_number("1.000001"));
    REQUIRE(read_number(decimal(power * *read_number("0.99999999"), false)) == power * *read_number("0.9999999"));
  }
}

TEST_CASE("a file is split into named programs") {
  const Source source = read_source(R"x(; a comment (with a bracket
    (FPCore (x) :name "say \"a\\b\";
twice" :cite (a [b "c)"]) x)
    (FPCore square (x) (* x x))
    [FPCore () (square 2)])x");
  REQUIRE(source.programs.size() == 3);
  CHECK(source.programs[0].name == "say \"a\\b\";\ntwice");
  CHECK(source.programs[1].name == "square");
  CHECK(source.programs[2].name == "program-3");
  CHECK(source.syntax[source.programs[1].body].position.line == 4);
  CHECK(source.syntax[source.programs[1].body].position.column == 24);
  CHECK(source.subroutines() == std::vector{false, true, false});
}

TEST_CASE("a syntax error has a place and a cause") {
  CHECK_THAT(fault_of("(FPCore (x)\n  (+ x 1)"), contains("1:1: this `(` is never closed"));
  CHECK_THAT(fault_of("(FPCore (x) x))"), contains("1:15: this `)` closes nothing"));
  CHECK_THAT(fault_of("(FPCore (x] x)"), contains("1:11: this `]` does not match the `(` at 1:9"));
  CHECK_THAT(fault_of("(FPCore (x) :name \"a x)"), contains("1:19: this string is never closed"));
  CHECK_THAT(fault_of("(FPCore (x) :name \"\u00e9\" (\u2212 x))"), contains("1:24: the character U+2212"));
  CHECK_THAT(fault_of("x + 1"), contains("1:1: `x` is not a program"));
  CHECK_THAT(fault_of("(FPCore)"), contains("list of arguments is missing"));
  CHECK_THAT(fault_of("(FPCore (x) :pre (< 0 x))"), contains("no body"));
  CHECK_THAT(fault_of("(FPCore (x) x x)"), contains("1:15: `x` follows the body"));
  CHECK_THAT(fault_of("(FPCore (x) :pre TRUE :pre TRUE x)"), contains("1:23: `:pre` is given twice"));
}

TEST_CASE("input past a limit is refused by the limit's name") {
  CHECK_THAT(fault_of(std::string(1'000'000, '(')), contains("--limit nesting=COUNT"));
  CHECK_THAT(fault_of("(FPCore () 1e999999999999)"), contains("--limit exponent=COUNT"));
  CHECK_THAT(fault_of("(FPCore () 0x1p-20001)"), contains("--limit exponent=COUNT"));
  CHECK_THAT(fault_of("(FPCore () " + std::string(10'001, '7') + ")"), contains("--limit digits=COUNT"));
  CHECK_THAT(fault_of("(FPCore () 1)", {.size = 12}), contains("--limit size=COUNT"));
  CHECK(fault_of("(FPCore () 0x1p-20001)", {.exponent = 20'001}) == "no fault");
}

TEST_CASE("printing keeps tokens and forgets layout") {
  const std::string tidy = "(FPCore f (x)\n  :name \"a\"\n  :pre (<= 0 x +1.0)\n  (let ([y .5]) (* x y)))";
  CHECK(reprinted("( FPCore f(x):name\"a\" ; why\n\t:pre(<= 0 x +1.0)(let([y .5])(* x y)) )") == tidy);
  CHECK(reprinted(tidy) == tidy);
  const Syntax syntax = read_syntax("(+ (f)  () ; comment\n [a b])");
  CHECK(excerpt(syntax, 0) == "(+ (f) () [a b])");
  CHECK(excerpt(syntax, 0, 6) == "(+ (f)...");
}

TEST_CASE("a very deep expression is read, and printed in short lines and linear size") {
  constexpr std::size_t kDepth = 100'000;
  const bool leftward = GENERATE(true, false);
  std::string text;
  for (std::size_t i = 0; i < kDepth; ++i) text += leftward ? "(+ " : "(+ x ";
  text += "x";
  for (std::size_t i = 0; i < kDepth; ++i) text += leftward ? " x)" : ")";
  const std::string printed = reprinted(text);
  CHECK(printed.size() < 2 * text.size());
  std::size_t longest = 0;
  for (std::size_t at = 0, end = 0; at < printed.size(); at = end + 1) {
    end = std::min(printed.find('\n', at), printed.size());
    longest = std::max(longest, end - at);
  }
  CHECK(longest <= 120);
  CHECK(bool(excerpt(read_syntax(printed), 0, text.size()) == text));
}

TEST_CASE("every encoding gives the same text") {
  const std::string clean = "; caf\u00e9\n(x)\n";
  CHECK(decode(clean) == clean);
  CHECK(decode("\xEF\xBB\xBF" + clean) == clean);
  CHECK(decode("; caf\xE9\r\n(x)\r") == clean);
  for (const bool big_endian : {false, true}) {
    CHECK(decode(widened(u"\uFEFF; caf\u00e9\r\n(x)\r\n", big_endian)) == clean);
    CHECK(decode(widened(u"; \U0001F600", big_endian)) == "; \U0001F600");
  }
  CHECK(decode(std::string("\xFF\xFE\0\0x\0\0\0", 8)) == "x");
  CHECK(decode(std::string("\xFF\xFEx\0y", 5)) == "x\uFFFD");
}
