(** A leaf of a proof about runs. Its invariant holds before each of the first K calls, and K calls lead from it back
    into it, or else a run ends before it can leave it. *)
From Coq Require Import ZArith Lra Lia.
From Fpcert Require Export Claim Stretch.
Open Scope bool_scope.
Open Scope R_scope.

Definition shows {A} (o : outcome A) (test : A -> bool) : bool := match o with Found a => test a | _ => false end.

Lemma shows_sound {A} (o : outcome A) P test : ensures o P -> shows o test = true -> exists a, P a /\ test a = true.
Proof. destruct o; cbn; eauto; easy. Qed.

Definition covers (i j : interval) : bool := dleb (lo i) (lo j) && dleb (hi j) (hi i).

Lemma covers_sound i j x : covers i j = true -> x ∈ j -> x ∈ i.
Proof. unfold covers, inside. do 2 (compare_dyadics; [| easy]). lra. Qed.

Definition fulfils (c : claim) : state -> bool :=
  match c with
  | Absolute b => let b := number_bound false b in fun z => dleb (error z) b
  | Inside l h =>
      let i := Between (number_bound true l) (number_bound false h) in fun z => covers i (hull (V_of z) (F_of z))
  | _ => fun _ => false
  end.

Lemma fulfils_sound c z x y :
  x ∈ V_of z -> y ∈ F_of z -> Rabs (y - x) <= error z -> fulfils c z = true -> meets c x y.
Proof.
  intros V F E. destruct c as [b | | | | l h]; try discriminate; cbn [fulfils meets].
  - generalize (number_bound_sound false b). unfold directed. compare_dyadics; [lra | easy].
  - intros C. generalize (covers_sound _ _ _ C (hull_left _ _ _ V)) (covers_sound _ _ _ C (hull_right _ _ _ F)).
    generalize (number_bound_sound true l) (number_bound_sound false h). unfold directed, inside. cbn [lo hi]. lra.
Qed.

Definition observes (c : run_certificate) (T : stretch) : nat -> bool :=
  let is_met := fulfils (run_statement c) in
  fun j => shows (state_at T j (call_result c)) is_met &&
    match always c with
    | Some id => shows (state_at T j id) (fun z => negb (nonpositive (lo (F_of z))))
    | None => true
    end.

(** A variable, with the side in which the runs begin, and its part of the invariant. *)
Record tracked := Tracked { first_side : interval; invariant_of : supposed }.

Definition at_first (t : tracked) : supposed := Supposed (subject (invariant_of t)) (first_side t) dzero.

Definition value_kept (s : supposed) (z : state) : bool := covers (supposed_side s) (V_of z).
Definition error_kept (s : supposed) (z : state) : bool := dleb (error z) (supposed_error s).

Definition up_to (calls : N) : interval := Between dzero (of_scaled true (Z.of_N calls) 0).

Definition stays (horizon : option N) (later : stretch) (last : nat) (t : tracked) : bool :=
  let s := invariant_of t in
  shows (state_at later last (variable_next (subject s))) (fun z =>
    match value_kept s z, horizon with
    | false, Some calls => shows (move_of later (subject s))
        (fun move => covers (supposed_side s) (iadd (first_side t) (imul (up_to calls) move)))
    | kept, _ => kept
    end &&
    match error_kept s z, horizon with
    | false, Some calls => shows (drift_in later (subject s))
        (fun d => dleb (mul_up (hi (up_to calls)) (growth d (supposed_error s))) (supposed_error s))
    | kept, _ => kept
    end).

