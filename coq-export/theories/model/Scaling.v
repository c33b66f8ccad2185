(** Values in proportion to a common factor. That does not depend on how many binades they span. *)
From Coq Require Import Lra.
From Fpcert Require Export Propagate.

Section Scaling.
  Variables (states : table state) (id : positive).

  Definition unscaled_base := Scaling id (point done).

  Definition scaled_by (X : state) (factor : interval) :=
    Scaling (base (scaling_of X)) (imul (multiples (scaling_of X)) factor).

  Definition same_base (X Y : state) : bool := (base (scaling_of X) =? base (scaling_of Y))%positive.

  Definition sign_of (negated : bool) (i : interval) := if negated then ineg i else i.

  Definition sum_multiples (negated : bool) (X Y : state) :=
    iadd (multiples (scaling_of X)) (sign_of negated (multiples (scaling_of Y))).

  Definition base_of_sum (negated : bool) (X Y : state) (V : interval) : scaling * interval :=
    if same_base X Y then
      let s := Scaling (base (scaling_of X)) (sum_multiples negated X Y) in
      (s, match entry (base s) states with Some B => meet V (imul (multiples s) (V_of B)) | None => V end)
    else (unscaled_base, V).

  (** Gives a node's scaling, and its interval [V] as that narrows it. *)
  Definition find_base (s : slope) (V : interval) : outcome (scaling * interval) :=
    match s with
    | Copied x | Same x => do X <- fetch x states; Found (scaled_by X (point done), V)
    | Negated x => do X <- fetch x states; Found (scaled_by X (ineg (point done)), V)
    | Applied g x =>
        do X <- fetch x states;
        Found (match slopes_from_zero g (span X) with Some slopes => scaled_by X slopes | None => unscaled_base end, V)
    | Sum x y => do X <- fetch x states; do Y <- fetch y states; Found (base_of_sum false X Y V)
    | Difference x y => do X <- fetch x states; do Y <- fetch y states; Found (base_of_sum true X Y V)
    | Product x y =>
        do X <- fetch x states; do Y <- fetch y states;
        Found (if dltb (mul_up (imig (V_of Y)) (imag (V_of X))) (mul_up (imig (V_of X)) (imag (V_of Y)))
               then scaled_by Y (V_of X) else scaled_by X (V_of Y), V)
    | Quotient x y =>
        do X <- fetch x states; do Y <- fetch y states; do r <- checked_div (point done) (V_of Y);
        let divisor := multiples (scaling_of Y) in
        Found (scaled_by X r,
          if same_base X Y && negb (has_zero divisor) then meet V (idiv (multiples (scaling_of X)) divisor) else V)
    | _ => Found (unscaled_base, V)
    end.

  Variables v f : positive -> R.
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Let found (r : scaling * interval) := scaling_holds v id (fst r) /\ v id ∈ snd r.

  Lemma unscaled_base_sound : scaling_holds v id unscaled_base.
  Proof. exists 1. split; [apply one_inside | cbn [unscaled_base base]; ring]. Qed.

  Lemma scaled_by_sound x X factor t :
    state_holds v f x X -> t ∈ factor -> v id = t * v x -> scaling_holds v id (scaled_by X factor).
  Proof.
    intros (m & Hm & E)%scaling_of_holds Ht H. exists (m * t). split; [now apply imul_sound |].
    rewrite H, E. cbn [scaled_by base]. ring.
  Qed.

  Definition signed_by (negated : bool) (t : R) := if negated then - t else t.

  Lemma sign_of_sound negated i t : t ∈ i -> signed_by negated t ∈ sign_of negated i.
  Proof. destruct negated; auto using ineg_sound. Qed.

  Lemma base_of_sum_sound negated x y X Y V : state_holds v f x X -> state_holds v f y Y ->
    v id = v x + signed_by negated (v y) -> v id ∈ V -> found (base_of_sum negated X Y V).
  Proof.
    intros (m & Hm & Ex)%scaling_of_holds (n & Hn & Ey)%scaling_of_holds E HV. unfold base_of_sum, same_base.
    case Pos.eqb_spec; [intros B | now split; [apply unscaled_base_sound |]]. rewrite <- B in Ey.
    assert (K := iadd_sound _ _ _ _ Hm (sign_of_sound negated _ _ Hn)).
    assert (v id = (m + signed_by negated n) * v (base (scaling_of X))) as P.
    { rewrite E, Ex, Ey. destruct negated; cbn [signed_by]; ring. }
    split; [eexists; split; [exact K | exact P] |]. cbn [snd base multiples]. destruct entry eqn:H; trivial.
    apply meet_sound; trivial. rewrite P. exact (imul_sound _ _ _ _ K (V_holds _ _ _ _ (states_hold _ _ H))).
  Qed.

  Lemma find_base_sound s V : follows s v (v id) -> v id ∈ V -> ensures (find_base s V) found.
  Proof.
    intros H HV. assert (U := unscaled_base_sound). destruct s; cbn [find_base follows] in *; try (now split);
      step (fetch_sound _ x _ states_hold) as X HX; try (step (fetch_sound _ y _ states_hold) as Y HY).
    1, 2: split; trivial; apply (scaled_by_sound _ _ _ _ HX one_inside); lra.
    - split; trivial. apply (scaled_by_sound _ _ _ _ HX (ineg_sound _ _ one_inside)). lra.
    - now apply (base_of_sum_sound _ x y).
    - now apply (base_of_sum_sound _ x y).
    - split; trivial. cbn [fst]. destruct dltb.
      + now apply (scaled_by_sound _ _ _ _ HY (V_holds _ _ _ _ HX)).
      + apply (scaled_by_sound _ _ _ _ HX (V_holds _ _ _ _ HY)). lra.
    - destruct H as [H N]. step (checked_div_sound _ _ _ _ one_inside (V_holds _ _ _ _ HY)) as r Hr.
      split; [apply (scaled_by_sound _ _ _ _ HX Hr); rewrite H; now field |]. cbn [snd]. unfold same_base.
      case Pos.eqb_spec; [intros B | easy]. destruct has_zero eqn:Z; [easy |]. apply meet_sound; trivial.
      apply scaling_of_holds in HX as (m & Hm & Ex), HY as (n & Hn & Ey). rewrite H, Ex, B. rewrite Ey in *.
      replace (m * _ / _) with (m / n); [now apply idiv_sound | field; now apply Rmult_neq_0_reg in N].
    - split; trivial. destruct (span_sound _ _ _ _ HX) as [Sv Sf]. generalize (slopes_from_zero_sound g _ _ _ Sv Sf).
      destruct slopes_from_zero; trivial. intros (_ & (t & Ht & E) & _). apply (scaled_by_sound _ _ _ _ HX Ht). lra.
  Qed.
End Scaling.
