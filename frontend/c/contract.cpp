// Cuts comments into clauses. What a clause means is for precondition.cpp and specification.cpp.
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

// Replaces macros as C does, but for the operator #.
class Expander {
 public:
  Expander(const Unit& unit, std::size_t offset) : unit_(unit), offset_(offset) {}

  // Takes the token at `next`, with its arguments if it is a macro that has some.
  std::string take(const Tokens& tokens, std::size_t& next) {
    std::string name(tokens[next++]);
    if (unit_.is_uncertain(name)) throw std::length_error("a pop_macro that a macro spells may have changed it");
    std::optional<std::string> body = active_.contains(name) ? std::nullopt : unit_.macro(name, offset_);
    if (body && body->starts_with('(') && (next == tokens.size() || tokens[next] != "(")) body.reset();
    if (!body) return name;
    if (++depth_ > 100 || (size_ += body->size()) > 1'000'000) throw std::length_error("its expansion is too large");
    const std::string text = body->starts_with('(') ? substitute(*body, arguments(tokens, next)) : pasted(*body);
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
      found.emplace_back(begin, tokens[next].begin());
      begin = tokens[next].end();
    }
    return found;
  }

  // Joins what stands on the two sides of each ##.
  static std::string pasted(std::string text) {
    for (std::size_t at = 0; (at = text.find("##")) != std::string::npos;) {
      const std::size_t begin = at == 0 ? 0 : text.find_last_not_of(" \t\n", at - 1) + 1;
      text.erase(begin, text.find_first_not_of(" \t\n", at + 2) - begin);
    }
    return text;
  }

  std::string substitute(std::string_view body, Words values) {
    const std::size_t close = body.find(')');
    const std::string_view parameters = body.substr(1, close - 1);
    Tokens names = tokens_of(parameters);
    std::erase_if(names, [](std::string_view token) { return !is_name(token); });
    if (parameters == "..." || parameters.ends_with(",...")) names.emplace_back("__VA_ARGS__");
    while (parameters.ends_with("...") && values.size() > names.size()) {
      values[values.size() - 2] += "," + values.back();
      values.pop_back();
    }
    if (std::max<std::size_t>(names.size(), 1) != values.size()) throw std::length_error("it has other parameters");
    std::string text;
    const char* copied = body.data() + close + 1;
    const Tokens tokens = tokens_of(body.substr(close + 1));
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto name = std::ranges::find(names, tokens[i]);
      if (name == names.end()) continue;
      const std::string& value = values[static_cast<std::size_t>(name - names.begin())];
      const bool is_pasted = (i > 0 && tokens[i - 1] == "#") || (i + 1 < tokens.size() && tokens[i + 1] == "#");
      if (is_pasted && tokens_of(value).empty()) throw std::length_error("it pastes an empty argument");
      text.append(copied, tokens[i].begin()).append(" " + (is_pasted ? value : all(value)) + " ");
      copied = tokens[i].end();
    }
    return pasted(text.append(copied, body.end()));
  }

  const Unit& unit_;
  std::size_t offset_, size_ = 0;
  int depth_ = 0;
  std::set<std::string> active_;
};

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

struct Clause {
  Remark remark;
  std::size_t keyword;  // its offset in the comment
  bool in_behavior, ended;
};

// The clauses that begin with this keyword, without it and their labels.
std::vector<Clause> clauses_in(const Remark& comment, std::string_view wanted) {
  const std::string text = acsl_text(comment.text);
  const Tokens tokens = tokens_of(text);
  std::vector<Clause> clauses;
  bool in_behavior = false;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const bool begins_clause = i == 0 || tokens[i - 1] == ";" || tokens[i - 1] == ":" || tokens[i - 1] == "check" ||
                               tokens[i - 1] == "admit" || tokens[i - 1] == "}";
    in_behavior |= begins_clause && tokens[i] == "behavior";
    if (!begins_clause || tokens[i] != wanted) continue;
    const std::size_t keyword = offset_in(text, tokens[i]);
    while (i + 2 < tokens.size() && tokens[i + 2] == ":" && (is_name(tokens[i + 1]) || tokens[i + 1][0] == '"')) i += 2;
    const std::size_t begin = offset_in(text, tokens[i]) + tokens[i].size();
    // A quantifier has a semicolon of its own.
    for (int semicolons = 1; semicolons > 0 && ++i < tokens.size();) {
      const bool binds = tokens[i] == "forall" || tokens[i] == "exists" || tokens[i] == "let" || tokens[i] == "lambda";
      semicolons += tokens[i] == ";" ? -1 : binds && tokens[i - 1] == "\\" ? 1 : 0;
    }
    const bool ended = i < tokens.size();
    const std::size_t end = ended ? offset_in(text, tokens[i]) : text.size();
    const Remark remark{comment.annotation, comment.offset + begin, text.substr(begin, end - begin)};
    clauses.push_back({remark, keyword, in_behavior, ended});
  }
  return clauses;
}

