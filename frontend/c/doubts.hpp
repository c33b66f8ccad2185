// Where the build's compiler may see other code than Clang does. Each way in which it may is a supposition, under which
// the file is translated again.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "frontend/c/unit.hpp"

namespace fpcert::frontend::c {

// The preprocessor's tests for what the compiler can do. No list of macros gives their answers.
constexpr const char* kFeatureTests =
    "__has_attribute __has_c_attribute __has_builtin __has_feature __has_extension __has_warning";

struct Supposition {
  std::string subject;  // what is in doubt, such as "`#ifdef FP_FAST_FMAF` (filter.c:8)"
  Flags flags;
};

// Those that concern these of the unit's own and vendor files. They add to any under which the unit was read.
std::vector<Supposition> suppositions_about(const Unit& unit, const std::set<std::string>& files);

}  // namespace fpcert::frontend::c
