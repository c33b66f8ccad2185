(** Polynomials with a radius: (terms +/- radius) * 2^exponent, where the coefficients and the radius are integers.
    Results are exact while they fit the [precision]. Beyond that they move to a coarser grid and the radius takes the
    difference, so no operation needs a greatest common divisor. *)
From Coq Require Import Reals ZArith Lra Lia List.
From Bignums Require Import BigZ.
From Flocq Require Import Core.
From Fpcert Require Import PolynomialHorner.
Import Horner (real, real_0, real_1, real_add, real_sub, real_mul, real_opp, real_abs, real_leb, ceiling, eval).
Local Open Scope R_scope.

Module Poly.

Record t := make { terms : Horner.t; radius : bigZ; exponent : bigZ }.

Class precision := kept_bits : bigZ.
Global Instance usual_precision : precision | 10 := 184%bigZ.

Definition grid (e : bigZ) : R := bpow radix2 (BigZ.to_Z e).

Lemma grid_positive e : 0 < grid e.
Proof. apply bpow_gt_0. Qed.

Lemma grid_add a b : grid (BigZ.add a b) = grid a * grid b.
Proof. unfold grid. now rewrite BigZ.spec_add, bpow_plus. Qed.

Definition ratio (coarse fine : bigZ) : bigZ := BigZ.shiftl BigZ.one (BigZ.sub coarse fine).

Lemma ratio_correct coarse fine : real fine <= real coarse -> grid coarse = real (ratio coarse fine) * grid fine.
Proof.
  unfold real, ratio, grid. intros H%le_IZR. rewrite BigZ.spec_shiftl, BigZ.spec_sub, BigZ.spec_1, Z.shiftl_1_l.
  rewrite (IZR_Zpower radix2), <- bpow_plus by lia. f_equal. lia.
Qed.

Definition shift_toward_zero (count : bigN) (c : bigZ) : bigZ :=
  match c with BigZ.Pos n => BigZ.Pos (BigN.shiftr n count) | BigZ.Neg n => BigZ.Neg (BigN.shiftr n count) end.

(** The same polynomial on the grid 2^e. *)
Definition regrid (e : bigZ) (p : t) : t :=
  if BigZ.eqb e (exponent p) then make (terms p) (radius p) e
  else if BigZ.leb e (exponent p) then
    let k := ratio (exponent p) e in make (Horner.scale k (terms p)) (BigZ.mul k (radius p)) e
  else
    let k := ratio e (exponent p) in
    let kept := Horner.map (shift_toward_zero (BigZ.to_N (BigZ.sub e (exponent p)))) (terms p) in
    let lost := Horner.norm (Horner.add (terms p) (Horner.scale (BigZ.opp k) kept)) in
    make kept (ceiling (BigZ.add (radius p) lost) k) e.

Definition total (p : t) : bigZ := Horner.norm_onto (radius p) (terms p).

(** The finest grid on which a total of [size] times 2^e fits the precision. *)
Definition finest {bits : precision} (size e : bigZ) : bigZ := BigZ.sub (BigZ.add e (BigZ.log2 size)) bits.

Definition shorten {bits : precision} (p : t) : t :=
  let e := finest (total p) (exponent p) in if BigZ.leb e (exponent p) then p else regrid e p.

Definition zero : t := make Horner.zero BigZ.zero BigZ.zero.
Definition dyadic (m e : bigZ) : t := make (Horner.Const m) BigZ.zero e.
Definition opp (p : t) : t := make (Horner.opp (terms p)) (radius p) (exponent p).

Definition add {bits : precision} (p q : t) : t :=
  let of_p := total p in
  let of_q := total q in
  if Horner.is_zero of_p then q else if Horner.is_zero of_q then p else
  let e := BigZ.max (BigZ.min (exponent p) (exponent q))
                    (BigZ.max (finest of_p (exponent p)) (finest of_q (exponent q))) in
  let a := regrid e p in
  let b := regrid e q in
  make (Horner.add (terms a) (terms b)) (BigZ.add (radius a) (radius b)) e.

