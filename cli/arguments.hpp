// From a command line to the subcommand that it asks for.
#pragma once

#include <string>
#include <vector>

namespace fpcert::cli {

struct GenRequest;

// Returns the exit code.
int run(int argc, const char* const* argv);

// The options of gen that say what to prove and how, without their dashes. Each is a key of the project file too.
std::vector<std::string> setting_names();
// Does what `--KEY VALUE` would. Throws a UsageError for a value that is not acceptable.
void apply_setting(const std::string& key, const std::string& value, GenRequest& request);

}  // namespace fpcert::cli
