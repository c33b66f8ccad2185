// The properties by which a program carries a state from call to call.
#pragma once

#include <vector>

#include "frontend/syntax/source.hpp"
#include "generator/options.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator {

struct StateForm {
  std::vector<ItemId> updates;  // the expressions of the next values
  ItemId initial = kNoItem, always = kNoItem;
};

bool has_state(const Source& source, const Program& program);

// Empty for a program without a state. Throws a Refusal.
StateForm state_of(const Source& source, const Program& program, const Assumptions& assumptions);

}  // namespace fpcert::generator
