// Which fpcert this is. The build writes the definition, into the library fpcert_version.
#pragma once

namespace fpcert::checker {

// The release and its commit: "1.2.0 (commit 0123456789ab)".
const char* version();

}  // namespace fpcert::checker
