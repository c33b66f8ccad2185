// Random C of the subset that the front end translates, free of undefined behaviour.
#pragma once

#include <cstdint>
#include <string>

namespace fpcert::tests::property {

// The headers, macros, types and functions that random functions use, and the variable `static float total`.
std::string random_c_prelude();

// A static helper, and a function that may call it and returns float, double or long double:
//   NAME(float x, double y, long double z, int n, struct state *s, double out[2])
// Its contract allows -4 to 4 for n, `total` and every floating-point number in the arguments.
std::string random_c_function(const std::string& name, std::uint64_t seed);

}  // namespace fpcert::tests::property
