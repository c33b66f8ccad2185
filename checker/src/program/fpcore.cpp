#include "program/fpcore.hpp"

namespace fpcert::checker {
namespace {

// Bits of exponent, and bits in all.
const std::map<std::string_view, std::pair<Int, Int>> kFormats{{"binary16", {5, 16}},  {"bfloat16", {8, 16}},
                                                               {"binary32", {8, 32}},  {"binary64", {11, 64}},
                                                               {"binary80", {15, 79}}, {"binary128", {15, 128}}};
constexpr std::array kRoundings{"nearestEven", "nearestAway", "toPositive", "toNegative", "toZero"};

Context format(std::pair<Int, Int> widths, Rounding rounding) {
  const auto [exponent_bits, bits] = widths;
  return {bits - exponent_bits, 3 - (Int{1} << (exponent_bits - 1)) - (bits - exponent_bits), rounding};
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
    const Item** slot = key == ":name" ? &name : key == ":pre" ? &pre : key == ":round" ? &round : nullptr;
    if (key == ":precision") slot = &precision;
    const bool fresh = all.emplace(key, &whole[i + 1]).second;
    if (!fresh && (slot != nullptr || key.starts_with(":fpcert-"))) whole[i].fail(std::string(key) + " is given twice");
    if (slot != nullptr) *slot = &whole[i + 1];
  }
}

Context Annotated::context(Context outer) const {
  if (round != nullptr) {
    const auto* found = std::ranges::find(kRoundings, round->text);
    round->expect(found != kRoundings.end(), "a known rounding mode");
    outer.rounding = static_cast<Rounding>(found - kRoundings.begin());
  }
  if (precision == nullptr) return outer;
  if (precision->text == "real") return {0, 0, outer.rounding};
  if (kFormats.contains(precision->text)) return format(kFormats.at(precision->text), outer.rounding);
  precision->expect(precision->head() == "float" && precision->items.size() == 3, "a known format");
  const Int exponent_bits = (*precision)[1].whole(2, 16, "from 2 to 16 bits of exponent");
  const Int bits = (*precision)[2].whole(exponent_bits + 2, exponent_bits + 200, "from 2 to 200 bits of precision");
  return format({exponent_bits, bits}, outer.rounding);
}

std::string name_of(const Context& context) {
  const Int exponent_bits = bit_length(Wide{context.emax()}) + 1, bits = exponent_bits + context.precision;
  std::string name = "(float " + std::to_string(exponent_bits) + " " + std::to_string(bits) + ")";
  for (const auto& [known, widths] : kFormats) name = widths == std::pair(exponent_bits, bits) ? known : name;
  return context.exact() ? "real" : name + " " + kRoundings.at(static_cast<Index>(context.rounding));
}

Program::Program(const Item& item) : Annotated(item, first_property(item)), arguments(&item[first_property(item) - 1]) {
  if (item[1].is_symbol()) identifier = item[1].text;
  arguments->expect(arguments->is_list(), "a list of arguments");
}

std::string Program::title() const {
  if (name == nullptr || name->text[0] != '"') return std::string(identifier);
  std::string text;
  for (Index i = 1; i + 1 < name->text.size(); ++i) text += name->text[name->text[i] == '\\' ? ++i : i];
  std::erase(text, '\r');
  return text;
}

std::string Program::fingerprint() const {
  std::string text(identifier);
  for (const Item* part : {arguments, pre, precision, round, body}) text += "\n" + (part ? part->canonical() : "");
  return text + "\n" + title();
}

}  // namespace fpcert::checker
