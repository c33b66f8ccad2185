// The C comes from a grammar. In a production,
//   $X         stands for a production of the symbol X;
//   @          is a name that no other production uses;
//   `X text`   writes nothing, and adds a production to X until the enclosing C block ends.
// Only statements have side effects, so the order in which operands are evaluated never matters.
#include "tests/c/random_c.hpp"

#include <map>
#include <string_view>
#include <vector>

#include "tests/property/dice.hpp"

namespace fpcert::tests::property {
namespace {

struct Symbol {
  std::vector<std::string> leaves;
  std::vector<std::string> recursive = {};  // these may lead back to the symbol
  int depth = 0;                            // how many more of those may nest
};

using Grammar = std::map<char, Symbol>;

Symbol real_expressions() {
  return {{"$P", "$P", "$P", "$P", "$P", "$L", "table[$I]", "matrix[$I % 2][$I]"},
          {"($R $A $R)",
           "($R $A $R)",
           "($R $A $R $A $R)",
           "($R $A $L)",
           "($R $A $K)",
           "($N $A $R)",
           "($R / $L)",
           "($R / (fabs$M($R) + 1))",
           "(- $R)",
           "(+ $R)",
           "(($T)$R)",
           "(($T)$N)",
           "(($T)$U / 4e9f)",
           "($W * 3e-8f)",
           "($R + $W / 3e7f)",
           "($C ? $R : $R)",
           "($C ? $K : $R)",
           "sqrt$M(fabs$M($R))",
           "fabs$M($R)",
           "fmin$M($R, $R)",
           "fmax$M($R, $N)",
           "fma$M($R, $R, $R)",
           "(SUM($R, $R) * $R)",
           "SQUARE($R)",
           "clamp($R, $L)",
           "old_style((double)$R, (int)$Y)",
           "(*into_table * $R)",
           "(own_bool() * $R)",
           "dot($Q, &(pair){$R, $R})",
           "scaled($Q, $R).b",
           "((void)$P, $R)",
           "$Z$M($R)",
           "fmod$M($R, $L)",
           "remainder$M($R, $L)",
           "copysign$M($R, $P < 1 ? $L : -$L)",
           "ldexp$M($R, $V)",
           "scalbn$M($R, n)",
           "(($T)$H)",
           "($R $A $H)",
           "table[$V]",
           "(($T)$Y)",
           "($R $A $Y)",
           "fit[$V]",
           "({ const __typeof__(x + y) @ = $R; @ * @; })",
           "(isfinite($R) && !isnan($P) ? $R : $L)",
           "matrix[$C][$V]",
           "s->v[$V]",
           "(points + $V)->b",
           "dot(points[$V], &points[$V])"},
          2};
}

Symbol statements() {
  return {{"$P = $R;",
           "$P = $R;",
           "$P $A= $R;",
           "$P $A= $R;",
           "$P $A= $N;",
           "$P += $K - $K;",
           "$P /= $L;",
           "$P++;",
           "--$P;",
           "float @ = $R;`F @`",
           "real @ = $R;`F @`",
           "double @ = $R;`D @`",
           "long double @ = $R;`E @`",
           "const $T @ = $P--;`R @`",
           "const $T @ = ($P $A= $R);`R @`",
           "static const $T @ = $L / 3;`R @`",
           "float @[3] = {$R, $R};`F @[$I]`",
           "double @[2][3] = {{$R}, [1][1] = $R, $N};`D @[1][$I]``D (*@)[$I]`",
           "pair @ = {.b = $R, .a = $R};`Q @``F @.a``D @.b`",
           "pair @ = $C ? $Q : scaled($Q, $R);`Q @``F @.a``D @.b`",
           "$Q = scaled($Q, $R);",
           "float *@ = &$F;`F (*@)`",
           "double *const @ = &$D;`D @[0]`",
           "pair *@ = &$Q;`Q (*@)``F @->a``D @->b`",
           "const int @ = $K % 50;`K @`",
           "const bool @ = $C;`C @``N @`",
           "int @ = n - (int)$I; if ($C) @ += $K; else @--;`N @`",
           "unsigned char @ = 250; @ += $K; @ <<= 1;`K (@ / 5)`",
           "const int @ = $V;`V @``C (@ < 2 && table[@ + 1] < $P)``C (@ == 0 || s->v[@ - 1] > $P)`",
           "long @ = $H; @ *= 0.75f;`N (@ > 1)``R (double)@`",
           "uint8_t @ = $H; @ -= 200;`R (float)@`",
           "double @; $P = modf($R, &@); `D @`",
           "s->v[$V] $A= $R;",
           "out[$Y & 1] = $R;",
           "pair @[2][3] = {{{$R}}}; @[$C][$V] = $Q; @[1][$V].a++;`F @[1][$I].a``R @[$C][$V].b`",
           "vector @ = {{$R, $R, $R}}; @.y = $R;`F @.all[$I]``F @.z``R @.all[$V]`",
           "struct flags @ = {$Y, $Y}; @.low += $Y; @.high--;`Y @.low``Y @.high`",
           "enum wide @ = $C ? NARROW : WIDE; @++;`R (double)@`",
           "struct wide_flags @ = {$U, $Y}; @.count += 1; @.offset--;`R (double)@.count``Y (int)@.offset`",
           "int @ = n + 5; { typedef float @_[@]; } $P += @;",
           "if ((int)(SMALL($P) * 9) + n < -50) $P = $R;",
           "assert(SMALL($P) <= 4);",
           "if ($C && (x = $R) > 1) y = $R;",
           "accumulate(&$F, $R);",
           "SWAP($P, $P);",
           "if ($C) $J",
           "if ($C) $P = $R;",
           "const double @ = $R; if (@ > 0) $P = sqrt(@);",
           "const float @ = $R; $P = @ < -0.1 ? $R / @ : @;",
           "{ const double *@ = table + 2; $P += *@--; $P -= @[-1] * *@; }"},
          {"if ($C) { $B }", "if ($C) { $B } else { $B }", "if ($C) { $S $J } else if ($C) { $S }",
           "for (int @ = 0; @ < 3; ++@) {`I @``K @`$O $B }", "for (unsigned @ = 2; @-- > 0;) {`I @``U @`$O $B }",
           "for (float *@ = s->v; @ != s->v + 3; @++) {`F (*@)`$O $S }",
           "{ int @ = 0; while (++@ <= 2) {`I @``K @`$O $B } }",
           "{ int @ = 4; do {`K @`$O $B } while ((@ /= 2) > 1); }", "{ const double @ = $R; float x = @; $B }",
           "switch ($Y) { case 0: { $S } case -1: case 3: { $S } break; default: { $S } case 5 ... 9: $P = $R; }",
           "switch ($V) { float @; case 0: @ = $R; $P = @; break; case 2: if ($C) $J case 1: { $S } }",
           // Loops whose tests depend on the inputs. The body cannot change what ends them.
           "{ float @ = SMALL($R); while (@ < 2) { @ += 1.7f; {`R @` $B } } $P += @; }",
           "for (int @ = 0; @ < n; ++@) {`N @`$O $B }", "for (unsigned @ = $V; @--;) {`V @`$O $B }",
           "{ double @ = SMALL($R); do {`R @`$O $S } while ((@ /= 3) > 0.3); }",
           "{ int @ = 0; while (@ < 3 && table[@] < $P) { @++; $S } $P *= @; }",
           "{ float @; double @_ = SMALL($R); for (;;) { @ = @_ += 1.9; if (@ > 1) break; {$O $S } } $P -= @; }"},
          2};
}

Grammar c_grammar() {
  Grammar grammar;
  grammar['A'] = {{"+", "-", "*"}};
  grammar['M'] = {{"", "f", "l"}};
  grammar['T'] = {{"float", "double", "long double"}};
  grammar['G'] = {{"<", "<=", ">", ">=", "==", "!=", "<", ">"}};
  grammar['9'] = {{"1", "2", "3", "4", "5", "6", "7", "8", "9"}};
  grammar['X'] = {{"", "f", "L", "F"}};
  // Literals, none of them zero. The long one is rounded wrongly to float by way of double.
  grammar['L'] = {{"0.$9$X", "$9.$9$9$9$X", ".$9$9e1$X", "$9$9E-2$X", "$9.$X", "0.5$X", "0x1.$9a$9p-1$X", "SINGLE(0.3)",
                   "1.00000005960464477539062500000001$X", "GAIN"}};

  // Places of type float, double, long double, any of those, and pair. I is an index from 0 to 2.
  grammar['F'] = {{"x", "x", "s->p.a", "s->v[$I]", "total"}};
  grammar['D'] = {{"y", "y", "s->p.b", "out[0]", "(*(out + 1))"}};
  grammar['E'] = {{"z", "z", "s->wide"}};
  grammar['P'] = {{"$F", "$F", "$D", "$D", "$E"}};
  grammar['Q'] = {{"s->p"}};
  grammar['I'] = {{"0", "1", "2"}};

  // Integers: K is a small constant, U an unsigned constant, N is small and may depend on the inputs, and W has more
  // digits than a float. Integer variables are kept small, so that no product of them overflows.
  grammar['K'] = {{"$9", "$9", "(-$9)", "0", "LOW", "HIGH", "('c' - 'a')", "010", "(int)(sizeof table / sizeof *table)",
                   "(int)(sizeof fitted / sizeof *fitted)"},
                  {"($K $A $K)", "($K / $9)", "(-1$9 / $9)", "(-1$9 % $9)", "($K % $9)", "(~$K)", "($K & 6)",
                   "($K ^ $9)", "($K $G $U)", "(!$K)", "(int)($U % 11)", "((unsigned char)$K >> 5)", "(short)$K"},
                  1};
  grammar['U'] = {{"$9u", "0xfffffff$9", "(unsigned)$K", "(uint32_t)sizeof($T)"},
                  {"($U $A $U)", "($U - $9)", "($U << $9)", "($U >> $9)", "($U | $U)", "(~$U)", "(-$U)", "($U / $9)"},
                  1};
  grammar['N'] = {{"n", "n", "$K"}, {"($N $A $N)", "(-$N)", "($R $G $R)", "($C ? $N : $K)", "(long)$N"}, 1};
  // Z rounds to an integer. H is an integer from a floating-point value, and V an index that depends on the inputs.
  grammar['Z'] = {{"floor", "ceil", "trunc", "round", "nearbyint", "rint", "__builtin_floor"}};
  grammar['H'] = {
      {"(int)SMALL($P)", "(short)(SMALL($P) * 1e3f)", "(int)$Z$M(SMALL($P))", "lround$M(SMALL($P))",
       "llrint$M(SMALL($P))", "(int)(SMALL($P) * 4e8)", "(int)$L", "steps[$V]"},
      {"($H $A $9L)", "(int)(uint16_t)$H", "(long)((unsigned)$H * $U > $U)", "(signed char)((int)$V - 100)"},
      1};
  grammar['V'] = {{"(int)fabs(SMALL($P) * 0.7)", "(unsigned char)(SMALL($P) / 3 + 1)", "(n < 0 ? 0 : n > 2 ? 1 : n)",
                   "(1 + lrint(SMALL($P) / 4))"}};
  // Y is a small integer that is divided, shifted and masked.
  grammar['Y'] = {{"n", "(n + 4)", "(int)(SMALL($P) * 9)", "(int)$V"},
                  {"($Y / $9)", "($Y % $9)", "($Y / (n + 5))", "($Y % (n - 7))", "($Y >> $V)", "($Y >> 1)",
                   "((($Y & 15) << $V) | 1)", "($Y & $K)", "($Y | $K)", "($K ^ $Y)", "($Y & ($Y + 40))",
                   "($Y | (int)$V)", "(n ^ $Y)", "(int8_t)($Y * 50)", "(uint8_t)~$Y", "abs($Y)",
                   "(int)((unsigned)$Y >> 28)", "((INT_MIN + 5 + n) % ((n & 1) - 2))", "(uint_fast8_t)($Y & 15)"},
                  2};
  grammar['W'] = {{"1677721$9", "(n * 16777217)", "(n + 33554433L)", "(900719925474099$9LL * 0x1p-27)"}};

  grammar['C'] = {{"($R $G $R)", "($P $G $L)", "($P $G $K)", "($N $G $K)", "(x $G y)"},
                  {"($C && $C)", "($C || $C)", "(!$C)", "(!$P)", "(bool)$P", "(bool)$N", "($C == $C)"},
                  1};
  grammar['R'] = real_expressions();
  grammar['S'] = statements();
  grammar['B'] = {{"$S", "$S\n  $S"}};
  // Jumps, and what the start of a loop's body allows.
  grammar['J'] = {{"return $R;"}};
  grammar['O'] = {{"`J break;``J continue;`", "`J break;` if ($C) break;", "`J continue;` if ($C) continue;"}};
  return grammar;
}

class RandomC {
 public:
  explicit RandomC(std::uint64_t seed) : dice_(seed) {}

