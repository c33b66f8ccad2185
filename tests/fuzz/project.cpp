// Fuzzes the reader of fpcert.toml, and the options that its settings give. Any bytes must be read or refused.
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>

#include "cli/gen.hpp"
#include "cli/options.hpp"
#include "cli/project/file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace cli = fpcert::cli;
  const std::string text(data, data + size);
  if (text.find("/*/") != std::string::npos) return 0;  // a pattern that may walk the whole file system
  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("fpcert-fuzz-" + std::to_string(getpid()) + ".toml");
  std::ofstream(path, std::ios::binary) << text;
  try {
    const cli::ProjectFile file = cli::read_project_file(path.string(), {});
    cli::GenRequest request;
    const auto apply = [&](const cli::Settings& settings) {
      for (const cli::Setting& setting : settings) {
        if (setting.key != "ranges") cli::apply_setting(setting.key, setting.value, request);
      }
    };
    apply(file.settings);
    for (const cli::FunctionTable& table : file.tables) apply(table.settings);
  } catch (const cli::UsageError&) {
    std::filesystem::remove(path);
    return 0;
  }
  std::filesystem::remove(path);
  return 0;
}
