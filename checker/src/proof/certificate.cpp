// The grammar of a certificate.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

constexpr std::array<std::string_view, 4> kClaims{"abs-error", "rel-error", "ulp-error", "range"};
constexpr Int kDeepestCase = 1000;

// The fields of a list, which must come in the order in which they are asked for.
class Fields {
 public:
  explicit Fields(const Item& list, Index first = 1) : list_(list), next_(first) {}
  // The next field, if it has this name and from `least` to `most` values.
  const Item* optional(std::string_view name, Index least = 0, Index most = kNone) {
    if (next_ == list_.items.size() || list_[next_].head() != name) return nullptr;
    list_[next_].rest(least, most, "another number of values");
    return &list_[next_++];
  }
  const Item& required(std::string_view name, Index least = 0, Index most = kNone) {
    if (const Item* field = optional(name, least, most)) return *field;
    const std::string shape = "(" + std::string(name) + " ...)";
    list_.require(next_ < list_.items.size(), "the field " + shape + " is missing");
    list_[next_].fail("expected " + shape + " but found " + list_[next_].excerpt());
  }
  Items values(std::string_view name, Index least = 0) {
    const Item* field = optional(name, least);
    return field != nullptr ? field->items.subspan(1) : Items();
  }
  [[nodiscard]] Items rest() const { return list_.items.subspan(next_); }
  void end() const {
    if (!rest().empty()) rest()[0]->fail("unknown or misplaced field " + rest()[0]->excerpt());
  }

 private:
  const Item& list_;
  Index next_;
};

Index place(const Item& item, std::string_view shape) { return static_cast<Index>(item.whole(0, INT32_MAX, shape)); }

void read_assumptions(Fields& fields, Claim& claim, Budget& budget) {
  const Item& inputs = fields.required("inputs", 1, 1)[1];
  claim.real_inputs = inputs.text == "real";
  inputs.expect(claim.real_inputs || inputs.text == "float", "float or real");
  for (const Item* entry : fields.values("uncertainty")) {
    const mpq_class size = entry->rest(1, 1, "(INPUT BOUND)")[0]->number(budget);
    const bool fresh = claim.uncertainty.emplace(entry->head(), Uncertainty{size, entry}).second;
    entry->expect(size > 0 && fresh, "one positive bound");
  }
  claim.libm = fields.optional("libm", 1, 1);
  if (claim.libm == nullptr || (*claim.libm)[1].text == "correctly-rounded") return;
  const Item& accuracy = (*claim.libm)[1];
  accuracy.expect(accuracy.head() == "ulps" && accuracy.items.size() == 2, "correctly-rounded or (ulps NUMBER)");
  claim.libm_ulps = accuracy[1].number(budget);
  accuracy.expect(2 * *claim.libm_ulps >= 1, "at least half an ulp");
}

void read_qualifiers(Fields& fields, Claim& claim) {
  const auto qualifier = [&](const std::string& name, std::string_view only = "") -> const Item* {
    const Item* field = fields.optional(name, 1, 1);
    if (field == nullptr) return nullptr;
    (*field)[1].expect(only.empty() || (*field)[1].text == only, only);
    claim.qualifiers[name] = (*field)[1].canonical();
    return &(*field)[1];
  };
  if (const Item* against = qualifier("against", "spec")) {
    against->require(claim.program.all.contains(":spec"), "the program has no :spec");
    claim.spec = claim.program.all.at(":spec");
  }
  qualifier("contraction", "any");
  claim.period = qualifier("modulo");
  if (const Item* steps = qualifier("steps")) {
    claim.steps = steps->text == "forever" ? INT64_MAX : steps->whole(1, INT64_MAX - 1, "a count, or forever");
    steps->require(claim.qualifiers.size() == 1, "a claim about steps has no other qualifier");
  }
  claim.may_be_zero = fields.optional("may-be-zero", 0, 0) != nullptr;
}

