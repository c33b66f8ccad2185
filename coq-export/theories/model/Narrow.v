(** One backward pass: it carries intervals from nodes back to their operands, and between the two runs. It uses only
    nodes that the forward pass has enclosed without a fault. *)
From Coq Require Import Lra.
From Fpcert Require Export Undo Forward.

(** By node, the intervals of the two runs. [progressed]: some interval has lost half of its width. *)
Record narrowing := Narrowing { real_ranges : table interval; float_ranges : table interval; progressed : bool }.

Inductive which := RealRun | FloatRun.

Definition ranges (r : which) := match r with RealRun => real_ranges | FloatRun => float_ranges end.

Definition halved (old new : interval) : bool :=
  dltb (add_up (hi new) (dneg (lo new))) (dshift (add_up (hi old) (dneg (lo old))) (-1)).

Definition noting (progress : bool) (n : narrowing) :=
  Narrowing (real_ranges n) (float_ranges n) (progressed n || progress).

Definition narrow_to (r : which) (id : positive) (i : interval) (n : narrowing) : outcome narrowing :=
  match entry id (ranges r n) with
  | None => Found n
  | Some old =>
      if dleb (lo i) (lo old) && dleb (hi old) (hi i) then Found n
      else do new <- inhabited (meet old i);
        Found (noting (halved old new) match r with
          | RealRun => Narrowing (enter id new (real_ranges n)) (float_ranges n) (progressed n)
          | FloatRun => Narrowing (real_ranges n) (enter id new (float_ranges n)) (progressed n)
          end)
  end.

Definition narrow_operands (r : which) (o : operation) (x y : positive) (z : interval) (n : narrowing) :=
  do i <- fetch x (ranges r n); do j <- fetch y (ranges r n);
  do n <- narrow_to r x (first_operand o (x =? y)%positive z i j) n;
  do i <- fetch x (ranges r n); do j <- fetch y (ranges r n);
  narrow_to r y (second_operand o (x =? y)%positive z i j) n.

Section Pass.
  Variables (s : setting) (states : table state).

  Definition is_dyadic (x : positive) : bool := fits (digits_at states x) 62 least_quantum.

  (** In the floating-point run, a < b. *)
  Definition keep_apart (a b : positive) (n : narrowing) : outcome narrowing :=
    do i <- fetch a (float_ranges n); do j <- fetch b (float_ranges n);
    do n <- if is_dyadic a then narrow_to FloatRun a (Between (lo i) (just_below (hi j))) n else Found n;
    if is_dyadic b then narrow_to FloatRun b (Between (dneg (just_below (dneg (lo i)))) (hi j)) n else Found n.

  Definition strictly (z : state) (F : interval) (n : narrowing) : outcome narrowing :=
    match exactly z, nonpositive (lo F) with
    | Some (Negative, d, _), false =>
        do D <- fetch d states; match exactly D with Some (Sub, a, b) => keep_apart a b n | _ => Found n end
    | _, _ => Found n
    end.

  Definition narrow_node (id : positive) (z : state) (n : narrowing) : outcome narrowing :=
    do F <- fetch id (float_ranges n); do n <- narrow_to RealRun id (iadd F (around (error z))) n;
    do V <- fetch id (real_ranges n); do n <- narrow_to FloatRun id (iadd V (around (error z))) n;
    do F <- fetch id (float_ranges n);
    do n <- match entry id (twins s) with Some (twin, negated) => narrow_to RealRun twin (as_twin negated V) n
                                        | None => Found n end;
    match task_at z with
    | Computed (Operate o x y) _ =>
        do W <- inhabited (meet (exact (before z)) (iadd F (around (own (after z)))));
        do n <- narrow_operands RealRun o x y V (noting (halved (exact (before z)) W) n);
        do n <- narrow_operands FloatRun o x y W n;
        strictly z F n
    | Ideal x => narrow_to RealRun x V n
    | _ => Found n
    end.

  Fixpoint narrow_all (visited : list (positive * state)) (n : narrowing) : outcome narrowing :=
    match visited with [] => Found n | (id, z) :: earlier => do n <- narrow_node id z n; narrow_all earlier n end.
End Pass.

Definition narrow_pass (s : setting) (A : analysis) : outcome narrowing :=
  let table_of (of_state : state -> interval) :=
    fold_right (fun found => enter (fst found) (of_state (snd found))) no_entries (visited A) in
  narrow_all s (states A) (visited A) (Narrowing (table_of V_of) (table_of F_of) false).

