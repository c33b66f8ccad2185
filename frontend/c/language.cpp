#include "frontend/c/language.hpp"

#include <algorithm>
#include <filesystem>

#include "frontend/c/text.hpp"

namespace fpcert::frontend::c {

bool is_cxx_file(const std::string& path) {
  return is_listed(std::filesystem::path(path).extension().string(), ".cpp .cc .cxx .c++ .hpp .hh .hxx .ino .C .CPP");
}

bool looks_like_cxx(std::string_view line) {
  const std::vector<std::string_view> tokens = tokens_of(line);
  const auto is_keyword = [](std::string_view token) {
    return is_listed(token, "class namespace template using constexpr static_cast reinterpret_cast operator");
  };
  const auto holds = [line](std::string_view text) { return line.find(text) != std::string_view::npos; };
  const bool bare_header = holds("include") && holds("<") && !holds(".");
  return std::ranges::any_of(tokens, is_keyword) || holds("std::") || holds("extern \"C\"") || bare_header;
}

}  // namespace fpcert::frontend::c
