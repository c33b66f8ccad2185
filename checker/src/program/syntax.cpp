#include "program/syntax.hpp"

#include <charconv>

namespace fpcert::checker {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_bracket(char c) { return c == '(' || c == ')' || c == '[' || c == ']'; }

bool ends_word(char c) { return is_space(c) || is_bracket(c) || c == ';' || c == '"'; }

// The first place from `at` on that is neither a space nor in a comment.
Index skip_blanks(std::string_view text, Index at) {
  while (at < text.size() && (is_space(text[at]) || text[at] == ';')) {
    at = text[at] == ';' ? std::min(text.find_first_of("\r\n", at), text.size()) : at + 1;
  }
  return at;
}

// How the characters begin that no word may hold: U+0080 to U+00BF, U+061C, U+2000 to U+207F and U+FEFF. All those
// beyond ASCII that control a terminal or the direction of text are among them.
constexpr std::array kBarred{"\xC2", "\xD8\x9C", "\xE2\x80", "\xE2\x81", "\xEF\xBB\xBF"};

// Where the token that begins at `start` ends.
Index token_end(std::string_view text, Index start) {
  if (is_bracket(text[start])) return start + 1;
  if (text[start] == '"') {
    for (Index at = start + 1; at < text.size(); ++at) {
      if (text[at] == '"') return at + 1;
      if (text[at] == '\\') ++at;
    }
    throw Rejection("the file ends inside this string; it may have been cut off", start);
  }
  Index at = start;
  for (; at < text.size() && !ends_word(text[at]); ++at) {
    const auto is_here = [&](std::string_view begins) { return text.substr(at).starts_with(begins); };
    const bool barred = text[at] & 0x80 ? std::ranges::any_of(kBarred, is_here) : text[at] < '!' || text[at] > '~';
    if (barred) throw Rejection("only strings and comments may hold this character", at);
  }
  return at;
}

// The token at or after `at`, which then points past it; empty at the end of the text.
std::string_view next_token(std::string_view text, Index& at) {
  const Index start = skip_blanks(text, at);
  at = start == text.size() ? start : token_end(text, start);
  return text.substr(start, at - start);
}

// Removes from the front of `text` up to `most` characters of `allowed`.
std::string take(std::string_view& text, std::string_view allowed, Index most = kNone) {
  const std::string_view taken = text.substr(0, std::min(text.find_first_not_of(allowed), most));
  text.remove_prefix(taken.size());
  return std::string(taken);
}

std::optional<mpq_class> read_number(std::string_view text, const Limits& limits, Index offset) {
  constexpr std::string_view kDecimal = "0123456789", kHexadecimal = "0123456789abcdefABCDEF";
  const int sign = take(text, "+-", 1) == "-" ? -1 : 1;
  const bool hex = text.starts_with("0x") || text.starts_with("0X");
  if (hex) text.remove_prefix(2);
  const std::string whole = take(text, hex ? kHexadecimal : kDecimal);
  if (!hex && !whole.empty() && take(text, "/", 1) == "/") {
    const mpz_class denominator("0" + take(text, kDecimal), 10);
    if (denominator == 0 || !text.empty()) return std::nullopt;
    return mpq_class(sign * mpz_class(whole, 10)) / denominator;
  }
  const std::string fraction = take(text, ".", 1).empty() ? "" : take(text, hex ? kHexadecimal : kDecimal);
  Int exponent = 0;
  if (!take(text, hex ? "pP" : "eE", 1).empty()) {
    const bool negative = take(text, "+-", 1) == "-";
    const std::string digits = take(text, kDecimal);
    if (digits.empty()) return std::nullopt;
    for (const char digit : digits) {
      exponent = 10 * exponent + (digit - '0');
      within_limit(exponent, limits.exponent, "exponent", offset);
    }
    if (negative) exponent = -exponent;
  }
  if (!text.empty() || (whole.empty() && fraction.empty())) return std::nullopt;
  // Each digit after the point is a factor of 16 = 2^4, or of 10.
  const mpq_class mantissa(sign * mpz_class(whole + fraction, hex ? 16 : 10));
  if (hex) return scaled(mantissa, exponent - 4 * std::ssize(fraction));
  return exponent == std::ssize(fraction) ? mantissa : mantissa * power(10, exponent - std::ssize(fraction));
}

// Moves what follows `list` in `pending` to a place of just that size.
Items take_after(const Item* list, std::vector<const Item*>& pending, std::pmr::memory_resource& memory) {
  const auto count = static_cast<Index>(std::find(pending.rbegin(), pending.rend(), list) - pending.rbegin());
  const Item** place = std::pmr::polymorphic_allocator<const Item*>(&memory).allocate(count);
  std::ranges::copy(Items(pending).last(count), place);
  pending.resize(pending.size() - count);
  return {place, count};
}

}  // namespace

