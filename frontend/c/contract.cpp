// Cuts comments into clauses. What a clause means is for precondition.cpp.
#include "frontend/c/contract.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/infix/expression.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::c {
namespace {

using Tokens = std::vector<std::string_view>;
using Words = std::vector<std::string>;

// Replaces macros as C does, but for # and ##.
class Expander {
 public:
  Expander(const Unit& unit, std::size_t offset) : unit_(unit), offset_(offset) {}

  // Takes the token at `next`, with its arguments if it is a macro that has some.
  std::string take(const Tokens& tokens, std::size_t& next) {
    std::string name(tokens[next++]);
    std::optional<std::string> body = active_.contains(name) ? std::nullopt : unit_.macro(name, offset_);
    if (body && body->starts_with('(') && (next == tokens.size() || tokens[next] != "(")) body.reset();
    if (!body) return name;
    if (++depth_ > 100 || (size_ += body->size()) > 1'000'000) throw std::length_error("its expansion is too large");
    const std::string text = body->starts_with('(') ? substitute(*body, arguments(tokens, next)) : *body;
    active_.insert(name);
    std::string result = " " + all(text) + " ";
    active_.erase(name);
    --depth_;
    return result;
  }

 private:
  std::string all(std::string_view text) {
    const Tokens tokens = tokens_of(text);
    std::string result;
    for (std::size_t next = 0; next < tokens.size();) {
      if (next > 0 && tokens[next - 1].end() != tokens[next].begin()) result += ' ';
      result += take(tokens, next);
    }
    if ((size_ += result.size()) > 1'000'000) throw std::length_error("its expansion is too large");
    return result;
  }

  Words arguments(const Tokens& tokens, std::size_t& next) {
    Words found;
    const char* begin = tokens[next++].end();
    for (int depth = 1; depth > 0; ++next) {
      if (next == tokens.size()) throw std::length_error("its arguments lack their `)`");
      depth += tokens[next] == "(" ? 1 : tokens[next] == ")" ? -1 : 0;
      if (depth > 1 || (depth == 1 && tokens[next] != ",")) continue;
      found.push_back(all({begin, tokens[next].begin()}));
      begin = tokens[next].end();
    }
    return found;
  }

  static std::string substitute(std::string_view body, const Words& values) {
    const std::size_t close = body.find(')');
    Tokens names = tokens_of(body.substr(1, close - 1));
    std::erase(names, ",");
    if (std::max<std::size_t>(names.size(), 1) != values.size()) throw std::length_error("it has other parameters");
    std::string text;
    const char* copied = body.data() + close + 1;
    for (const std::string_view token : tokens_of(body.substr(close + 1))) {
      const auto name = std::ranges::find(names, token);
      if (name == names.end()) continue;
      text.append(copied, token.begin()).append(" " + values[static_cast<std::size_t>(name - names.begin())] + " ");
      copied = token.end();
    }
    return text.append(copied, body.end());
  }

