// Makes a failing program small enough to read.
#pragma once

#include <functional>

#include "tests/property/problem.hpp"

namespace fpcert::tests::property {

// Simplifies the problem one step at a time for as long as it still fails. Some steps give ill-formed programs, for
// which `fails` may throw.
Problem shrink(Problem problem, const std::function<bool(const Problem&)>& fails);

}  // namespace fpcert::tests::property
