// Reads whole files, up to the size limit, and decodes them.
#include "cli/sources.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "cli/status.hpp"
#include "generator/syntax/encoding.hpp"

namespace fpcert::cli {
namespace {

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

std::string read_bytes(const std::string& path, std::int64_t limit) {
  const std::unique_ptr<std::FILE, Closer> file(std::fopen(path.c_str(), "rbe"));
  std::string bytes;
  std::array<char, 8192> block{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (std::ssize(bytes) > limit) throw generator::past_limit({}, "the file is too large", "size", limit);
  }
  if (!file || std::ferror(file.get()) != 0) {
    const int error = errno;
    throw UsageError("cannot read " + path + ": " + std::generic_category().message(error));
  }
  return bytes;
}

}  // namespace

generator::Limits generator_limits(const checker::Limits& limits) {
  return {limits.size, limits.nesting, limits.digits, limits.exponent, limits.unrolling, limits.work};
}

std::string read_fpcore(const std::string& path, const checker::Limits& limits) {
  return generator::decode(read_bytes(path, limits.size));
}

std::vector<checker::Text> read_certificates(const std::string& path, const checker::Limits& limits) {
  std::vector<checker::Text> texts = checker::read_files(path, limits);
  for (checker::Text& text : texts) {
    // A file past the limit was not read to its end. Left as it is, the checker rejects it for its size.
    if (std::ssize(text.contents) <= limits.size) text.contents = generator::decode(std::move(text.contents));
  }
  return texts;
}

}  // namespace fpcert::cli
