// JSON output. Every field is always present, as null if it has no value, except those of other kinds of claim.
#include "cli/record.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace fpcert::cli {
namespace {

// Empty for an accepted certificate.
const char* word_for(checker::Cause cause) {
  switch (cause) {
    case checker::Cause::None: return "";
    case checker::Cause::Invalid: break;
    case checker::Cause::Limit: return "limit";
    case checker::Cause::Unsafe: return "unsafe";
    case checker::Cause::Bound: return "bound";
    case checker::Cause::Witness: return "witness";
    case checker::Cause::Stale: return "stale";
    case checker::Cause::Requirement: return "requirement";
    case checker::Cause::Missing: return "missing";
  }
  return "invalid";
}

}  // namespace

std::string to_json(const Record& record) {
  using Json = nlohmann::ordered_json;
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json object = {{"file", record.file},     {"name", or_null(record.name)},
                 {"status", record.status}, {"certificate", or_null(record.certificate)},
                 {"abs_error", nullptr},    {"attained", nullptr},
                 {"leaves", nullptr}};
  if (record.figures) {
    const checker::Verdict& verdict = *record.figures;
    std::string field(checker::name_of(verdict.kind));
    std::ranges::replace(field, '-', '_');
    const std::string upper = checker::decimal(verdict.claimed.upper, true, verdict.digits);
    const std::string lower = checker::decimal(verdict.claimed.lower, false, verdict.digits);
    const bool is_range = verdict.kind == checker::ClaimKind::Range;
    object[field] = is_range ? Json::array({lower, upper}) : Json(upper);
    if (verdict.attained) object["attained"] = checker::decimal(*verdict.attained, false);
    object["leaves"] = verdict.leaves;
    for (const auto& [name, value] : verdict.qualifiers) object[name] = value;
    if (verdict.parts) {
      object["roundoff"] = checker::decimal(verdict.parts->first, true);
      object["approximation"] = checker::decimal(verdict.parts->second, true);
    }
    if (verdict.alike) object["alike"] = checker::decimal(*verdict.alike, true);
  }
  object["message"] = record.message;
  if (record.cause) object["cause"] = or_null(word_for(*record.cause));
  return object.dump(-1, ' ', true, Json::error_handler_t::replace);
}

}  // namespace fpcert::cli
