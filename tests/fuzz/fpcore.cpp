// Fuzzes the generator's FPCore reader and its elaboration. Any bytes must give graphs or a Refusal.
#include <cstddef>
#include <cstdint>
#include <string>

#include "generator/program/elaborate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace generator = fpcert::generator;
  namespace frontend = fpcert::frontend;
  frontend::Limits limits;
  limits.work = 200'000;  // Many short runs find more than a few long ones.
  limits.unrolling = 300;
  generator::Assumptions assumptions;
  assumptions.real_inputs = (size & 1U) != 0;
  if ((size & 2U) != 0) assumptions.libm_ulps = 2;
  if ((size & 4U) != 0) assumptions.uncertainty = {{"x", mpq_class(1, 1000)}};
  assumptions.against_spec = (size & 24U) == 8;
  assumptions.over_steps = (size & 24U) == 16;
  try {
    const frontend::Source source = frontend::read_source(std::string(data, data + size), limits);
    for (std::size_t program = 0; program < source.programs.size(); ++program) {
      generator::elaborate(source, program, assumptions, limits);
    }
  } catch (const frontend::Refusal&) {
    return 0;
  }
  return 0;
}
