(** From dyadics to constant polynomials and back, and the reciprocal of such a constant. *)
From Coq Require Import Lra Lia.
From Bignums Require Import BigN BigZ.
From Fpcert Require Import Interval PolynomialHorner Polynomial.
Import Horner (real, real_0, real_1, real_opp, real_leb).
Local Open Scope R_scope.

Definition polynomial_of_dyadic (x : dyadic) : Poly.t :=
  match x with
  | dzero => Poly.zero
  | Plus m e => Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e)
  | Minus m e => Poly.opp (Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e))
  end.

Definition polynomial_of_interval {bits : Poly.precision} (i : interval) : Poly.t :=
  if deqb (lo i) (hi i) then polynomial_of_dyadic (lo i)
  else Poly.between (polynomial_of_dyadic (lo i)) (polynomial_of_dyadic (hi i)).

(** The least dyadic above c * 2^e. Only one word of c is ever converted. *)
Definition dyadic_above (c e : bigZ) : dyadic :=
  let extra := BigZ.max BigZ.zero (BigZ.sub (BigZ.log2 (BigZ.abs c)) 61%bigZ) in
  let e := BigZ.to_Z (BigZ.add extra e) in
  match Horner.ceiling c (Poly.ratio extra BigZ.zero) with
  | BigZ.Pos (BigN.N0 m) => normal true m e
  | BigZ.Neg (BigN.N0 m) => dneg (normal false m e)
  | m => of_scaled true (BigZ.to_Z m) e
  end.

Lemma dyadic_above_sound c e : real c * Poly.grid e <= dyadic_above c e.
Proof.
  unfold dyadic_above. set (extra := BigZ.max _ _).
  assert (Hk : Poly.grid extra = real (Poly.ratio extra BigZ.zero)).
  { rewrite (Poly.ratio_correct extra BigZ.zero); [apply Rmult_1_r|].
    apply IZR_le. unfold extra. rewrite BigZ.spec_max. apply Z.le_max_l. }
  pose proof (Horner.ceiling_correct c (Poly.ratio extra BigZ.zero)) as Hc. rewrite <- Hk in Hc.
  specialize (Hc (Poly.grid_positive _)). set (m := Horner.ceiling _ _) in *.
  apply Rle_trans with (real m * Poly.grid (BigZ.add extra e)).
  { rewrite Poly.grid_add, <- Rmult_assoc. apply Rmult_le_compat_r; [apply Rlt_le, Poly.grid_positive | easy]. }
  unfold Poly.grid. generalize (BigZ.to_Z (BigZ.add extra e)). intros f.
  destruct m as [[] | []]; try apply (of_scaled_sound true).
  - apply (normal_sound true).
  - rewrite dneg_value. unfold real. cbn [BigZ.to_Z]. rewrite opp_IZR, Ropp_mult_distr_l_reverse.
    apply Ropp_le_contravar, (normal_sound false).
Qed.

Definition polynomial_range (p : Poly.t) : interval :=
  let (low, high) := Poly.ends p in
  Between (dneg (dyadic_above (BigZ.opp low) (Poly.exponent p))) (dyadic_above high (Poly.exponent p)).

Definition positive_reciprocal {bits : Poly.precision} (p : Poly.t) : option Poly.t :=
  let (low, high) := Poly.ends p in
  if BigZ.leb low BigZ.zero then None else
  Some (Poly.mul 0 (Poly.between (Poly.fraction BigZ.one high) (Poly.fraction BigZ.one low))
                   (Poly.dyadic BigZ.one (BigZ.opp (Poly.exponent p)))).

Definition constant_reciprocal {bits : Poly.precision} (p : Poly.t) : option Poly.t :=
  match positive_reciprocal p with None => option_map Poly.opp (positive_reciprocal (Poly.opp p)) | found => found end.

Section Sound.
  Context {bits : Poly.precision}.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).

  Lemma polynomial_of_dyadic_sound (x : dyadic) : holds (polynomial_of_dyadic x) x.
  Proof.
    assert (H : forall m e, holds (Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e)) (magnitude m e)).
    { intros m e. apply Poly.holds_exact. unfold Poly.grid. now rewrite BigZ.spec_of_Z. }
    destruct x; [apply Poly.zero_correct | apply H | apply Poly.opp_correct, H].
  Qed.

  Lemma polynomial_of_interval_sound i x : x ∈ i -> holds (polynomial_of_interval i) x.
  Proof.
    intros H. unfold polynomial_of_interval. compare_dyadics.
    - replace x with (real_of (lo i)) by (destruct H; lra). apply polynomial_of_dyadic_sound.
    - eapply (Poly.between_correct y bounded); [apply polynomial_of_dyadic_sound .. | exact H].
  Qed.

  Lemma polynomial_range_sound p v : holds p v -> v ∈ polynomial_range p.
  Proof.
    intros H%(Poly.ends_correct y bounded). unfold polynomial_range. destruct (Poly.ends p) as [low high].
    pose proof (dyadic_above_sound (BigZ.opp low) (Poly.exponent p)) as Hlow. rewrite real_opp in Hlow.
    pose proof (dyadic_above_sound high (Poly.exponent p)).
    cbn [fst snd] in H. split; cbn [lo hi]; rewrite ?dneg_value; lra.
  Qed.

  Lemma positive_reciprocal_sound p q v : positive_reciprocal p = Some q -> holds p v -> holds q (/ v).
  Proof.
    intros E H%(Poly.ends_correct y bounded). unfold positive_reciprocal in E. destruct (Poly.ends p) as [low high].
    pose proof (real_leb low BigZ.zero) as Hlow.
    rewrite real_0 in Hlow. destruct (BigZ.leb low _); [easy|]. injection E as <-. cbn [fst snd] in H.
    pose proof (Poly.grid_positive (Poly.exponent p)). set (u := v / Poly.grid (Poly.exponent p)).
    assert (Hu : v = u * Poly.grid (Poly.exponent p)) by (unfold u; field; lra).
    assert (real low <= u <= real high) by (split; nra).
    replace (/ v) with (/ u * (real BigZ.one * Poly.grid (BigZ.opp (Poly.exponent p)))).
    2: { rewrite Hu, real_1, Rinv_mult. unfold Poly.grid. rewrite BigZ.spec_opp, bpow_opp. ring. }
    apply (Poly.mul_correct y bounded); [|apply Poly.dyadic_correct].
    eapply (Poly.between_correct y bounded); try (apply (Poly.fraction_correct y bounded); lra).
    unfold Rdiv. rewrite real_1, !Rmult_1_l. split; apply Rinv_le_contravar; lra.
  Qed.

  Lemma constant_reciprocal_sound p q v : constant_reciprocal p = Some q -> holds p v -> holds q (/ v).
  Proof.
    unfold constant_reciprocal. destruct (positive_reciprocal p) eqn:E.
    - intros [= <-]. now apply positive_reciprocal_sound.
    - destruct (positive_reciprocal (Poly.opp p)) eqn:F; [|easy]. intros [= <-] H.
      rewrite <- (Ropp_involutive v), Rinv_opp. apply Poly.opp_correct.
      now apply (positive_reciprocal_sound _ _ _ F), Poly.opp_correct.
  Qed.
End Sound.
