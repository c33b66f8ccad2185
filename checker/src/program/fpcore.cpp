#include "program/fpcore.hpp"

namespace fpcert::checker {
namespace {

// Bits of exponent, and bits in all.
const std::map<std::string_view, std::pair<Int, Int>> kFormats{{"binary16", {5, 16}},  {"bfloat16", {8, 16}},
                                                               {"binary32", {8, 32}},  {"binary64", {11, 64}},
                                                               {"binary80", {15, 79}}, {"binary128", {15, 128}}};
constexpr std::array kRoundings{"nearestEven", "nearestAway", "toPositive", "toNegative", "toZero"};

// The forms that bind names, with the places of their lists of bindings.
const std::map<std::string_view, std::set<Index>> kBinders{{"let", {1}},    {"let*", {1}},      {"while", {2}},
                                                           {"while*", {2}}, {"for", {1, 2}},    {"for*", {1, 2}},
                                                           {"tensor", {1}}, {"tensor*", {1, 2}}};

Context format(std::pair<Int, Int> widths, Rounding rounding) {
  const auto [exponent_bits, bits] = widths;
  const auto precision = static_cast<std::int32_t>(bits - exponent_bits);
  const std::int32_t emin = 2 - (1 << (exponent_bits - 1));
  return {precision, emin - precision + 1, rounding};
}

Index first_property(const Item& item) {
  item.expect(item.head() == "FPCore" && item.items.size() > 2, "(FPCore (ARGUMENT...) PROPERTY... BODY)");
  return item[1].is_symbol() ? 3 : 2;
}

}  // namespace

Annotated::Annotated(const Item& whole, Index first) : body(whole.items.back()) {
  whole.expect(whole.items.size() > first && (whole.items.size() - first) % 2 == 1, "properties, then one expression");
  for (Index i = first; i + 1 < whole.items.size(); i += 2) {
    const std::string_view key = whole[i].text;
    whole[i].expect(key[0] == ':', "a property such as :pre");
    const bool fresh = all.emplace(key, &whole[i + 1]).second;
    const bool meaningful = key == ":name" || key == ":pre" || key == ":precision" || key == ":round";
    if (!fresh && (meaningful || key.starts_with(":fpcert-"))) whole[i].fail(std::string(key) + " is given twice");
  }
  name = value(":name");
  pre = value(":pre");
  precision = value(":precision");
  round = value(":round");
}

Context Annotated::context(Context outer, int version) const {
  if (round != nullptr) {
    const auto* found = std::ranges::find(kRoundings, round->text);
    round->expect(found != kRoundings.end(), "a known rounding mode");
    outer.rounding = static_cast<Rounding>(found - kRoundings.begin());
  }
  if (precision == nullptr) return outer;
  if (precision->text == "real") return {0, 0, outer.rounding};
  if (precision->text == "integer" && version >= 2) return {53, 0, outer.rounding};
  if (kFormats.contains(precision->text)) return format(kFormats.at(precision->text), outer.rounding);
  precision->expect(precision->head() == "float" && precision->items.size() == 3, "a known format");
  const Int exponent_bits = (*precision)[1].whole(2, 16, "from 2 to 16 bits of exponent");
  const Int bits = (*precision)[2].whole(exponent_bits + 2, exponent_bits + 200, "from 2 to 200 bits of precision");
  return format({exponent_bits, bits}, outer.rounding);
}

std::string name_of(const Context& context) {
  if (context.exact()) return "real";
  const Int exponent_bits = bit_length(Wide{context.emax()}) + 1;
  const Int bits = exponent_bits + context.precision;
  std::string name = "(float " + std::to_string(exponent_bits) + " " + std::to_string(bits) + ")";
  for (const auto& [known, widths] : kFormats) {
    if (widths == std::pair(exponent_bits, bits)) name = known;
  }
  return (context.integer() ? "integer" : name) + " " + kRoundings.at(static_cast<Index>(context.rounding));
}

Program::Program(const Item& item)
    : Annotated(item, first_property(item)), whole(&item), arguments(&item[first_property(item) - 1]) {
  if (item[1].is_symbol()) identifier = item[1].text;
  arguments->expect(arguments->is_list(), "a list of arguments");
}

std::string Program::title() const {
  return name == nullptr || name->text[0] != '"' ? std::string(identifier) : name->unquoted();
}

std::string Program::fingerprint() const {
  std::string text(identifier);
  for (const Item* part : {arguments, pre, precision, round, body, state, initial, always})
    text += "\n" + (part ? part->canonical() : "");
  return text + "\n" + title();
}

std::set<Call> Program::calls() const {
  std::set<Call> found;
  std::vector<const Item*> pending{body, pre, initial, always};
  std::erase(pending, nullptr);
  const auto visit_operands = [&](const Item& list) {
    for (Index i = 1; i < list.items.size(); ++i) pending.push_back(&list[i]);
  };
  for (const Item* update : state != nullptr ? state->items : Items()) visit_operands(*update);
  while (!pending.empty()) {
    const Item& item = *pending.back();
    pending.pop_back();
    const auto binder = kBinders.find(item.head());
    if (binder != kBinders.end()) {
      for (Index i = 1; i < item.items.size(); ++i) {
        if (!binder->second.contains(i)) pending.push_back(&item[i]);
        if (binder->second.contains(i))
          std::ranges::for_each(item[i].items, [&](const Item* binding) { visit_operands(*binding); });
      }
    } else if (item.head() == "!") {
      if (item.items.size() > 1) pending.push_back(item.items.back());
    } else if (!item.items.empty()) {
      found.emplace(item.head(), item.items.size() - 1);
      visit_operands(item);
    }
  }
  found.erase(signature());
  return found;
}

}  // namespace fpcert::checker
