// What an infix expression means, as terms.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "frontend/infix/expression.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::infix {

enum class Dialect : std::uint8_t {
  Formula,       // every operation is in binary64
  Precondition,  // over the reals
  Expanded,      // the same, but with C's macros in it, so that 1 / 2 could mean two things
  Acsl,          // over the reals, except that integers divide as in C
};

// The expression is well formed, but says something that a precondition of FPCore cannot.
class Inexpressible : public Mistake {
  using Mistake::Mistake;
};

// A name, field or element that does not exist.
class Unknown : public Mistake {
  using Mistake::Mistake;
};

// Every function throws a Mistake at the first fault.
class Meaning {
 public:
  using TermId = translation::TermId;
  // Gives the value of a name, or of a path such as `s->x[1]`. Throws Unknown.
  using Variables = std::function<TermId(const Expression&, Meaning&)>;
  using Locator = std::function<Position(std::size_t offset)>;

  Meaning(translation::Terms& terms, Dialect dialect, Variables variables, Locator locate, const Limits& limits);

  TermId number(const Expression& expression);
  // The same, but it may use `?:` and every function, which a precondition may not.
  TermId specification(const Expression& expression);
  mpz_class index(const Expression& expression);
  // Appends conditions that all hold exactly when `expression` does.
  void add_conjuncts(const Expression& expression, std::vector<TermId>& conjuncts);

 private:
  TermId make(const Expression& at, std::string_view operation, std::vector<TermId> operands);
  TermId exact(const mpq_class& value, bool is_integer);
  TermId literal(const Expression& expression);
  TermId named(const Expression& expression);
  TermId call(const Expression& expression);
  TermId cast(const Expression& expression);
  TermId arithmetic(const Expression& at, std::vector<TermId> operands);
  TermId on_bits(const Expression& at, TermId left, TermId right);
  TermId choice(const Expression& expression);
  TermId condition(const Expression& expression);
  void add_comparisons(const Expression& chain, std::vector<TermId>& conjuncts);
  void add_instances(const Expression& forall, std::size_t variable, std::vector<TermId>& conjuncts);

  translation::Terms& terms_;
  Dialect dialect_;
  translation::Format format_;
  Variables variables_;
  Locator locate_;
  const Limits& limits_;
  std::map<std::string, mpz_class> quantified_;
  std::int64_t instances_ = 0;
  bool specifying_ = false;
};

// A floating literal of C, without its suffix, as FPCore spells it: "1." becomes "1".
std::string fpcore_spelling(std::string_view literal);

}  // namespace fpcert::frontend::infix
