(** The forward pass over a stretch of calls, and what it says of each of them. *)
From Fpcert Require Export Domain Calls Drift.
Open Scope R_scope.

Record stretch := Stretch { unrolled : unrolling; analysed : analysis }.

Definition facts_of_sides : input_sides -> facts := fold_right (fun s => confine (fst s) (snd s)) no_facts.

Definition stretch_of (how : model) (by_folds : folding) (others : list argument) (body : steps) (start : list supposed)
    (count : nat) : outcome stretch :=
  do U <- unroll others body start count;
  do A <- analyse (plain_setting how true) (every_node by_folds (all_steps U)) (facts_of_sides (all_sides U))
    no_facts (all_steps U);
  Found (Stretch U A).

Section Reading.
  Variable T : stretch.

  Definition copy_at (j : nat) (id : positive) : outcome positive :=
    match nth_error (copies_by_call (unrolled T)) j with Some t => fetch id t | None => Fault end.

  Definition state_at (j : nat) (id : positive) : outcome state := do n <- copy_at j id; fetch n (states (analysed T)).

  (** Holds the change that the first call makes in the variable's real value. *)
  Definition move_of (x : variable) : outcome interval :=
    do now <- copy_at 0 (variable_id x); do next <- copy_at 0 (variable_next x);
    do a <- fetch now (values (analysed T)); do b <- fetch next (values (analysed T));
    Found (range (eadd affine_shape b (eneg affine_shape a))).

  Definition drift_in (x : variable) : outcome drift :=
    do now <- copy_at 0 (variable_id x); do next <- copy_at 0 (variable_next x);
    drift_to (states (analysed T)) (values (analysed T)) now next no_entries (all_steps (unrolled T)).
End Reading.

Section Meaning.
  Variables (v f : nat -> positive -> R) (body : steps).

  (** The stretch is about the calls from [k] on. *)
  Definition stretch_holds (k : nat) (T : stretch) : Prop :=
    exists v' f', analysis_holds v' f' (analysed T) /\ forall j id, ensures (copy_at T j id) (fun n =>
      v' n = v (k + j)%nat id /\ f' n = f (k + j)%nat id /\ Forall (step_safe (v (k + j)%nat) (f (k + j)%nat)) body).

  Lemma stretch_of_sound how by_folds others start count k :
    (forall n a, In a others -> argument_holds v n a /\ f n (argument_id a) = v n (argument_id a)) ->
    (forall n, Forall (step_holds (v n) (f n)) body) ->
    (forall s, In s start -> variable_holds v f (subject s)) -> (forall s, In s start -> supposed_holds v f k s) ->
    ensures (stretch_of how by_folds others body start count) (stretch_holds k).
  Proof.
    intros Ho Hb Hv Hs. step (unroll_sound _ _ _ _ _ Ho Hb Hv count _ Hs) as U (v' & f' & Hl & Hi & C).
    eapply ensures_then; [apply (analyse_sound v' f'); trivial; try apply no_facts_hold |].
    - apply plain_setting_holds.
    - induction Hi; [apply no_facts_hold | now apply confine_sound].
    - intros A [HA Safe]. exists v', f'. split; trivial. intros j id. unfold copy_at. cbn [unrolled]. specialize (C j).
      destruct nth_error; [| exact I]. apply (ensures_weaken _ _ _ (fetch_sound _ id _ (proj1 C))).
      intros n []. now repeat split; [.. | apply C].
  Qed.

  Variables (k : nat) (T : stretch).
  Hypothesis H : stretch_holds k T.

  Lemma state_at_sound j id : let n := (k + j)%nat in ensures (state_at T j id) (fun z =>
    v n id ∈ V_of z /\ f n id ∈ F_of z /\ Rabs (f n id - v n id) <= error z /\ Forall (step_safe (v n) (f n)) body).
  Proof.
    destruct H as (v' & f' & HA & C). cbv zeta. step (C j id) as n (<- & <- & Safe).
    apply (ensures_weaken _ _ _ (fetch_sound _ n _ (states_hold _ _ _ HA))). intros z Hz.
    exact (conj (V_holds _ _ _ _ Hz) (conj (F_holds _ _ _ _ Hz) (conj (error_holds _ _ _ _ Hz) Safe))).
  Qed.

  Variable x : variable.
  Hypothesis Hx : variable_holds v f x.
  Let id := variable_id x.

  Lemma move_of_sound : ensures (move_of T x) (inside (v (S k) id - v k id)).
  Proof.
    destruct H as (v' & f' & [eps Hv]%some_values_hold & C). specialize (C O). rewrite Nat.add_0_r in C.
    unfold id. rewrite (real_link _ _ _ Hx). step C as now (<- & _). step C as next (<- & _).
    step (fetch_sound _ now _ Hv) as a Ha. step (fetch_sound _ next _ Hv) as b Hb.
    exact (proj1 (eadd_sound _ _ (affine_shape_sound eps) _ _ _ _ Hb (eneg_sound _ _ (affine_shape_sound eps) _ _ Ha))).
  Qed.

  Lemma drift_in_sound : ensures (drift_in T x) (fun d => drift_holds d (f k id - v k id) (f (S k) id - v (S k) id)).
  Proof.
    destruct H as (v' & f' & HA & C), (some_values_hold _ _ _ HA) as [eps Hv]. specialize (C O).
    rewrite Nat.add_0_r in C. unfold id. rewrite (real_link _ _ _ Hx), (floating_link _ _ _ Hx).
    step C as now (<- & <- & _). step C as next (<- & <- & _).
    apply (drift_to_sound _ _ _ _ _ _ (states_hold _ _ _ HA) Hv), no_entries_sound.
  Qed.
End Meaning.
