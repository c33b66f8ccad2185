(** What the forward pass proves of a node. It has the real value v and the floating-point value f. Its operation,
    applied exactly to its floating-point operands, gives w. *)
From Coq Require Import Lra.
From Fpcert Require Export Steps Slope.

Record carry := Carry { real : interval; exact : interval; slope_of : slope; carried : dyadic; second : dyadic }.

Record rounding := Rounding {
  rounded : interval; own : dyadic; relative : dyadic; unscaled : dyadic; known_digits : digits }.

(** The real value is that of the node [base], times a number in [multiples]. *)
Record scaling := Scaling { base : positive; multiples : interval }.

(** An error is at most [ratio] times the real value's magnitude, plus [offset]. *)
Record proportion := Proportion { ratio : dyadic; offset : dyadic }.

(** The runs differ on a condition only where its [test] is within its own error of 0. *)
Record state := State {
  context_at : context; task_at : task; before : carry; after : rounding; error : dyadic;
  scaling_of : scaling; proportion_of : proportion; test : option positive }.

Definition V_of (z : state) : interval := real (before z).
Definition F_of (z : state) : interval := rounded (after z).

Definition in_proportion (p : proportion) (x e : R) : Prop :=
  0 <= ratio p /\ 0 <= offset p /\ Rabs e <= ratio p * Rabs x + offset p.

Lemma none_left a : a = 0 -> Rabs a <= dzero.
Proof. intros ->. rewrite Rabs_R0. apply Rle_refl. Qed.

Section Meaning.
  Variables (v f : positive -> R) (id : positive).

  Record carry_holds (k : carry) (w : R) : Prop := {
    real_holds : v id ∈ real k;
    exact_holds : w ∈ exact k;
    real_follows : follows (slope_of k) v (v id);
    exact_follows : is_flat (slope_of k) = false -> follows (slope_of k) f w;
    carried_holds : Rabs (w - v id) <= carried k;
    second_holds : Rabs (w - v id - first_order v f id (slope_of k)) <= second k }.

  Record rounding_holds (r : rounding) (w : R) : Prop := {
    rounded_holds : f id ∈ rounded r;
    own_holds : Rabs (f id - w) <= own r;
    relative_holds : 0 <= relative r /\ 0 <= unscaled r /\ Rabs (f id - w) <= relative r * Rabs (v id) + unscaled r;
    digits_hold : has_digits (known_digits r) (f id) }.

  (** All of a constant's error counts as its own. *)
  Definition unrounded (c : context) (t : task) (w : R) : Prop :=
    match t with
    | Given | Known _ => w = v id
    | Computed a m => acts a f w /\ rounds m c w (f id)
    | Ideal _ | Lost _ => w = f id
    end.

  Definition scaling_holds (s : scaling) : Prop := exists m, m ∈ multiples s /\ v id = m * v (base s).

  Definition test_holds (t : positive) : Prop := f id <> v id -> Rabs (v t) <= Rabs (f t - v t).

  Record state_with (z : state) (w : R) : Prop := {
    state_task : task_holds v f id (context_at z) (task_at z);
    state_allowed : task_allowed (task_at z) v /\ task_allowed (task_at z) f;
    state_unrounded : unrounded (context_at z) (task_at z) w;
    before_holds : carry_holds (before z) w;
    after_holds : rounding_holds (after z) w;
    state_error : Rabs (f id - v id) <= error z;
    state_scaling : scaling_holds (scaling_of z);
    state_proportion : in_proportion (proportion_of z) (v id) (f id - v id);
    state_test : whenever (test z) test_holds }.

  Definition state_holds (z : state) : Prop := exists w, state_with z w.

  Lemma unrounded_exists c t : task_holds v f id c t -> exists w, unrounded c t w.
  Proof. destruct t; cbn [task_holds unrounded]; eauto. now intros []. Qed.

  (** Bounds the part of a node's error that its operands' errors do not give to first order. *)
  Definition local (z : state) : dyadic := add_up (own (after z)) (second (before z)).

  (** The node's operation, if that loses nothing to rounding. *)
  Definition exactly (z : state) : option (operation * positive * positive) :=
    match task_at z with
    | Computed (Operate o x y) _ => if nonpositive (own (after z)) then Some (o, x, y) else None
    | _ => None
    end.

  Variable z : state.
  Hypothesis H : state_holds z.

  Lemma V_holds : v id ∈ V_of z.
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma F_holds : f id ∈ F_of z.
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma error_holds : Rabs (f id - v id) <= error z.
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma slope_holds : follows (slope_of (before z)) v (v id).
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma task_at_holds : task_holds v f id (context_at z) (task_at z).
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma known_digits_hold : has_digits (known_digits (after z)) (f id).
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma scaling_of_holds : scaling_holds (scaling_of z).
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma proportion_holds : in_proportion (proportion_of z) (v id) (f id - v id).
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma test_of_holds : whenever (test z) test_holds.
  Proof. destruct H as [w K]. apply K. Qed.

  Lemma no_error : error z <= 0 -> f id = v id.
  Proof. generalize error_holds. intros. by_cases. Qed.

  Lemma local_sound : Rabs (f id - v id - first_order v f id (slope_of (before z))) <= local z.
  Proof.
    destruct H as [w K]. set (l := first_order _ _ _ _).
    replace (f id - v id - l) with (f id - w + (w - v id - l)) by ring. apply add_up_abs; apply K.
  Qed.

  Lemma exactly_sound : whenever (exactly z) (fun '(o, x, y) =>
    gives o (v x) (v y) (v id) /\ gives o (f x) (f y) (f id) /\ carry_holds (before z) (f id)).
  Proof.
    destruct H as [w [Ht _ Hw Hk [_ Ho _ _] _ _ _ _]]. unfold exactly.
    destruct (task_at z) as [| | [o x y | | |] m | |]; try exact I. compare_signs; [| exact I].
    replace (f id) with w by (clear - Ho r; by_cases). split; [apply Ht | split; [apply Hw | exact Hk]].
  Qed.
End Meaning.

Definition erring (states : table state) (id : positive) : bool :=
  match entry id states with Some z => negb (nonpositive (error z)) | None => true end.

Lemma erring_sound v f states : each_entry (state_holds v f) states -> forall x, erring states x = false -> f x = v x.
Proof.
  intros H x. unfold erring. destruct entry as [z |] eqn:E; [| easy]. compare_signs; [| easy].
  intros _. now apply (no_error _ _ _ _ (H _ _ E)).
Qed.
