// The Coq library's checker, extracted to OCaml and linked in.
#pragma once

#include <cstdint>
#include <string>

namespace fpcert::verified {

// entry.ml gives these by number.
enum class Finding : std::uint8_t { Holds, BoxFails, ProofFails, Malformed, OverLimit };

// `data` is that of an exported script, and `work` is the limit of that name. Only the main thread may call this.
Finding examine(const std::string& data, std::int64_t work);

}  // namespace fpcert::verified
