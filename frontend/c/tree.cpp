// The only file that includes the JSON library, which is slow to compile.
#include "frontend/c/tree.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "frontend/c/text.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {
namespace {

using Json = nlohmann::json;

// Null if there is none.
const Json& field(const Json& object, const char* key) {
  static const Json kNull;
  const auto found = object.find(key);
  return found == object.end() ? kNull : *found;
}

std::string text(const Json& object, const char* key) {
  const Json& value = field(object, key);
  if (value.is_number_integer()) return std::to_string(value.get<long long>());
  if (value.is_boolean()) return value.get<bool>() ? "1" : "0";
  return value.is_string() ? value.get<std::string>() : "";
}

std::size_t count(const Json& object, const char* key, std::size_t otherwise) {
  const Json& value = field(object, key);
  return value.is_number_unsigned() ? value.get<std::size_t>() : otherwise;
}

bool flag(const Json& object, const char* key) { return field(object, key) == true; }

TypeName type_name(const Json& type) { return {text(type, "qualType"), text(type, "desugaredQualType")}; }

void read_fields(const Json& json, Node& node) {
  node.id = text(json, "id");
  const Json& referenced = field(json, "referencedDecl");
  node.name = text(json, "name") + text(referenced, "name");
  for (const char* key : {"opcode", "castKind", "storageClass", "tagUsed", "value"}) node.detail += text(json, key);
  node.target = text(referenced, "id") + text(json, "referencedMemberDecl") + text(field(json, "ownedTagDecl"), "id");
  node.target += text(field(json, "field"), "id");
  node.type = type_name(field(json, "type"));
  for (const char* key : {"argType", "computeResultType", "fixedUnderlyingType"}) {
    if (json.contains(key)) node.operand_type = type_name(field(json, key));
  }
  node.postfix = flag(json, "isPostfix");
  node.arrow = flag(json, "isArrow");
  node.bit_field = flag(json, "isBitfield");
  node.implicit = flag(json, "isImplicit");
  node.initialised = json.contains("init");
}

Node read_node(const Json& json, std::size_t parent_begin, int depth) {
  Node node;
  node.kind = depth > kMaxDepth ? "TooDeep" : text(json, "kind");
  const Json &range = field(json, "range"), &last = field(range, "end");
  node.begin = count(field(range, "begin"), "offset", parent_begin);
  node.end = count(last, "offset", node.begin) + count(last, "tokLen", 0);
  node.place = count(field(json, "loc"), "offset", node.begin);
  if (depth > kMaxDepth) return node;
  read_fields(json, node);
  // An array's initialisers are listed after its filler, if it has one. In C the filler is always zero.
  const Json& filled = field(json, "array_filler");
  for (const Json* list : {&filled, &field(json, "inner")}) {
    for (std::size_t i = list == &filled ? 1 : 0; i < list->size(); ++i) {
      Node child = read_node((*list)[i], node.begin, depth + 1);
      node.jumps |= child.jumps;
      if (child.kind.ends_with("Attr")) {
        node.attributes.push_back(child.kind);
      } else if (child.kind != "FullComment") {
        node.inner.push_back(std::move(child));
      }
    }
  }
  if (node.is_loop()) node.jumps &= kReturns;
  if (node.kind == "SwitchStmt") node.jumps &= ~kBreaks;
  if (node.kind == "ReturnStmt") node.jumps = kReturns;
  if (node.kind == "BreakStmt") node.jumps = kBreaks;
  if (node.kind == "ContinueStmt") node.jumps = kContinues;
  return node;
}

}  // namespace

std::vector<const Node*> Node::parameters() const {
  std::vector<const Node*> all;
  for (const Node& child : inner) {
    if (child.kind == "ParmVarDecl") all.push_back(&child);
  }
  return all;
}

bool Node::has_attribute(std::string_view kinds) const {
  return std::ranges::any_of(attributes, [kinds](const std::string& attribute) { return is_listed(attribute, kinds); });
}

Node read_tree(const std::string& json) {
  Node root = read_node(Json::parse(json, nullptr, false), 0, 0);
  if (root.kind != "TranslationUnitDecl") throw Refusal({}, "Clang did not print a syntax tree: use Clang 14 or later");
  return root;
}

}  // namespace fpcert::frontend::c
