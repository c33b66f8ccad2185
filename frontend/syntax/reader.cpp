// Spirit X3 recognises tokens and numbers. Brackets go on an explicit stack, so depth costs no call stack.
#include "frontend/syntax/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/spirit/home/x3.hpp>
#include <charconv>
#include <limits>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::frontend {
namespace {

namespace x3 = boost::spirit::x3;

// X3's own character classes are not defined for the bytes of UTF-8, so each class is a predicate.
template <typename Predicate>
struct ByteParser : x3::char_parser<ByteParser<Predicate>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <typename Context>
  [[nodiscard]] bool test(char byte, const Context& /*context*/) const {
    return Predicate{}(static_cast<unsigned char>(byte));
  }
};

template <typename Predicate>
constexpr auto byte_where(Predicate /*predicate*/) {
  return ByteParser<Predicate>{};
}

template <char... Bytes>
constexpr auto kOneOf = byte_where([](int byte) { return ((byte == Bytes) || ...); });

constexpr auto kAny = byte_where([](int /*byte*/) { return true; });
constexpr auto kVisible = byte_where([](int byte) { return byte > ' ' && byte != 0x7F; });
constexpr auto kDigit = byte_where([](int byte) { return byte >= '0' && byte <= '9'; });
constexpr auto kHexDigit = kDigit | byte_where([](int byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'f'; });

constexpr auto kQuote = kOneOf<'"'>;
constexpr auto kBackslash = kOneOf<'\\'>;
constexpr auto kSemicolon = kOneOf<';'>;
constexpr auto kZero = kOneOf<'0'>;

constexpr auto kComment = kSemicolon >> *(kAny - kOneOf<'\n'>);
constexpr auto kBlank = *(kOneOf<' ', '\n', '\t', '\r', '\f', '\v'> | kComment);
constexpr auto kString = kQuote >> *((kBackslash >> kAny) | (kAny - kQuote)) >> kQuote;
constexpr auto kWord = +(kVisible - kOneOf<'(', ')', '[', ']', '"', ';'>);
constexpr auto kSign = -kOneOf<'+', '-'>;

// The parts of a number as written.
struct Numeral {
  bool hexadecimal = false;
  std::string_view whole, fraction, exponent, denominator;
};

std::optional<Numeral> split_number(std::string_view word) {
  Numeral parts;
  const char* at = word.data();
  const char* const end = at + word.size();
  const auto take = [&](const auto& parser) { return x3::parse(at, end, parser); };
  const auto keep = [&](const auto& parser, std::string_view& part) {
    const char* const begin = at;
    const bool found = take(parser);
    part = {begin, at};
    return found;
  };
  const auto positional = [&](const auto& digit, const auto& exponent_mark) {
    keep(*digit, parts.whole);
    if (take(kOneOf<'.'>)) keep(*digit, parts.fraction);
    if (parts.whole.empty() && parts.fraction.empty()) return false;
    return !take(exponent_mark) || keep(kSign >> +kDigit, parts.exponent);
  };

  take(kSign);
  parts.hexadecimal = take(kZero >> kOneOf<'x', 'X'>);
  bool found = false;
  if (parts.hexadecimal) {
    found = positional(kHexDigit, kOneOf<'p', 'P'>);
  } else if (take(&(+kDigit >> kOneOf<'/'>))) {
    found = keep(+kDigit, parts.whole) && take(kAny) && keep(*kZero >> +kDigit, parts.denominator);
  } else {
    found = positional(kDigit, kOneOf<'e', 'E'>);
  }
  return found && at == end ? std::optional(parts) : std::nullopt;
}

// The exponent as written. Refuses a number past a limit, before any arithmetic is done on it.
std::int64_t admitted_exponent(std::string_view word, const Numeral& parts, const Limits& limits, Position position) {
  if (std::ssize(word) > limits.digits) throw past_limit(position, "this number is too long", "digits", limits.digits);
  const std::string_view digits = parts.exponent.substr(parts.exponent.starts_with('+') ? 1 : 0);
  std::int32_t exponent = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
  if (parsed.ec == std::errc::result_out_of_range || exponent > limits.exponent || exponent < -limits.exponent) {
    throw past_limit(position, "this number's exponent is too large", "exponent", limits.exponent);
  }
  return exponent;
}

