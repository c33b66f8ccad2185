// The certificates in accept/ and reject/. One that is to be rejected begins with a comment that holds the message.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "fpcert/checker.hpp"

namespace fpcert::tests {

inline std::vector<checker::Text> fixtures(const std::string& folder) {
  std::vector<checker::Text> texts = checker::read_files(FPCERT_SOURCE_DIR "/tests/checker/" + folder, {});
  for (checker::Text& text : texts) text.name = folder + "/" + std::filesystem::path(text.name).filename().string();
  return texts;
}

}  // namespace fpcert::tests
