#include "cli/qualifiers.hpp"

#include <algorithm>
#include <cctype>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::cli {

std::optional<Modulus> read_modulus(const std::string& text) {
  const mpq_class pi = checker::number("3.14159265358979323846264338327950288419716939937510582097494459").value();
  std::string word = text;
  std::erase(word, ' ');
  if (word == "PI" || word == "pi") return Modulus{"PI", pi};
  const bool in_pis = word.ends_with("*PI") || word.ends_with("*pi");
  const std::optional<mpq_class> number = checker::number(word.substr(0, word.size() - (in_pis ? 3 : 0)));
  if (!number || *number <= 0) return std::nullopt;
  const std::string digits = frontend::exact_text(*number);
  return in_pis ? Modulus{"(* " + digits + " PI)", *number * pi} : Modulus{digits, *number};
}

std::string in_words(const checker::Qualifiers& qualifiers) {
  std::string words;
  for (const auto& [name, value] : qualifiers) words.append(", ").append(name).append(" ").append(value);
  return words;
}

std::string certificate_ending(checker::ClaimKind kind, const checker::Qualifiers& qualifiers) {
  constexpr std::size_t kLongestValue = 30;
  std::string ending;
  for (const auto& [name, value] : qualifiers) {
    std::string word;
    for (const char c : value.substr(0, kLongestValue)) {
      if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '-') word += c;
      if (c == '.' || c == '/') word += c == '.' ? "_" : "-over-";
    }
    ending.append(".").append(name).append("-").append(word);
  }
  if (kind != checker::ClaimKind::AbsError) ending.append(".").append(checker::name_of(kind));
  return ending + ".cert";
}

}  // namespace fpcert::cli