Section Meaning.
  Variables v f : positive -> R.
  Let run (r : which) := match r with RealRun => v | FloatRun => f end.

  Definition narrowing_holds (n : narrowing) : Prop := forall r, each_entry (fun id i => run r id ∈ i) (ranges r n).

  Lemma noting_sound progress n : narrowing_holds n -> narrowing_holds (noting progress n).
  Proof. intros H []; [apply (H RealRun) | apply (H FloatRun)]. Qed.

  Lemma narrow_to_sound r id i n : narrowing_holds n -> run r id ∈ i -> ensures (narrow_to r id i n) narrowing_holds.
  Proof.
    intros H Hi. unfold narrow_to. destruct entry as [old |] eqn:E; trivial. destruct andb; trivial.
    step (inhabited_sound _ _ (meet_sound _ _ _ (H _ _ _ E) Hi)) as new Hn. apply noting_sound.
    generalize (H RealRun) (H FloatRun). destruct r; intros ? ? []; trivial; now apply enter_sound.
  Qed.

  Lemma narrow_operands_sound r o x y z t n : narrowing_holds n -> t ∈ z -> gives o (run r x) (run r y) t ->
    defined o (run r x) (run r y) -> ensures (narrow_operands r o x y z n) narrowing_holds.
  Proof.
    intros H Ht G D. assert (S : (x =? y)%positive = true -> run r y = run r x) by now intros ->%Pos.eqb_eq.
    step (fetch_sound _ x _ (H r)) as i Hi. step (fetch_sound _ y _ (H r)) as j Hj.
    step (narrow_to_sound _ _ _ _ H (first_operand_sound _ _ _ _ _ _ _ _ Ht Hi Hj S G D)) as m K. clear Hi Hj.
    step (fetch_sound _ x _ (K r)) as k Hk. step (fetch_sound _ y _ (K r)) as l Hl.
    exact (narrow_to_sound _ _ _ _ K (second_operand_sound _ _ _ _ _ _ _ _ Ht Hk Hl S G D)).
  Qed.

  Variable s : setting.
  Hypothesis s_holds : setting_holds v s.

  Section States.
    Variable states : table state.
    Hypothesis states_hold : each_entry (state_holds v f) states.

    Lemma keep_apart_sound a b n : narrowing_holds n -> f a < f b -> ensures (keep_apart states a b n) narrowing_holds.
    Proof.
      intros H L. assert (D := digits_at_sound _ _ _ states_hold).
      step (fetch_sound _ a _ (H FloatRun)) as i [Li Hi]. step (fetch_sound _ b _ (H FloatRun)) as j [Lj Hj].
      cbn [run] in *. apply (ensures_then _ _ narrowing_holds); [| intros m K]; destruct is_dyadic eqn:E; trivial;
        apply narrow_to_sound; trivial; split; trivial; cbn [lo hi run].
      - apply (just_below_sound _ _ _ (D a) E). lra.
      - assert (- f b <= just_below (dneg (lo i))); [| rewrite dneg_value; lra].
        apply (just_below_sound _ _ _ (digits_opp _ _ (D b)) E). rewrite dneg_value. lra.
    Qed.

    Lemma strictly_sound id z F n :
      state_holds v f id z -> f id ∈ F -> narrowing_holds n -> ensures (strictly states z F n) narrowing_holds.
    Proof.
      intros Hz%exactly_sound [HF _] H. unfold strictly. destruct exactly as [[[[] d] ?] |]; trivial.
      compare_signs; trivial. step (fetch_sound _ d _ states_hold) as D HD%exactly_sound.
      destruct exactly as [[[[] a] b] |]; trivial. apply keep_apart_sound; trivial.
      destruct Hz as (_ & A & _), HD as (_ & B & _). revert A B. cbn [gives operate]. case Rlt_bool_spec; lra.
    Qed.

    Lemma within_of (a b : R) i (e : dyadic) : b ∈ i -> Rabs (a - b) <= e -> a ∈ iadd i (around e).
    Proof. intros. replace a with (b + (a - b)) by ring. auto with interval. Qed.

    Lemma narrow_node_sound id z n :
      state_holds v f id z -> narrowing_holds n -> ensures (narrow_node s states id z n) narrowing_holds.
    Proof.
      intros Hz H. assert (E := error_holds _ _ _ _ Hz). assert (E' := E). rewrite Rabs_minus_sym in E'.
      step (fetch_sound _ id _ (H FloatRun)) as F0 HF0.
      step (narrow_to_sound RealRun id _ _ H (within_of _ _ _ _ HF0 E')) as n1 H1.
      step (fetch_sound _ id _ (H1 RealRun)) as V HV.
      step (narrow_to_sound FloatRun id _ _ H1 (within_of _ _ _ _ HV E)) as n2 H2.
      step (fetch_sound _ id _ (H2 FloatRun)) as F HF. cbn [run] in *. apply (ensures_then _ _ narrowing_holds).
      { destruct entry as [[twin negated] |] eqn:T; trivial. apply s_holds in T. apply narrow_to_sound; trivial.
        cbn [run fst snd] in *. rewrite T in HV. destruct negated; trivial. apply ineg_sound in HV.
        now rewrite Ropp_involutive in HV. }
      intros n3 H3. generalize Hz. intros [w [Ht Ha Hw [_ HW _ _ _ _] [_ Ho _ _] _ _ _ _]].
      rewrite Rabs_minus_sym in Ho.
      destruct (task_at z) as [| | [o x y | | |] m | x |]; trivial.
      - step (inhabited_sound _ _ (meet_sound _ _ _ HW (within_of _ _ _ _ HF Ho))) as W K.
        step (narrow_operands_sound RealRun _ _ _ _ _ _ (noting_sound _ _ H3) HV (proj1 Ht) (proj1 Ha)) as n4 H4.
        step (narrow_operands_sound FloatRun _ _ _ _ _ _ H4 K (proj1 Hw) (proj2 Ha)) as n5 H5.
        now apply (strictly_sound id).
      - apply narrow_to_sound; trivial. cbn [run]. now rewrite <- (proj1 Ht).
    Qed.
  End States.

  Theorem narrow_pass_sound A : analysis_holds v f A -> ensures (narrow_pass s A) narrowing_holds.
  Proof.
    intros [Hs Hl _ _]. unfold narrow_pass. set (n := Narrowing _ _ _). assert (H : narrowing_holds n).
    { unfold n. clear n. intros []; induction Hl; try apply no_entries_sound; apply enter_sound; trivial;
        [eapply V_holds | eapply F_holds]; eassumption. }
    clearbody n. revert n H. induction Hl as [| [id z] l Hz _ IH]; intros n H; trivial. cbn [narrow_all].
    step (narrow_node_sound _ Hs _ _ _ Hz H) as m K. now apply IH.
  Qed.
End Meaning.
