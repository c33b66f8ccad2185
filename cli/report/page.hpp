// The report as one HTML page, with no script and no outside resource. The same findings give the same bytes.
#pragma once

#include <string>
#include <vector>

#include "cli/report/estimates.hpp"
#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct Entry {
  checker::Finding finding;
  bool is_certificate = false;  // if not, the finding is about a source or a folder
  Illustration illustration;    // empty unless the certificate is accepted
  std::optional<mpq_class> required = {};
};

struct Page {
  std::string version;
  std::vector<std::string> sources;
  std::vector<std::string> conditions;  // sentences: what else was required or trusted
  std::vector<Entry> entries;
};

std::string html_of(const Page& page);

}  // namespace fpcert::cli