void read_statement(Fields& fields, Claim& claim, Budget& budget) {
  if (!fields.rest().empty()) {
    const std::optional<ClaimKind> kind = claim_kind(fields.rest()[0]->head());
    if (!kind) fields.end();  // which fails, and names the field
    claim.kind = *kind;
  }
  const Index count = claim.kind == ClaimKind::Range ? 2 : 1;
  claim.stated = &fields.required(name_of(claim.kind), count, count);
  if (claim.kind == ClaimKind::Range) claim.bounds.lower = (*claim.stated)[1].number(budget);
  claim.bounds.upper = (*claim.stated)[count].number(budget);
  const bool scaled = claim.kind == ClaimKind::RelError || claim.kind == ClaimKind::UlpError;
  claim.stated->require(!claim.period || claim.kind == ClaimKind::AbsError, "only an absolute error has a modulus");
  claim.stated->require(!claim.spec || claim.kind != ClaimKind::Range, "only an error is against a specification");
  claim.stated->require(claim.steps == 0 || !scaled, "a claim about steps is an absolute error or a range");
  claim.stated->require(!claim.may_be_zero || scaled, "may-be-zero belongs to a relative or ulp error");
}

struct ProofReader {
  const Graph& graph;
  Budget& budget;
  Proof proof = {};
  Case* current = nullptr;  // whose steps are being read

  [[nodiscard]] Index node(const Item& item) const {
    const auto input = graph.input_named.find(item.text);
    const Index id = input != graph.input_named.end() ? input->second : place(item, "an input or the number of a node");
    if (id >= current->last_node) std::tie(current->last_node, current->last_node_item) = std::pair(id, &item);
    return id;
  }
  [[nodiscard]] Int degree(const Item& item, Int least) const {
    const Int value = item.whole(least, INT64_MAX, "a degree");
    within_limit(value, std::min<Int>(budget.limits.degree, 1 << 20), "degree", item.offset);
    return value;
  }
  // Entries (NAME VALUE...), one for each input, in order.
  [[nodiscard]] Items by_input(const Item& field, Index least) const {
    const Items entries = field.rest(graph.inputs.size(), graph.inputs.size(), "an entry for each input");
    for (Index i = 0; i < entries.size(); ++i) {
      const std::string name(graph.inputs[i].name);
      entries[i]->expect(entries[i]->head() == name, "the entry of " + name);
      entries[i]->rest(least, 2, "another number of values");
    }
    return entries;
  }
  void order_and_scale(Fields& fields, auto& rule) const {
    rule.order = degree(fields.required("order", 1, 1)[1], 1);
    const Item* scale = fields.optional("scale", 1, 1);
    if (scale == nullptr) return;
    rule.scale = (*scale)[1].number(budget);
    scale->expect(rule.scale > 0, "a positive scale");
  }

  Bernstein bernstein(Fields& fields) const {
    Bernstein rule;
    order_and_scale(fields, rule);
    if (const Item* field = fields.optional("degree", graph.inputs.size(), graph.inputs.size())) {
      for (Index i = 1; i < field->items.size(); ++i) rule.degree.push_back(static_cast<Index>(degree((*field)[i], 0)));
      const Items listed = fields.values("coefficients", 1);
      rule.coefficients.reserve(listed.size());
      for (const Item* coefficient : listed) rule.coefficients.push_back(coefficient->number(budget));
    }
    return rule;
  }

