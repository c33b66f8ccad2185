(** The rules interval, affine and zonotope. Each magnitude is bounded by the chord over its range, and the chords are
    added up as affine forms. *)
From Coq Require Import Lra.
From Fpcert Require Export Goal Fold.

Definition chord_slope (t : term affine) : dyadic :=
  let i := range (factor t) in
  if nonnegative (lo i) then weight t
  else if nonpositive (hi i) then dneg (weight t)
  else mul_up (weight t) (div_up (add_up (hi i) (lo i)) (add_up (hi i) (dneg (lo i)))).

(** A number is at most a value of [chords] plus [offsets]. *)
Record estimate := Estimate { chords : affine; offsets : dyadic }.

Definition add_multiple (slope : dyadic) (a : enclosure affine) (offset : dyadic) (e : estimate) :=
  Estimate (affine_add (chords e) (affine_mul (affine_interval (point slope)) (form a))) (add_up (offsets e) offset).

Definition add_chord (by_folds : folding) (e : estimate) (t : term affine) : estimate :=
  let slope := chord_slope t in let e := add_multiple slope (factor t) (excess t (point slope)) e in
  Estimate (shorten by_folds (chords e)) (offsets e).

(** A multiple of a node's value, less the least that it can be, is not negative. *)
Definition add_multiplier (values : table (enclosure affine)) (e : estimate) (m : positive * number) : estimate :=
  match entry (fst m) values with
  | Some a =>
      let slope := of_rational true (number_rational (snd m)) in
      add_multiple slope a (dneg (lo (imul (point slope) (range a)))) e
  | None => e
  end.

Definition add_magnitude (sum : dyadic) (t : term affine) := add_up sum (mul_up (weight t) (imag (range (factor t)))).

Definition affine_bound (by_folds : folding) (values : table (enclosure affine)) (l : multipliers) (g : goal affine) :=
  let e := fold_left (add_multiplier values) l (fold_left (add_chord by_folds) (terms g) (Estimate (plain g) dzero)) in
  add_up (rest g)
    (dmin (add_up (hi (affine_range (chords e))) (offsets e))
      (fold_left add_magnitude (terms g) (hi (affine_range (plain g))))).

Section Meaning.
  Variable eps : symbols.

  Definition estimates (e : estimate) (x : R) : Prop := exists c, affine_holds eps (chords e) c /\ x <= c + offsets e.

  Lemma add_multiple_sound (slope offset : dyadic) a p e x y : encloses (affine_holds eps) a p -> estimates e x ->
    y <= x + slope * p + offset -> estimates (add_multiple slope a offset e) y.
  Proof.
    intros [_ Ha] (c & Hc & H) Hy. exists (c + slope * p). cbn [add_multiple chords offsets]. split.
    - apply affine_add_sound, affine_mul_sound; auto using affine_interval_sound, point_sound.
    - generalize (add_up_sound (offsets e) offset). lra.
  Qed.

  Lemma add_chords_sound by_folds l s : sums (affine_holds eps) l s ->
    forall e x, estimates e x -> estimates (fold_left (add_chord by_folds) l e) (x + s).
  Proof.
    induction 1 as [| t l p s Hw Hp _ IH]; intros e x He; [now rewrite Rplus_0_r |]. rewrite <- Rplus_assoc. apply IH.
    set (slope := chord_slope t).
    destruct (add_multiple_sound slope (excess t (point slope)) _ _ _ _ (x + weight t * Rabs p) Hp He) as (c & Hc & L).
    - generalize (excess_sound t _ _ _ Hw (proj1 Hp) (point_sound slope)). lra.
    - exists c. split; [apply shorten_sound, Hc | exact L].
  Qed.

  Lemma magnitudes_sound l s : sums (affine_holds eps) l s ->
    forall (sum : dyadic) x, x <= sum -> x + s <= fold_left add_magnitude l sum.
  Proof.
    induction 1 as [| t l p s Hw [Hp _] _ IH]; intros sum x H; [now rewrite Rplus_0_r |]. rewrite <- Rplus_assoc.
    apply IH, add_up_le; trivial. apply mul_up_le; auto using Rle_refl, Rabs_pos, imag_sound.
  Qed.

  Variables (v : positive -> R) (values : table (enclosure affine)).
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.

  Lemma add_multipliers_sound l x : forall e, estimates e x -> estimates (fold_left (add_multiplier values) l e) x.
  Proof.
    induction l as [| m l IH]; trivial. intros e He. apply IH. unfold add_multiplier.
    destruct entry as [a |] eqn:Ha; trivial. apply values_hold in Ha.
    generalize (of_rational true (number_rational (snd m))).
    intros slope. apply (add_multiple_sound _ _ _ _ _ _ _ Ha He).
    destruct (imul_sound _ _ _ _ (point_sound slope) (proj1 Ha)). rewrite dneg_value. lra.
  Qed.

  Theorem affine_bound_sound by_folds l g x : dominates (affine_holds eps) g x -> x <= affine_bound by_folds values l g.
  Proof.
    intros (p & s & Hp & Hs & H). rewrite Rplus_assoc in H.
    apply (Rle_trans _ _ _ H), add_up_le, dmin_le; [apply Rle_refl | |].
    - set (e := fold_left _ l _). assert (estimates e (p + s)) as (c & Hc & L).
      + apply add_multipliers_sound, add_chords_sound; trivial. exists p. split; trivial. cbn [offsets].
        rewrite dzero_value. lra.
      + apply (Rle_trans _ _ _ L), add_up_le, Rle_refl. apply (affine_range_sound _ _ _ Hc).
    - apply magnitudes_sound, (affine_range_sound _ _ _ Hp). exact Hs.
  Qed.
End Meaning.
