(** What holds throughout a case, and how it narrows a node's real value. *)
From Fpcert Require Export Twin Relation Facts Branch.

Record setting := Setting {
  by_model : model;
  (** Whether the rules of version 2 apply. *)
  extended : bool;
  twins : table (positive * bool);
  (** The operands of the decisions on which the runs differ. *)
  bands : list positive;
  relations : list (positive * quotient) }.

Definition setting_holds (v : positive -> R) (s : setting) : Prop :=
  twins_hold v (twins s) /\ Forall (fun r => quotient_holds v (fst r) (snd r)) (relations s).

Definition as_twin (negated : bool) (i : interval) := if negated then ineg i else i.

Section Relate.
  Variables (s : setting) (states : table state) (id : positive).

  Definition by_twin (V : interval) : interval :=
    match entry id (twins s) with
    | Some (twin, negated) => match entry twin states with Some T => meet V (as_twin negated (V_of T)) | None => V end
    | None => V
    end.

  Definition by_relation (V : interval) (r : positive * quotient) : interval :=
    if (fst r =? id)%positive then
      match quotient_range (fun x => if (x =? id)%positive then Some V
      else option_map V_of (entry x states)) (snd r) with
      | Some i => meet V i
      | None => V
      end
    else V.

  Definition relate (V : interval) : interval := fold_left by_relation (relations s) (by_twin V).

  Variables v f : positive -> R.
  Hypotheses (s_holds : setting_holds v s) (states_hold : each_entry (state_holds v f) states).

  Lemma by_twin_sound V : v id ∈ V -> v id ∈ by_twin V.
  Proof.
    intros H. unfold by_twin. destruct entry as [[twin negated] |] eqn:E; trivial. apply s_holds in E.
    destruct entry eqn:T; trivial. apply states_hold, V_holds in T. apply meet_sound; trivial. rewrite E.
    destruct negated; [now apply ineg_sound | easy].
  Qed.

  Lemma by_relation_sound V r : quotient_holds v (fst r) (snd r) -> v id ∈ V -> v id ∈ by_relation V r.
  Proof.
    unfold by_relation. case Pos.eqb_spec; trivial. intros -> Hr H. set (live := fun x : positive => _).
    assert (L : forall x, whenever (live x) (inside (v x))).
    { intros x. unfold live. case Pos.eqb_spec; [now intros -> | intros _]. destruct entry eqn:E; [| easy].
      exact (V_holds _ _ _ _ (states_hold _ _ E)). }
    generalize (quotient_range_sound _ _ _ _ Hr L). destruct quotient_range; auto using meet_sound.
  Qed.

  Lemma relate_sound V : v id ∈ V -> v id ∈ relate V.
  Proof.
    intros H%by_twin_sound. unfold relate. revert H. generalize (by_twin V).
    induction (proj2 s_holds); cbn [fold_left]; auto using by_relation_sound.
  Qed.
End Relate.
