(** The forward pass at one node: the operation, the real value, the rounding, and the test for overflow. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Facts Form Propagate RoundOff.
Open Scope R_scope.

Definition without_error (V : interval) := Carry V V Flat dzero dzero.

Definition start (F : facts) (states : table state) (id : positive) (c : context) (t : task) : outcome carry :=
  match t with
  | Given => do i <- side F id; Found (without_error (floats_in c i))
  | Known k => Found (without_error (real_range k))
  | Perturbed _ x => do X <- fetch x states; propagate x x X X Cast
  | Computed o x y => do X <- fetch x states; do Y <- fetch y states; propagate x y X Y o
  end.

Definition real_value (F : facts) (values : table (enclosure affine)) (id : positive) (k : carry) :
    outcome (enclosure affine) :=
  do known <- inhabited (restrict F id (real k));
  match slope_of k with
  | Flat => Found (enclose affine_shape known)
  | s => do p <- value_of affine_shape values s known;
      do V <- inhabited (meet known (affine_range p));
      Found (join affine_shape V p)
  end.

Definition round_off (how : model) (states : table state) (c : context) (t : task) (k : carry) : outcome rounding :=
  match t with
  | Given => Found (absolute_rounding (exact k) dzero unknown)
  | Known a => Found (round_constant how c a)
  | Perturbed u _ => Found (absolute_rounding (floats_in c (iadd (exact k) (around u))) u unknown)
  | Computed o x y => do X <- fetch x states; do Y <- fetch y states; Found (round_operation how o x y X Y k c)
  end.

Definition overflows (c : context) (t : task) (F : interval) : bool :=
  match t, c with
  | Given, _ | _, Exact => false
  | _, Format p q _ => (3 - Zpos p - q <=? lg (imag F))%Z
  end.

Definition finish (c : context) (t : task) (k : carry) (r : rounding) : state :=
  State c t k (Rounding (rounded r) (own r) (relative r) (unscaled r) (refine c (rounded r) (known_digits r)))
    (dmin (add_up (carried k) (own r)) (imag (isub (rounded r) (real k)))).

Definition evaluate (how : model) (F : facts) (states : table state) (values : table (enclosure affine))
    (id : positive) (c : context) (t : task) : outcome (state * enclosure affine) :=
  do k <- start F states id c t;
  do a <- real_value F values id k;
  let k := tighten k (range a) in
  do _ <- inhabited (exact k);
  do r <- round_off how states c t k;
  if overflows c t (rounded r) then Fault else Found (finish c t k r, a).

Section Meaning.
  Variables (v f : positive -> R) (eps : symbols) (F : facts) (states : table state)
    (values : table (enclosure affine)).
  Variables (id : positive) (c : context) (t : task).
  Hypothesis F_holds : facts_hold v F.
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.
  Hypothesis t_holds : step_holds v f (id, c, t).
  Let w := unrounded v f id t.

  Lemma without_error_sound V : v id ∈ V -> carry_holds v f id (without_error V) (v id).
  Proof. split; try easy; apply none_left; cbn [without_error slope_of first_order]; ring. Qed.

  Lemma start_sound : ensures (start F states id c t) (fun k => carry_holds v f id k w /\ task_defined v f t).
  Proof.
    destruct t_holds as [Hc H]. revert H. unfold w. case t as [| k | u x | o x y]; intros H; cbn [start unrounded].
    - step (side_sound _ _ id F_holds) as i Hi. split; [| easy]. apply without_error_sound, floats_in_sound; congruence.
    - split; [apply without_error_sound, H | easy].
    - step (fetch_sound _ x _ states_hold) as X HX.
      apply (ensures_weaken _ _ _ (propagate_sound _ _ _ _ _ _ id HX HX Cast (proj1 H))). now intros k [].
    - step (fetch_sound _ x _ states_hold) as X HX. step (fetch_sound _ y _ states_hold) as Y HY.
      now apply propagate_sound.
  Qed.

  Lemma real_value_sound k :
    carry_holds v f id k w -> ensures (real_value F values id k) (fun a => encloses (affine_holds eps) a (v id)).
  Proof.
    intros [Hv _ Hs _ _ _]. assert (S := affine_shape_sound eps).
    step (inhabited_sound _ _ (restrict_sound _ _ _ F_holds _ Hv)) as known Hk.
    destruct (slope_of k); [now apply enclose_sound | ..];
      step (value_of_sound _ _ _ S _ values_hold _ _ _ Hs Hk) as p Hp;
      step (inhabited_sound _ _ (meet_sound _ _ _ Hk (shape_range_sound _ _ S _ _ Hp))) as V HV; now apply join_sound.
  Qed.

  Lemma round_off_sound how k : carry_holds v f id k w -> task_defined v f t ->
    ensures (round_off how states c t k) (fun r => rounding_holds v f id r w).
  Proof.
    destruct t_holds as [Hc H]. revert H. unfold w.
    case t as [| a | u x | o x y]; cbn [round_off unrounded]; intros H Hk D.
    - apply absolute_rounding_sound; [rewrite H; apply Hk | apply none_left; lra | easy].
    - now apply round_constant_sound.
    - apply absolute_rounding_sound; try easy. apply floats_in_sound; trivial.
      replace (f id) with (f x + (f id - f x)) by ring. apply iadd_sound; [apply Hk | now apply around_sound].
    - step (fetch_sound _ x _ states_hold) as X HX. step (fetch_sound _ y _ states_hold) as Y HY.
      apply round_operation_sound; trivial; [apply D | apply H].
  Qed.

  Lemma overflows_sound i : f id ∈ i -> overflows c t i = false -> t = Given \/ finite c (f id).
  Proof.
    intros H%imag_sound L. destruct t; [now left | ..]; right; (destruct c; [easy |]); apply Z.leb_gt in L;
      (eapply Rle_lt_trans; [exact H |]; eapply Rle_lt_trans; [apply Rle_abs |];
       eapply Rlt_le_trans; [apply lg_upper | apply bpow_le; lia]).
  Qed.

  Lemma finish_sound k r : carry_holds v f id k w -> rounding_holds v f id r w -> state_holds v f id (finish c t k r).
  Proof.
    intros Hk [HF Ho Hr Hd]. split; trivial.
    - split; trivial. apply refine_sound; trivial. apply t_holds.
    - apply dmin_le; [| apply imag_sound, isub_sound; [easy | apply Hk]].
      replace (f id - v id) with (w - v id + (f id - w)) by ring. apply add_up_abs; [apply Hk | easy].
  Qed.

  Lemma evaluate_sound how : ensures (evaluate how F states values id c t) (fun '(z, a) =>
    state_holds v f id z /\ encloses (affine_holds eps) a (v id) /\ step_safe v f (id, c, t)).
  Proof.
    step start_sound as k [Hk D]. step real_value_sound as a Ha. cbv zeta.
    apply (tighten_sound _ _ _ _ _ (range a)) in Hk; [| apply Ha].
    step (inhabited_sound _ _ (exact_holds _ _ _ _ _ Hk)) as W _. step round_off_sound as r Hr.
    destruct overflows eqn:O; [easy |]. apply overflows_sound in O; [| apply Hr].
    split; [now apply finish_sound | easy].
  Qed.
End Meaning.