  [[nodiscard]] KrivineStengle::Generator generator(const Item& item) const {
    if (item.text[0] != '+' && item.text[0] != '-') {
      const Index index = place(item, "+INPUT, -INPUT or the number of a constraint");
      if (!proof.constraints.contains(index)) item.fail("the proof does not list constraint " + item.excerpt());
      return {0, index};
    }
    const auto input = graph.input_named.find(item.text.substr(1));
    item.expect(input != graph.input_named.end(), "+INPUT or -INPUT");
    return {item.text[0] == '+' ? 1 : -1, input->second};
  }
  [[nodiscard]] KrivineStengle::Combination combination(Items products) const {
    KrivineStengle::Combination sum;
    for (const Item* product : products) {
      const Items factors = product->rest(0, kNone, "(WEIGHT GENERATOR...)");
      within_limit(std::ssize(factors), budget.limits.degree, "degree", product->offset);
      auto& [weight, generators] = sum.emplace_back((*product)[0].number(budget), 0);
      product->require(weight >= 0, "a weight is negative");
      for (const Item* factor : factors) generators.push_back(generator(*factor));
    }
    return sum;
  }
  [[nodiscard]] Multiples multiples(Items entries, bool of_terms = true) const {
    Multiples list;
    for (const Item* entry : entries) {
      const mpq_class multiple = entry->rest(1, 1, "(NODE MULTIPLE)")[0]->number(budget);
      list.emplace_back(of_terms && entry->head() == "constants" ? Goal::kConstants : node((*entry)[0]), multiple);
    }
    return list;
  }
  KrivineStengle krivine_stengle(Fields& fields) const {
    KrivineStengle rule;
    order_and_scale(fields, rule);
    rule.exact = fields.optional("exact", 0, 0) != nullptr;
    rule.bound = fields.required("bound", 1, 1)[1].number(budget);
    rule.signed_terms = multiples(fields.values("signed"));
    while (const Item* item = fields.optional("group")) {
      Fields group(*item);
      rule.groups.push_back({group.required("weight", 1, 1)[1].number(budget), multiples(group.values("members")),
                             combination(group.values("plus")), combination(group.values("minus"))});
      group.end();
    }
    rule.slack = combination(fields.values("slack"));
    return rule;
  }

  [[nodiscard]] Rule rule(const Item& item) const {
    Fields fields(item);
    Rule read;
    if (item.head() == "interval") read = Chords{Symbols::None};
    if (item.head() == "affine") read = Chords{Symbols::Inputs, multiples(fields.values("using"), false)};
    if (item.head() == "zonotope") read = Chords{Symbols::Nodes, multiples(fields.values("using"), false)};
    if (const Item* fold = item.head() == "zonotope" ? fields.optional("fold", 2, 2) : nullptr) {
      fold->require(graph.version >= 2, "folding needs version 2 of the format");
      std::get<Chords>(read).folding = {place((*fold)[1], "a count"), place((*fold)[2], "a count")};
    }
    if (item.head() == "bernstein") read = bernstein(fields);
    if (item.head() == "krivine-stengle") read = krivine_stengle(fields);
    item.expect(item.head() == "empty" || !std::holds_alternative<Empty>(read), "a known rule");
    fields.end();
    return read;
  }
  [[nodiscard]] Step induction(const Item& item) const {
    item.expect(item.head() == "induction" && item.items.size() > 2 && item[2].head() == "zonotope", "(induction ...)");
    Step read{.item = &item, .rule = rule(item[2]), .calls = place(item[1], "a count")};
    item[1].expect(read.calls > 0, "at least one call");
    Fields fields(item, 3);
    for (const auto& [id, next] : graph.next) {
      const Item& entry = fields.required(graph.inputs[id].name, 3, 3);
      read.invariant[id].real = {Dyadic::of(entry[1].number(budget), false), Dyadic::of(entry[2].number(budget), true)};
      read.invariant[id].error = Dyadic::of(entry[3].number(budget), true);
    }
    fields.end();
    return read;
  }
  [[nodiscard]] Step step(const Item& item) const {
    // A run stays in the part of the region in which it begins only as to its initial state.
    const bool on_state = item.head() == "split" && item.items.size() > 1 && graph.next.contains(node(item[1]));
    if (!graph.next.empty() && !on_state) return induction(item);
    if (item.head() == "gap" && graph.version >= 2) {
      const Item& of_gap = *item.rest(2, 2, "a Bernstein rule for the gap, then a rule")[0];
      of_gap.expect(of_gap.head() == "bernstein", "(bernstein ...)");
      return {Step::Kind::Leaf, &item, kNone, 0, rule(item[2]), std::get<Bernstein>(rule(of_gap))};
    }
    const bool leaf = item.head() != "split" && item.head() != "upper" && item.head() != "lower";
    if (leaf) return {Step::Kind::Leaf, &item, kNone, 0, rule(item)};
    const Index id = node(*item.rest(2, 2, "a node, then a number or a rule")[0]);
    if (item.head() == "split") return {Step::Kind::Split, &item, id, item[2].number(budget)};
    Step lemma{item.head() == "upper" ? Step::Kind::Upper : Step::Kind::Lower, &item, id, 0, rule(item[2])};
    item[2].expect(item[2].head() == "bernstein" || item[2].head() == "krivine-stengle", "a polynomial rule");
    return lemma;
  }

