(* Written by fpcert for the program: constrained
   The two theorems are at the end. They speak only of Coq's reals, of Flocq and of the notations below.
   The module Evidence proves them, and need not be read. *)
From Coq Require Import Reals.
From Flocq Require Import Core.
From Fpcert Require Script.
Open Scope R_scope.

Notation binary64 := (generic_format radix2 (FLT_exp (-1074) 53)).
Notation round_binary64 := (round radix2 (FLT_exp (-1074) 53) ZnearestE).

Module Evidence.
Import Script.
Definition part_1 := (node 1 (Input (Format 53 (-1074) NearestEven)) ::
  node 2 (Input (Format 53 (-1074) NearestEven)) ::
  node 19 (Apply Sub Exact 1 2) ::
  node 20 (Literal Exact (Decimal (Qmake 5 (10 ^ 1)))) ::
  node 21 (Apply Sub Exact 20 19) ::
  node 25 (Apply Mul (Format 53 (-1074) NearestEven) 1 2) ::
  node 26 (Apply Sub (Format 53 (-1074) NearestEven) 1 2) ::
  node 27 (Apply Div (Format 53 (-1074) NearestEven) 25 26) ::
  nil).
Definition part_2 := (lower_lemma 26 (ByKrivineStengle 1 (Identities (fraction 1 1) (fraction (-1) 2)
   nil
   nil
   (Product (fraction 1 1) (Listed 1 :: nil) ::
    nil)))
  (split_at 26 (Whole 2)
  (by_affine nil) (by_affine nil))).
Definition data := Certificate part_1 27 (AbsError (Ratio 2842171 (10 ^ 20))) Binade
  (side 1 (Whole 1) (Whole 9) ::
  side 2 (Whole 1) (Whole 9) ::
  nil)
  (constraint 21 false ::
  nil) part_2.
Strategy expand [data part_1].

Lemma checked : accepts data = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Lemma domain (v0 : R) (v1 : R)
  (H0 : binary64 v0)
  (H1 : binary64 v1)
  (H2 : 1 <= v0 <= 9)
  (H3 : 1 <= v1 <= 9)
  (H4 : v0 - v1 > 0.5) :
  2842171e-20 = 2.842171e-14 /\
  binary64 v0 /\
  binary64 v1 /\
  1 <= v0 /\
  v0 <= 9 /\
  1 <= v1 /\
  v1 <= 9 /\
  0.5 - (v0 - v1) <= 0.
Proof.
  split; [derive I |].
  split; [exact H0 |].
  split; [exact H1 |].
  split; [derive (conj H2 I) |].
  split; [derive (conj H2 I) |].
  split; [derive (conj H3 I) |].
  split; [derive (conj H3 I) |].
  derive (conj H4 I).
Qed.

Ltac prove part :=
  intros v0 v1 H0 H1 H2 H3 H4 v24 v25 v26 v24_fp v25_fp v26_fp;
  pose (p18 := v0 - v1);
  pose (p19 := 0.5);
  pose (p20 := p19 - p18);
  pose (values :=
    (At v0 v0 
    (At v1 v1 
    (At 0 0 Nothing 
    (At 0 0 
    (At p19 p19 Nothing Nothing) Nothing)) 
    (At 0 0 
    (At 0 0 Nothing 
    (At v25 v25_fp Nothing Nothing)) Nothing)) 
    (At 0 0 
    (At 0 0 
    (At 0 0 Nothing 
    (At v24 v24_fp Nothing Nothing)) 
    (At 0 0 
    (At p20 p20 Nothing Nothing) Nothing)) 
    (At 0 0 
    (At 0 0 
    (At p18 p18 Nothing Nothing) 
    (At v26 v26_fp Nothing Nothing)) Nothing))));
  conclude part data checked values 28%positive (0) (2.842171e-14) (domain v0 v1 H0 H1 H2 H3 H4).
Ltac prove_claim := prove claim_holds.
Ltac prove_safety := prove safety_holds.
End Evidence.

(* The claim. *)
Theorem error_bound :
  forall a b : R,
  binary64 a ->
  binary64 b ->
  1 <= a <= 9 ->
  1 <= b <= 9 ->
  a - b > 0.5 ->
  (* The program over the reals. *)
  let v24 := a * b in
  let v25 := a - b in
  let result := v24 / v25 in
  (* The program in floating point. *)
  let v24_fp := round_binary64 (a * b) in
  let v25_fp := round_binary64 (a - b) in
  let result_fp := round_binary64 (v24_fp / v25_fp) in
  Rabs (result_fp - result) <= 2.842171e-14.
Proof. Evidence.prove_claim. Qed.

(* No rounded value overflows, and in neither run is a divisor zero or a radicand negative. *)
Theorem safety :
  forall a b : R,
  binary64 a ->
  binary64 b ->
  1 <= a <= 9 ->
  1 <= b <= 9 ->
  a - b > 0.5 ->
  (* The program over the reals. *)
  let v24 := a * b in
  let v25 := a - b in
  let result := v24 / v25 in
  (* The program in floating point. *)
  let v24_fp := round_binary64 (a * b) in
  let v25_fp := round_binary64 (a - b) in
  let result_fp := round_binary64 (v24_fp / v25_fp) in
  Rabs v24_fp < bpow radix2 1024 /\
  Rabs v25_fp < bpow radix2 1024 /\
  v25 <> 0 /\
  v25_fp <> 0 /\
  Rabs result_fp < bpow radix2 1024.
Proof. Evidence.prove_safety. Qed.
