// The table that ends a run with many results.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct SummaryRow {
  std::string name;
  std::string status;
  std::optional<checker::Verdict> figures;  // unset if no bound was proved
  std::optional<mpq_class> required;
};

// Prints nothing if there are only a few rows.
void print_summary(const std::vector<SummaryRow>& rows);

// How many times the bound goes into the requirement, rounded down: "7.8x". Under 1, the requirement is not met.
std::string margin_of(const checker::Verdict& verdict, const mpq_class& required);

}  // namespace fpcert::cli
