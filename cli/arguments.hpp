// From a command line to the subcommand that it asks for.
#pragma once

namespace fpcert::cli {

// Returns the exit code.
int run(int argc, const char* const* argv);

}  // namespace fpcert::cli
