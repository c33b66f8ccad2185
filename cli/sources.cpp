// Reads whole files, up to the size limit, and decodes or translates them.
#include "cli/sources.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "cli/record.hpp"
#include "cli/signals.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "frontend/syntax/encoding.hpp"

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
    if (std::ssize(bytes) > limit) throw frontend::past_limit({}, "the file is too large", "size", limit);
  }
  if (!file || std::ferror(file.get()) != 0) {
    const int error = errno;
    throw UsageError("cannot read " + path + ": " + std::generic_category().message(error));
  }
  return bytes;
}

}  // namespace

frontend::Limits generator_limits(const checker::Limits& limits) {
  return {limits.size, limits.nesting, limits.digits, limits.exponent, limits.unrolling, limits.work};
}

std::string read_fpcore(const std::string& path, const checker::Limits& limits) {
  return frontend::decode(read_bytes(path, limits.size));
}

bool is_c_source(const std::string& path) {
  return path.ends_with(".c") || path.ends_with(".h") || path.ends_with(".C") || path.ends_with(".H");
}

frontend::Source SourceLoader::load(const std::string& path) {
  if (!is_c_source(path)) return frontend::read_source(read_fpcore(path, limits_), generator_limits(limits_));
  tried_c_ = true;
  const WaitableChildren waitable;
  const bool failed_before = std::exchange(failed_, true);
  frontend::c::Translation translation = frontend::c::translate(
      {path, [this](const std::string& file) { return read_bytes(file, limits_.size); }, options_.flags, options_.pre,
       options_.names, options_.certified, options_.library_allowed, generator_limits(limits_)});
  failed_ = failed_before;
  skipped_.insert(skipped_.end(), translation.skipped.begin(), translation.skipped.end());
  functions_.insert(translation.functions.begin(), translation.functions.end());
  for (std::size_t i = 0; i < translation.objections.size(); ++i) {
    for (std::size_t j = 0; j < translation.objections[i].size(); ++j) {
      const std::string& objection = translation.objections[i][j];
      if (objection.empty() || !objections_.contains({i, j})) objections_[{i, j}] = objection;
    }
  }
  return std::move(translation.source);
}

void SourceLoader::finish() const {
  if (!tried_c_ && !options_.pre.empty()) throw UsageError("--pre is for C and for -e: in FPCore, write :pre");
  if (failed_) return;
  for (const std::string& pre : options_.pre) {
    const std::string function = frontend::c::label_of(pre);
    if (function.empty() || functions_.contains(function)) continue;
    throw UsageError("--pre: no function is named `" + function + "`");
  }
  for (const auto& entry : objections_) {
    if (!entry.second.empty()) throw UsageError(entry.second);
  }
}

std::vector<frontend::c::Skipped> SourceLoader::skipped() const {
  std::vector<frontend::c::Skipped> rest = skipped_;
  std::erase_if(rest, [this](const auto& one) { return !one.has_body && functions_.contains(one.function); });
  return rest;
}

void print_skipped(const frontend::c::Skipped& skipped, bool json) {
  const std::string message =
      place(skipped.file, skipped.position) + ": " + skipped.function + ": skipped: " + skipped.reason;
  if (json) {
    print_line(stdout, to_json({skipped.file, skipped.function, "skipped", "", message, std::nullopt}));
  } else {
    print_line(stderr, message);
  }
}

frontend::Source load_source(const std::string& path, const SourceOptions& options, const checker::Limits& limits) {
  SourceLoader loader(options, limits);
  frontend::Source source = loader.load(path);
  loader.finish();
  return source;
}

std::string audit_text(const frontend::Source& source) {
  if (!source.translated) return source.syntax.text;
  std::string text;
  for (const frontend::Program& program : source.programs) {
    if (!program.fault) text.append(source.syntax.spelling(program.item)) += '\n';
  }
  return text;
}

std::vector<std::string> certified_names(const std::vector<checker::Text>& certificates) {
  std::vector<std::string> names;
  for (const checker::Text& certificate : certificates) {
    const std::string& text = certificate.contents;
    const std::size_t begin = text.find('"', text.find(":name"));
    if (begin != std::string::npos) names.push_back(text.substr(begin + 1, text.find('"', begin + 1) - begin - 1));
  }
  return names;
}

std::vector<checker::Text> read_certificates(const std::string& path, const checker::Limits& limits) {
  std::vector<checker::Text> texts = checker::read_files(path, limits);
  for (checker::Text& text : texts) {
    // A file past the limit was not read to its end. Left as it is, the checker rejects it for its size.
    if (std::ssize(text.contents) <= limits.size) text.contents = frontend::decode(std::move(text.contents));
  }
  return texts;
}

}  // namespace fpcert::cli
