// Reads whole files, up to the size limit, and decodes or translates them.
#include "cli/sources.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "cli/project/database.hpp"
#include "cli/record.hpp"
#include "cli/signals.hpp"
#include "cli/status.hpp"
#include "cli/steps.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/language.hpp"
#include "frontend/c/linker.hpp"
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

frontend::c::FileReader reader(const checker::Limits& limits) {
  return [size = limits.size](const std::string& file) { return read_bytes(file, size); };
}

}  // namespace

frontend::Limits generator_limits(const checker::Limits& limits) {
  return {limits.size, limits.nesting, limits.digits, limits.exponent, limits.unrolling, limits.work, limits.degree};
}

std::string read_text(const std::string& path, const checker::Limits& limits) {
  return frontend::decode(read_bytes(path, limits.size));
}

bool is_c_source(const std::string& path) {
  return path.ends_with(".c") || path.ends_with(".h") || path.ends_with(".C") || path.ends_with(".H") ||
         frontend::c::is_cxx_file(path);
}

SourceLoader::SourceLoader(SourceOptions options, const checker::Limits& limits,
                           const std::vector<std::string>& sources)
    : options_(std::move(options)),
      limits_(limits),
      compilers_(
          std::make_shared<Compilers>(options_.query_drivers, options_.database ? options_.answers : "", limits)),
      linker_(std::make_shared<frontend::c::Linker>(frontend::c::Reading{
          reader(limits), options_.flags, generator_limits(limits),
          [compilers = compilers_](const frontend::c::Question& question) { return compilers->answer(question); }})) {
  if (!options_.database && (options_.only_command || !options_.query_drivers.empty())) {
    throw UsageError(std::string(options_.only_command ? "--only-command" : "--query-driver") +
                     " is about the commands of compile_commands.json: give -p with its folder");
  }
  Database database = options_.database ? read_database(*options_.database, limits) : Database();
  if (options_.only_command) keep_commands_with(*options_.only_command, database);
  std::map<std::string, frontend::c::Compilation> commands;
  for (const frontend::c::Compilation& file : database.files) commands[identity_of(file.path)] = file;
  std::set<std::string> named;
  for (const std::string& path : sources) {
    if (!is_c_source(path) || !named.insert(identity_of(path)).second) continue;
    frontend::c::Compilation compilation;
    if (commands.contains(identity_of(path))) {
      compilation = commands[identity_of(path)];
    } else if (std::error_code ignored; options_.database && std::filesystem::exists(path, ignored)) {
      compilation.commands[0].fault =
          database.path + " has no command for this file: configure the build again, in this tree";
    }
    compilation.path = path;
    linker_->add(std::move(compilation), true);
  }
  for (auto& [identity, compilation] : commands) {
    if (!named.contains(identity)) linker_->add(std::move(compilation), false);
  }
}

frontend::Source SourceLoader::load(const std::string& path, const SourceOptions& options) {
  if (!is_c_source(path)) return frontend::read_source(read_text(path, limits_), generator_limits(limits_));
  tried_c_ = true;
  const WaitableChildren waitable;
  const bool failed_before = std::exchange(failed_, true);
  frontend::c::Translation translation =
      frontend::c::translate({.path = path,
                              .read = reader(limits_),
                              .flags = options_.flags,
                              .preconditions = options.pre,
                              .names = options.names,
                              .certified = options.certified,
                              .library_allowed = options.library_allowed,
                              .limits = generator_limits(limits_),
                              .contraction_allowed = options.contraction_allowed,
                              .linker = linker_.get(),
                              .whole_project = options_.database || options_.in_project_file,
                              .in_project_file = options_.in_project_file,
                              .declined = options.declined,
                              .observer = options.observer,
                              .specs = options.specs,
                              .run = options.run,
                              .required_too = options.required_too});
  failed_ = failed_before;
  skipped_.insert(skipped_.end(), translation.skipped.begin(), translation.skipped.end());
  if (!options_.in_project_file && left_out_files_.insert(path).second)
    std::ranges::move(translation.left_out, std::back_inserter(left_out_));
  functions_.insert(translation.functions.begin(), translation.functions.end());
  lenders_.merge(translation.other_files);
  missing_ranges_.merge(translation.missing_ranges);
  std::vector<std::string> given = options.pre;
  for (const std::string& condition : options.run.initial) given.push_back("--initial " + condition);
  for (const std::string& name : options.run.fixed) given.push_back("--fixed " + name);
  for (std::size_t i = 0; i < translation.objections.size(); ++i) {
    for (std::size_t j = 0; j < translation.objections[i].size(); ++j) {
      const auto& objection = translation.objections[i][j];
      if (!objection || !objections_.contains({given[i], j})) objections_[{given[i], j}] = objection;
    }
  }
  return std::move(translation.source);
}

void SourceLoader::finish() const {
  if (!tried_c_ && !options_.pre.empty()) throw UsageError("--pre is for C and for -e: in FPCore, write :pre");
  if (!tried_c_ && !options_.specs.given.empty())
    throw UsageError("--spec is for C and for -e: in FPCore, write :spec");
  if (failed_) return;
  for (const std::string& spec : options_.specs.given) {
    const std::string label = frontend::infix::SpecOption(spec).label, function = label.substr(0, label.find('.'));
    if (label.empty() || functions_.contains(function)) continue;
    throw UsageError("--spec: no function is named `" + function + "`");
  }
  check_run_options(options_.run, tried_c_, functions_);
  for (const std::string& pre : options_.pre) {
    const std::string function = frontend::c::label_of(pre);
    if (function.empty() || functions_.contains(function)) continue;
    throw UsageError("--pre: no function is named `" + function + "`");
  }
  for (const auto& entry : objections_) {
    if (entry.second) throw frontend::infix::OptionMistake(*entry.second);
  }
  for (const frontend::c::Skipped& function : left_out_) print_skipped(function, false);
  if (!options_.query_drivers.empty() && !compilers_->has_asked()) {
    print_line(stderr,
               "note: no compiler of these sources is installed here at a path that --query-driver matches, so none "
               "was asked");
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
  SourceLoader loader(options, limits, {path});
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