(** Terms of total degree above [order] go into the radius. *)
Definition mul {bits : precision} (order : nat) (p q : t) : t :=
  let (product, dropped) := Horner.mul (terms p) order (terms q) in
  let spread := BigZ.add (BigZ.mul (Horner.norm (terms p)) (radius q)) (BigZ.mul (radius p) (total q)) in
  shorten (make product (BigZ.add dropped spread) (BigZ.add (exponent p) (exponent q))).

(** A fraction, which is exact if it is a short dyadic. *)
Definition fraction {bits : precision} (top bottom : bigZ) : t :=
  if BigZ.leb bottom BigZ.zero then zero else
  let twos := BigZ.log2 bottom in
  if BigZ.eqb bottom (ratio twos BigZ.zero) then shorten (dyadic top (BigZ.opp twos)) else
  let extra := BigZ.max BigZ.zero (BigZ.sub (BigZ.add bits twos) (BigZ.log2 (BigZ.abs top))) in
  let wide := BigZ.mul top (ratio extra BigZ.zero) in
  let quotient := BigZ.div wide bottom in
  let exact := BigZ.eqb wide (BigZ.mul quotient bottom) in
  make (Horner.Const quotient) (if exact then BigZ.zero else BigZ.one) (BigZ.opp extra).

Definition variable (i : nat) : t := make (Horner.variable i BigZ.one) BigZ.zero BigZ.zero.

Definition flat (p : t) : bool := Horner.is_zero (Horner.swing (terms p)).

(** The ends of the range, as multiples of the grid. *)
Definition ends (p : t) : bigZ * bigZ :=
  let middle := Horner.constant (terms p) in
  let reach := BigZ.add (Horner.swing (terms p)) (radius p) in
  (BigZ.sub middle reach, BigZ.add middle reach).

(** Any number from one dyadic to another. *)
Definition between {bits : precision} (low high : t) : t :=
  let sum := add low high in
  let width := add high (opp low) in
  add (make (terms sum) (radius sum) (BigZ.pred (exponent sum)))
      (make Horner.zero (total width) (BigZ.pred (exponent width))).

