// The translator's bindings and loops.
#include <fmt/core.h>

#include "generator/program/translator.hpp"

namespace fpcert::generator {

struct Translator::Loop {
  Block block;
  Context context;
  std::vector<std::int64_t> counts, indices;  // of a `for`; the indices are those of the next iteration
  bool finished = false;
  std::int64_t guarded_trips = 0;  // of a `while`: those so far whose tests depended on the inputs
};

// Binds each variable to its first value, or updates it to its next.
void Translator::assign(const Block& block, std::size_t part, Context context) {
  const auto store = [this, part](Items variables) {
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const NodeId value = values_[values_.size() - variables.size() + i];
      if (part == kFirst) {
        scope_.bind(syntax_.head(variables[i]), value);
      } else {
        NodeId& variable = *scope_.find(syntax_.head(variables[i]));
        if (value == variable) continue;
        if (is_array(variable)) {
          throw Refusal(syntax_[variables[i]].position,
                        "a loop cannot change an array: give each element a variable of its own");
        }
        expect(value, builder_.is_condition(variable), syntax_.list(variables[i])[part]);
        variable = value;
      }
    }
    values_.resize(values_.size() - variables.size());
  };
  for (const ItemId& variable : block.variables) {
    translate(syntax_.list(variable)[part], context);
    if (block.sequential) then([store, &variable] { store({&variable, 1}); });
  }
  if (!block.sequential) then([store, variables = block.variables] { store(variables); });
}

void Translator::block(Context context) {
  const Block block = block_of(syntax_, item_);
  const Scope::Mark outer = scope_.mark();
  if (syntax_.head(item_).starts_with("let")) {
    assign(block, kFirst, context);
  } else {
    const auto loop = std::make_shared<Loop>(Loop{block, context, {}, {}});
    for (const ItemId index : block.indices) {
      const ItemId item = syntax_.list(index)[1];
      translate(item, context);
      then([this, loop, item] {
        expect(values_.back(), false, item);
        const std::optional<std::int64_t> count = builder_.whole(pop());
        if (!count || *count < 0) {
          throw Refusal(syntax_[item].position,
                        "this loop cannot be unrolled: make its count a whole number, below 2^31 and exact in its "
                        "format, that does not depend on the inputs");
        }
        loop->counts.push_back(*count);
        loop->indices.push_back(0);
        loop->finished = loop->finished || *count == 0;
      });
    }
    assign(block, kFirst, context);
    then([this, loop] { loop->block.test == kNoItem ? repeat_for(loop) : repeat_while(loop); });
    if (standard_.binding()) then([this, loop] { hide_indices(*loop); });
  }
  translate(block.body, context);
  then([this, outer] { scope_.restore(outer); });
}

// In the result of a `for` the standard gives an index its count, and a certificate whatever the name meant outside.
void Translator::hide_indices(const Loop& loop) {
  for (const ItemId index : loop.block.indices) {
    const NodeId* outside = scope_.find(syntax_.head(index));
    const bool agrees = loop.counts.size() == 1 && outside != nullptr && *outside != kSpentIndex &&
                        builder_.whole(*outside) == loop.counts[0];
    if (!agrees) scope_.bind(syntax_.head(index), kSpentIndex);
  }
}

void Translator::repeat_while(const std::shared_ptr<Loop>& loop) {
  translate(loop->block.test, loop->context);
  then([this, loop] {
    const NodeId test = pop();
    expect(test, true, loop->block.test);
    const Constant* known = builder_.graph().constant(test);
    if (known == nullptr) return begin_trip(loop, test);
    if (known->real == 0 && known->rounded == 0) return;
    count_unrolling("this loop runs too long, or without end");
    const bool one_run_has_stopped = known->real != known->rounded;
    assign(loop->block, kNext, loop->context);
    if (one_run_has_stopped) {
      branched_ = true;
      then([this, loop, test, before = variables_of(*loop)] { stand_still_unless(*loop, test, before); });
    }
    then([this, loop] { repeat_while(loop); });
  });
}

// A test that depends on the inputs opens a branch, which holds this trip and all later ones. One too many is invalid.
void Translator::begin_trip(const std::shared_ptr<Loop>& loop, NodeId test) {
  if (all_exact_) {
    throw Refusal(builder_.position(),
                  "this loop cannot be unrolled, because it is in :pre and its test depends on the inputs or cannot be "
                  "computed exactly: give it a fixed number of iterations");
  }
  count_unrolling("this loop is too long to unroll");
  branched_ = true;
  builder_.begin_trip(test, ++loop->guarded_trips);
  const std::int64_t trips = builder_.graph().trips;
  if (loop->guarded_trips > trips) {
    builder_.name_fault(builder_.invalid(), fmt::format("may not end within {} trips", trips));
    builder_.end_branch();
    return;
  }
  assign(loop->block, kNext, loop->context);
  then([this, loop] { repeat_while(loop); });
  then([this, loop, test, before = variables_of(*loop)] {
    builder_.end_branch();
    stand_still_unless(*loop, test, before);
  });
}

std::vector<NodeId> Translator::variables_of(const Loop& loop) {
  std::vector<NodeId> values;
  values.reserve(loop.block.variables.size());
  for (const ItemId variable : loop.block.variables) values.push_back(*scope_.find(syntax_.head(variable)));
  return values;
}

// In a run that does not make a trip, the variables keep the values that they had before it.
void Translator::stand_still_unless(const Loop& loop, NodeId test, const std::vector<NodeId>& before) {
  for (std::size_t i = 0; i < before.size(); ++i) {
    NodeId& value = *scope_.find(syntax_.head(loop.block.variables[i]));
    if (!is_array(value)) value = builder_.select(value, before[i], test);
  }
}

void Translator::repeat_for(const std::shared_ptr<Loop>& loop) {
  if (loop->finished) return;
  count_unrolling("this loop runs too long");
  const Scope::Mark without_indices = scope_.mark();
  bool carry = true;
  for (std::size_t i = loop->indices.size(); i-- > 0;) {
    scope_.bind(syntax_.head(loop->block.indices[i]), builder_.literal(loop->indices[i], kExact));
    if (carry) loop->indices[i] = (loop->indices[i] + 1) % loop->counts[i];
    carry = carry && loop->indices[i] == 0;
  }
  loop->finished = carry;
  assign(loop->block, kNext, loop->context);
  then([this, loop, without_indices] {
    scope_.restore(without_indices);
    repeat_for(loop);
  });
}

}  // namespace fpcert::generator
