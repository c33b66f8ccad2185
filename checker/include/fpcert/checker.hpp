// The checker's whole interface. docs/certificate-format.md says what an accepted certificate means.
// Nothing here keeps state, so any number of calls may run at once.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fpcert::checker {

// Limits bound the cost of a hostile file. Raising one never turns a false claim into an accepted one.
struct Limits {
  std::int64_t size = 32'000'000;    // bytes in a file
  std::int64_t nesting = 200'000;    // open brackets, through calls too
  std::int64_t digits = 10'000;      // characters in a number or a name
  std::int64_t exponent = 20'000;    // magnitude of the exponent written in a number
  std::int64_t degree = 64;          // order or degree of a polynomial rule
  std::int64_t unrolling = 100'000;  // loop iterations and calls, in all
  std::int64_t work = 100'000'000;   // steps of arithmetic

  // Applies "NAME=COUNT". False if it names no limit or the count is not a positive whole number.
  bool set(std::string_view assignment);
};

enum class ClaimKind { AbsError, RelError, UlpError, Range };
std::string_view name_of(ClaimKind kind);
std::optional<ClaimKind> claim_kind(std::string_view name);

// The fields that make a claim another claim, such as (modulo 360), by name. A plain claim has none.
using Qualifiers = std::map<std::string, std::string>;

// For an error claim, `lower` is 0 and `upper` is the bound.
struct Bounds {
  mpq_class lower, upper;
};

// The significant digits with which a number is shown, unless there is need of more.
constexpr int kUsualDigits = 7;

// Why a certificate is not accepted.
enum class Cause {
  None,         // it is accepted
  Invalid,      // the text is malformed, or a step of the proof does not hold
  Limit,        // checking would pass one of the Limits
  Unsafe,       // the proof does not exclude an overflow, a division by zero or an invalid operation
  Bound,        // every step holds, but together they prove less than is claimed: see `proved`
  Witness,      // the claim is proved, but the witness is not a valid one
  Stale,        // the claim is proved, but its program is in no source
  Requirement,  // the claim is proved, but a requirement asks for more
  Missing,      // a program lacks a certificate
};

struct Verdict {
  bool accepted = false;
  Cause cause = Cause::Invalid;
  std::string message;                // if accepted, the claim in plain words; if not, why
  std::int64_t line = 0, column = 0;  // where in the certificate the fault is; 0 if nowhere
  std::string name;                   // the program's
  ClaimKind kind = ClaimKind::AbsError;
  Qualifiers qualifiers;
  Bounds claimed;
  std::optional<Bounds> proved;       // what the proof gives, if every step holds, even when the claim says less
  std::optional<mpq_class> attained;  // the error at the witness is at least this
  std::optional<mpq_class> alike;     // what the proof gives where the two runs decide alike, if it tells those apart
  std::optional<std::pair<mpq_class, mpq_class>> parts;  // against a specification: the roundoff, the approximation
  std::int64_t leaves = 0;
  bool may_diverge = false;   // the two runs may take different branches, and the bound includes the jump
  bool inhabited = false;     // some input is known to satisfy :pre
  int digits = kUsualDigits;  // with which to show `claimed`: more if the certificate writes it with more
};

Verdict check(std::string_view certificate, const Limits& limits = {});

// A file's contents, and what to call it in messages.
struct Text {
  std::string name, contents;
};

struct Audit {
  std::vector<Text> certificates;
  std::vector<Text> sources;       // FPCore. If there are any, they and the certificates must match one for one.
  std::optional<ClaimKind> claim;  // if this or `require` is set, every program needs a certificate of this kind
  std::optional<mpq_class> require;
  Limits limits;
  Qualifiers qualifiers = {};  // of that certificate
};

struct Finding {
  std::string file;
  Verdict verdict;
};

// One finding for each source that cannot be read, then one for each certificate, in order, then one for each program
// that lacks a certificate.
std::vector<Finding> audit(const Audit& request);

// The finding that `file` lacks a certificate.
Finding lacking(const std::string& file, const std::string& message);

// "file:line:column: message" for a rejection, "file: message" otherwise.
std::string describe(const Finding& finding);

// The file at `path`, or every .cert file below it in order of name. Links are followed, and a folder that has several
// names is read once. Throws std::runtime_error if one cannot be read, or if a link leads nowhere.
std::vector<Text> read_files(const std::string& path, const Limits& limits);

// Whether a property, such as ":Precision", is none of those that have a meaning, but seems meant for one.
bool is_near_miss(std::string_view property);

// Any of FPCore's one-word spellings of a number.
std::optional<mpq_class> number(std::string_view text);

// So many significant digits, rounded up or down: "2.220447e-16".
std::string decimal(const mpq_class& value, bool up, int digits = kUsualDigits);

// The fewest digits, from seven to forty, with which `low` is seen to be below `high` however the two are rounded.
int digits_apart(const mpq_class& low, const mpq_class& high);

}  // namespace fpcert::checker
