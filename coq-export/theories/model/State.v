(** What the forward pass proves of a node. It has the real value v and the floating-point value f. Its operation,
    applied exactly to its floating-point operands, gives w. *)
From Coq Require Import Lra.
From Fpcert Require Export Constant Slope.

Record carry := Carry { real : interval; exact : interval; slope_of : slope; carried : dyadic; second : dyadic }.

Record rounding := Rounding {
  rounded : interval; own : dyadic; relative : dyadic; unscaled : dyadic; known_digits : digits }.

Record state := State { context_at : context; task_at : task; before : carry; after : rounding; error : dyadic }.

Section Meaning.
  Variables (v f : positive -> R) (id : positive).

  Record carry_holds (k : carry) (w : R) : Prop := {
    real_holds : v id ∈ real k;
    exact_holds : w ∈ exact k;
    real_follows : follows (slope_of k) v (v id);
    exact_follows : follows (slope_of k) f w;
    carried_holds : Rabs (w - v id) <= carried k;
    second_holds : Rabs (w - v id - first_order v f id (slope_of k)) <= second k }.

  Record rounding_holds (r : rounding) (w : R) : Prop := {
    rounded_holds : f id ∈ rounded r;
    own_holds : Rabs (f id - w) <= own r;
    relative_holds : 0 <= relative r /\ 0 <= unscaled r /\ Rabs (f id - w) <= relative r * Rabs (v id) + unscaled r;
    digits_hold : has_digits (known_digits r) (f id) }.

  (** All of a constant's error counts as its own. *)
  Definition unrounded (t : task) : R :=
    match t with Given | Known _ => v id | Perturbed _ x => f x | Computed o x y => operate o (f x) (f y) end.

  Record state_holds (z : state) : Prop := {
    task_holds : step_holds v f (id, context_at z, task_at z);
    before_holds : carry_holds (before z) (unrounded (task_at z));
    after_holds : rounding_holds (after z) (unrounded (task_at z));
    error_holds : Rabs (f id - v id) <= error z }.

  (** Bounds the part of a node's error that its operands' errors do not give to first order. *)
  Definition local (z : state) : dyadic := add_up (own (after z)) (second (before z)).

  Lemma local_sound z : state_holds z -> Rabs (f id - v id - first_order v f id (slope_of (before z))) <= local z.
  Proof.
    intros [_ Hk Hr _]. set (w := unrounded _) in *. set (l := first_order _ _ _ _).
    replace (f id - v id - l) with (f id - w + (w - v id - l)) by ring. apply add_up_abs; [apply Hr | apply Hk].
  Qed.
End Meaning.

Definition erring (states : table state) (id : positive) : bool :=
  match entry id states with Some z => negb (nonpositive (error z)) | None => true end.

Lemma erring_sound v f states : each_entry (state_holds v f) states -> forall x, erring states x = false -> f x = v x.
Proof.
  intros H x. unfold erring. generalize (H x). destruct entry as [z |]; [| easy]. intros Hz.
  generalize (error_holds _ _ _ _ (Hz _ eq_refl)). compare_signs; [| easy]. intros. by_cases.
Qed.
