// Errs on the side of refusing: a compiler may inline across files, and move a sum past a branch or round a loop.
#include "frontend/c/contraction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Term;

// As with __attribute__((target("fma"))), or #pragma GCC target.
bool asks_for_fma(const Unit& unit) {
  const auto names_it = [](std::string_view text) {
    return text.find("fma") != std::string_view::npos || text.find("avx512") != std::string_view::npos;
  };
  const auto is_request = [&](std::string_view token) {
    return token[0] == '"' && names_it(token) && !unit.in_system_header(offset_in(unit.code(), token));
  };
  return std::ranges::any_of(tokens_of(unit.code()), is_request) ||
         std::ranges::any_of(unit.pragmas(), names_it, &Unit::Pragma::text);
}

// A processor that is not known here is taken to have the instruction.
bool target_has_fma(const Unit& unit) {
  const auto defined = [&unit](std::string_view name) { return unit.is_predefined(name); };
  if (defined("__FP_FAST_FMAF") || defined("__FP_FAST_FMA")) return true;
  if (defined("__x86_64__") || defined("__i386__")) {
    return defined("__FMA__") || defined("__FMA4__") || defined("__AVX512F__") || asks_for_fma(unit);
  }
  if (defined("__arm__")) return defined("__ARM_FEATURE_FMA") && defined("__ARM_FP");
  if (defined("__riscv")) return defined("__riscv_flen");
  return !defined("__AVR__") && !defined("__MSP430__");
}

bool may_contract(const Module* module) {
  const Contraction contraction = module->unit.flags().contraction;
  return contraction == Contraction::Allowed ||
         (contraction == Contraction::WhereTargetCan && target_has_fma(module->unit));
}

bool is_floating(const Term& term) { return term.format != translation::Format::Exact && !term.range; }

// The terms that may hold a product, unchanged but for its sign or its type.
std::set<TermId> products_among(const translation::Terms& terms, const std::vector<TermId>& ids) {
  std::set<TermId> products;
  const auto is_product = [&products](TermId id) { return products.contains(id); };
  for (std::size_t known = 0; known <= products.size();) {
    known = products.size() + 1;
    for (const TermId id : ids) {
      const Term& term = terms[id];
      const bool negates = term.is_operation("-") && term.operands.size() == 1;
      const bool passes = negates || term.kind != Term::Kind::Operation || is_listed(term.text, "cast if array ref");
      const bool inherits = std::ranges::any_of(term.operands, is_product) || (term.next && is_product(*term.next));
      if ((term.is_operation("*") && is_floating(term)) || (passes && inherits)) products.insert(id);
    }
  }
  return products;
}

// Even for a processor without fma, Clang rounds a * b + c only once if it can work the sum out while it compiles.
bool may_fuse_constants(const Module* module) {
  const Flags& flags = module->unit.flags();
  return flags.contraction == Contraction::WhereTargetCan && flags.family != Family::Gcc;
}

// The terms whose values no input flows into, though a test of the inputs may choose among them.
std::set<TermId> constants_among(const translation::Terms& terms, const std::vector<TermId>& ids) {
  std::set<TermId> constants;
  const auto is_constant = [&constants](TermId id) { return constants.contains(id); };
  for (const TermId id : ids) {
    const std::vector<TermId>& operands = terms[id].operands;
    const bool chooses = terms[id].is_operation("if") ? is_constant(operands[1]) || is_constant(operands[2]) : false;
    if (chooses || (!terms[id].is_input() && std::ranges::all_of(operands, is_constant))) constants.insert(id);
  }
  return constants;
}

// Then it makes no difference whether it is fused.
bool is_exact_product(const translation::Terms& terms, TermId id) {
  if (!terms[id].is_operation("*")) return false;
  const std::optional<mpq_class> left = terms.constant(terms[id].operands[0]),
                                 right = terms.constant(terms[id].operands[1]);
  return left && right && terms.constant(id) == *left * *right;
}

// The sums and differences that a product feeds.
std::vector<TermId> fusible_sums(const translation::Terms& terms, const std::vector<TermId>& ids, bool only_constants) {
  std::set<TermId> products = products_among(terms, ids);
  const std::set<TermId> constants = only_constants ? constants_among(terms, ids) : std::set(ids.begin(), ids.end());
  if (only_constants)
    std::erase_if(products, [&](TermId id) { return !constants.contains(id) || is_exact_product(terms, id); });
  std::vector<TermId> sums;
  std::ranges::copy_if(constants, std::back_inserter(sums), [&](TermId id) {
    const Term& term = terms[id];
    const bool adds = (term.is_operation("+") || term.is_operation("-")) && term.operands.size() == 2;
    return adds && (products.contains(term.operands[0]) || products.contains(term.operands[1]));
  });
  return sums;
}

}  // namespace

std::optional<Refusal> possible_contraction(const Machine& machine, TermId result, bool in_project_file,
                                            translation::Remarks& remarks) {
  const std::vector<const Module*>& files = machine.linked();
  const std::vector<TermId> ids = machine.terms.below(result);
  std::vector<TermId> sums = fusible_sums(machine.terms, ids, false);
  if (sums.empty()) return std::nullopt;
  if (!std::ranges::all_of(files, [](const Module* file) { return file->unit.flags().has_command; })) {
    remarks.assume("the build fuses no product into a sum (-ffp-contract=off)");
  }
  auto lax = std::ranges::find_if(files, may_contract);
  const bool only_constants = lax == files.end();
  if (only_constants) {
    lax = std::ranges::find_if(files, may_fuse_constants);
    if (lax == files.end()) return std::nullopt;
    remarks.assume("no caller passes constants for a product and its addend, which Clang would fuse as it compiles");
    sums = fusible_sums(machine.terms, ids, true);
    if (sums.empty()) return std::nullopt;
  }
  return Refusal(machine.terms[sums[0]].position,
                 fmt::format("the build of {} lets the compiler contract a product and this sum into an fma{}: build "
                             "with -ffp-contract=off, or make the claim hold either way with {}",
                             (*lax)->path, only_constants ? ", as Clang does with constants on any processor" : "",
                             in_project_file ? "contraction = \"any\" (as --contraction any)" : "--contraction any"));
}

}  // namespace fpcert::frontend::c
