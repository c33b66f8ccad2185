#include "cli/project/json.hpp"

#include "cli/sources.hpp"
#include "cli/status.hpp"

namespace fpcert::cli {

Json json_in(const std::string& path, const checker::Limits& limits) try {
  return Json::parse(read_text(path, limits), nullptr, true, true);
} catch (const Json::exception& error) {
  throw UsageError(path + ": " + words_of(error));
} catch (const frontend::Refusal& refusal) {
  throw UsageError(path + ": " + refusal.what());
}

std::string words_of(const Json::exception& error) {
  const std::string words = error.what();
  return words.substr(words.find("] ") + 2);
}

}  // namespace fpcert::cli
