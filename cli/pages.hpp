// How the process gets its memory.
#pragma once

namespace fpcert::cli {

// The first touch of each page is a fault, and those faults can take longer than a proof. So this asks Linux to map the
// code in one go, and to put the heap on huge pages. It reserves addresses, not memory, and a refusal does no harm.
void avoid_page_faults();

}  // namespace fpcert::cli