  // NODE, (NODE NUMBER) or (equation NODE)
  [[nodiscard]] Factor factor(const Item& item) const {
    if (!item.is_list()) return {node(item)};
    const Item& second = *item.rest(1, 1, "(NODE NUMBER) or (equation NODE)")[0];
    return item.head() == "equation" ? Factor{node(second), 0, true} : Factor{node(item[0]), second.number(budget)};
  }
  [[nodiscard]] std::vector<Product> products(Items list) const {
    std::vector<Product> sum;
    for (const Item* item : list) {
      const Items factors = item->rest(0, kNone, "(WEIGHT FACTOR...)");
      Product& product = sum.emplace_back(Product{(*item)[0].number(budget)});
      for (const Item* each : factors) product.factors.push_back(factor(*each));
    }
    return sum;
  }
  [[nodiscard]] Relation relation(const Item& item) const {
    Relation read{&item, node(item[1])};
    Fields fields(item, 2);
    if (const Item* about = fields.optional("about", 1, 1)) read.about = (*about)[1].number(budget);
    for (const Item* variable : fields.values("over")) read.over.insert(node(*variable));
    if (const Items times = fields.values("times", 1); !times.empty()) read.multiplier = products(times);
    read.products = products(fields.rest());
    return read;
  }

  // What follows in a list: perhaps (join ...), and then one (decide ...), or relations and then steps.
  Case body(const Item& item, Fields& fields, Int depth) {
    std::vector<Index> joined;
    for (const Item* each : depth > 0 ? fields.values("join") : Items()) {
      joined.push_back(place(*each, "the number of a node"));
      each->require(joined.back() < graph.nodes.size() && graph[joined.back()].op == Op::Select,
                    "only a select is joined");
    }
    Case read = steps_or_decision(item, fields, depth);
    read.joined = std::move(joined);
    return read;
  }
  Case steps_or_decision(const Item& item, Fields& fields, Int depth) {
    if (const Item* field = graph.version >= 2 && graph.next.empty() ? fields.optional("decide", 2) : nullptr) {
      fields.end();
      return decision(*field, depth + 1);
    }
    Case read{&item};
    current = &read;
    const Int spent_before = budget.spent;
    while (const Item* field = graph.version >= 2 ? fields.optional("relation", 1) : nullptr) {
      read.relations.push_back(relation(*field));
    }
    budget.spend(fields.rest().size(), 100);
    read.steps.reserve(fields.rest().size());
    for (const Item* each : fields.rest()) read.steps.push_back(step(*each));
    current = nullptr;
    read.cost = item.text.size() + static_cast<Index>(budget.spent - spent_before);
    return read;
  }
  // (decide NODE (case K K ...)... (otherwise ...))
  Case decision(const Item& item, Int depth) {
    item.require(depth <= kDeepestCase, "the cases are nested too deeply");
    Case read{.item = &item, .decided = place(item[1], "the number of a node")};
    Fields fields(item, 2);
    while (const Item* listed = fields.optional("case", 3)) {
      const auto value = [&](Index at) { return (*listed)[at].whole(INT32_MIN, INT32_MAX, "a whole number"); };
      const bool fresh = read.listed.emplace(Runs<Int>{value(1), value(2)}, read.parts.size()).second;
      listed->require(fresh, "this case is listed twice");
      Fields rest(*listed, 3);
      read.parts.push_back(body(*listed, rest, depth));
    }
    const Item& otherwise = fields.required("otherwise");
    Fields rest(otherwise);
    read.parts.push_back(body(otherwise, rest, depth));
    fields.end();
    return read;
  }
};

}  // namespace

