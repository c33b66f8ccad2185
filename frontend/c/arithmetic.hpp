// C's operators and conversions on numbers. Each throws an Obstacle where C leaves the result undefined or open,
// or, if that depends on the inputs, guards the result with a fault that a proof must show to be out of reach.
#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>

#include "frontend/c/memory.hpp"

namespace fpcert::frontend::c {

// The places in the source of some guards.
using Guards = std::set<Position>;

class Arithmetic {
 public:
  Arithmetic(translation::Terms& terms, Guards distrusted) : terms_(terms), distrusted_(std::move(distrusted)) {}

  Value convert(const Value& value, const Type& type);
  Value zero(const Type& type);
  // `type` is that of the result, and of the operands but for the count of a shift.
  Value binary(const std::string& sign, const Value& left, const Value& right, const Type& type);
  Value negate(const Value& value, const Type& type);
  Value magnitude(const Value& integer, const Type& type);
  Value complement(const Value& value, const Type& type);

  // For indices: these are of integers that have no type, and so cannot overflow.
  Value exact(const std::string& sign, const Value& left, const Value& right);
  Value confined(const Value& integer, const translation::IntegerRange& range, const std::string& fault);
  // The same integer, for a use that needs it to be whole. An input of over 53 bits has a floating format.
  Value whole(const Value& integer);
  // `elements` are all integers or all floating. An index out of range is a fault of `ref` itself.
  Value element(const std::vector<Value>& elements, const Value& index);

  // Stands for a number of this type that cannot be translated.
  Value unknown(const Type& type, const std::string& words);

  TermId term_of(const Value& value);
  translation::IntegerRange range_of(const Value& value);

  // An integer's range holds only where the guards in it do. If the range alone settles a result, the integer is left
  // out of the program, and its guards with it. This says whether that may be done, and remembers that it was.
  bool may_drop(const Value& integer);
  // The terms from `first` on were only a trial.
  void forget_drops(TermId first) { dropped_.erase(dropped_.lower_bound(first), dropped_.end()); }
  // The guards of dropped integers that a program for `result` would not prove.
  [[nodiscard]] Guards guards_lost_to(TermId result) const;

  // These give 0 or 1, which is a Count if it depends on the inputs.
  Value compare(const std::string& sign, const Value& left, const Value& right);
  Value truth(const Value& value);
  Value logical(const std::string& operation, const std::vector<Value>& operands);
  // For such a Count.
  TermId condition(const Value& value);

  // What a cell holds after a branch. Nothing, unless it is one value or a number on both sides.
  Value merge(TermId condition, std::size_t arms, const Value& first, const Value& second);

  // The objects whose addresses were taken not to be null.
  [[nodiscard]] const std::set<std::size_t>& null_tests() const { return null_tests_; }

 private:
  Value ranged(TermId term, const translation::IntegerRange& range);
  TermId guarded(const std::vector<TermId>& rising, const std::function<TermId()>& value, const std::string& fault);
  Value truncated(TermId term, const Type& type);
  Value wrapped(const Value& count, const Type& type);
  Value fit(const Value& count, const Type& type);
  Value counted(const std::string& sign, const Value& left, const Value& right, const Type& type);
  Value indicator(TermId condition);
  unsigned zeros_of(const Value& integer);

  // In bits.cpp. The operands are whole, and at least one is a Count.
  Value quotient(const Value& left, const Value& right);
  Value remainder(const Value& left, const Value& right, const Type& type);
  Value shifted(const std::string& sign, const Value& left, const Value& right, const Type& type);
  Value floored(const Value& left, const Value& right);
  Value limited(const Value& integer, const translation::IntegerRange& range);
  mpz_class possible_bits(const Value& integer);
  Value no_bits_of(const Value& integer);
  Value masked(const Value& integer, const mpz_class& mask);
  Value common_bits(const Value& left, const Value& right, const Type& type);
  Value bitwise(const std::string& sign, const Value& left, const Value& right, const Type& type);

  translation::Terms& terms_;
  Guards distrusted_;
  std::set<TermId> guards_, dropped_;  // a guard is a term that has a value only where some condition holds
  std::set<std::size_t> null_tests_;
};

}  // namespace fpcert::frontend::c
