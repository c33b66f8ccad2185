// What the tests share that hold the translation of C against compilers.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "tests/property/problem.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests::property {

// A list of the forms in an FPCore text or a certificate, for the oracle.
Tree tree_of(std::string_view fpcore);

// What a C program in the scratch folder prints, by compiler and level of optimisation.
std::map<std::string, std::string> compiled_outputs(const Scratch& scratch, const std::string& file);

}  // namespace fpcert::tests::property
