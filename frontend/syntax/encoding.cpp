// Detects and converts encodings. iconv is of no use here: it loads its converters from shared libraries.
#include "frontend/syntax/encoding.hpp"

#include <algorithm>
#include <cstddef>

namespace fpcert::frontend {
namespace {

constexpr char32_t kByteOrderMark = 0xFEFF;
constexpr char32_t kReplacement = 0xFFFD;

struct Encoding {
  std::size_t width = 1;  // bytes in a code unit
  bool big_endian = false;
};

char32_t unit_at(std::string_view bytes, std::size_t at, Encoding encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.width; ++i) {
    unit = unit << 8 | static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)]);
  }
  return unit;
}

// Without a mark, a wide encoding shows in the zero bytes of the first character, which is ASCII in any source.
Encoding detect(std::string_view bytes) {
  for (const Encoding encoding : {Encoding{4, false}, Encoding{4, true}, Encoding{2, false}, Encoding{2, true}}) {
    if (bytes.size() < encoding.width) continue;
    const char32_t first = unit_at(bytes, 0, encoding);
    if (first == kByteOrderMark || (first > 0 && first < 0x80)) return encoding;
  }
  return {};
}

bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

char32_t take_wide(std::string_view bytes, std::size_t& at, Encoding encoding) {
  const auto complete = [&] { return at + encoding.width <= bytes.size(); };
  char32_t code = complete() ? unit_at(bytes, at, encoding) : kReplacement;
  at += encoding.width;
  if (code >> 10 == 0x36 && complete() && unit_at(bytes, at, encoding) >> 10 == 0x37) {
    code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(bytes, at, encoding) & 0x3FF);
    at += encoding.width;
  }
  return is_surrogate(code) || code > 0x10FFFF ? kReplacement : code;
}

char32_t take_narrow(std::string_view bytes, std::size_t& at) {
  const char32_t lead = unit_at(bytes, at++, {});
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || at + more > bytes.size()) return lead;
  char32_t code = lead & (0x3FU >> more);
  for (std::size_t i = 0; i < more; ++i) {
    const char32_t next = unit_at(bytes, at + i, {});
    if (next >> 6 != 2) return lead;
    code = code << 6 | (next & 0x3F);
  }
  if ((more == 2 && code < 0x800) || (more == 3 && code < 0x10000) || code > 0x10FFFF || is_surrogate(code))
    return lead;
  at += more;
  return code;
}

void append_utf8(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((more == 0 ? 0 : 0xFF80U >> more) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

}  // namespace

std::string decode(std::string bytes) {
  const Encoding encoding = detect(bytes);
  const auto plain = [](char byte) { return byte != '\r' && static_cast<unsigned char>(byte) < 0x80; };
  if (encoding.width == 1 && std::all_of(bytes.begin(), bytes.end(), plain)) return bytes;

  std::string text;
  text.reserve(bytes.size() / encoding.width);
  char32_t previous = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const char32_t code = encoding.width == 1 ? take_narrow(bytes, at) : take_wide(bytes, at, encoding);
    if (code != kByteOrderMark && !(code == '\n' && previous == '\r')) append_utf8(text, code == '\r' ? U'\n' : code);
    previous = code;
  }
  return text;
}

}  // namespace fpcert::frontend
