(** The inputs that a part of the proof is about. Each region is derived from its parent's, so none is left out. *)
From Coq Require Import Lra.
From Fpcert Require Export Goal Narrow.

(** No node after [last_fact] has a fact. *)
Record region := Region { region_box : box; real_facts : facts; float_facts : facts; last_fact : positive }.

Definition region_holds (v f : positive -> R) (r : region) : Prop :=
  in_box v (region_box r) /\ facts_hold v (real_facts r) /\ facts_hold f (float_facts r).

Definition with_fact (id : positive) (change : facts -> facts) (r : region) :=
  Region (region_box r) (change (real_facts r)) (float_facts r) (Pos.max id (last_fact r)).

Definition with_float_fact (id : positive) (change : facts -> facts) (r : region) :=
  Region (region_box r) (real_facts r) (change (float_facts r)) (Pos.max id (last_fact r)).

Definition with_box (b : box) (r : region) := Region b (real_facts r) (float_facts r) (last_fact r).

Definition confine (id : positive) (i : interval) (F : facts) := at_least id (lo i) (at_most id (hi i) F).

Lemma confine_sound run id i F : facts_hold run F -> run id ∈ i -> facts_hold run (confine id i F).
Proof. intros H []. now apply at_least_sound; [apply at_most_sound |]. Qed.

Definition move_side (id : positive) (change : bigQ * bigQ -> bigQ * bigQ) : box -> box :=
  map (fun s => if (fst s =? id)%positive then (id, change (snd s)) else s).

Definition lower_part (id : positive) (q : bigQ) (r : region) :=
  with_fact id (at_most id (of_rational true q)) (with_box (move_side id (fun s => (fst s, q)) (region_box r)) r).

Definition upper_part (id : positive) (q : bigQ) (r : region) :=
  with_fact id (at_least id (of_rational false q)) (with_box (move_side id (fun s => (q, snd s)) (region_box r)) r).

Fixpoint cut_box (F : facts) (b : box) : outcome box :=
  match b with
  | [] => Found []
  | (id, (l, h)) :: b =>
      do i <- side F id; do later <- cut_box F b;
      let l := let q := rational_of (lo i) in if rational_leb q l then l else q in
      let h := let q := rational_of (hi i) in if rational_leb h q then h else q in
      if rational_leb l h then Found ((id, (l, h)) :: later) else Vacant
  end.

Definition confine_all (found : table interval) (F : facts) : facts :=
  fold_right (fun e => confine (fst e) (snd e)) F (FMapPositive.PositiveMap.elements found).

Section Narrowing.
  Variables (s : setting) (l : steps).

  (** Intervals alone would not see that the gap at a join is small. *)
  Definition narrowing_names : naming :=
    if existsb (fun x => match step_task x with Lost _ => true | _ => false end) l then Inputs else Nobody.

  Fixpoint rounds_of_narrowing (count : nat) (who : naming) (part : steps) (r : region) : outcome region :=
    match count with
    | O => Found r
    | S count =>
        do (A, complete) <- analyse_until_fault s who (real_facts r) (float_facts r) part;
        do n <- narrow_pass s A;
        let r := Region (region_box r) (confine_all (real_ranges n) (real_facts r))
          (confine_all (float_ranges n) (float_facts r)) (last_fact r) in
        if complete && negb (progressed n) then Found r else rounds_of_narrowing count who part r
    end.

  (** A region of the same inputs, whose facts have been carried to the operands of their nodes. *)
  Definition narrowed (part : steps) (r : region) : outcome region :=
    do r <- rounds_of_narrowing 6 narrowing_names part r;
    do b <- cut_box (real_facts r) (region_box r); Found (with_box b r).

  (** It is narrowed if a node other than an input has a fact. *)
  Definition prepared (r : region) : outcome region :=
    if extended s && (Z.of_nat (length (region_box r)) <? Zpos (last_fact r))%Z
    then narrowed (steps_through (last_fact r) l) r else Found r.
End Narrowing.

Section Meaning.
  Variables v f : positive -> R.

  Lemma below_sound id q F : facts_hold v F -> v id <= rational q -> facts_hold v (at_most id (of_rational true q) F).
  Proof. intros HF H. apply at_most_sound; trivial. apply (Rle_trans _ _ _ H), (of_rational_sound true). Qed.

  Lemma above_sound id q F : facts_hold v F -> rational q <= v id -> facts_hold v (at_least id (of_rational false q) F).
  Proof. intros HF H. apply at_least_sound; trivial. eapply Rle_trans; [apply (of_rational_sound false) | exact H]. Qed.

  Lemma move_side_sound id change b : in_box v b ->
    (forall s, rational (fst s) <= v id <= rational (snd s) ->
      rational (fst (change s)) <= v id <= rational (snd (change s))) ->
    in_box v (move_side id change b).
  Proof.
    intros Hb H. apply Forall_map. revert Hb. apply Forall_impl. intros s.
    destruct (Pos.eqb_spec (fst s) id) as [-> | _]; trivial. apply H.
  Qed.

  Lemma parts_cover id q r :
    region_holds v f r -> region_holds v f (lower_part id q r) \/ region_holds v f (upper_part id q r).
  Proof.
    intros (Hb & HV & HF). destruct (Rle_dec (v id) (rational q)); [left | right];
      (split; [apply move_side_sound; trivial; cbn [fst snd]; intros; lra | split; trivial]).
    - now apply below_sound.
    - apply above_sound; [easy | lra].
  Qed.

  Lemma cut_box_sound F b : facts_hold v F -> in_box v b -> ensures (cut_box F b) (in_box v).
  Proof.
    intros HF. induction 1 as [| [id [l h]] b [Hl Hh] _ IH]; [constructor |]. cbn [cut_box fst snd] in *.
    step (side_sound _ _ id HF) as i [Li Hi]. step IH as later K. rewrite <- (rational_of_value (lo i)) in Li.
    rewrite <- (rational_of_value (hi i)) in Hi.
    set (a := if rational_leb _ l then l else _). set (c := if rational_leb h _ then h else _).
    assert (rational a <= v id <= rational c) by (unfold a, c; split; case rational_leb_spec; auto).
    destruct (rational_leb_spec a c); [now constructor | cbn [ensures]; lra].
  Qed.

  Lemma confine_all_sound run found F :
    each_entry (fun id i => run id ∈ i) found -> facts_hold run F -> facts_hold run (confine_all found F).
  Proof.
    intros H HF. unfold confine_all. generalize (FMapPositive.PositiveMap.elements_complete found).
    induction FMapPositive.PositiveMap.elements as [| [id i] rest IH]; trivial. intros K.
    apply confine_sound; [apply IH; intros; apply K; now right | apply H, K; now left].
  Qed.

  Variable s : setting.
  Hypothesis s_holds : setting_holds v s.

  Lemma narrowed_sound l part r :
    Forall (step_holds v f) part -> region_holds v f r -> ensures (narrowed s l part r) (region_holds v f).
  Proof.
    intros Hp H. apply (ensures_then _ _ (region_holds v f)).
    - generalize 6%nat. intros count. revert r H. induction count as [| count IH]; trivial. intros r (Hb & HV & HF).
      cbn [rounds_of_narrowing]. step (analyse_until_fault_sound _ _ _ _ _ _ s_holds HV HF _ Hp) as [A complete] [HA _].
      step (narrow_pass_sound _ _ _ s_holds _ HA) as n Hn. cbv zeta. set (next := Region _ _ _ _).
      assert (region_holds v f next); [| destruct andb; auto].
      split; [easy | split; apply confine_all_sound; trivial; [apply (Hn RealRun) | apply (Hn FloatRun)]].
    - intros n (Hb & HV & HF). step cut_box_sound as b K. now split.
  Qed.

  Lemma prepared_sound l r : Forall (step_holds v f) l -> region_holds v f r ->
  ensures (prepared s l r) (region_holds v f).
  Proof. intros Hl H. unfold prepared. destruct andb; auto using narrowed_sound, steps_through_sound. Qed.
End Meaning.