  std::string expand(std::string_view production) {
    const std::string pattern = with_fresh_name(production);
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i] == '$') {
        text += derive(pattern[++i]);
      } else if (pattern[i] == '`') {
        const std::size_t end = pattern.find('`', i + 1);
        declared_.back()[pattern[i + 1]].push_back(pattern.substr(i + 3, end - i - 3));
        i = end;
      } else {
        if (pattern[i] == '{') declared_.push_back(declared_.back());
        if (pattern[i] == '}') declared_.pop_back();
        text += pattern[i];
      }
    }
    return text;
  }

 private:
  std::string with_fresh_name(std::string_view production) {
    const std::string name = "v" + std::to_string(++names_);
    std::string pattern;
    for (const char c : production) pattern += c == '@' ? name : std::string{c};
    return pattern;
  }

  std::string derive(char name) {
    Symbol& symbol = grammar_.at(name);
    if (symbol.depth > 0 && dice_.percent(name == 'R' || name == 'K' || name == 'Y' ? 65 : 35)) {
      --symbol.depth;
      std::string text = expand(dice_.pick(symbol.recursive));
      ++symbol.depth;
      return text;
    }
    const std::vector<std::string>& declared = declared_.back()[name];
    const int chance = name == 'S' ? 15 : 50;
    return expand(dice_.pick(!declared.empty() && dice_.percent(chance) ? declared : symbol.leaves));
  }

  Dice dice_;
  Grammar grammar_ = c_grammar();
  std::vector<std::map<char, std::vector<std::string>>> declared_{1};  // in each open block
  int names_ = 0;
};

}  // namespace

