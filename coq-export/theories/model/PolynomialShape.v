(** Polynomials as shapes, and the variables that run from -1 to 1 across the sides of a box. *)
From Coq Require Import Lra Lia.
From Bignums Require Import BigN BigZ.
From Fpcert Require Import Goal PolynomialHorner Polynomial.
Import Horner (real, real_0, real_1, real_opp, real_leb).
Local Open Scope R_scope.

Definition polynomial_of_dyadic (x : dyadic) : Poly.t :=
  match x with
  | dzero => Poly.zero
  | Plus m e => Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e)
  | Minus m e => Poly.opp (Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e))
  end.

Definition polynomial_of_rational (q : bigQ) : Poly.t :=
  match q with BigQ.Qz n => Poly.fraction n BigZ.one | BigQ.Qq n d => Poly.fraction n (BigZ.Pos d) end.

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

(** The reciprocal of a positive constant whose radius is no more than what a fraction loses. *)
Definition positive_reciprocal (p : Poly.t) : option Poly.t :=
  let (low, high) := Poly.ends p in
  if BigZ.leb low (BigZ.shiftl (BigZ.sub high low) 120%bigZ) then None else
  if BigZ.leb low BigZ.zero then None else
  Some (Poly.mul 0 (Poly.between (Poly.fraction BigZ.one high) (Poly.fraction BigZ.one low))
                   (Poly.dyadic BigZ.one (BigZ.opp (Poly.exponent p)))).

Definition polynomial_reciprocal (p : Poly.t) : option Poly.t :=
  if Poly.flat p then
    match positive_reciprocal p with None => option_map Poly.opp (positive_reciprocal (Poly.opp p)) | found => found end
  else None.

Definition polynomials (order : nat) : shape Poly.t := {|
  of_interval i := Poly.between (polynomial_of_dyadic (lo i)) (polynomial_of_dyadic (hi i));
  of_constant q _ := polynomial_of_rational q;
  shape_neg := Poly.opp;
  shape_add := Poly.add;
  shape_mul := Poly.mul order;
  shape_range := polynomial_range;
  exact_reciprocal := polynomial_reciprocal;
  shape_radius p := dyadic_above (Poly.radius p) (Poly.exponent p);
  flat := Poly.flat;
  order := order |}.

Section Sound.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).

  Lemma polynomial_of_dyadic_sound (x : dyadic) : holds (polynomial_of_dyadic x) x.
  Proof.
    assert (H : forall m e, holds (Poly.dyadic (BigZ.Pos (BigN.N0 (mantissa m))) (BigZ.of_Z e)) (magnitude m e)).
    { intros m e. apply Poly.holds_exact. unfold Poly.grid. now rewrite BigZ.spec_of_Z. }
    destruct x; [apply Poly.zero_correct | apply H | apply Poly.opp_correct, H].
  Qed.

  Lemma polynomial_of_rational_sound q : holds (polynomial_of_rational q) (rational q).
  Proof.
    destruct q as [n | n d]; cbn [polynomial_of_rational].
    - rewrite rational_whole. replace (IZR _) with (real n / real BigZ.one) by (rewrite real_1; unfold real; field).
      apply (Poly.fraction_correct y bounded), Rlt_0_1.
    - unfold rational, BigQ.to_Q. rewrite BigN.spec_eqb, BigN.spec_0.
      pose proof (BigN.spec_pos d) as Hd. pose proof (Poly.fraction_correct y bounded n (BigZ.Pos d)) as H.
      unfold real in H. cbn [BigZ.to_Z] in H. destruct (BigN.to_Z d) as [| p | p] eqn:E; [| | easy].
      + unfold Poly.fraction. rewrite BigZ.spec_leb. cbn [BigZ.to_Z Z.eqb]. rewrite E, RMicromega.Q2R_0.
        apply Poly.zero_correct.
      + now apply H, IZR_lt.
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
    destruct (BigZ.leb low (BigZ.shiftl _ _)); [easy|]. pose proof (real_leb low BigZ.zero) as Hlow.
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

  Lemma polynomial_reciprocal_sound p q v : polynomial_reciprocal p = Some q -> holds p v -> holds q (/ v).
  Proof.
    unfold polynomial_reciprocal. destruct (Poly.flat p); [|easy]. destruct (positive_reciprocal p) eqn:E.
    - intros [= <-]. now apply positive_reciprocal_sound.
    - destruct (positive_reciprocal (Poly.opp p)) eqn:F; [|easy]. intros [= <-] H.
      rewrite <- (Ropp_involutive v), Rinv_opp. apply Poly.opp_correct.
      now apply (positive_reciprocal_sound _ _ _ F), Poly.opp_correct.
  Qed.

  Theorem polynomials_sound order : shape_sound (polynomials order) holds.
  Proof.
    split.
    - intros i x H. eapply (Poly.between_correct y bounded); [apply polynomial_of_dyadic_sound .. | exact H].
    - intros q i _. apply (polynomial_of_rational_sound q).
    - apply Poly.opp_correct.
    - apply (Poly.add_correct y bounded).
    - apply (Poly.mul_correct y bounded).
    - apply polynomial_range_sound.
    - apply polynomial_reciprocal_sound.
  Qed.