std::string_view name_of(ClaimKind kind) { return kClaims.at(static_cast<Index>(kind)); }

std::optional<ClaimKind> claim_kind(std::string_view name) {
  const auto* found = std::ranges::find(kClaims, name);
  return found == kClaims.end() ? std::nullopt : std::optional(static_cast<ClaimKind>(found - kClaims.begin()));
}

Claim read_claim(const Syntax& syntax, Budget& budget) {
  const auto& top = syntax.top;
  if (top.empty() || top[0]->head() != "fpcert") throw Rejection("not a certificate: it must begin with (fpcert N)", 0);
  const std::string version = top[0]->excerpt();
  const bool known = version == "(fpcert 1)" || version == "(fpcert 2)";
  top[0]->require(known, "unknown version " + version + "; this checker reads versions 1 and 2");
  top.back()->require(top.size() >= 3, "the file ends before the proof; it may have been cut off");
  if (top.size() > 3) top[3]->fail("trailing text after the proof");
  top[1]->expect(top[1]->head() == "claim", "(claim ...)");

  Fields fields(*top[1]);
  Claim claim{Program(fields.required("program", 1, 1)[1]), version == "(fpcert 1)" ? 1 : 2};
  while (const Item* field = fields.optional("callee", 1, 1)) {
    const Program callee((*field)[1]);
    const bool fresh = claim.callees.emplace(callee.identifier, callee).second;
    field->require(fresh && !callee.identifier.empty(), "a callee needs an identifier of its own");
  }
  for (const Item& item : syntax.arena) {
    const bool wide = item.is_symbol() && std::ranges::any_of(item.text, [](char byte) { return byte & 0x80; });
    item.require(!wide || claim.version >= 2, "in version 1, only strings and comments may go beyond ASCII");
  }
  read_assumptions(fields, claim, budget);
  if (claim.version >= 2) read_qualifiers(fields, claim);
  read_statement(fields, claim, budget);
  fields.end();
  return claim;
}

Step read_step(const Item& item, const Graph& graph, Budget& budget) {
  Case alone;
  return ProofReader{graph, budget, {}, &alone}.step(item);
}

std::optional<Int> read_trips(const Item& proof) {
  const Item* field = proof.head() == "proof" ? Fields(proof).optional("trips", 1, 1) : nullptr;
  return field != nullptr ? std::optional((*field)[1].whole(0, INT32_MAX, "a count")) : std::nullopt;
}

Proof read_proof(const Item& item, const Graph& graph, Budget& budget) {
  item.expect(item.head() == "proof", "(proof ...)");
  ProofReader reader{graph, budget, {&item}};
  Proof& proof = reader.proof;
  Fields fields(item);
  if (graph.version >= 2) fields.optional("trips");
  const Item& model = fields.required("model", 1, 1)[1];
  proof.simple = model.text == "simple";
  model.expect(proof.simple || model.text == "binade", "binade or simple");
  proof.box_item = &fields.required("box");
  for (const Item* side : reader.by_input(*proof.box_item, 2)) {
    proof.box.push_back({(*side)[1].number(budget), (*side)[2].number(budget)});
    side->require(proof.box.back().lower <= proof.box.back().upper, "this side of the box is empty");
  }
  for (const Item* entry : fields.values("constraints")) proof.constraints[place(*entry, "a place in :pre")] = entry;
  if (const Item* field = fields.optional("witness")) {
    Witness& witness = proof.witness.emplace(Witness{field});
    for (const Item* entry : reader.by_input(*field, 1)) {
      witness.inputs.push_back((*entry)[1].number(budget));
      if (entry->items.size() > 2) witness.readings[witness.inputs.size() - 1] = (*entry)[2].number(budget);
    }
  }
  if (!graph.next.empty()) proof.sequence = fields.optional("sequence", 1);
  proof.whole = reader.body(item, fields, 0);
  return std::move(proof);
}

}  // namespace fpcert::checker
