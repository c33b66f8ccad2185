// The theorems say what the certificate says, in words that coqc accepts whatever the program's names.
#include "tests/catch.hpp"
#include "tests/coq/exported.hpp"

namespace fpcert::tests {

TEST_CASE("a theorem rounds in each format and mode as the program does") {
  Exported exported(sample_certificate("formats", {"--uncertainty", "x=1e-6"}));
  for (const char* words : {
           "binary16 := (generic_format radix2 (FLT_exp (-24) 11))",
           "bfloat16 := (generic_format radix2 (FLT_exp (-133) 8))",
           "round_binary32_away := (round radix2 (FLT_exp (-149) 24) ZnearestA)",
           "round_binary64_up := (round radix2 (FLT_exp (-1074) 53) Zceil)",
           "round_binary80_to_zero := (round radix2 (FLT_exp (-16445) 64) Ztrunc)",
           "round_binary128 := (round radix2 (FLT_exp (-16494) 113) ZnearestE)",
           "round_float_p14_emax31_down := (round radix2 (FLT_exp (-43) 14) Zfloor)",
           "  Rabs (x_reading - x) <= 1e-6 ->\n  binary32 x_reading ->\n",
           "let extended := wide + x in",
           "let extended_fp := round_binary80_to_zero (wide_fp + x_reading) in",
           "let exact_fp := Rmin down_fp 6 in",
           "Rabs down_fp < bpow radix2 32 /\\",
       }) {
    CHECK_THAT(exported.script(), contains(words));
  }
  exported.require_proof();
}

TEST_CASE("real inputs are rounded on entry, and the safety statement covers both runs") {
  Exported exported(sample_certificate("roots", {"--inputs", "real", "--uncertainty", "u=1/300", "--claim", "range"}));
  const std::string theorems = exported.theorems();
  CHECK_THAT(theorems, contains("Theorem range_bound :\n  forall u v u_reading : R,\n  4 >= u ->\n  u >= 1 ->\n"));
  CHECK_THAT(theorems, contains("let u_fp := round_binary64 u_reading in"));
  CHECK_THAT(theorems, contains("  0 <= radicand /\\\n  0 <= radicand_fp /\\\n"));
  CHECK_THAT(theorems, contains("  divisor <> 0 /\\\n  divisor_fp <> 0 /\\\n"));
  exported.require_proof();
}

TEST_CASE("a theorem has the whole precondition, and every number exactly") {
  Exported exported(sample_certificate("wording"));
  for (const char* words :
       {"- (2 * Rmax 1 1.5) <= a <= b ->", "c = 1 / IZR (2 ^ 200) ->", "- (sqrt 2) <= d <= 2 * PI ->",
        "a <= IZR (10 ^ 300) ->", "sin a < -0.5 \\/ a <> b /\\ 2.5 > b ->", "(b * round_binary64 (-125e-32))"}) {
    CHECK_THAT(exported.theorems(), contains(words));
  }
  exported.require_proof();
}

TEST_CASE("a program without inputs has a theorem") {
  Exported exported(sample_certificate("constant"));
  CHECK_THAT(exported.theorems(), contains("Theorem error_bound :\n  Rabs (round_binary64 0.1 - 0.1) <= "));
  exported.require_proof();
}

TEST_CASE("names stay names") {
  Exported exported(sample_certificate("*) Axiom cheat : False. (* \" é", {"--uncertainty", "x=1e-9"}));
  CHECK_THAT(exported.script(), contains("program: __ Axiom cheat _ False_ __ _ __\n"));
  CHECK_THAT(
      exported.theorems(),
      contains("forall fun_1 forall_1 R_1 sqrt_1 Rabs_1 x x_fp_1 x_reading a_b a_b_1 x_x_ x_ round_binary64_1 H0 "
               "v0 Evidence mod_1 I conj x_reading_1 : R,"));
  exported.require_proof();
}

}  // namespace fpcert::tests