// The character that begins here, in valid UTF-8.
unsigned character_at(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead;
  unsigned code = lead & (lead < 0xE0 ? 0x1FU : lead < 0xF0 ? 0x0FU : 0x07U);
  for (std::size_t i = 1; i < text.size() && (text[i] & 0xC0) == 0x80; ++i) {
    code = code << 6 | (static_cast<unsigned>(text[i]) & 0x3FU);
  }
  return code;
}

// The blocks of scripts, without controls, marks of direction, blanks, and the signs that look like those of ASCII.
bool is_in_a_script(unsigned code) {
  constexpr auto kBlocks = std::to_array<std::pair<unsigned, unsigned>>({{0xC0, 0xD6},
                                                                         {0xD8, 0xF6},
                                                                         {0xF8, 0x34E},
                                                                         {0x350, 0x61B},
                                                                         {0x61D, 0x115E},
                                                                         {0x1161, 0x167F},
                                                                         {0x1681, 0x180A},
                                                                         {0x1810, 0x1FFF},
                                                                         {0x2080, 0x218F},
                                                                         {0x2C00, 0x2DFF},
                                                                         {0x3005, 0x3007},
                                                                         {0x3040, 0x3163},
                                                                         {0x3165, 0xD7FF},
                                                                         {0xF900, 0xFDFF},
                                                                         {0x10000, 0x1D7FF},
                                                                         {0x1E000, 0x1EFFF},
                                                                         {0x20000, 0x3FFFF}});
  return std::ranges::any_of(kBlocks,
                             [code](const auto& block) { return block.first <= code && code <= block.second; });
}

class Reader {
 public:
  Reader(Syntax& syntax, const Limits& limits)
      : syntax_(syntax), limits_(limits), at_(syntax.text.data()), end_(at_ + syntax.text.size()), counted_(at_) {}

  void read() {
    while (x3::parse(at_, end_, kBlank) && at_ != end_) {
      count_up_to_here();
      if (*at_ == ')' || *at_ == ']') {
        close();
      } else {
        add_item();
      }
    }
    if (!open_.empty()) {
      const Item& list = syntax_[open_.back().list];
      throw Refusal(list.position,
                    fmt::format("this `{}` is never closed: add the missing `{}`", opener(list), closer(list)));
    }
    syntax_.top = std::move(pending_);
  }

 private:
  struct Open {
    ItemId list;
    std::size_t first;  // where its members begin in pending_
  };

  [[nodiscard]] std::uint32_t offset() const { return static_cast<std::uint32_t>(at_ - syntax_.text.data()); }
  [[nodiscard]] char opener(const Item& list) const { return syntax_.text[list.begin]; }
  [[nodiscard]] char closer(const Item& list) const { return opener(list) == '(' ? ')' : ']'; }

  // Columns count characters, so the continuation bytes of UTF-8 are passed over.
  void count_up_to_here() {
    for (; counted_ != at_; ++counted_) {
      if (*counted_ == '\n') {
        position_ = {position_.line + 1, 1};
      } else if ((*counted_ & 0xC0) != 0x80) {
        ++position_.column;
      }
    }
  }

  void add_item() {
    const auto id = static_cast<ItemId>(syntax_.items.size());
    pending_.push_back(id);
    Item item{.position = position_, .begin = offset(), .after = id + 1};
    if (x3::parse(at_, end_, kOneOf<'(', '['>)) {
      if (std::ssize(open_) >= limits_.nesting) {
        throw past_limit(position_, "brackets are nested too deeply", "nesting", limits_.nesting);
      }
      open_.push_back({id, pending_.size()});
    } else {
      item.kind = take_atom();
    }
    item.end = offset();
    syntax_.items.push_back(item);
  }

