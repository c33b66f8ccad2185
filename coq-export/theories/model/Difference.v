(** What intervals miss about x - y, where the operands are related. *)
From Coq Require Import Lra.
From Fpcert Require Export Propagate.

Definition mode_eq_dec (a b : mode) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition same_format (c : context) (p : positive) (q : Z) (m : mode) : bool :=
  match c with Format p' q' m' => (p' =? p)%positive && (q' =? q)%Z && if mode_eq_dec m' m then true else false
  | Exact => false end.

Lemma same_format_true c p q m : same_format c p q m = true -> c = Format p q m.
Proof.
  destruct c; [easy |]. intros [[->%Pos.eqb_eq ->%Z.eqb_eq]%andb_prop H]%andb_prop. now destruct mode_eq_dec; subst.
Qed.

(** A bound on |w - v| for a w that rounds to the node's f in this format. A float of it rounds to itself. *)
Definition before_rounding (X : state) p q m : option dyadic :=
  if match task_at X with Computed _ Correct => same_format (context_at X) p q m | _ => false end
  then Some (carried (before X))
  else if fits (known_digits (after X)) p q then Some (error X) else None.

Definition rounding_context (X : state) : context := match task_at X with Given => Exact | _ => context_at X end.

(** Rounding is monotone. So if x and y are rounded alike, and w_x >= w_y, then f_x >= f_y. *)
Definition keep_order (X Y : state) (V W : interval) : interval :=
  match match rounding_context X with Exact => rounding_context Y | c => c end with
  | Exact => W
  | Format p q m =>
      match both add_up (before_rounding X p q m) (before_rounding Y p q m) with
      | None => W
      | Some e => let i := iadd V (around e) in
          Between (if nonnegative (lo i) then dmax (lo W) dzero else lo W)
                  (if nonpositive (hi i) then dmin (hi W) dzero else hi W)
      end
  end.

Section Difference.
  Variable states : table state.

  (** A cast that loses nothing may stand between. *)
  Definition behind_cast (Y : state) : state :=
    match exactly Y with
    | Some (Cast, z, _) => match entry z states with Some Z => Z | None => Y end
    | _ => Y
    end.

  (** Intervals for x - y in the two runs, if y is x, or x made whole. *)
  Definition related (x y : positive) (X Y : state) : option (interval * interval) :=
    if (x =? y)%positive then Some (point dzero, point dzero)
    else let Z := behind_cast Y in
      match exactly Z with
      | Some (Integer m, z, _) =>
          if negb (z =? x)%positive then None
          else if match slope_of (before Z) with Same z => (z =? x)%positive | _ => false end
          then Some (point dzero, point dzero)
          else Some (ineg (whole_offset m (V_of X)), ineg (whole_offset m (F_of X)))
      | _ => None
      end.

  Variables (v f : positive -> R) (x y : positive) (X Y : state).
  Hypotheses (HX : state_holds v f x X) (HY : state_holds v f y Y).

  Lemma before_rounding_sound z Z p q m : state_holds v f z Z ->
    whenever (before_rounding Z p q m) (fun e :
      dyadic => exists w, f z = round_in (Format p q m) w /\ Rabs (w - v z) <= e).
  Proof.
    intros H. unfold before_rounding. destruct (match task_at Z with Given => _ | _ => _ end) eqn:E.
    - destruct H as [w [_ _ Hw Hk _ _ _ _ _]]. destruct (task_at Z) as [| | a [] | |]; try discriminate.
      apply same_format_true in E. rewrite E in Hw. exists w. split; [apply Hw | apply Hk].
    - destruct fits eqn:F; [| exact I]. exists (f z). split; [| now apply error_holds].
      symmetry. exact (round_in_fixed _ _ (fits_sound _ _ _ m _ (known_digits_hold _ _ _ _ H) F)).
  Qed.

  Lemma keep_order_sound V W : v x - v y ∈ V -> f x - f y ∈ W -> f x - f y ∈ keep_order X Y V W.
  Proof.
    intros HV HW. unfold keep_order.
    destruct (match rounding_context X with Exact => _ | _ => _ end) as [| p q m]; trivial.
    generalize (before_rounding_sound _ _ p q m HX) (before_rounding_sound _ _ p q m HY).
    destruct (before_rounding X) as [c |], (before_rounding Y) as [d |]; trivial. intros (a & Ea & Ha) (b & Eb & Hb).
    cbn [both]. assert (K : a - b ∈ iadd V (around (add_up c d))).
    { replace (a - b) with (v x - v y + (a - v x + - (b - v y))) by ring.
      apply iadd_sound, around_sound, add_up_abs; now rewrite ?Rabs_Ropp. }
    generalize (round_in_le (Format p q m) a b) (round_in_le (Format p q m) b a). rewrite <- Ea, <- Eb. revert K HW.
    generalize (iadd V (around (add_up c d))). clear. intros i. repeat compare_signs; intros; by_cases.
  Qed.

  Hypothesis states_hold : each_entry (state_holds v f) states.

  Lemma behind_cast_sound : exists z, state_holds v f z (behind_cast Y) /\ v y = v z /\ f y = f z.
  Proof.
    generalize (exactly_sound _ _ _ _ HY). unfold behind_cast. destruct exactly as [[[[] z] ?] |]; eauto.
    intros (A & B & _). destruct entry eqn:E; eauto.
  Qed.

  Lemma related_sound : whenever (related x y X Y) (fun r => v x - v y ∈ fst r /\ f x - f y ∈ snd r).
  Proof.
    assert (Z : forall t, t - t ∈ point dzero) by (intros; rewrite Rminus_diag_eq; auto using zero_inside).
    unfold related. case Pos.eqb_spec; [intros <-; now split | intros _].
    destruct behind_cast_sound as (n & Hn%exactly_sound & -> & ->). cbv zeta.
    destruct exactly as [[[[] z] ?] |]; try exact I. case Pos.eqb_spec; [intros -> | easy].
    destruct Hn as (A & B & [_ _ Sv Sf _ _]). cbn [negb]. destruct (match slope_of _ with Flat => _ | _ => _ end) eqn:E.
    - destruct slope_of; try discriminate. apply Pos.eqb_eq in E as ->. rewrite Sv, (Sf eq_refl). now split.
    - rewrite A, B. split; rewrite <- Ropp_minus_distr; apply ineg_sound, whole_offset_sound;
        eauto using V_holds, F_holds.
  Qed.
End Difference.
