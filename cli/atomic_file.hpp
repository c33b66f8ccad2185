// Writing a file so that nobody ever sees a part of it.
#pragma once

#include <filesystem>
#include <string_view>

namespace fpcert::cli {

// Creates the folders that `file` needs. Whatever goes wrong, `file` keeps its old contents or has all of the new.
// A file that already has these contents is left alone, and false is returned. Throws std::runtime_error.
bool write_atomically(const std::filesystem::path& file, std::string_view contents);

}  // namespace fpcert::cli