std::string random_c_prelude() {
  return R"(#include <assert.h>
#include <limits.h>
#include <math.h>
static double own_bool(void) { typedef int bool; const bool each[2] = {3, 4}; return sizeof each + each[1]; }
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#define SUM(a, b) a + b
#define SQUARE(a) ((a) * (a))
#define SINGLE(a) a##f
#define SMALL(a) fmin(fmax(a, -4), 4)
#define GAIN (7 / 2 * 0.35)
#define SWAP(a, b) do { double kept = a; a = b; b = kept; } while (0)
typedef float real;
typedef struct { float a; double b; } pair;
struct state { pair p; float v[3]; long double wide; };
enum { LOW = -2, HIGH = LOW + 7 };
static const double table[] = {0.1, 1.f / 3, -2};
static const float matrix[2][3] = {{0.7, 1e-2L}, {-1.1f, 3, 1. / 7}};
static const pair points[] = {{0.1, 0.2}, {-3, 1e-3}, {1.5f}};
static const long steps[] = {-3, 16777217, 0};
typedef union { float all[3]; struct { float x, y, z; }; uint32_t bits; } vector;
struct flags { unsigned low : 3; int high : 4; };
struct wide_flags { uint64_t count : 40; int64_t offset : 36; };
enum wide { NARROW = 1, WIDE = 0x100000000 };
static const bool fitted[] = {1, 0, 1};
static const double *const into_table = &table[1];
static double old_style(value, count) double value; int count; { return value + count; }
static float fit[] = {0.3, -2, 1e-3f};
static float total;
static float clamp(double value, float limit) {
  if (value > limit) return limit;
  return value < -limit ? -limit : value;
}
static double dot(pair p, const pair *q) { return p.a * q->a + p.b * q->b; }
static pair scaled(pair p, real k) { p.a *= k; p.b *= k; return p; }
static void accumulate(float *sum, long double term) { *sum += term; }
)";
}

std::string random_c_function(const std::string& name, std::uint64_t seed) {
  const std::string parameters = "(float x, double y, long double z, int n, struct state *s, double out[2])";
  const std::string contract = R"(/*@ requires -4 <= x <= 4 && -4 <= y <= 4 && -4 <= z <= 4 && -4 <= n <= 4;
    requires -4 <= s->p.a <= 4 && -4 <= s->p.b <= 4 && -4 <= s->wide <= 4 && -4 <= total <= 4;
    requires \forall integer i; 0 <= i < 3 ==> -4 <= s->v[i] <= 4;
    requires -4 <= out[0] <= 4 && -4 <= out[1] <= 4; */
)";
  RandomC random(seed);
  const std::string helper =
      random.expand("static $T " + name + "_helper" + parameters + " {\n  $B\n  return $R;\n}\n");
  const std::string call =
      "`S { const $T result = " + name + "_helper($R, $R, $P, (int)$I - n, s, out); $P += result; }`";
  const std::string body = " {" + call + "\n  $B\n  $B\n  $B\n  return $R $A $P $A $P;\n}\n";
  return helper + contract + random.expand("$T " + name + parameters + body);
}

}  // namespace fpcert::tests::property
