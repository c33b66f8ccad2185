// Random programs over every construct, with random domains, formats and assumptions.
#pragma once

#include "tests/property/dice.hpp"
#include "tests/property/problem.hpp"

namespace fpcert::tests::property {

// Most are defined on their whole domain. Some are not, so that there is something to refuse.
Problem random_problem(Dice& dice);

// One that decides much, in a format of a few bits, so that the runs often part and every input can be tried.
Problem tiny_problem(Dice& dice);

// A tiny one in which the outcome of a test picks a value, and that steers other tests.
Problem steered_problem(Dice& dice);

}  // namespace fpcert::tests::property
