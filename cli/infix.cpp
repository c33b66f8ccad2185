// Brackets are left out only where C's precedence gives the same order of operations.
#include "cli/infix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <stdexcept>
#include <utility>

#include "frontend/translation/ranges.hpp"

namespace fpcert::cli {
namespace {

using frontend::ItemId;
using frontend::ItemKind;

constexpr int kDeepest = 1000;
constexpr std::size_t kProgramWidth = 200;

enum class Level : std::uint8_t { Sequence, Choice, Or, And, Comparison, Sum, Product, Unary, Atom };

struct Phrase {
  std::string text;
  Level level = Level::Atom;

  [[nodiscard]] std::string at(Level least) const { return level < least ? "(" + text + ")" : text; }
};

// It would not mean the same in infix.
struct Unprintable : std::exception {};

std::string joined(const std::vector<std::string>& parts, std::string_view between) {
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : between).append(part);
  return text;
}

// "s.x.2" is s.x[2].
std::string c_name(std::string_view name) {
  const auto is_digit = [](unsigned char c) { return std::isdigit(c) != 0; };
  std::string text;
  bool in_subscript = false;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const auto c = static_cast<unsigned char>(name[at]);
    if (std::isalnum(c) == 0 && std::string_view("_.~$").find(name[at]) == std::string_view::npos) throw Unprintable();
    if (in_subscript && !is_digit(c)) text += ']';
    const bool opens = c == '.' && at + 1 < name.size() && is_digit(static_cast<unsigned char>(name[at + 1]));
    in_subscript = opens || (in_subscript && is_digit(c));
    text += opens ? '[' : name[at];
  }
  return in_subscript ? text + ']' : text;
}

std::string c_type(std::string_view precision) {
  return std::string(precision == "binary32" ? "float" : precision == "binary64" ? "double" : precision);
}

class InfixPrinter {
 public:
  InfixPrinter(const frontend::Syntax& syntax, std::string_view precision, int depth)
      : syntax_(syntax), precision_(precision), depth_(depth) {}

  Phrase phrase(ItemId item) {
    const std::string spelling(syntax_[item].kind == ItemKind::List ? "" : syntax_.spelling(item));
    if (syntax_[item].kind == ItemKind::Symbol) return {c_name(spelling)};
    if (syntax_[item].kind == ItemKind::Number) {
      return {spelling, spelling.find('/') != std::string::npos ? Level::Product
                        : spelling[0] == '-'                    ? Level::Unary
                                                                : Level::Atom};
    }
    if (syntax_.head(item).empty()) throw Unprintable();
    if (depth_ == 0) return {"..."};
    --depth_;
    Phrase result = form(syntax_.head(item), syntax_.list(item).subspan(1));
    ++depth_;
    return result;
  }

  // The assignments of a let*, and then its value.
  std::vector<std::string> statements(ItemId item) {
    if (syntax_.head(item) != "let*" || syntax_[item].count != 3) return {phrase(item).text};
    return sequence(syntax_.list(item).subspan(1));
  }

 private:
  using Items = std::span<const ItemId>;

  std::vector<std::string> each(Items items, Level least) {
    std::vector<std::string> texts;
    for (const ItemId item : items) texts.push_back(phrase(item).at(least));
    return texts;
  }

  // Of each binding, the entry at `place`.
  std::vector<std::string> column(ItemId bindings, std::size_t place) {
    std::vector<std::string> texts;
    for (const ItemId binding : syntax_.list(bindings)) {
      if (syntax_[binding].count <= place) throw Unprintable();
      texts.push_back(phrase(syntax_.list(binding)[place]).at(Level::Choice));
    }
    return texts;
  }

  std::vector<std::string> assignments(ItemId bindings, std::size_t place, bool in_turn) {
    const std::vector<std::string> names = column(bindings, 0);
    std::vector<std::string> values = column(bindings, place);
    if (!in_turn && names.size() > 1) return {fmt::format("({}) = ({})", joined(names, ", "), joined(values, ", "))};
    for (std::size_t i = 0; i < names.size(); ++i) values[i] = names[i] + " = " + values[i];
    return values;
  }

  std::vector<std::string> sequence(Items parts) {
    std::vector<std::string> lines = assignments(parts[0], 1, true);
    lines.push_back(phrase(parts[1]).text);
    return lines;
  }

  Phrase loop(Items parts, bool in_turn) {
    return {fmt::format("for ({}; {}; {}) {}", joined(assignments(parts[1], 1, in_turn), ", "), phrase(parts[0]).text,
                        joined(assignments(parts[1], 2, in_turn), ", "), phrase(parts[2]).at(Level::Choice)),
            Level::Sequence};
  }

  // What is computed in another format than its surroundings is written as double{...}.
  Phrase annotated(Items parts) {
    if (parts.size() == 3 && syntax_.symbol(parts[0]) == ":fpcert-fault") return phrase(parts[2]);
    if (parts.size() != 3 || syntax_.symbol(parts[0]) != ":precision" || syntax_.symbol(parts[1]).empty())
      throw Unprintable();
    const std::string_view outer = std::exchange(precision_, syntax_.symbol(parts[1]));
    Phrase inner = phrase(parts[2]);
    if (syntax_.head(parts[2]) != "cast") inner = {c_type(precision_) + "{" + inner.text + "}"};
    precision_ = outer;
    return inner;
  }