// A compiler does not see what a merge has left in a comment.
void require_merged(const Unit& unit, const Annotation& annotation) {
  const Text& text = unit.text_of(unit.file_at(annotation.comments->offset));
  for (const Comment& comment : annotation.comments->all) {
    for (const std::string_view line :
         lines_in(std::string_view(text.original).substr(comment.begin, comment.end - comment.begin))) {
      if (!is_listed(line.substr(0, line.find(' ')), "<<<<<<< >>>>>>>")) continue;
      throw refusal_in(unit, {annotation, offset_in(text.original, line), ""}, 0,
                       "a merge has left its conflict markers in this contract: resolve the conflict");
    }
  }
}

// The keyword is read only where a clause can begin.
void note_unread_clauses(const Unit& unit, const Remark& comment, const std::vector<Clause>& clauses,
                         Contract& contract) {
  const std::string text = acsl_text(comment.text);
  for (const std::string_view token : tokens_of(text)) {
    if (token != "requires" || std::ranges::count(clauses, offset_in(text, token), &Clause::keyword) > 0) continue;
    const Refusal place = refusal_in(unit, comment, offset_in(text, token), "");
    contract.notes.push_back(
        fmt::format("{}the `requires` on line {} is not read, since no `;` ends what stands before it", place.what(),
                    place.position().line));
  }
}

void add_clauses(const Unit& unit, const Remark& comment, Contract& contract) {
  const std::vector<Clause> clauses = clauses_in(comment, "requires");
  note_unread_clauses(unit, comment, clauses, contract);
  for (const Clause& clause : clauses) {
    if (!clause.ended) throw refusal_in(unit, comment, clause.keyword, "this clause lacks its `;`");
    const bool beyond_grammar =
        std::ranges::any_of(Words{"\\exists", "\\let", "\\lambda", "<==>", "\\in "},
                            [&](const auto& word) { return clause.remark.text.find(word) != std::string::npos; });
    (clause.in_behavior || beyond_grammar ? contract.unused : contract.preconditions).push_back(clause.remark);
  }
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
  const std::string output = words.size() == 4 ? words[3] : "";
  const bool through_pointer =
      output.starts_with('*') || output.starts_with("result->") || output.starts_with("result[");
  return {unit.file_at(line.annotation.comments->offset),
          refusal_in(unit, line, 0, ""),
          ":" + words[0],
          words[1],
          output_name(output),
          through_pointer};
}

// Its author may have meant the code that it follows. ACSL is in doubt only after a prototype.
void require_not_trailing(const Unit& unit, const Annotation& annotation) {
  if (annotation.comments->offset > annotation.declaration->begin) return;
  const Text& text = unit.text_of(unit.file_at(annotation.comments->offset));
  const Comment& comment = annotation.comments->all[0];
  const Tokens code = text.code_trailed_by(comment);
  const bool after_prototype = code.size() > 2 && code.end()[-2] == ")" && code.back() == ";";
  if (code.empty() || (!after_prototype && text.directions_in(comment).empty())) return;
  throw refusal_in(unit, {annotation, comment.begin, ""}, 0,
                   "this comment ends a line of code, but would apply to the next function: put it on a line of its "
                   "own, before the one that it is for");
}

void add_directions(const Unit& unit, const Annotation& annotation, const Limits& limits, Contract& contract) {
  const Text& text = unit.text_of(unit.file_at(annotation.comments->offset));
  for (const Comment& comment : annotation.comments->all) {
    for (const auto [begin, end] : text.directions_in(comment)) {
      const Remark line{annotation, begin, text.original.substr(begin, end - begin)};
      if (tokens_of(line.text) == Tokens{"fpcert", "-", "skip"}) {
        contract.skipped = true;
      } else {
        contract.requirements.push_back(requirement_in(unit, line, limits));
      }
    }
  }
}

// Consecutive //@ lines are one contract, so all are joined, with blanks for what lies between them.
Remark joined_acsl(const Unit& unit, const Annotation& annotation) {
  const Text& text = unit.text_of(unit.file_at(annotation.comments->offset));
  Remark joined{annotation, annotation.comments->all[0].begin, ""};
  for (const Comment& comment : annotation.comments->all) {
    joined.text.resize(comment.begin - joined.offset, '\n');
    joined.text += text.acsl_in(comment);
  }
  return joined;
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

std::vector<Postcondition> postconditions_of(const Unit& unit, const std::vector<Annotation>& annotations) {
  std::vector<Postcondition> found;
  for (const Annotation& annotation : annotations) {
    for (const Clause& clause : clauses_in(joined_acsl(unit, annotation), "ensures")) {
      found.push_back({clause.remark, clause.in_behavior});
    }
  }
  return found;
}

Refusal refusal_in(const Unit& unit, const Remark& remark, std::size_t offset, const std::string& message) {
  const std::size_t place = remark.annotation.comments->offset;
  return unit.refusal(unit.file_at(place), remark.offset + offset, unit.position(place), message);
}

Contract contract_of(const Unit& unit, const std::vector<Annotation>& annotations, const Limits& limits) {
  Contract contract;
  for (const Annotation& annotation : annotations) {
    require_merged(unit, annotation);
    require_not_trailing(unit, annotation);
    add_directions(unit, annotation, limits, contract);
    add_clauses(unit, joined_acsl(unit, annotation), contract);
  }
  if (contract.skipped && !contract.requirements.empty()) {
    throw contract.requirements[0].refusal(
        "nothing would check this bound, since the function is skipped: remove one of the two comments");
  }
  return contract;
}

}  // namespace fpcert::frontend::c
