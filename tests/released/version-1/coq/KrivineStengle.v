(* Written by fpcert for the program: polynomial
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
  node 21 (Apply Mul (Format 53 (-1074) NearestEven) 1 2) ::
  node 22 (Apply Mul (Format 53 (-1074) NearestEven) 1 21) ::
  node 23 (Literal (Format 53 (-1074) NearestEven) (Decimal (Qmake 3 (10 ^ 1)))) ::
  node 24 (Apply Mul (Format 53 (-1074) NearestEven) 23 2) ::
  node 25 (Apply Add (Format 53 (-1074) NearestEven) 22 24) ::
  nil).
Definition part_2 := (by_polynomial (ByKrivineStengle 3 (Identities (fraction 1 9007199254740992) (fraction 387 10)
   (Multiple (of_node 21) (fraction 1 1) ::
    Multiple (of_node 22) (fraction 1 1) ::
    Multiple (of_node 23) (fraction 1 1) ::
    Multiple (of_node 24) (fraction 1 1) ::
    Multiple (of_node 25) (fraction 1 1) ::
    nil)
   nil
   (Product (fraction 129 5) (Rising 1 :: Rising 1 :: Falling 2 :: nil) ::
    Product (fraction 36 1) (Rising 1 :: Falling 1 :: Rising 2 :: nil) ::
    Product (fraction 318 5) (Rising 1 :: Falling 1 :: Falling 2 :: nil) ::
    Product (fraction 27 1) (Falling 1 :: Falling 1 :: Rising 2 :: nil) ::
    Product (fraction 174 5) (Falling 1 :: Falling 1 :: Falling 2 :: nil) ::
    nil)))).
Definition data := Certificate part_1 25 (AbsError (Ratio 4296564 (10 ^ 21))) Simple
  (side 1 (Whole 1) (Whole 2) ::
  side 2 (Whole 1) (Whole 3) ::
  nil)
  nil part_2.
Strategy expand [data part_1].

Lemma checked : accepts data = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Lemma domain (v0 : R) (v1 : R)
  (H0 : binary64 v0)
  (H1 : binary64 v1)
  (H2 : 1 <= v0 <= 2)
  (H3 : 1 <= v1 <= 3) :
  4296564e-21 = 4.296564e-15 /\
  binary64 v0 /\
  binary64 v1 /\
  1 <= v0 /\
  v0 <= 2 /\
  1 <= v1 /\
  v1 <= 3.
Proof.
  split; [derive I |].
  split; [exact H0 |].
  split; [exact H1 |].
  split; [derive (conj H2 I) |].
  split; [derive (conj H2 I) |].
  split; [derive (conj H3 I) |].
  derive (conj H3 I).
Qed.

Ltac prove part :=
  intros v0 v1 H0 H1 H2 H3 v20 v21 v23 v24 v20_fp v21_fp v23_fp v24_fp;
  pose (values :=
    (At v0 v0 
    (At v1 v1 
    (At 0 0 
    (At 0 0 Nothing 
    (At v23 v23_fp Nothing Nothing)) Nothing) 
    (At 0 0 Nothing 
    (At 0 0 
    (At v21 v21_fp Nothing Nothing) Nothing))) 
    (At 0 0 
    (At 0 0 
    (At 0 0 Nothing 
    (At v24 v24_fp Nothing Nothing)) 
    (At 0 0 
    (At v20 v20_fp Nothing Nothing) Nothing)) 
    (At 0 0 Nothing 
    (At 0 0 
    (At 0.3 (round_binary64 0.3) Nothing Nothing) Nothing)))));
  conclude part data checked values 26%positive (0) (4.296564e-15) (domain v0 v1 H0 H1 H2 H3).
Ltac prove_claim := prove claim_holds.
Ltac prove_safety := prove safety_holds.
End Evidence.

(* The claim. *)
Theorem error_bound :
  forall x y : R,
  binary64 x ->
  binary64 y ->
  1 <= x <= 2 ->
  1 <= y <= 3 ->
  (* The program over the reals. *)
  let v20 := x * y in
  let v21 := x * v20 in
  let v23 := 0.3 * y in
  let result := v21 + v23 in
  (* The program in floating point. *)
  let v20_fp := round_binary64 (x * y) in
  let v21_fp := round_binary64 (x * v20_fp) in
  let v23_fp := round_binary64 (round_binary64 0.3 * y) in
  let result_fp := round_binary64 (v21_fp + v23_fp) in
  Rabs (result_fp - result) <= 4.296564e-15.
Proof. Evidence.prove_claim. Qed.

(* No rounded value overflows, and in neither run is a divisor zero or a radicand negative. *)
Theorem safety :
  forall x y : R,
  binary64 x ->
  binary64 y ->
  1 <= x <= 2 ->
  1 <= y <= 3 ->
  (* The program over the reals. *)
  let v20 := x * y in
  let v21 := x * v20 in
  let v23 := 0.3 * y in
  let result := v21 + v23 in
  (* The program in floating point. *)
  let v20_fp := round_binary64 (x * y) in
  let v21_fp := round_binary64 (x * v20_fp) in
  let v23_fp := round_binary64 (round_binary64 0.3 * y) in
  let result_fp := round_binary64 (v21_fp + v23_fp) in
  Rabs v20_fp < bpow radix2 1024 /\
  Rabs v21_fp < bpow radix2 1024 /\
  Rabs (round_binary64 0.3) < bpow radix2 1024 /\
  Rabs v23_fp < bpow radix2 1024 /\
  Rabs result_fp < bpow radix2 1024.
Proof. Evidence.prove_safety. Qed.