End Sound.

(** Variable i belongs to the side at place i of the box. *)
Definition position (v : positive -> R) (b : box) (i : nat) : R :=
  match nth_error b i with
  | Some (id, (low, high)) => (2 * v id - rational low - rational high) / (rational high - rational low)
  | None => 0
  end.

Definition half : Poly.t := Poly.dyadic BigZ.one BigZ.minus_one.

(** middle + slope * variable i *)
Definition line (middle slope : Poly.t) (i : nat) : Poly.t := Poly.add middle (Poly.mul 1 slope (Poly.variable i)).

Definition input_polynomial (b : box) (id : positive) : option Poly.t :=
  let i := Nat.pred (Pos.to_nat id) in
  match nth_error b i with
  | Some (named, (low, high)) =>
      let halved q := Poly.mul 0 half (polynomial_of_rational q) in
      if Pos.eqb id named then Some (line (halved (BigQ.add low high)) (halved (BigQ.sub high low)) i) else None
  | None => None
  end.

Lemma half_sound y : Poly.holds y half (/ 2).
Proof. apply Poly.holds_exact. symmetry. apply Rmult_1_l. Qed.

Lemma line_sound y middle slope m s i : (forall i, Rabs (y i) <= 1) ->
  Poly.holds y middle m -> Poly.holds y slope s -> Poly.holds y (line middle slope i) (m + s * y i).
Proof. intros. apply Poly.add_correct, Poly.mul_correct, Poly.variable_correct; easy. Qed.

Lemma position_sound v b i id low high : in_box v b -> nth_error b i = Some (id, (low, high)) ->
  Rabs (position v b i) <= 1 /\
  v id = / 2 * (rational low + rational high) + / 2 * (rational high - rational low) * position v b i.
Proof.
  intros Hbox E. unfold position. rewrite E. apply nth_error_In in E.
  apply (proj1 (Forall_forall _ _) Hbox) in E. cbn [fst snd] in E.
  destruct (Req_dec (rational high - rational low) 0) as [Hpoint | Hwide].
  - unfold Rdiv. rewrite Hpoint, Rinv_0, Rmult_0_r, Rabs_R0. lra.
  - set (u := _ / _). assert (2 * v id - rational low - rational high = u * (rational high - rational low)).
    { unfold u. now field. }
    assert (0 < rational high - rational low) by lra. split; [apply Rabs_le; split; nra | lra].
Qed.

Lemma position_bounded v b : in_box v b -> forall i, Rabs (position v b i) <= 1.
Proof.
  intros Hbox i. destruct (nth_error b i) as [[id [low high]]|] eqn:E.
  - apply (position_sound _ _ _ _ _ _ Hbox E).
  - unfold position. rewrite E, Rabs_R0. lra.
Qed.

Lemma input_polynomial_sound v b id p :
  in_box v b -> input_polynomial b id = Some p -> Poly.holds (position v b) p (v id).
Proof.
  intros Hbox. unfold input_polynomial. destruct (nth_error _ _) as [[named [low high]]|] eqn:E; [|easy].
  destruct (Pos.eqb_spec id named) as [<-|]; [|easy]. intros [= <-].
  destruct (position_sound _ _ _ _ _ _ Hbox E) as [_ ->]. rewrite <- rational_add, <- rational_sub.
  pose proof (position_bounded v b Hbox).
  apply line_sound; auto using Poly.mul_correct, half_sound, polynomial_of_rational_sound.
Qed.
