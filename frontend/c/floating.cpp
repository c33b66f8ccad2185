#include "frontend/c/floating.hpp"

#include <algorithm>
#include <set>

namespace fpcert::frontend::c {
namespace {

bool has_floating_name(const std::string& spelling) {
  return std::ranges::any_of(tokens_of(spelling), [](std::string_view word) {
    return is_listed(word, "float double _Float* __float* __fp16 __bf16 __ibm128 _Decimal*");
  });
}

}  // namespace

bool has_floating_part(const Type& whole, Use use, Types& types) {
  std::vector<const Type*> parts{&whole};
  for (std::set<const Type*> seen; !parts.empty();) {
    const Type& type = *parts.back();
    parts.pop_back();
    if (type.kind == Type::Kind::Floating || type.name.find("_Complex") != std::string::npos) return true;
    if (!seen.insert(&type).second) continue;
    if (use == Use::Touches && has_floating_name(type.name)) return true;
    if (use == Use::Touches && type.kind == Type::Kind::Pointer) parts.push_back(&types.named(type.pointee));
    if (type.element != nullptr) parts.push_back(type.element);
    for (const Type::Field& field : type.fields) parts.push_back(field.type);
  }
  return false;
}

bool mentions_floating_point(const Node& node, Use use, Types& types) {
  if (use == Use::Touches && has_floating_name(node.type.written + " " + node.type.plain)) return true;
  return has_floating_part(types.of(node.type), use, types) ||
         std::ranges::any_of(node.inner, [&](const Node& child) { return mentions_floating_point(child, use, types); });
}

}  // namespace fpcert::frontend::c
