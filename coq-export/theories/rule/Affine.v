(** The rules interval, affine and zonotope. Each magnitude is bounded by the chord over its range, and the chords are
    added up as affine forms. *)
From Coq Require Import Lra.
From Fpcert Require Export Goal Certificate Form Outcome.

Definition chord_slope (t : term affine) : dyadic :=
  let i := range (factor t) in
  if nonnegative (lo i) then weight t
  else if nonpositive (hi i) then dneg (weight t)
  else mul_up (weight t) (div_up (add_up (hi i) (lo i)) (width i)).

(** A number is at most a value of [chords] plus [offsets]. *)
Record estimate := Estimate { chords : affine; offsets : dyadic }.

Definition add_multiple (slope : interval) (a : enclosure affine) (offset : dyadic) (e : estimate) :=
  Estimate (affine_add (chords e) (affine_mul (affine_interval slope) (form a))) (add_up (offsets e) offset).

Definition add_chord (t : term affine) : estimate -> estimate :=
  let slope := point (chord_slope t) in add_multiple slope (factor t) (excess t slope).

(** A multiple of a node's value, less the least that it can be, is not negative. *)
Definition add_multiplier (values : table (enclosure affine)) (m : positive * number) (e : estimate) : estimate :=
  match entry (fst m) values with
  | Some a => let slope :=
    enclose_rational (number_rational (snd m)) in add_multiple slope a (dneg (lo (imul slope (range a)))) e
  | None => e
  end.

Definition magnitudes (l : list (term affine)) : dyadic :=
  fold_right (fun t sum => add_up (mul_up (weight t) (imag (range (factor t)))) sum) dzero l.

Definition affine_bound (values : table (enclosure affine)) (l : multipliers) (g : goal affine) : dyadic :=
  let e := fold_right (add_multiplier values) (fold_right add_chord (Estimate (plain g) dzero) (terms g)) l in
  add_up (rest g)
    (dmin (add_up (hi (affine_range (chords e))) (offsets e))
      (add_up (hi (affine_range (plain g))) (magnitudes (terms g)))).

Section Meaning.
  Variable eps : symbols.
  Let holds := affine_holds eps.
  Let S := affine_shape_sound eps.

  Definition estimates (e : estimate) (x : R) : Prop := exists c, holds (chords e) c /\ x <= c + offsets e.

  Lemma add_multiple_sound slope s a p (offset : dyadic) e x y :
    s ∈ slope -> encloses holds a p -> estimates e x -> y <= x + s * p + offset ->
      estimates (add_multiple slope a offset e) y.
  Proof.
    intros Hs [_ Ha] (c & Hc & H) Hy. exists (c + s * p). split.
    - apply (shape_add_sound _ _ S), (shape_mul_sound _ _ S); auto using affine_interval_sound.
    - generalize (add_up_sound (offsets e) offset). cbn [add_multiple offsets]. lra.
  Qed.

  Lemma add_chords_sound e x l s : estimates e x -> sums holds l s -> estimates (fold_right add_chord e l) (x + s).
  Proof.
    intros He. induction 1 as [| t l p s Hw Hp _ IH]; [now rewrite Rplus_0_r |].
    apply (add_multiple_sound _ _ _ _ _ _ _ _ (point_sound _) Hp IH).
    generalize (excess_sound t _ _ _ Hw (proj1 Hp) (point_sound (chord_slope t))). lra.
  Qed.

  Lemma magnitudes_sound l s : sums holds l s -> s <= magnitudes l.
  Proof.
    induction 1 as [| t l p s Hw [Hp _] _ IH]; [apply Rle_refl |].
    apply add_up_le, IH. apply mul_up_le; auto using Rle_refl, Rabs_pos, imag_sound.
  Qed.

  Variables (v : positive -> R) (values : table (enclosure affine)).
  Hypothesis values_hold : each_entry (fun id a => encloses holds a (v id)) values.

  Lemma add_multiplier_sound m e x : estimates e x -> estimates (add_multiplier values m e) x.
  Proof.
    intros He. unfold add_multiplier. destruct entry as [a |] eqn:Ha; trivial. apply values_hold in Ha.
    assert (Hs := enclose_rational_sound (number_rational (snd m))).
    apply (add_multiple_sound _ _ _ _ _ _ _ _ Hs Ha He).
    destruct (imul_sound _ _ _ _ Hs (proj1 Ha)). rewrite dneg_value. lra.
  Qed.

  Theorem affine_bound_sound l g x : dominates holds g x -> x <= affine_bound values l g.
  Proof.
    intros (p & s & Hp & Hs & H). rewrite Rplus_assoc in H.
    apply (Rle_trans _ _ _ H), add_up_le, dmin_le; [apply Rle_refl | |].
    - set (e := fold_right _ _ l). assert (estimates e (p + s)) as (c & Hc & L).
      + unfold e. clear e. induction l; [| now apply add_multiplier_sound]. apply add_chords_sound, Hs.
        exists p. split; trivial. cbn [offsets]. rewrite dzero_value. lra.
      + apply (Rle_trans _ _ _ L), add_up_le, Rle_refl. apply (shape_range_sound _ _ S _ _ Hc).
    - apply add_up_le; [apply (shape_range_sound _ _ S _ _ Hp) | now apply magnitudes_sound].
  Qed.
End Meaning.
