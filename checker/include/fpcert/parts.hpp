// The checker's parts, for a generator that wants to learn what a step would prove before it writes the step down.
// Nothing that is done with them is believed: a claim is proved only when check() accepts the text of its certificate.
// Unlike checker.hpp, they change from one release to the next.
#pragma once

#include "../../src/caveats.hpp"
#include "../../src/check.hpp"
