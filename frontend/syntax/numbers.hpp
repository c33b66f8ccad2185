// Numbers as text, for certificates and for people. reader.hpp goes the other way.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <string>

namespace fpcert::frontend {

// base^exponent, for an exponent of either sign.
mpq_class power_of(unsigned base, std::int64_t exponent);

// The shortest exact spelling that FPCore has: "15", "6.36", "1e-20", "0x3p-53" or "1/3".
std::string exact_text(const mpq_class& value);

}  // namespace fpcert::frontend