  const Unit& unit_;
  std::size_t offset_, size_ = 0;
  int depth_ = 0;
  std::set<std::string> active_;
};

bool is_name(std::string_view token) { return token[0] == '_' || (token[0] > '@' && token[0] != '\\'); }

// Blanks what ACSL ignores, every @ and // comments, and spells its three commonest symbols in ASCII.
std::string acsl_text(std::string text) {
  std::ranges::replace(text, '@', ' ');
  for (std::size_t at = 0; (at = text.find("//", at)) != std::string::npos;) {
    for (; at < text.size() && text[at] != '\n'; ++at) text[at] = ' ';
  }
  for (const auto& [symbol, ascii] : std::map<std::string, std::string>{{"≤", "<= "}, {"≥", ">= "}, {"∧", "&& "}}) {
    for (std::size_t at = 0; (at = text.find(symbol, at)) != std::string::npos;) text.replace(at, 3, ascii);
  }
  return text;
}

void add_clauses(const Unit& unit, const Remark& comment, Contract& contract) {
  const std::string text = acsl_text(comment.text);
  const Tokens tokens = tokens_of(text);
  bool in_behavior = false;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const bool begins_clause = i == 0 || tokens[i - 1] == ";" || tokens[i - 1] == ":" || tokens[i - 1] == "check" ||
                               tokens[i - 1] == "admit" || tokens[i - 1] == "}";
    in_behavior |= begins_clause && tokens[i] == "behavior";
    if (!begins_clause || tokens[i] != "requires") continue;
    const std::size_t keyword = offset_in(text, tokens[i]);
    while (i + 2 < tokens.size() && tokens[i + 2] == ":" && (is_name(tokens[i + 1]) || tokens[i + 1][0] == '"')) i += 2;
    const std::size_t begin = offset_in(text, tokens[i]) + tokens[i].size();
    // A quantifier has a semicolon of its own.
    for (int semicolons = 1; semicolons > 0;) {
      if (++i == tokens.size()) throw refusal_in(unit, comment, keyword, "this clause lacks its `;`");
      const bool binds = tokens[i] == "forall" || tokens[i] == "exists" || tokens[i] == "let" || tokens[i] == "lambda";
      semicolons += tokens[i] == ";" ? -1 : binds && tokens[i - 1] == "\\" ? 1 : 0;
    }
    const std::string clause = text.substr(begin, offset_in(text, tokens[i]) - begin);
    const bool beyond_grammar =
        std::ranges::any_of(Words{"\\exists", "\\let", "\\lambda", "<==>", "\\in "},
                            [&](const auto& word) { return clause.find(word) != std::string::npos; });
    (in_behavior || beyond_grammar ? contract.unused : contract.preconditions)
        .push_back({comment.declaration, comment.offset + begin, clause});
  }
}

// The lines of a comment that begin, after any decoration, with "fpcert-".
std::vector<Remark> directions_in(const Remark& comment) {
  std::vector<Remark> found;
  const std::string& text = comment.text;
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t\n*/!@", at)) != std::string::npos;) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    if (text.compare(at, 14, "fpcert-require") == 0 || text.compare(at, 11, "fpcert-skip") == 0) {
      found.push_back({comment.declaration, comment.offset + at, text.substr(at, end - at)});
    }
    at = end;
  }
  return found;
}

// "s->x[2]" becomes "s.x.2".
std::string output_name(std::string_view path) {
  std::string name;
  for (const char c : path) {
    if (std::string_view("*]> \t\\").find(c) == std::string_view::npos) name += c == '[' || c == '-' ? '.' : c;
  }
  return name;
}

Requirement requirement_in(const Unit& unit, const Remark& line, const Limits& limits) {
  Words words;
  for (std::size_t at = 0, end = 0; (at = line.text.find_first_not_of(" \t", end)) != std::string::npos;) {
    end = line.text.find_first_of(" \t", at);
    words.push_back(line.text.substr(at, end - at));
  }
  static const std::set<std::string> kKinds{"", "-abs-error", "-rel-error", "-ulp-error", "-range"};
  const bool shaped = words[0].starts_with("fpcert-require") && kKinds.contains(words[0].substr(14)) &&
                      (words.size() == 2 || (words.size() == 4 && words[2] == "for"));
  const Position place = refusal_in(unit, line, 0, "").position();
  if (!shaped || read_number(words[1], limits, place).value_or(-1) < 0) {
    throw refusal_in(unit, line, 0,
                     "write `fpcert-require BOUND`, `fpcert-require BOUND for OUTPUT` or `fpcert-skip` "
                     "on a line of its own; -rel-error, -ulp-error or -range may follow `require`");
  }
  return {line, ":" + words[0], words[1], words.size() == 4 ? output_name(words[3]) : ""};
}

std::vector<Remark> comments_before(const Unit& unit, const Node& declaration) {
  const Text& text = unit.text_of(unit.file_at(declaration.place));
  std::vector<Remark> found;
  for (const auto [begin, end] : text.comments_before(declaration.name, unit.position_in_file(declaration.place))) {
    found.push_back({&declaration, begin, text.original.substr(begin, end - begin)});
  }
  return found;
}

}  // namespace