  ItemKind take_atom() {
    const char* const begin = at_;
    if (*at_ == '"') {
      if (!x3::parse(at_, end_, kString)) throw Refusal(position_, "this string is never closed: add the missing `\"`");
      return ItemKind::String;
    }
    if (!x3::parse(at_, end_, kWord)) throw stray_character();
    const std::string_view word(begin, at_);
    for (std::size_t i = 0; i < word.size(); ++i) {
      if ((word[i] & 0xC0) != 0xC0 || is_in_a_script(character_at(word.substr(i)))) continue;
      at_ = begin + i;
      count_up_to_here();
      throw stray_character();
    }
    const std::optional<Numeral> parts = split_number(word);
    if (!parts) return ItemKind::Symbol;
    admitted_exponent(word, *parts, limits_, position_);
    return ItemKind::Number;
  }

  [[nodiscard]] Refusal stray_character() const {
    return {position_, fmt::format("the character U+{:04X} may stand only in a comment or a string: "
                                   "retype it in ASCII, or remove it",
                                   character_at({at_, end_}))};
  }

  void close() {
    if (open_.empty()) throw Refusal(position_, fmt::format("this `{}` closes nothing: remove it", *at_));
    const auto [id, first] = open_.back();
    open_.pop_back();
    Item& list = syntax_.items[static_cast<std::size_t>(id)];
    if (*at_ != closer(list)) {
      throw Refusal(position_, fmt::format("this `{}` does not match the `{}` at {}:{}: write `{}`", *at_, opener(list),
                                           list.position.line, list.position.column, closer(list)));
    }
    ++at_;
    list.end = offset();
    list.first = static_cast<std::uint32_t>(syntax_.members.size());
    list.count = static_cast<std::uint32_t>(pending_.size() - first);
    list.after = static_cast<ItemId>(syntax_.items.size());
    syntax_.members.insert(syntax_.members.end(), pending_.end() - list.count, pending_.end());
    pending_.resize(first);
  }

  Syntax& syntax_;
  const Limits& limits_;
  const char* at_;
  const char* end_;
  const char* counted_;  // position_ is where this points
  Position position_{1, 1};
  std::vector<Open> open_;
  std::vector<ItemId> pending_;  // the members so far of each open list, after the top-level items
};

}  // namespace

Syntax read_syntax(std::string text, const Limits& limits) {
  if (std::ssize(text) >= std::numeric_limits<ItemId>::max()) throw Refusal({}, "the file has 2 GB or more: split it");
  if (std::ssize(text) > limits.size) throw past_limit({}, "the file is too large", "size", limits.size);
  Syntax syntax;
  syntax.text = std::move(text);
  syntax.items.reserve(syntax.text.size() / 4);
  Reader(syntax, limits).read();
  return syntax;
}

std::optional<mpq_class> read_number(std::string_view word, const Limits& limits, Position position) {
  const std::optional<Numeral> parts = split_number(word);
  if (!parts) return std::nullopt;
  const std::int64_t exponent = admitted_exponent(word, *parts, limits, position);
  mpq_class value(mpz_class(std::string(parts->whole).append(parts->fraction), parts->hexadecimal ? 16 : 10));
  const std::int64_t scale = exponent - std::ssize(parts->fraction) * (parts->hexadecimal ? 4 : 1);
  if (scale != 0) value *= power_of(parts->hexadecimal ? 2 : 10, scale);
  if (!parts->denominator.empty()) value /= mpz_class(std::string(parts->denominator), 10);
  if (word.starts_with('-')) value = -value;
  return value;
}

std::string string_value(std::string_view spelling) {
  std::string value;
  for (std::size_t i = 1; i + 1 < spelling.size(); ++i) {
    if (spelling[i] == '\\') ++i;
    value += spelling[i];
  }
  return value;
}

std::string string_spelling(std::string_view value) {
  std::string spelling = "\"";
  for (const char byte : value) {
    if (byte == '"' || byte == '\\') spelling += '\\';
    spelling += byte;
  }
  return spelling + '"';
}

}  // namespace fpcert::frontend
