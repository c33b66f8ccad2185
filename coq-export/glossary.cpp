#include "coq-export/glossary.hpp"

#include <fmt/core.h>

#include <array>

namespace fpcert::coq {
namespace {

struct Mode {
  const char *suffix, *to_integer, *data;
};

// In the order of checker::Rounding.
constexpr std::array<Mode, 5> kModes{{{"", "ZnearestE", "NearestEven"},
                                      {"_away", "ZnearestA", "NearestAway"},
                                      {"_up", "Zceil", "ToPositive"},
                                      {"_down", "Zfloor", "ToNegative"},
                                      {"_to_zero", "Ztrunc", "ToZero"}}};

const Mode& mode_of(const Context& context) { return kModes.at(static_cast<Index>(context.rounding)); }

// In the library, and in Coq's reals.
const std::map<Op, std::pair<const char*, const char*>> kFunctions{
    {Op::Exp, {"Exp", "exp"}},    {Op::Log, {"Log", "ln"}},     {Op::Sin, {"Sin", "sin"}},
    {Op::Cos, {"Cos", "cos"}},    {Op::Tan, {"Tan", "tan"}},    {Op::Asin, {"Asin", "asin"}},
    {Op::Acos, {"Acos", "acos"}}, {Op::Atan, {"Atan", "atan"}}, {Op::Tanh, {"Tanh", "tanh"}},
    {Op::Erf, {"Erf", "erf"}}};

const std::map<Op, const char*> kOperations{{Op::Cast, "Cast"},         {Op::Perturb, "Cast"},    {Op::Neg, "Neg"},
                                            {Op::Abs, "Abs"},           {Op::Sqrt, "Sqrt"},       {Op::Add, "Add"},
                                            {Op::Sub, "Sub"},           {Op::Mul, "Mul"},         {Op::Div, "Div"},
                                            {Op::Min, "Min"},           {Op::Max, "Max"},         {Op::Not, "Not"},
                                            {Op::Negative, "Negative"}, {Op::SignBit, "SignBit"}, {Op::And, "And"},
                                            {Op::When, "When"},         {Op::Atan2, "Atan2"},     {Op::Pow, "Pow"}};

constexpr const char* kErf = R"(From Coquelicot Require RInt.
Definition erf (x : R) : R :=
  2 / sqrt PI * RInt.RInt (V := Hierarchy.R_CompleteNormedModule) (fun t => exp (- (t * t))) 0 x.
)";

constexpr const char* kPower = "Definition power (x y : R) : R := if Rlt_bool 0 x then Rpower x y else 0.\n";

constexpr const char* kAngle = R"((* The angle of the point (x, y). If y is a zero, the first argument is its sign. *)
Definition atan2 (negative_zero : bool) (y x : R) : R :=
  if Rlt_bool 0 x then atan (y / x)
  else if Rlt_bool 0 y then PI / 2 - atan (x / y)
  else if Rlt_bool y 0 then - (PI / 2) - atan (x / y)
  else if Rlt_bool x 0 && negative_zero then - PI else PI.
)";

std::string exponents(const Context& context) {
  return fmt::format("radix2 (FLT_exp ({}) {})", context.quantum, context.precision);
}

}  // namespace

Term Glossary::abbreviated(const std::string& name, const std::string& meaning, const Term& x) {
  if (defines_) defined_.insert(name);
  notations_.insert(
      fmt::format(fmt::runtime(defines_ ? "Definition {} := {}.\n" : "Notation {} := ({}).\n"), name, meaning));
  return applied(name, x);
}

std::string Glossary::in_format(const Context& context, const Term& x) {
  return abbreviated(format_name(context), "generic_format " + exponents(context), x).text;
}

std::string Glossary::finite(const Context& context, const Term& x) {
  const std::string limit = fmt::format(" < bpow radix2 {}", context.emax() + 1);
  if (!defines_) return magnitude(x).text + limit;
  return abbreviated("finite_" + format_name(context), "fun x => Rabs x" + limit, x).text;
}

Term Glossary::rounded(const Context& context, const Term& exact) {
  if (context.exact()) return exact;
  const std::string meaning = fmt::format("round {} {}", exponents(context), mode_of(context).to_integer);
  return abbreviated("round_" + context_name(context), meaning, exact);
}

Term Glossary::ulp(const Context& context, const Term& x) {
  return abbreviated("ulp_" + format_name(context), "ulp " + exponents(context), x);
}

Term Glossary::operation(Op op, const Term& x, const Term& y) {
  if (is_whole(op)) return applied("IZR", applied(mode_of(integers(op)).to_integer, x));
  if (op == Op::Erf || op == Op::Pow) functions_.insert(op == Op::Erf ? kErf : kPower);
  if (kFunctions.contains(op)) return applied(function_name(op), x);
  switch (op) {
    case Op::Pi: return {"PI"};
    case Op::Invalid: return real_term(0);
    case Op::Neg: return {"- " + x.within(Level::Name), Level::Sum};  // before a numeral, the sign would be part of it
    case Op::Add:
    case Op::Sub:
    case Op::Mul:
    case Op::Div: return infix(op, x, y);
    case Op::Abs: return magnitude(x);
    case Op::Min: return applied(applied("Rmin", x), y);
    case Op::Max: return applied(applied("Rmax", x), y);
    case Op::Sqrt: return applied("sqrt", x);
    case Op::Pow: return applied(applied("power", x), y);
    default: return x;  // Cast, Perturb
  }
}

Term Glossary::angle(const Term& negative_zero, const Term& y, const Term& x) {
  functions_.insert(kAngle);
  return applied(applied(applied("atan2", negative_zero), y), x);
}

std::string Glossary::definitions() const {
  std::string text;
  for (const std::set<std::string>* lines : {&notations_, &functions_}) {
    for (const std::string& line : *lines) text += line;
  }
  return text;
}

std::string format_name(const Context& context) {
  struct Named {
    checker::Int precision, emax;
    const char* name;
  };
  constexpr std::array<Named, 7> kNames{{{11, 15, "binary16"},
                                         {8, 127, "bfloat16"},
                                         {24, 127, "binary32"},
                                         {53, 1023, "binary64"},
                                         {64, 16383, "binary80"},
                                         {113, 16383, "binary128"},
                                         {53, 52, "integer"}}};
  for (const Named& format : kNames) {
    if (format.precision == context.precision && format.emax == context.emax()) return format.name;
  }
  return fmt::format("float_p{}_emax{}", context.precision, context.emax());
}

std::string context_name(const Context& context) { return format_name(context) + mode_of(context).suffix; }

std::string context_data(const Context& context) {
  if (context.exact()) return "Exact";
  return fmt::format("(Format {} ({}) {})", context.precision, context.quantum, mode_of(context).data);
}

std::string operation_data(Op op) {
  if (is_whole(op)) return fmt::format("(Integer {})", mode_of(integers(op)).data);
  return kFunctions.contains(op) ? fmt::format("(Function {})", function_data(op)) : kOperations.at(op);
}

std::string function_data(Op op) { return kFunctions.at(op).first; }
std::string function_name(Op op) { return kFunctions.contains(op) ? kFunctions.at(op).second : ""; }

}  // namespace fpcert::coq
