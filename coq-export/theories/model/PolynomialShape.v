(** Polynomials as shapes, and the variables that run from -1 to 1 across the sides of a box. *)
From Coq Require Import Lra Lia.
From Bignums Require Import BigN BigZ.
From Fpcert Require Import Goal PolynomialHorner Polynomial.
From Fpcert Require Export PolynomialConstant.
Import Horner (real, real_0, real_1, real_opp, real_leb).
Local Open Scope R_scope.

Definition polynomial_of_rational {bits : Poly.precision} (q : bigQ) : Poly.t :=
  match q with BigQ.Qz n => Poly.fraction n BigZ.one | BigQ.Qq n d => Poly.fraction n (BigZ.Pos d) end.

(** The reciprocal of a constant whose radius is no more than what a fraction loses. *)
Definition polynomial_reciprocal {bits : Poly.precision} (p : Poly.t) : option Poly.t :=
  if Poly.flat p then
    if BigZ.leb (Poly.total p) (BigZ.shiftl (Poly.radius p) 121%bigZ) then None else constant_reciprocal p
  else None.

Definition polynomials {bits : Poly.precision} (order : nat) : shape Poly.t := {|
  of_interval := polynomial_of_interval;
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
  Context {bits : Poly.precision}.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).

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

  Theorem polynomials_sound order : shape_sound (polynomials order) holds.
  Proof.
    split.
    - now apply polynomial_of_interval_sound.
    - intros q i _. apply (polynomial_of_rational_sound q).
    - apply Poly.opp_correct.
    - apply (Poly.add_correct y bounded).
    - apply (Poly.mul_correct y bounded).
    - now apply polynomial_range_sound.
    - intros p q x. cbn [exact_reciprocal polynomials]. unfold polynomial_reciprocal.
      destruct (Poly.flat p), (BigZ.leb (Poly.total p) (BigZ.shiftl (Poly.radius p) 121%bigZ)); try discriminate.
      now apply constant_reciprocal_sound.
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
Definition line {bits : Poly.precision} (middle slope : Poly.t) (i : nat) : Poly.t :=
  Poly.add middle (Poly.mul 1 slope (Poly.variable i)).

Definition input_polynomial {bits : Poly.precision} (b : box) (id : positive) : option Poly.t :=
  let i := Nat.pred (Pos.to_nat id) in
  match nth_error b i with
  | Some (named, (low, high)) =>
      let halved q := Poly.mul 0 half (polynomial_of_rational q) in
      if Pos.eqb id named then Some (line (halved (BigQ.add low high)) (halved (BigQ.sub high low)) i) else None
  | None => None
  end.

Lemma half_sound y : Poly.holds y half (/ 2).
Proof. apply Poly.holds_exact. symmetry. apply Rmult_1_l. Qed.

Lemma line_sound {bits : Poly.precision} y middle slope m s i : (forall i, Rabs (y i) <= 1) ->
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

Lemma input_polynomial_sound {bits : Poly.precision} v b id p :
  in_box v b -> input_polynomial b id = Some p -> Poly.holds (position v b) p (v id).
Proof.
  intros Hbox. unfold input_polynomial. destruct (nth_error _ _) as [[named [low high]]|] eqn:E; [|easy].
  destruct (Pos.eqb_spec id named) as [<-|]; [|easy]. intros [= <-].
  destruct (position_sound _ _ _ _ _ _ Hbox E) as [_ ->]. rewrite <- rational_add, <- rational_sub.
  pose proof (position_bounded v b Hbox).
  apply line_sound; auto using Poly.mul_correct, half_sound, polynomial_of_rational_sound.
Qed.
