// Asks fpcert-verified about whatever the C++ checker proves.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::tests {

// How often each thing has happened in a test.
using Tally = std::map<std::string, std::uint64_t>;

// The certificate with other bounds in its statement, which is the claim's last field.
std::string restated(std::string certificate, checker::ClaimKind kind, const checker::Bounds& bounds);

// Empty unless fpcert-verified rejects what the C++ checker accepts. `verdict` is the latter's on the certificate.
// If the claim is more than the proof gives, both are asked about what it does give, to seven digits.
std::string objection_to(const std::string& certificate, const checker::Verdict& verdict, Tally& tally);
// Fails the current test if there is an objection.
void check_confirmed(const std::string& certificate, const checker::Verdict& verdict, Tally& tally);

// Whether fpcert-verified has decided at least 95% of what it was asked. Prints the counts.
bool mostly_decided(Tally& tally);

}  // namespace fpcert::tests