Section Leaf.
  Variables (c : run_certificate) (others : list argument) (body : steps).
  Variables (by_folds : folding) (last : nat) (state : list tracked).

  Let from (start : tracked -> supposed) := stretch_of (run_model c) by_folds others body (map start state) (S last).

  Definition begins_inside (first : stretch) (j : nat) : bool :=
    forallb (fun t => let s := invariant_of t in
      shows (state_at first j (subject_id s)) (fun z => value_kept s z && error_kept s z)) state.

  (** The leaf takes [last] + 1 calls at a time. *)
  Definition by_induction : bool :=
    shows (from at_first) (fun first =>
      if forallb (observes c first) (seq 0 (S last)) then
        if match horizon c with Some calls => (Z.of_N calls <=? Z.of_nat (S last))%Z | None => false end then true
        else if forallb (begins_inside first) (seq 0 (S last)) then
          shows (from invariant_of) (fun later => observes c later last && forallb (stays (horizon c) later last) state)
        else false
      else false).

  Variables v f : nat -> positive -> R.
  Hypothesis others_hold : forall n a, In a others -> argument_holds v n a /\ f n (argument_id a) = v n (argument_id a).
  Hypothesis body_holds : forall n, Forall (step_holds (v n) (f n)) body.
  Hypothesis body_safe : forall n, Forall (step_safe (v n) (f n)) body -> safe (v n) (f n) (call c).

  Definition tracked_holds (t : tracked) : Prop :=
    variable_holds v f (subject (invariant_of t)) /\ v O (subject_id (invariant_of t)) ∈ first_side t.

  Hypothesis state_tracked : forall t, In t state -> tracked_holds t.

  Lemma observes_sound k T j : stretch_holds v f body k T -> observes c T j = true ->
    call_holds c (v (k + j)%nat) (f (k + j)%nat).
  Proof.
    intros H [(z & (V & F & E & Safe) & M)%(shows_sound _ _ _ (state_at_sound _ _ _ _ _ H _ _)) A]%andb_prop.
    split; [eapply fulfils_sound; eassumption | split; auto]. destruct always; trivial.
    apply (shows_sound _ _ _ (state_at_sound _ _ _ _ _ H _ _)) in A as (y & (_ & [L _] & _) & A).
    revert A. compare_signs; [discriminate | lra].
  Qed.

  Lemma up_to_sound calls n : (Z.of_nat n < Z.of_N calls)%Z -> INR n ∈ up_to calls.
  Proof.
    intros L%IZR_lt. split; [apply pos_INR |]. eapply Rle_trans; [| apply (of_scaled_sound true)].
    rewrite INR_IZR_INZ. unfold scaled. cbn [bpow]. lra.
  Qed.

  Lemma stays_sound later t k : tracked_holds t -> stays (horizon c) later last t = true ->
    let n := S (k + last) in is_covered c n ->
    (forall j, (j < n)%nat -> stretch_holds v f body j later /\ supposed_holds v f j (invariant_of t)) ->
    supposed_holds v f n (invariant_of t).
  Proof.
    intros [Hx H0] St n C H. destruct (H k ltac:(lia)) as [Hk _]. unfold is_covered in C.
    apply (shows_sound _ _ _ (state_at_sound _ _ _ _ _ Hk _ _)) in St as (z & (V & _ & E & _) & [A B]%andb_prop).
    rewrite <- (real_link _ _ _ Hx) in V, E. rewrite <- (floating_link _ _ _ Hx) in E. fold n in V, E.
    set (s := invariant_of t) in *. change (variable_id (subject s)) with (subject_id s) in V, E. split.
    - destruct value_kept eqn:K; [exact (covers_sound _ _ _ K V) |].
      destruct (horizon c) as [calls |]; [| discriminate].
      destruct (move_of later (subject s)) as [| | move] eqn:M; try discriminate A. apply (covers_sound _ _ _ A).
      rewrite <- (Rplus_minus (v O (subject_id s))) at 1. apply iadd_sound; trivial.
      apply (total_move (fun j => v j (subject_id s))); [lia | now apply up_to_sound |].
      intros j [Hj _]%H. generalize (move_of_sound _ _ _ _ _ Hj _ Hx). now rewrite M.
    - revert B. unfold error_kept. destruct (dleb_spec (error z) (supposed_error s)); [lra |].
      destruct (horizon c) as [calls |]; [| discriminate].
      destruct (drift_in later (subject s)) as [| | d] eqn:D; try discriminate. cbn [shows].
      compare_dyadics; [intros _ | discriminate]. eapply Rle_trans; [| eassumption].
      eapply Rle_trans; [| apply mul_up_sound].
      assert (G : Rabs (f n (subject_id s) - v n (subject_id s)) - Rabs (f O (subject_id s) - v O (subject_id s)) <=
        INR n * growth d (supposed_error s)).
      { apply (total_growth (fun j => Rabs (f j (subject_id s) - v j (subject_id s)))). intros j [Hj [_ Ej]]%H.
        apply growth_sound; trivial. generalize (drift_in_sound _ _ _ _ _ Hj _ Hx). now rewrite D. }
      rewrite (no_initial_error _ _ _ Hx : f O (subject_id s) = _), Rminus_eq_0, Rabs_R0 in G.
      generalize (proj2 (up_to_sound _ _ C)) (lt_0_INR n ltac:(lia)).
      generalize (Rabs_pos (f n (subject_id s) - v n (subject_id s))). clear - G. intros.
      assert (0 <= growth d (supposed_error s)) by nra. nra.
  Qed.

  Lemma from_sound start T k : from start = Found T -> (forall t, subject (start t) = subject (invariant_of t)) ->
    (forall t, In t state -> supposed_holds v f k (start t)) -> stretch_holds v f body k T.
  Proof.
    intros E X H. change (ensures (Found T) (stretch_holds v f body k)). rewrite <- E.
    apply stretch_of_sound; trivial; intros s (t & <- & I)%in_map_iff; auto. rewrite X. now apply state_tracked.
  Qed.

  Theorem by_induction_sound : by_induction = true -> forall n, is_covered c n -> call_holds c (v n) (f n).
  Proof.
    unfold by_induction. destruct (from at_first) as [| | first] eqn:F; try discriminate. cbn [shows].
    apply (from_sound _ _ O) in F; trivial.
    2: { intros t [Hx H0]%state_tracked. split; [exact H0 | apply none_left, Rminus_diag_eq, Hx]. }
    assert (Each : forall test j, forallb test (seq 0 (S last)) = true -> (j <= last)%nat -> test j = true).
    { intros test j A L. apply (proj1 (forallb_forall _ _) A), in_seq. lia. }
    destruct (forallb (observes c first) _) eqn:O; [| discriminate].
    assert (Early : forall n, (n <= last)%nat -> call_holds c (v n) (f n)).
    { intros n L. exact (observes_sound _ _ _ F (Each _ _ O L)). }
    destruct (match horizon c with Some _ => _ | None => _ end) eqn:Short.
    { intros _ n C. apply Early. unfold is_covered in C. destruct (horizon c); [| discriminate].
      apply Z.leb_le in Short. lia. }
    destruct (forallb (begins_inside first) _) eqn:B; [| discriminate].
    destruct (from invariant_of) as [| | later] eqn:L; try discriminate. intros [Last Stay]%andb_prop.
    assert (Cov : forall j n, (j <= n)%nat -> is_covered c n -> is_covered c j).
    { unfold is_covered. intros j n. destruct (horizon c); [lia | easy]. }
    assert (Inv : forall n, is_covered c n -> forall t, In t state -> supposed_holds v f n (invariant_of t)).
    { induction n as [n IH] using lt_wf_ind. intros C t I. destruct (le_lt_dec n last) as [Le | Lt].
      - destruct (shows_sound _ _ _ (state_at_sound _ _ _ _ _ F _ _) (proj1 (forallb_forall _ _) (Each _ _ B Le) t I))
          as (z & (V & _ & E & _) & [KV KE]%andb_prop).
        split; [exact (covers_sound _ _ _ KV V) |]. apply (Rle_trans _ _ _ E). revert KE. unfold error_kept.
        now compare_dyadics.
      - replace n with (S (n - S last + last)) in * by lia.
        apply (stays_sound later); auto; [exact (proj1 (forallb_forall _ _) Stay t I) |]. intros j J.
        specialize (IH j J (Cov _ _ (Nat.lt_le_incl _ _ J) C)). split; [now apply (from_sound _ _ _ L) | auto]. }
    intros n C. destruct (le_lt_dec n last); auto. replace n with (n - last + last)%nat by lia.
    apply (observes_sound _ later); trivial. apply (from_sound _ _ _ L); trivial. apply Inv, (Cov _ n); [lia | easy].
  Qed.
End Leaf.
