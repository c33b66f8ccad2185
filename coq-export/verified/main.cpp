// fpcert-verified: the Coq library's checker as a program.
#include <cstdio>
#include <span>
#include <stdexcept>

#include "coq-export/verified/opinion.hpp"
#include "fpcert/parts.hpp"
#include "fpcert/version.hpp"

namespace {

using namespace fpcert::checker;

constexpr const char* kUsage =
    "usage: fpcert-verified PATH... [--limit NAME=COUNT]... [--help] [--version]\n"
    "  PATH    a certificate, or a folder of them\n"
    "  NAME    size, nesting, digits, exponent, degree, unrolling or work\n"
    "Checks each proof with the checker of fpcert's Coq library, as a second opinion beside fpcert-check.\n"
    "Exits with 0 if every certificate is verified, 1 if one is rejected or cannot be decided, and 2 for wrong usage\n"
    "or a file that cannot be read.\n";

void print(const std::string& text, std::FILE* stream) {
  if (std::fputs(text.c_str(), stream) < 0 || std::fflush(stream) != 0)
    throw std::runtime_error("cannot write the output");
}

// Prints the verdict, and says whether the certificate is verified.
bool judge(const Text& text, const Limits& limits) {
  const auto [verdict, decided] = fpcert::verified::opinion_on(text.contents, limits);
  const std::string words =
      decided ? describe({text.name, verdict}) : printable(text.name) + ": cannot decide: " + verdict.message;
  print(words + "\n", verdict.accepted ? stdout : stderr);
  return verdict.accepted;
}

int execute(const std::vector<std::string>& paths, const Limits& limits) {
  int status = 0;
  std::vector<Text> certificates;
  for (const std::string& path : paths) {
    std::vector<Text> texts = read_files(path, limits);
    if (texts.empty()) {
      print(describe(lacking(path, "this folder holds no certificate")) + "\n", stderr);
      status = 1;
    }
    for (Text& text : texts) certificates.push_back(std::move(text));
  }
  for (const Text& text : certificates) {
    if (!judge(text, limits)) status = 1;
  }
  return status;
}

int run(std::span<char*> words) {
  constexpr std::string_view kLimit = "--limit=";
  std::vector<std::string> paths;
  Limits limits;
  for (std::size_t i = 1; i < words.size(); ++i) {
    std::string word = words[i];
    if (word == "--help" || word == "-h" || word == "--version") {
      print(word == "--version" ? std::string("fpcert-verified ") + version() + "\n" : kUsage, stdout);
      return 0;
    }
    if (word == "--limit" && i + 1 < words.size()) word = std::string(kLimit) + words[++i];
    if (!word.starts_with('-')) {
      paths.push_back(word);
    } else if (!word.starts_with(kLimit) || !limits.set(word.substr(kLimit.size()))) {
      throw std::runtime_error("cannot use " + printable(word) + "\n" + kUsage);
    }
  }
  if (paths.empty()) throw std::runtime_error(std::string("no certificate given\n") + kUsage);
  return execute(paths, limits);
}

}  // namespace

int main(int count, char** words) try {
  return run({words, static_cast<std::size_t>(count)});
} catch (const std::exception& failure) {
  std::fprintf(stderr, "fpcert-verified: %s\n", failure.what());
  return 2;
}
