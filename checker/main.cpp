// fpcert-check: the checker alone.
#include <cstdio>
#include <span>
#include <stdexcept>

#include "fpcert/checker.hpp"
#include "fpcert/version.hpp"

namespace {

using namespace fpcert::checker;

constexpr const char* kUsage =
    "usage: fpcert-check PATH... [--source FILE]... [--claim KIND] [--require BOUND] [--limit NAME=COUNT]...\n"
    "                    [--against spec] [--contraction any] [--modulo P] [--steps N|forever]\n"
    "  PATH    a certificate, or a folder of them\n"
    "  FILE    FPCore programs, which must match the certificates one for one\n"
    "  KIND    abs-error, rel-error, ulp-error or range\n"
    "  NAME    size, nesting, digits, exponent, degree, unrolling or work\n"
    "Exits with 0 if everything holds, 1 if not, and 2 for wrong usage or a failure to read or write.\n";

struct Command {
  Audit request;
  std::vector<std::string> paths, sources;
};

// False if the option is unknown or repeated, or its value is not valid.
bool set_option(Command& command, const std::string& option, const std::string& value) {
  Audit& request = command.request;
  if (option == "--limit") return request.limits.set(value);
  if (option == "--source") {
    command.sources.push_back(value);
    return !value.empty();
  }
  if (option == "--claim" && !request.claim) {
    request.claim = claim_kind(value);
    return request.claim.has_value();
  }
  if (option == "--require" && !request.require) {
    request.require = number(value);
    return request.require.has_value();
  }
  const bool qualifies =
      option == "--against" || option == "--contraction" || option == "--modulo" || option == "--steps";
  return qualifies && request.qualifiers.emplace(option.substr(2), value).second;
}

Text read_source(const std::string& path, const Limits& limits) {
  const bool in_c = path.ends_with(".c") || path.ends_with(".h");
  if (in_c) throw std::runtime_error("--source reads FPCore only; for C, use `fpcert check`");
  const std::vector<Text> texts = read_files(path, limits);
  if (texts.size() != 1 || texts[0].name != path) throw std::runtime_error("--source needs a file, not a folder");
  return texts[0];
}

// Prints the findings, and gives the exit code.
int execute(Command& command) {
  Audit& request = command.request;
  std::vector<Finding> findings;
  for (const std::string& path : command.paths) {
    std::vector<Text> texts = read_files(path, request.limits);
    if (texts.empty()) findings.push_back(lacking(path, "this folder holds no certificate"));
    for (Text& text : texts) request.certificates.push_back(std::move(text));
  }
  for (const std::string& path : command.sources) request.sources.push_back(read_source(path, request.limits));
  for (Finding& finding : audit(request)) findings.push_back(std::move(finding));
  int status = 0;
  for (const Finding& finding : findings) {
    if (!finding.verdict.accepted) status = 1;
    std::fputs((describe(finding) + "\n").c_str(), finding.verdict.accepted ? stdout : stderr);
  }
  return status;
}

int run(std::span<char*> words) {
  Command command;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string word = words[i];
    if (word == "--help" || word == "-h") {
      std::fputs(kUsage, stdout);
      return 0;
    }
    if (word == "--version") {
      std::printf("fpcert-check %s\n", version());
      return 0;
    }
    if (!word.starts_with('-')) {
      command.paths.push_back(word);
      continue;
    }
    // --option=value, or --option value
    const std::string option = word.substr(0, word.find('='));
    std::string value;
    if (option != word) value = word.substr(option.size() + 1);
    if (option == word && i + 1 < words.size()) value = words[++i];
    const std::string given = value.empty() ? option : option + " " += value;
    if (!set_option(command, option, value)) throw std::runtime_error("cannot use " + given + "\n" + kUsage);
  }
  if (command.paths.empty()) throw std::runtime_error(std::string("no certificate given\n") + kUsage);
  return execute(command);
}

}  // namespace

int main(int count, char** words) try {
  const int status = run({words, static_cast<std::size_t>(count)});
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw std::runtime_error("cannot write to standard output");
  return status;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "fpcert-check: %s\n", failure.what());
  return 2;
}