Expansion expand_macros(const Unit& unit, std::size_t offset, const std::string& text) {
  Expansion result;
  Expander expander(unit, offset);
  const Tokens tokens = tokens_of(text);
  std::size_t copied = 0;
  const auto copy_to = [&](std::size_t end) {
    for (; copied < end; ++copied) {
      result.text += text[copied];
      result.origins.push_back(copied);
    }
  };
  for (std::size_t next = 0; next < tokens.size();) {
    const std::string_view token = tokens[next];
    const std::size_t at = offset_in(text, token);
    if (token == "\\") ++next;  // ACSL's own names are not macros
    if (next == tokens.size()) break;
    try {
      const std::string replacement = token == "\\" ? std::string(tokens[next++]) : expander.take(tokens, next);
      if (token == "\\" || replacement == token) continue;
      copy_to(at);
      result.text += replacement;
      result.origins.resize(result.text.size(), at);
      result.changed = true;
      copied = offset_in(text, tokens[next - 1]) + tokens[next - 1].size();
    } catch (const std::length_error& error) {
      throw infix::Mistake(at, fmt::format("the macro `{}` cannot be expanded: {}", token, error.what()));
    }
  }
  copy_to(text.size());
  result.origins.push_back(text.size());
  return result;
}

Refusal refusal_in(const Unit& unit, const Remark& remark, std::size_t offset, const std::string& message) {
  const std::size_t place = remark.declaration->place;
  const Position position = unit.text_of(unit.file_at(place)).position(remark.offset + offset);
  if (unit.in_main_file(place)) return {position, message};
  return {unit.position(place),
          fmt::format("in {}:{}:{}: {}", unit.file_at(place), position.line, position.column, message)};
}

Contract contract_of(const Unit& unit, const std::vector<const Node*>& declarations, const Limits& limits) {
  Contract contract;
  for (const Node* declaration : declarations) {
    // Consecutive //@ lines are one annotation, so all are joined, with spaces for what lies between them.
    Remark annotation{declaration, 0, ""};
    for (const Remark& comment : comments_before(unit, *declaration)) {
      for (const Remark& line : directions_in(comment)) {
        if (tokens_of(line.text) == Tokens{"fpcert", "-", "skip"}) {
          contract.skipped = true;
        } else {
          contract.requirements.push_back(requirement_in(unit, line, limits));
        }
      }
      // Doxygen groups are written @{ and @}.
      if (!comment.text.starts_with('@') || comment.text.starts_with("@{") || comment.text.starts_with("@}")) continue;
      if (annotation.text.empty()) annotation.offset = comment.offset;
      annotation.text.resize(comment.offset - annotation.offset, '\n');
      annotation.text += comment.text;
    }
    add_clauses(unit, annotation, contract);
  }
  return contract;
}

void require_no_stray_comment(const Unit& unit, const std::vector<const Node*>& declarations) {
  std::set<std::size_t> attached;
  for (const Node* declaration : declarations) {
    if (!unit.in_main_file(declaration->place)) continue;
    for (const Remark& comment : comments_before(unit, *declaration)) attached.insert(comment.offset);
  }
  const Text& text = unit.main_text();
  for (const auto [begin, end] : text.comments) {
    const std::vector<Remark> lines = directions_in({nullptr, begin, text.original.substr(begin, end - begin)});
    if (lines.empty() || attached.contains(begin)) continue;
    // It may stand before a function that an #if leaves out.
    const std::size_t next = text.code.find_first_not_of(" \t\n", end);
    if (next != std::string::npos && text.code[next] != '#' && !unit.has_code_on(text.position(next).line)) continue;
    throw Refusal(text.position(lines[0].offset), "this comment applies to nothing: put it just before its function");
  }
}

}  // namespace fpcert::frontend::c
