// How the process gets its memory.
#pragma once

namespace fpcert::cli {

// Asks Linux to back the heap with huge pages. The first touch of each small page is a fault, and those faults can take
// longer than a proof. It reserves addresses, not memory, and changes nothing if the system declines.
void prefer_huge_pages();

}  // namespace fpcert::cli
