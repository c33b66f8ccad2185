// fpcert-check: the checker alone.
#include <cstdio>
#include <span>
#include <stdexcept>
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

#include "fpcert/checker.hpp"

namespace {

using namespace fpcert::checker;

constexpr const char* kUsage =
    "usage: fpcert-check PATH... [--source FILE]... [--claim KIND] [--require BOUND] [--limit NAME=COUNT]...\n"
    "  PATH    a certificate, or a folder of them\n"
    "  FILE    FPCore programs, which must match the certificates one for one\n"
    "  KIND    abs-error, rel-error, ulp-error or range\n"
    "  NAME    size, nesting, digits, exponent, degree, unrolling or work\n"
    "Exits with 0 if everything holds, 1 if not, and 2 for wrong usage or a file that cannot be read.\n";

// Only for speed: a heap on huge pages takes far fewer faults. The block is freed at once; the advice stays.
void prefer_huge_pages() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  mallopt(M_MMAP_MAX, 0), mallopt(M_TRIM_THRESHOLD, -1), mallopt(M_MXFAST, 0);
  void* block = std::aligned_alloc(4096, 1 << 30);
  if (block != nullptr) madvise(block, 1 << 30, MADV_HUGEPAGE);
  std::free(block);
#endif
}

int run(std::span<char*> words) {
  Audit request;
  std::vector<std::string> paths, sources;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string word = words[i], option = word.substr(0, word.find('='));
    if (word == "--help" || word == "-h") return std::fputs(kUsage, stdout) < 0 ? 2 : 0;
    if (word == "--version") return std::puts("fpcert-check " FPCERT_VERSION) < 0 ? 2 : 0;
    if (!word.starts_with('-')) paths.push_back(word);
    if (!word.starts_with('-')) continue;
    const std::string value = option != word ? word.substr(option.size() + 1) : ++i < words.size() ? words[i] : "";
    if (option == "--source") sources.push_back(value);
    const bool valid = (option == "--source" && !value.empty()) || (option == "--limit" && request.limits.set(value)) ||
                       (option == "--claim" && !request.claim && (request.claim = claim_kind(value))) ||
                       (option == "--require" && !request.require && (request.require = number(value)));
    if (!valid) throw std::runtime_error("cannot use " + option + " " += value + "\n" + kUsage);
  }
  if (paths.empty()) throw std::runtime_error(std::string("no certificate given\n") + kUsage);

  std::vector<Finding> findings;
  for (const std::string& path : paths) {
    std::vector<Text> texts = read_files(path, request.limits);
    if (texts.empty()) findings.emplace_back(Finding{path, {}}).verdict.message = "this folder holds no certificate";
    for (Text& text : texts) request.certificates.push_back(std::move(text));
  }
  for (const std::string& path : sources) {
    const bool in_c = path.ends_with(".c") || path.ends_with(".h");
    if (in_c) throw std::runtime_error("--source reads FPCore only; for C, use `fpcert check`");
    const std::vector<Text> texts = read_files(path, request.limits);
    if (texts.size() != 1 || texts[0].name != path) throw std::runtime_error("--source needs a file, not a folder");
    request.sources.push_back(texts[0]);
  }
  for (Finding& finding : audit(request)) findings.push_back(std::move(finding));
  int status = 0;
  for (const Finding& finding : findings) {
    if (!finding.verdict.accepted) status = 1;
    std::fputs((describe(finding) + "\n").c_str(), finding.verdict.accepted ? stdout : stderr);
  }
  return status;
}

}  // namespace

int main(int count, char** words) try {
  prefer_huge_pages();
  return run({words, static_cast<std::size_t>(count)});
} catch (const std::exception& failure) {
  std::fprintf(stderr, "fpcert-check: %s\n", failure.what());
  return 2;
}