  std::optional<Phrase> operation(std::string_view name, Items operands) {
    static const std::map<std::string_view, Level> kLevels{
        {"or", Level::Or},        {"and", Level::And},       {"<", Level::Comparison},  {"<=", Level::Comparison},
        {">", Level::Comparison}, {">=", Level::Comparison}, {"==", Level::Comparison}, {"!=", Level::Comparison},
        {"+", Level::Sum},        {"-", Level::Sum},         {"*", Level::Product},     {"/", Level::Product}};
    const auto found = kLevels.find(name);
    if (found == kLevels.end() || operands.size() < 2) return std::nullopt;
    if (name == "!=" && operands.size() > 2) throw Unprintable();
    const Level level = found->second, tighter = static_cast<Level>(static_cast<int>(level) + 1);
    std::vector<std::string> parts = each(operands.subspan(1), tighter);
    parts.insert(parts.begin(), phrase(operands[0]).at(level == Level::Comparison ? tighter : level));
    if (name == "and" && !has_compound(parts)) parts = frontend::translation::with_slices(parts);
    return Phrase{joined(parts, name == "and" ? " && " : name == "or" ? " || " : fmt::format(" {} ", name)), level};
  }

  // A slice stands for a conjunction only in a plain comparison.
  static bool has_compound(const std::vector<std::string>& parts) {
    return std::ranges::any_of(parts,
                               [](const std::string& part) { return part.find_first_of("|!?,") != std::string::npos; });
  }

  Phrase form(std::string_view head, Items parts) {
    if (head == "let*" && parts.size() == 2) return {joined(sequence(parts), ", "), Level::Sequence};
    if ((head == "while" || head == "while*") && parts.size() == 3) return loop(parts, head == "while*");
    if (head == "!") return annotated(parts);
    if (head == "if" && parts.size() == 3) {
      return {fmt::format("{} ? {} : {}", phrase(parts[0]).at(Level::Or), phrase(parts[1]).at(Level::Or),
                          phrase(parts[2]).at(Level::Choice)),
              Level::Choice};
    }
    if (parts.size() == 1 && (head == "-" || head == "not" || head == "cast")) {
      const std::string sign = head == "-"          ? "-"
                               : head == "not"      ? "!"
                               : precision_.empty() ? "(cast)"
                                                    : "(" + c_type(precision_) + ")";
      return {sign + phrase(parts[0]).at(Level::Atom), Level::Unary};
    }
    if (head == "array") return {"{" + joined(each(parts, Level::Choice), ", ") + "}"};
    if (head == "ref" && parts.size() == 2)
      return {phrase(parts[0]).at(Level::Atom) + "[" + phrase(parts[1]).text + "]"};
    if (std::optional<Phrase> result = operation(head, parts)) return std::move(*result);
    if (head == "let") throw Unprintable();
    return {c_name(head) + "(" + joined(each(parts, Level::Choice), ", ") + ")"};
  }

  const frontend::Syntax& syntax_;
  std::string_view precision_;  // empty if it is not known
  int depth_;
};

}  // namespace

bool is_from_c(const std::string& text) { return text.find("\"A trusted translation of C.\"") != std::string::npos; }

std::optional<std::vector<std::string>> infix_lines(const frontend::Source& source,
                                                    const frontend::Program& program) try {
  const ItemId precision = source.property(program, ":precision");
  if (precision == frontend::kNoItem || !is_from_c(source.syntax.text)) return std::nullopt;
  return InfixPrinter(source.syntax, source.syntax.symbol(precision), kDeepest).statements(program.body);
} catch (const Unprintable&) {
  return std::nullopt;
}

std::optional<std::string> infix_outline(const frontend::Syntax& syntax, ItemId item, int depth) try {
  return InfixPrinter(syntax, "", depth).phrase(item).text;
} catch (const Unprintable&) {
  return std::nullopt;
}

std::vector<std::string> restated(std::vector<std::string> statement, const frontend::Source& source,
                                  const frontend::Program& program) {
  const std::optional<std::vector<std::string>> lines = infix_lines(source, program);
  if (!lines) return statement;
  std::string body = joined(*lines, "; ");
  if (body.size() > kProgramWidth) body = body.substr(0, kProgramWidth) + "...";
  if (lines->size() > 1) body = "{ " + body + " }";
  const ItemId pre = source.property(program, ":pre");
  const auto domain = pre == frontend::kNoItem ? std::nullopt : infix_outline(source.syntax, pre, kDeepest);
  for (std::string& line : statement) {
    const std::size_t name_end = line.find("\" = ");
    if (line.starts_with("  program: ") && name_end != std::string::npos) line.replace(name_end + 4, line.size(), body);
    if (line.starts_with("  domain: ") && domain) line = "  domain:  " + *domain;
  }
  return statement;
}

}  // namespace fpcert::cli
