// Fuzzes the reader of fpcert.toml, and the options that its settings give. Any bytes must be read or refused.
#include <cstddef>
#include <cstdint>
#include <string>

#include "cli/gen.hpp"
#include "cli/options.hpp"
#include "cli/project/file.hpp"
#include "tests/support/scratch.hpp"

namespace {

// The reader refuses a source that does not exist, so the seeds' sources are there, and are empty.
struct Folder : fpcert::tests::Scratch {
  Folder() {
    for (const char* name : {"motor.c", "limits.c", "calibration.c", "a.fpcore"}) write(std::string("in/") + name, "");
  }
};

// The reader looks its sources up. Without a slash, plain or escaped, none leads out of the scratch folder.
bool may_hold_a_slash(const std::string& text) {
  return text.find('/') != text.npos || text.find("002f") != text.npos || text.find("002F") != text.npos;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace cli = fpcert::cli;
  static Folder folder;
  const std::string text(data, data + size);
  if (may_hold_a_slash(text)) return 0;
  try {
    const cli::ProjectFile file = cli::read_project_file(folder.write("in/fpcert.toml", text), {});
    const auto applied = [](const cli::Settings& settings, cli::GenRequest request) {
      for (const cli::Setting& setting : settings) {
        if (setting.key != "ranges") cli::apply_setting(setting.key, setting.value, request);
      }
      return request;
    };
    const cli::GenRequest top = applied(file.settings, {});
    for (const cli::FunctionTable& table : file.tables) {
      const cli::GenRequest request = applied(table.settings, top);
      cli::validate(request);
      for (const cli::Settings& also : table.also) cli::validate(applied(also, request));
    }
  } catch (const cli::UsageError&) {
    return 0;
  }
  return 0;
}
