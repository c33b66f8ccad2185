// Checks of shape, and the messages for what FPCore has but a certificate does not.
#include "generator/program/forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "frontend/syntax/printer.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::generator {
namespace {

Refusal repeated(const Syntax& syntax, ItemId item, std::string_view name) {
  return {syntax[item].position, fmt::format("`{}` is bound twice here: rename one", name)};
}

bool is_list_of(const Syntax& syntax, ItemId list, std::size_t size) {
  return syntax[list].kind == ItemKind::List && std::ranges::all_of(syntax.list(list), [&](ItemId entry) {
           return syntax.list(entry).size() == size && !syntax.head(entry).empty();
         });
}

}  // namespace

std::vector<Argument> arguments_of(const Syntax& syntax, const Program& program) {
  if (program.fault) throw Refusal(*program.fault);
  std::vector<Argument> arguments;
  std::unordered_set<std::string_view> names;
  for (const ItemId item : syntax.list(program.arguments)) {
    const Items parts = syntax.list(item);
    const bool annotated = syntax.head(item) == "!" && parts.size() >= 2 && parts.size() % 2 == 0;
    const std::string_view name = syntax.symbol(annotated ? parts.back() : item);
    if (name.empty()) {
      throw Refusal(syntax[item].position,
                    fmt::format("the argument `{}` is not supported: write NAME or (! PROPERTY... NAME), with an "
                                "argument for each element of an array",
                                excerpt(syntax, item)));
    }
    if (!names.insert(name).second) throw repeated(syntax, item, name);
    arguments.push_back({name, item, annotated, annotated ? parts.subspan(1, parts.size() - 2) : Items()});
  }
  return arguments;
}

Block block_of(const Syntax& syntax, ItemId item) {
  const std::string_view keyword = syntax.head(item);
  const Items parts = syntax.list(item);
  const bool is_let = keyword.starts_with("let");
  const bool is_for = keyword.starts_with("for");
  if (parts.size() != (is_let ? 3 : 4) || !is_list_of(syntax, parts[parts.size() - 2], is_let ? 2 : 3) ||
      (is_for && !is_list_of(syntax, parts[1], 2))) {
    const char* shape = is_let   ? "([NAME VALUE]...)"
                        : is_for ? "([INDEX COUNT]...) ([NAME FIRST NEXT]...)"
                                 : "TEST ([NAME FIRST NEXT]...)";
    throw Refusal(syntax[item].position, fmt::format("this `{0}` is malformed: write ({0} {1} BODY)", keyword, shape));
  }
  const Block block{keyword.ends_with('*'), is_let || is_for ? kNoItem : parts[1],
                    is_for ? syntax.list(parts[1]) : Items(), syntax.list(parts[parts.size() - 2]), parts.back()};
  if (is_let && block.sequential) return block;
  std::unordered_set<std::string_view> names;
  for (const Items entries : {block.indices, block.variables}) {
    for (const ItemId entry : entries) {
      if (!names.insert(syntax.head(entry)).second) throw repeated(syntax, entry, syntax.head(entry));
    }
  }
  return block;
}

mpq_class digits_of(const Syntax& syntax, ItemId item, const Limits& limits) {
  const Position position = syntax[item].position;
  std::vector<mpz_class> parts;
  for (const ItemId part : syntax.list(item).subspan(1)) {
    const std::optional<mpq_class> value = read_number(syntax.spelling(part), limits, position);
    if (value && value->get_den() == 1) parts.push_back(value->get_num());
  }
  if (parts.size() != 3 || syntax.list(item).size() != 4 || parts[2] < 2) {
    throw Refusal(position,
                  "this `digits` is malformed: write (digits M E B), with integers and a base B of 2 or more");
  }
  const mpz_class exponent = abs(parts[1]);
  // A large base counts too: the power may be about as long as one written in decimal.
  if (exponent > limits.exponent || exponent * mpz_sizeinbase(parts[2].get_mpz_t(), 2) / 5 > limits.exponent) {
    throw past_limit(position, "this number's exponent is too large", "exponent", limits.exponent);
  }
  mpz_class power;
  mpz_pow_ui(power.get_mpz_t(), parts[2].get_mpz_t(), exponent.get_ui());
  if (parts[1] < 0) return mpq_class(parts[0]) / power;
  return mpq_class(parts[0]) * power;
}

Refusal unknown_name(const Syntax& syntax, ItemId item) {
  const std::string name = excerpt(syntax, item);
  const char* cause = "is not defined here: make it an argument, or bind it with `let`";
  if (name == "INFINITY") {
    cause = "is not supported, since every value must be finite: use a large number";
  } else if (syntax[item].kind != ItemKind::Symbol) {
    cause = "is not an expression: write a number, a name or (OPERATION OPERAND...)";
  } else if (name.find_first_of("0123456789") == name.find_first_not_of("+-.")) {
    cause = "is not a number: write one like -12, 6.36e-2, 1/3 or 0x1.8p-53";
  }
  return {syntax[item].position, fmt::format("`{}` {}", name, cause)};
}

Refusal unknown_operation(const Syntax& syntax, ItemId item) {
  return {syntax[item].position,
          fmt::format("the operation `{}` is not supported, and no program in this file has that identifier: write it "
                      "with other operations",
                      excerpt(syntax, syntax.list(item)[0]))};
}

}  // namespace fpcert::generator
