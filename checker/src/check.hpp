// Checking one certificate, for those who also need its claim afterwards.
#pragma once

#include "proof/certificate.hpp"

namespace fpcert::checker {

// If the certificate is accepted, `claim` is set; it points into `syntax`, which points into `text`.
// The verdict lacks its Caveats.
Verdict check(std::string_view text, const Limits& limits, std::optional<Syntax>& syntax, std::optional<Claim>& claim);

// Completes the verdict on a claim that is proved over this box. The witness is no part of the proof: it can only take
// the verdict away, by a Rejection.
void put_in_words(const Claim& claim, const Proof& proof, const Region& root, const std::vector<Bounds>& box,
                  Verdict& verdict);

// Makes the verdict a rejection, at the line and column of the fault in `text`.
void reject(const Rejection& rejection, std::string_view text, Verdict& verdict);

// One more line of a verdict.
std::string line(std::string label, const std::string& words);
// A claim's statement, such as "the absolute error is at most 2.220447e-16".
std::string in_words(ClaimKind kind, const Bounds& bounds, int digits = kUsualDigits);
// The digits with which to show a bound: seven or, if it is written like 9.9999995e-01, all that it has.
int digits_of(const Item& bound);
// An accepted claim, with everything that it rests on.
std::string in_words(const Claim& claim, const Graph& graph, const Verdict& verdict);

}  // namespace fpcert::checker
