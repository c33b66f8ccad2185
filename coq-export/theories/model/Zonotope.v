(** The rule zonotope gives each node's error an affine form, so that errors cancel as the values do. *)
From Coq Require Import Lra.
From Fpcert Require Export Fold State.

Fixpoint add_shares (errors : table (enclosure affine)) (l : @shares affine) (sum : affine) : outcome affine :=
  match l with
  | [] => Found sum
  | (x, a) :: l => do e <- fetch x errors;
    add_shares errors l (shape_add affine_shape sum
      (shape_mul affine_shape (of_interval affine_shape (range a)) (form e)))
  end.

Definition local_range (z : state) : interval :=
  match task_at z, slope_of (before z) with Known k, Flat => error_range k | _, _ => around (local z) end.

Definition error_form (values errors : table (enclosure affine)) (id : positive) (z : state) :=
  do l <- passes affine_shape values (fun _ => true) id (slope_of (before z)) (enclose affine_shape (point done));
  do e <- add_shares errors l (of_interval affine_shape (local_range z));
  let crude := around (error z) in
  Found (Enclosure crude
    (if dltb (dshift (error z) 1) (imag (shape_range affine_shape e)) then of_interval affine_shape crude else e)).

Definition improve (z : state) (e : affine) : state :=
  State (context_at z) (task_at z) (before z) (after z) (dmin (error z) (imag (shape_range affine_shape e)))
    (scaling_of z) (proportion_of z) (test z).

Section Meaning.
  Variables (v f : positive -> R) (eps delta : symbols) (values errors : table (enclosure affine)).
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.
  Hypothesis errors_hold : each_entry (fun id e => encloses (affine_holds delta) e (f id - v id)) errors.
  Let S := affine_shape_sound delta.

  Lemma add_shares_sound l t : weighs (affine_holds eps) v f l t ->
    forall sum s, affine_holds delta sum s -> ensures (add_shares errors l sum) (fun e => affine_holds delta e (s + t)).
  Proof.
    induction 1 as [t -> | x a l p u t Ha _ IH ->]; intros sum s Hs; [now rewrite Rplus_0_r |]. cbn [add_shares].
    step (fetch_sound _ x _ errors_hold) as e [_ He]. rewrite <- Rplus_assoc.
    apply IH, (shape_add_sound _ _ S), (shape_mul_sound _ _ S); trivial. apply (of_interval_sound _ _ S), Ha.
  Qed.

  Lemma local_range_sound id z :
    state_holds v f id z -> f id - v id - first_order v f id (slope_of (before z)) ∈ local_range z.
  Proof.
    intros H. generalize (around_sound _ _ (local_sound _ _ _ _ H)) (task_at_holds _ _ _ _ H). unfold local_range.
    destruct (task_at z); trivial. destruct slope_of; trivial. intros _ [K _]. cbn [first_order]. rewrite Rminus_0_r.
    apply K.
  Qed.

  Lemma error_form_sound id z : state_holds v f id z ->
    ensures (error_form values errors id z) (fun e => encloses (affine_holds delta) e (f id - v id)).
  Proof.
    intros H. assert (V := affine_shape_sound eps). eapply ensures_then.
    { apply (passes_sound _ _ _ _ V v f values_hold);
        [easy | eapply slope_holds, H | apply (enclose_sound _ _ V), one_inside]. }
    intros l Hl. step (add_shares_sound _ _ Hl _ _ (of_interval_sound _ _ S _ _ (local_range_sound _ _ H))) as e He.
    assert (E := around_sound _ _ (error_holds _ _ _ _ H)). split; trivial. cbn [form].
    destruct dltb; [now apply (of_interval_sound _ _ S) |]. now replace (_ + 1 * _) with (f id - v id) in He by ring.
  Qed.
End Meaning.

Lemma improve_sound v f delta id z e :
  state_holds v f id z -> affine_holds delta e (f id - v id) -> state_holds v f id (improve z e).
Proof.
  intros [w []] He. exists w. split; trivial. apply dmin_le; trivial.
  now apply imag_sound, (shape_range_sound _ _ (affine_shape_sound delta)).
Qed.
