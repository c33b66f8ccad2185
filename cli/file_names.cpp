// Names are first made safe one by one, and then told apart by a number.
#include "cli/file_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/crc.hpp>
#include <map>
#include <string_view>

#include "fpcert/checker.hpp"

namespace fpcert::cli {
namespace {

constexpr std::size_t kLongest = 100;

std::string folded(std::string text) {
  for (char& byte : text) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return text;
}

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

// By a character's first byte. Beyond ASCII, letters are kept; controls, spaces and symbols (C2, E2) are not.
bool is_kept(unsigned char first) {
  if (first >= 0x80) return first > 0xC2 && first != 0xE2;
  return (first >= '0' && first <= '9') || ((first | 0x20) >= 'a' && (first | 0x20) <= 'z') || first == '.' ||
         first == '-' || first == '+';
}

// Windows cannot check out a file with such a name, whatever its extension.
bool is_device(const std::string& stem) {
  constexpr std::array<std::string_view, 4> kDevices = {"con", "prn", "aux", "nul"};
  const std::string base = folded(stem.substr(0, stem.find('.')));
  if (base.size() == 4 && base[3] >= '0' && base[3] <= '9') return base.starts_with("com") || base.starts_with("lpt");
  return std::ranges::find(kDevices, base) != kDevices.end();
}

std::string safe(const std::string& name) {
  std::string stem;
  bool keeping = false;
  for (const char byte : name) {
    if (!is_continuation(byte)) keeping = is_kept(static_cast<unsigned char>(byte));
    if (keeping || !is_continuation(byte)) stem += keeping ? byte : '_';
  }
  if (stem.size() > kLongest) {
    std::size_t length = kLongest - 9;
    while (length > 0 && is_continuation(stem[length])) --length;
    boost::crc_32_type digest;
    digest.process_bytes(name.data(), name.size());
    stem = fmt::format("{}-{:08x}", stem.substr(0, length), digest.checksum());
  }
  const std::string dotted = stem;
  for (std::size_t at = 0; at < stem.size(); ++at) {
    const bool bad_dot =
        dotted[at] == '.' && (at == 0 || at + 1 == dotted.size() || dotted[at - 1] == '.' || dotted[at + 1] == '.' ||
                              checker::claim_kind(folded(dotted.substr(at + 1))));
    if (bad_dot || (at == 0 && stem[at] == '-')) stem[at] = '_';
  }
  return stem.empty() || is_device(stem) ? "_" + stem : stem;
}

}  // namespace

std::vector<std::string> file_stems(const std::vector<std::string>& names) {
  std::vector<std::string> wanted(names.size());
  std::ranges::transform(names, wanted.begin(), safe);
  std::vector<std::string> stems(names.size());
  std::map<std::string, int> taken;  // to the last number that was added to the stem
  for (const bool only_unchanged : {true, false}) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!stems[i].empty() || (only_unchanged && wanted[i] != names[i])) continue;
      if (taken.emplace(folded(wanted[i]), 1).second) stems[i] = wanted[i];
    }
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    while (stems[i].empty()) {
      const std::string numbered = fmt::format("{}-{}", wanted[i], ++taken[folded(wanted[i])]);
      if (taken.emplace(folded(numbered), 1).second) stems[i] = numbered;
    }
  }
  return stems;
}

}  // namespace fpcert::cli