Section Correct.
  Context {bits : precision}.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.

  Definition holds (p : t) (v : R) : Prop :=
    exists units, v = units * grid (exponent p) /\ Rabs (units - eval y 0 (terms p)) <= real (radius p).

  Lemma holds_exact terms e v : v = eval y 0 terms * grid e -> holds (make terms BigZ.zero e) v.
  Proof.
    intros H. exists (eval y 0 terms). split; [easy|]. cbn [Poly.terms radius].
    rewrite Rminus_diag_eq, Rabs_R0, real_0; [lra | easy].
  Qed.

  Lemma zero_correct : holds zero 0.
  Proof. apply holds_exact. rewrite Horner.eval_zero. ring. Qed.

  Lemma dyadic_correct m e : holds (dyadic m e) (real m * grid e).
  Proof. now apply holds_exact. Qed.

  Lemma variable_correct i : holds (variable i) (y i).
  Proof. apply holds_exact. rewrite Horner.eval_variable, real_1, Nat.add_0_r. change (grid _) with 1. ring. Qed.

  Lemma opp_correct p v : holds p v -> holds (opp p) (- v).
  Proof.
    intros (u & -> & H). exists (- u). cbn [opp terms radius exponent]. split; [ring|].
    rewrite Horner.eval_opp. apply Rabs_le_inv in H. apply Rabs_le. lra.
  Qed.

  Lemma regrid_exponent e p : exponent (regrid e p) = e.
  Proof. unfold regrid. destruct (BigZ.eqb _ _); [easy|]. now destruct (BigZ.leb _ _). Qed.

  Lemma regrid_correct e p v : holds p v -> holds (regrid e p) v.
  Proof.
    intros (u & -> & H). unfold regrid. rewrite BigZ.spec_eqb.
    destruct (Z.eqb_spec (BigZ.to_Z e) (BigZ.to_Z (exponent p))) as [E | _].
    { exists u. unfold grid. cbn [terms radius exponent]. now rewrite E. }
    pose proof (grid_positive e). pose proof (grid_positive (exponent p)). apply Rabs_le_inv in H.
    pose proof (real_leb e (exponent p)) as Hle. destruct (BigZ.leb _ _).
    - apply ratio_correct in Hle. set (k := ratio _ _) in *. assert (0 < real k) by nra.
      exists (real k * u). cbn [terms radius exponent]. split; [rewrite Hle; ring|].
      rewrite Horner.eval_scale, real_mul. apply Rabs_le. nra.
    - apply Rlt_le, ratio_correct in Hle. set (k := ratio _ _) in *. assert (Hk : 0 < real k) by nra.
      set (kept := Horner.map _ _). set (lost := Horner.add _ _).
      pose proof (Rabs_le_inv _ _ (Horner.norm_correct y bounded 0 lost)) as Hlost.
      unfold lost at 2 3 in Hlost. rewrite Horner.eval_add, Horner.eval_scale, real_opp in Hlost.
      pose proof (Horner.ceiling_correct (BigZ.add (radius p) (Horner.norm lost)) k Hk) as Hup. rewrite real_add in Hup.
      exists (u / real k). cbn [terms radius exponent]. split; [rewrite Hle; field; lra|].
      assert (u = u / real k * real k) by (field; lra). apply Rabs_le. split; nra.
  Qed.

  Lemma shorten_correct p v : holds p v -> holds (shorten p) v.
  Proof. unfold shorten. destruct (BigZ.leb _ _); auto using regrid_correct. Qed.

  Lemma total_in_units p u : Rabs (u - eval y 0 (terms p)) <= real (radius p) -> Rabs u <= real (total p).
  Proof.
    intros H%Rabs_le_inv. pose proof (Rabs_le_inv _ _ (Horner.norm_onto_correct y bounded (terms p) 0 (radius p))).
    apply Rabs_le. unfold total. lra.
  Qed.

  Lemma total_correct p v : holds p v -> Rabs v <= real (total p) * grid (exponent p).
  Proof.
    intros (u & -> & H%total_in_units). pose proof (grid_positive (exponent p)).
    rewrite Rabs_mult, (Rabs_pos_eq (grid _)); nra.
  Qed.

  Lemma total_zero p v : holds p v -> Horner.is_zero (total p) = true -> v = 0.
  Proof. intros H%total_correct%Rabs_le_inv E%Horner.is_zero_correct. rewrite E in H. lra. Qed.

  Theorem add_correct p q v w : holds p v -> holds q w -> holds (add p q) (v + w).
  Proof.
    intros Hv Hw. unfold add.
    destruct (Horner.is_zero (total p)) eqn:Ep; [now rewrite (total_zero p v), Rplus_0_l|].
    destruct (Horner.is_zero (total q)) eqn:Eq; [now rewrite (total_zero q w), Rplus_0_r|].
    generalize (BigZ.max (BigZ.min (exponent p) (exponent q))
                  (BigZ.max (finest (total p) (exponent p)) (finest (total q) (exponent q)))). intros e.
    destruct (regrid_correct e _ _ Hv) as (a & -> & Ha%Rabs_le_inv).
    destruct (regrid_correct e _ _ Hw) as (b & -> & Hb%Rabs_le_inv).
    exists (a + b). cbn [terms radius exponent]. rewrite !regrid_exponent, Horner.eval_add, real_add.
    split; [ring | apply Rabs_le; lra].
  Qed.

  Theorem mul_correct order p q v w : holds p v -> holds q w -> holds (mul order p q) (v * w).
  Proof.
    intros (a & -> & Ha) (b & -> & Hb). unfold mul.
    pose proof (Horner.mul_correct y bounded (terms p) order (terms q) 0) as Hdropped.
    destruct (Horner.mul _ _ _) as [product dropped]. apply shorten_correct.
    exists (a * b). cbn [terms radius exponent]. split; [rewrite grid_add; ring|].
    apply Rabs_le_inv in Hdropped. cbn [fst snd] in Hdropped. rewrite !real_add, !real_mul.
    assert (Hmul : forall x r z s, Rabs x <= r -> Rabs z <= s -> - (r * s) <= x * z <= r * s).
    { intros. apply Rabs_le_inv. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
    pose proof (Hmul _ _ _ _ (Horner.norm_correct y bounded 0 (terms p)) Hb).
    pose proof (Hmul _ _ _ _ Ha (total_in_units q b Hb)). apply Rabs_le. lra.
  Qed.

  Lemma power_of_two count : 0 <= real count -> real (ratio count BigZ.zero) * grid (BigZ.opp count) = 1.
  Proof.
    intros H%(ratio_correct count BigZ.zero). change (grid BigZ.zero) with 1 in H. rewrite Rmult_1_r in H.
    rewrite <- H. unfold grid. now rewrite BigZ.spec_opp, <- bpow_plus, Z.add_opp_diag_r.
  Qed.

  Theorem fraction_correct top bottom : 0 < real bottom -> holds (fraction top bottom) (real top / real bottom).
  Proof.
    intros Hb. unfold fraction. pose proof (real_leb bottom BigZ.zero) as Hle. rewrite real_0 in Hle.
    destruct (BigZ.leb _ _); [lra|].
    assert (Hscaled : forall count, 0 <= real count ->
              real top / real bottom = real top * real (ratio count BigZ.zero) / real bottom * grid (BigZ.opp count)).
    { intros count H%power_of_two. rewrite <- (Rmult_1_r (real top / _)), <- H. field. lra. }
    rewrite BigZ.spec_eqb.
    destruct (Z.eqb_spec (BigZ.to_Z bottom) (BigZ.to_Z (ratio (BigZ.log2 bottom) BigZ.zero))) as [E | _].
    - apply shorten_correct, holds_exact. rewrite (Hscaled (BigZ.log2 bottom)).
      + unfold real at 2. rewrite <- E. fold (real bottom). cbn [eval]. field. lra.
      + apply IZR_le. rewrite BigZ.spec_log2. apply Z.log2_nonneg.
    - set (extra := BigZ.max _ _). rewrite (Hscaled extra), <- real_mul.
      2: { apply IZR_le. unfold extra. rewrite BigZ.spec_max. apply Z.le_max_l. }
      generalize (BigZ.mul top (ratio extra BigZ.zero)). intros wide.
      exists (real wide / real bottom). split; [easy|]. cbn [terms radius eval].
      rewrite BigZ.spec_eqb, BigZ.spec_mul. unfold real in *. rewrite BigZ.spec_div.
      set (n := BigZ.to_Z wide). set (d := BigZ.to_Z bottom) in *. destruct (Z.eqb_spec n (n / d * d)) as [E | _].
      + rewrite E at 1. rewrite mult_IZR. replace (_ - _) with 0 by (field; lra). rewrite Rabs_R0. apply Rle_refl.
      + rewrite <- Zfloor_div by (apply lt_IZR in Hb; lia).
        pose proof (Zfloor_lb (IZR n / IZR d)). pose proof (Zfloor_ub (IZR n / IZR d)).
        rewrite BigZ.spec_1. apply Rabs_le. lra.
  Qed.

  Theorem ends_correct p v : holds p v ->
    real (fst (ends p)) * grid (exponent p) <= v <= real (snd (ends p)) * grid (exponent p).
  Proof.
    intros (u & -> & H%Rabs_le_inv). pose proof (Rabs_le_inv _ _ (Horner.swing_correct y bounded (terms p) 0)).
    cbn [ends fst snd]. autorewrite with real. pose proof (grid_positive (exponent p)).
    split; apply Rmult_le_compat_r; lra.
  Qed.

  Lemma grid_pred e : grid (BigZ.pred e) = grid e / 2.
  Proof. unfold grid. rewrite BigZ.spec_pred. apply bpow_plus. Qed.

  Theorem between_correct low high l h v : holds low l -> holds high h -> l <= v <= h -> holds (between low high) v.
  Proof.
    intros Hl Hh Hv. unfold between. replace v with ((l + h) / 2 + (v - (l + h) / 2)) by ring. apply add_correct.
    - destruct (add_correct _ _ _ _ Hl Hh) as (u & -> & H). exists u. cbn [terms radius exponent].
      rewrite grid_pred. split; [field | easy].
    - pose proof (total_correct _ _ (add_correct _ _ _ _ Hh (opp_correct _ _ Hl))) as H%Rabs_le_inv.
      set (width := add _ _) in *. pose proof (grid_positive (exponent width)).
      exists ((2 * v - l - h) / grid (exponent width)). cbn [terms radius exponent].
      rewrite grid_pred, Horner.eval_zero. split; [field; lra|]. set (u := _ / _).
      assert (2 * v - l - h = u * grid (exponent width)) by (unfold u; field; lra). apply Rabs_le. split; nra.
  Qed.
End Correct.

End Poly.
