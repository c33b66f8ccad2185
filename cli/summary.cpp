#include "cli/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cli/requirement.hpp"
#include "cli/terminal.hpp"

namespace fpcert::cli {
namespace {

constexpr std::size_t kFewestRows = 4;
using Cells = std::array<std::string, 7>;

Cells cells_of(const SummaryRow& row) {
  Cells cells{printable(row.name), "-", "-", "-", row.required ? required_text(*row.required) : "-", "-", row.status};
  if (!row.figures) return cells;
  const checker::Verdict& verdict = *row.figures;
  cells[1] = checker::name_of(verdict.kind);
  for (const auto& [name, value] : verdict.qualifiers) cells[1] += ", " + name + " " + printable(value.substr(0, 20));
  cells[2] = checker::decimal(verdict.claimed.upper, true, verdict.digits);
  if (verdict.kind == checker::ClaimKind::Range) {
    cells[2] = fmt::format("[{}, {}]", checker::decimal(verdict.claimed.lower, false, verdict.digits), cells[2]);
  }
  if (verdict.attained) cells[3] = checker::decimal(*verdict.attained, false);
  if (row.required) cells[5] = margin_of(verdict, *row.required);
  return cells;
}

}  // namespace

std::string margin_of(const checker::Verdict& verdict, const mpq_class& required) {
  const mpq_class size = std::max<mpq_class>(abs(verdict.claimed.lower), abs(verdict.claimed.upper));
  if (size == 0 || required >= 1000 * size) return ">1000x";
  const long hundredths = mpz_class(100 * std::max<mpq_class>(required, 0) / size).get_si();
  return fmt::format("{}.{:02}x", hundredths / 100, hundredths % 100);
}

void print_summary(const std::vector<SummaryRow>& rows) {
  if (rows.size() < kFewestRows) return;
  std::vector<Cells> table{{"program", "claim", "bound", "attained", "required", "margin", "status"}};
  std::ranges::transform(rows, std::back_inserter(table), cells_of);
  std::array<std::size_t, std::tuple_size_v<Cells>> widths{};
  for (const Cells& cells : table) {
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
  }
  print_line(stdout, "");
  for (const Cells& cells : table) {
    std::string line;
    for (std::size_t i = 0; i + 1 < cells.size(); ++i)
      line += cells[i] + std::string(widths[i] + 2 - cells[i].size(), ' ');
    print_line(stdout, line + cells.back());
  }
}

}  // namespace fpcert::cli
