// What C and infix text are translated into, on the way to FPCore: a graph of FPCore's operations.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::translation {

// Each holds the values of those before it. Exact rounds nothing: it is for integers, conditions and preconditions.
enum class Format : std::uint8_t { Binary32, Binary64, Binary80, Binary128, Exact };

std::string_view name_of(Format format);
mpq_class rounded(const mpq_class& value, Format format);

struct IntegerRange {
  mpz_class low, high;
};

using TermId = std::size_t;

struct Term {
  enum class Kind : std::uint8_t {
    Input,
    Literal,
    Operation,
    Fault,     // what no run may reach. Its text says what would then have happened.
    Unknown,   // what cannot be translated. Its text says why. In an arm it is written as a Fault.
    Variable,  // of a loop, at the start of a trip. Its operand is its first value.
    Loop,      // its operand is its test. That is computed in its first arm, and the next values in its second.
    Final,     // the value that a loop, its first operand, leaves in a variable, its second
  };
  Kind kind = Kind::Operation;
  std::string text;  // a literal's spelling, or an operation's name in FPCore
  Format format = Format::Exact;
  std::vector<TermId> operands;
  Position position;
  std::size_t branch = 0;  // the arm in which it is computed; 0 outside all. Inner arms have greater numbers.
  std::size_t arms = 0;    // of an `if` or a loop: the branch of its first arm. That of its second is the next.
  std::string name;        // of an input, or of the variable that first held the value
  mpq_class value;         // of a literal, as written
  std::optional<IntegerRange> range;  // if it stands for an integer
  unsigned zeros = 0;                 // of an integer: it is a multiple of 2^zeros
  std::optional<TermId> next;         // of a Variable: its value after the trip
  std::vector<TermId> variables;      // of a Loop

  [[nodiscard]] bool is_input() const { return kind == Kind::Input; }
  [[nodiscard]] bool is_literal() const { return kind == Kind::Literal; }
  [[nodiscard]] bool is_operation(std::string_view called) const { return kind == Kind::Operation && text == called; }
};

enum class Run : std::uint8_t { Floating, Real };

// Operands come before the terms that use them. References stay valid as terms are added.
class Terms {
 public:
  Position position;            // given to new terms
  std::size_t branch = 0;       // likewise
  bool newer = false;           // the code has done something that version 1 refused, so no old certificate is about it
  bool has_wide_input = false;  // an integer has been read that `:precision integer` does not hold

  Term& operator[](TermId id) { return terms_[id]; }
  const Term& operator[](TermId id) const { return terms_[id]; }

  TermId input(Format format);
  TermId literal(const mpq_class& value, Format format, const std::string& spelling = "");
  TermId operation(std::string_view name, Format format, std::vector<TermId> operands);
  // Numbers two new arms, and returns the first.
  std::size_t new_arms();
  TermId choice(TermId condition, std::size_t arms, TermId first, TermId second);
  TermId fault(const std::string& words);
  TermId unknown(const std::string& words, Format format);
  TermId variable(TermId first, Format format);
  TermId loop(TermId test, std::size_t arms, std::vector<TermId> variables);
  TermId final_value(TermId loop, TermId variable);
  [[nodiscard]] std::size_t size() const { return terms_.size(); }

  // A proof splits on each rounding to an integer, so the same one should not be written twice. This gives what `make`
  // gave for the same name, format and operands, if every run that comes here has computed that. If not, it calls it.
  TermId shared(const std::string& name, Format format, const std::vector<TermId>& operands,
                const std::function<TermId()>& make);
  TermId shared_operation(const std::string& name, Format format, const std::vector<TermId>& operands);
  // The terms from `first` on were only a trial.
  void stop_sharing(TermId first);

  // What `root` is computed from, itself included, in order.
  [[nodiscard]] std::vector<TermId> below(TermId root) const { return below(std::vector{root}); }
  [[nodiscard]] std::vector<TermId> below(std::vector<TermId> roots) const;
  [[nodiscard]] std::vector<TermId> inputs_of(TermId root) const;
  // Why `root` cannot be written: it depends on an Unknown outside every arm or, with `in_arms`, on any.
  [[nodiscard]] std::optional<Refusal> obstacle_to(TermId root, bool in_arms = false) const;
  // Whether version 1 may have translated `root`. If so, its program must keep the text that it had then.
  [[nodiscard]] bool is_of_version_1(TermId root) const;
  // The value in one of the runs, for a term made of literals, casts, the four operations, fabs, fmin and fmax.
  [[nodiscard]] std::optional<mpq_class> constant(TermId root, Run run = Run::Floating) const;

 private:
  using Shape = std::tuple<std::string, Format, std::vector<TermId>>;  // its operands are originals

  TermId add(Term::Kind kind, std::string_view text, Format format);
  Shape shape_of(const std::string& name, Format format, const std::vector<TermId>& operands) const;
  void find_originals();
  [[nodiscard]] bool is_open(std::size_t arm) const;
  [[nodiscard]] bool is_made_of_literals(TermId root) const;

  std::deque<Term> terms_;
  std::vector<std::size_t> outer_arms_{0};  // for each arm, the one that holds it
  std::vector<TermId> originals_;           // for each term, the first that is written just as it is
  mutable std::vector<bool> of_literals_;   // for each term that has been asked about, and those before it
  std::map<Shape, TermId> original_of_, shared_;
};

struct Function {
  std::string_view name;
  std::size_t arity;
  bool from_library;  // IEEE 754 does not say how accurate it is
  int version = 1;    // of the certificate format that brought it
};

// The function of FPCore, and of math.h, that has this name.
std::optional<Function> function_named(std::string_view name);

// Whether it is `floor` or one of its kin.
bool rounds_to_integer(std::string_view name);

// Whether `:precision integer` holds the range.
bool fits_integer_format(const IntegerRange& range);

// Whether every format has this value, so that no context rounds it.
bool in_every_format(const mpq_class& value);

}  // namespace fpcert::frontend::translation
