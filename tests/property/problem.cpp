// Reading and printing the oracle's trees.
#include "tests/property/problem.hpp"

#include <cctype>
#include <map>
#include <sstream>
#include <utility>

namespace fpcert::tests::property {
namespace {

// Reads "-12", "1/3", "0.25" and "0x3p-7".
std::optional<mpq_class> number_in(const std::string& word) {
  const std::size_t start = word[0] == '-' ? 1 : 0;
  if (std::isdigit(static_cast<unsigned char>(word[start])) == 0) return std::nullopt;
  std::string digits = word.substr(start);
  mpq_class value;
  if (const std::size_t p = digits.find('p'); p != std::string::npos) {
    value = mpz_class(digits.substr(2, p - 2), 16) * two_to(std::stol(digits.substr(p + 1)));
  } else {
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
      digits += "/1" + std::string(digits.size() - point - 1, '0');
      digits.erase(point, 1);
    }
    value = mpq_class(digits, 10);
    value.canonicalize();
  }
  return start == 1 ? -value : value;
}

}  // namespace

Tree parse(const std::string& text) {
  std::string spaced;
  for (const char c : text) spaced += c == '(' || c == ')' ? std::string{' ', c, ' '} : std::string{c};
  std::istringstream words(spaced);
  std::vector<Tree> open(1);
  for (std::string word; words >> word;) {
    if (word == "(") {
      open.emplace_back();
    } else if (word == ")") {
      Tree list = std::move(open.back());
      open.pop_back();
      open.back().items.push_back(std::move(list));
    } else {
      open.back().items.push_back({word, number_in(word), {}});
    }
  }
  return std::move(open.at(0).items.at(0));
}

std::string print(const Tree& tree) {
  if (!tree.word.empty()) return tree.word;
  std::string text = "(";
  for (const Tree& item : tree.items) text += (text.size() > 1 ? " " : "") + print(item);
  return text + ")";
}

std::string print(const mpq_class& number) {
  std::string plain = number.get_str();
  if (plain.size() < 10 || mpz_popcount(number.get_den_mpz_t()) != 1) return plain;
  const unsigned long zeros = mpz_scan1(number.get_num_mpz_t(), 0);
  const mpz_class odd = abs(number.get_num()) >> zeros;
  const long exponent = static_cast<long>(zeros) - static_cast<long>(mpz_scan1(number.get_den_mpz_t(), 0));
  return (number < 0 ? "-0x" : "0x") + odd.get_str(16) + "p" + std::to_string(exponent);
}

Format annotated(Format format, const Tree& list) {
  static const std::map<std::string, std::pair<int, int>> kNamed = {
      {"binary16", {11, 15}},    {"bfloat16", {8, 127}},      {"binary32", {24, 127}}, {"binary64", {53, 1023}},
      {"binary80", {64, 16383}}, {"binary128", {113, 16383}}, {"real", {0, 0}},        {"integer", {53, 52}}};
  for (std::size_t i = 0; i + 1 < list.items.size(); ++i) {
    const Tree& value = list[i + 1];
    if (list[i].word == ":round") format.mode = value.word;
    if (list[i].word != ":precision") continue;
    if (value.word.empty()) {
      const int exponent_bits = std::stoi(value[1].word);
      format.precision = std::stoi(value[2].word) - exponent_bits;
      format.emax = (1 << (exponent_bits - 1)) - 1;
    } else {
      std::tie(format.precision, format.emax) = kNamed.at(value.word);
    }
  }
  return format;
}

std::string Problem::precondition() const {
  std::string text;
  for (const Argument& argument : arguments) text += " " + argument.bounds;
  for (const std::string& constraint : constraints) text += " " + constraint;
  return text.empty() ? "TRUE" : "(and" + text + ")";
}

std::string Problem::program() const {
  std::string names;
  for (const Argument& argument : arguments) {
    if (!names.empty()) names += " ";
    names += argument.properties.empty() ? argument.name : "(! " + argument.properties + " " + argument.name + ")";
  }
  return "(FPCore (" + names + ") " + properties + (spec ? " :spec " + print(*spec) : "") + "\n  :pre " +
         precondition() + "\n  " + print(body) + ")";
}

std::string Problem::file() const {
  std::string text = program() + "\n";
  for (const Tree& callee : callees) text += print(callee) + "\n";
  return text;
}

std::string Problem::assumptions() const {
  std::string uncertain;
  for (const Argument& argument : arguments) {
    if (argument.uncertainty != 0) uncertain += " (" + argument.name + " " + print(argument.uncertainty) + ")";
  }
  return std::string(real_inputs ? "(inputs real)" : "(inputs float)") +
         (uncertain.empty() ? "" : " (uncertainty" + uncertain + ")") +
         (libm_ulps ? " (libm (ulps " + print(*libm_ulps) + "))" : " (libm correctly-rounded)") +
         (modulus.empty() ? "" : " (modulo " + modulus + ")") + (may_be_zero ? " (may-be-zero)" : "");
}

}  // namespace fpcert::tests::property