Syntax::Syntax(std::string_view text, Budget& budget) {
  within_limit(std::ssize(text), budget.limits.size, "size");
  // A long text earns more work, so that large programs pass; but not so much that memory could run out.
  budget.spent -= std::min(25 * std::ssize(text), budget.limits.work * 3 / 2);
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF") || text.substr(0, 2).find('\0') != kNone) {
    throw Rejection("this file is in UTF-16, which the checker does not read; save it as UTF-8", 0);
  }
  std::vector<Item*> open;  // each is in `top`, followed by its items so far
  Index at = text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  for (std::string_view token = next_token(text, at); !token.empty(); token = next_token(text, at)) {
    const Index start = at - token.size();
    budget.spend(10);
    if (token[0] != '"') within_limit(std::ssize(token), budget.limits.digits, "digits", start);
    if (token == ")" || token == "]") {
      const std::string_view opening = token == ")" ? "(" : "[";
      if (open.empty() || open.back()->text != opening) throw Rejection("unmatched bracket", start);
      open.back()->text = text.substr(open.back()->offset, at - open.back()->offset);
      open.back()->items = take_after(open.back(), top, lists);
      open.pop_back();
      continue;
    }
    Item& item = arena.emplace_back(Item{token, start, {}});
    top.push_back(&item);
    if (item.is_list()) open.push_back(&item);
    within_limit(std::ssize(open), budget.limits.nesting, "nesting", item.offset);
  }
  if (!open.empty()) open.back()->fail("the file ends before this bracket is closed; it may have been cut off");
}

bool Item::is_number() const {
  Index at = text[0] == '+' || text[0] == '-' ? 1 : 0;
  if (at < text.size() && text[at] == '.') ++at;
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

mpq_class Item::number(Budget& budget) const {
  const std::optional<mpq_class> value = is_number() ? read_number(text, budget.limits, offset) : std::nullopt;
  expect(value.has_value(), "a number");
  budget.spend(8 + text.size() + cost(*value));
  return *value;
}

Int Item::whole(Int least, Int most, std::string_view shape) const {
  Int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  expect(error == std::errc() && end == text.data() + text.size() && value >= least && value <= most, shape);
  return value;
}

std::string Item::unquoted() const {
  if (text[0] != '"') return std::string(text);
  std::string words;
  for (Index i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == '\\') ++i;
    words += text[i];
  }
  std::erase(words, '\r');
  return words;
}

std::string Item::canonical() const {
  std::string line;
  Index at = 0;
  for (std::string_view token = next_token(text, at); !token.empty(); token = next_token(text, at)) {
    if (token == "[") token = "(";
    if (token == "]") token = ")";
    if (!line.empty() && line.back() != '(' && token != ")") line += ' ';
    line += token;
  }
  return line;
}

std::string Item::excerpt(Index length) const {
  const std::string line = canonical();
  return printable(line.size() <= length ? line : line.substr(0, length) + " ...");
}

std::string printable(std::string_view text) {
  std::string safe(text);
  for (Index i = 0; i < safe.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte < ' ' || byte == 0x7F) safe[i] = ' ';
    const bool upper_control = i > 0 && text[i - 1] == '\xC2' && byte < 0xA0;  // U+0080 to U+009F
    if (upper_control) safe.replace(i - 1, 2, "  ");
  }
  return safe;
}

std::optional<mpq_class> number(std::string_view text) try {
  return read_number(text, Limits{}, kNone);
} catch (const Rejection&) {
  return std::nullopt;
}

}  // namespace fpcert::checker
