// All that the programs ask of the operating system beyond C++ and POSIX.
#pragma once

#include <array>
#include <filesystem>
#include <string>

namespace fpcert::platform {

// How many threads this process can run at once.
int available_cores();

// The file of the running program, which was started by this name. Empty if it cannot be found.
std::filesystem::path own_executable(const std::string& started_as);

// The descriptor of an empty file that vanishes when it is closed, or -1 with errno set.
int nameless_file(bool inherited);

// The ends to read and to write, which no child inherits, or both -1 with errno set.
std::array<int, 2> private_pipe();

}  // namespace fpcert::platform
