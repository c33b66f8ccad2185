// What a user may ask of the generator.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace fpcert::generator {

class Real;

enum class Claim { AbsError, RelError, UlpError, Range };
enum class Method { Auto, Bernstein, KrivineStengle, Interval };
enum class Model { Binade, Simple };
// When to use the search by cases. With the last, it takes only those cases that keep an operation from failing.
enum class Cases { WhereBetter, Always, Fewest };

// What the claim assumes. Each of these is a field of the certificate.
struct Assumptions {
  bool real_inputs = false;
  bool against_spec = false;           // the error is measured from :spec
  bool over_steps = false;             // the calls of a run carry the program's :fpcert-state along
  std::optional<mpq_class> libm_ulps;  // unset: correctly rounded
  std::vector<std::pair<std::string, mpq_class>> uncertainty;  // by input name
};

struct Options {
  Claim claim = Claim::AbsError;
  Assumptions assumptions;
  std::map<std::string, std::string> qualifiers;  // fields of the claim, such as (modulo 360)
  std::optional<mpq_class> modulus;  // positive, and close to the period modulo which an absolute error is taken
  bool may_be_zero = false;          // an ulp-error claim covers a result of 0, where it counts in the least ulp
  Method method = Method::Auto;
  Model model = Model::Binade;
  Cases cases = Cases::WhereBetter;
  std::optional<int> degree;
  std::optional<std::int64_t> max_splits;  // unset: chosen from the method and the program's size
  double tolerance = 0.001;
  bool tolerance_stated = false;
  std::optional<mpq_class> enough;  // no bound need be lower; for a range, it is a magnitude
  int newest_format = 2;
  // If set, a search gives up after a small part of its usual work. That for a version 1 proof goes on if its bound is
  // by then within this factor of its goal.
  std::optional<int> patient_within;
  bool exact_lp = false;
  std::int64_t witness_effort = 1;  // multiples of the default work; 0 for no witness
  int threads = 1;                  // never changes the result

  // Whether a little of the bound may be given up for a shorter proof. A user who states an effort wants all it gives.
  [[nodiscard]] bool weighs_size() const { return !tolerance_stated && !max_splits; }

  // Called now and then, from the thread that asked for the proof, with the leaves so far and their bound.
  std::function<void(std::int64_t leaves, const Real& bound)> progress;
};

}  // namespace fpcert::generator
