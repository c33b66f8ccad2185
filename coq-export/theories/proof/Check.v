(** Replays the cases of a certificate, and proves that the claim of one that is accepted is true. *)
From Coq Require Import ZArith FMapPositive.
From Fpcert Require Import Domain Tree Case.
From Fpcert Require Export Program Certificate PolynomialRule.
Open Scope R_scope.

Definition no_decisions := Decisions no_entries no_entries no_entries.

Definition decided (id : positive) (given : verdict) (D : decisions) : decisions :=
  let add k t := match k with Some k => enter id k t | None => t end in
  Decisions (add (fst given) (floating_values D)) (add (snd given) (real_values D)) (joins D).

Definition joining (joined : list positive) (D : decisions) : decisions :=
  Decisions (floating_values D) (real_values D) (fold_right (fun id => enter id tt) (joins D) joined).

(** A run that does not compute the node gives it 0. *)
Definition is_listed_as (given : option Z) (k : Z) : bool := (match given with Some j => j | None => 0 end =? k)%Z.

Fixpoint verify_all (l : steps) (stated : list relation) : outcome (list (positive * quotient)) :=
  match stated with
  | [] => Found []
  | r :: stated => do q <- verified l r; do later <- verify_all l stated; Found ((relation_node r, q) :: later)
  end.

Section Replay.
  (** [l] is the whole program, and [case_where] gives the case of some decisions. *)
  Variables (c : certificate polynomial_rule) (t : target) (l : steps) (case_where : decisions -> outcome case).

  Definition replay_tree (stated : list relation) (proof : tree polynomial_rule) (D : decisions) : outcome unit :=
    do here <- case_where D;
    let s := case_setting here in
    do found <- verify_all (case_steps (case_program here)) stated;
    require (replay method_of t (constraints (inputs c)) (Pos.pred (first c)) (case_program here)
      (Setting (by_model s) (extended s) (twins s) (bands s) found) proof (case_region here)).

  Fixpoint replay_cases (proof : cases polynomial_rule) (D : decisions) : bool :=
    match proof with
    | Replay stated steps => closed (replay_tree stated steps D)
    | Decide id listed => closed (
        do here <- case_where D; do found <- outcomes here id l;
        require (forallb (fun given => replay_listed listed given (decided id given D)) found))
    end
  with replay_listed (listed : alternatives polynomial_rule) (given : verdict) (D : decisions) : bool :=
    match listed with
    | Case k j joined proof others =>
        if is_listed_as (fst given) k && is_listed_as (snd given) j then replay_cases proof (joining joined D)
        else replay_listed others given D
    | Otherwise joined proof => replay_cases proof (joining joined D)
    end.
End Replay.

Definition whole_program (c : certificate polynomial_rule) (l : steps) (root : region) : case :=
  let same := fold_right (fun x => enter (step_id x) (step_id x)) no_entries l in {|
  case_program := Specialised l same same (result c) (result c) None;
  case_setting := Setting (error_model c) (version_2 c)
    (if existsb snd (conjuncts (inputs c)) then twins_of l else no_entries) [] [];
  case_region := root |}.

(** The root's facts are about nodes that every case keeps. *)
Definition is_before (first : positive) (d : domain) (b : box) : bool :=
  forallb (fun id => id <? first)%positive (map fst b ++ map fst (constraints d) ++ map fst (conjuncts d)).

Definition case_maker (c : certificate polynomial_rule) (l : steps) (b : box) : decisions -> outcome case :=
  let root := region_of b (constraints (inputs c)) (filter snd (conjuncts (inputs c))) in
  let specialised_by := match proof c, (result c =? reference c)%positive with
    | Replay _ _, true => fun _ _ _ => Fault
    | _, _ => specialise (first c) l
    end in
  fun D =>
    if (result c =? reference c)%positive && PositiveMap.is_empty (floating_values D) &&
       PositiveMap.is_empty (real_values D) && PositiveMap.is_empty (joins D)
    then Found (whole_program c l root)
    else do found <- specialised_by D (result c) (reference c); Found (case_of (error_model c) root D found).

Definition check (c : certificate polynomial_rule) : bool :=
  closed (
    do l <- prepare (premises (inputs c) ++ body c);
    do b <- box_of (error_model c) (inputs c);
    require (is_before (first c) (inputs c) b &&
      replay_cases c (target_of (statement c)) l (case_maker c l b) (proof c) no_decisions)).

Scheme cases_induction := Induction for cases Sort Prop
  with alternatives_induction := Induction for alternatives Sort Prop.

Lemma verify_all_sound v f l stated : Forall (step_holds v f) l ->
  ensures (verify_all l stated) (Forall (fun r => quotient_holds v (fst r) (snd r))).
Proof.
  intros H. induction stated as [| r stated IH]; [constructor |]. cbn [verify_all].
  step (verified_sound _ _ _ r H) as q Hq. step IH as later Hl. now constructor.
Qed.

Section Meaning.
  Variables (c : certificate polynomial_rule) (l : steps) (b : box) (v f : positive -> R).
  Hypotheses (steps_hold : Forall (step_holds v f) l) (given : inhabits (inputs c) v f) (b_holds : in_box v b).
  Hypothesis before : is_before (first c) (inputs c) b = true.
  Let proved := meets (statement c) (v (reference c)) (f (result c)) /\ Forall (step_safe v f) l.
  Let holds := case_holds (first c) l (result c) (reference c) v f.

  Lemma root_is_kept v' f' : (forall id, (id < first c)%positive -> v' id = v id /\ f' id = f id) ->
    constrained v' (constraints (inputs c)) /\
    region_holds v' f' (region_of b (constraints (inputs c)) (filter snd (conjuncts (inputs c)))).
  Proof.
    intros H. unfold is_before in before. rewrite !forallb_app, !Bool.andb_true_iff in before.
    assert (K : forall A (P : R -> positive * A -> Prop) items,
      forallb (fun id => id <? first c)%positive (map fst items) = true ->
      Forall (fun e => P (v (fst e)) e) items -> Forall (fun e => P (v' (fst e)) e) items).
    { intros A P items. rewrite forallb_forall, !Forall_forall. intros B K e E.
      destruct (H (fst e)) as [-> _]; auto. now apply Pos.ltb_lt, B, in_map. }
    destruct before as (B1 & B2 & B3), given as [_ _ Hl Hc].
    apply (K _ (fun x e => if snd e : bool then 0 <= x else x <= 0) _ B2) in Hl. split; trivial.
    apply region_of_sound; trivial.
    - exact (K _ (fun x e => rational (fst (snd e)) <= x <= rational (snd (snd e))) _ B1 b_holds).
    - exact (incl_Forall (incl_filter _ _) (K _ (fun x _ => x = 1) _ B3 Hc)).
  Qed.

  Lemma whole_program_sound root : result c = reference c -> region_holds v f root ->
  holds v f (whole_program c l root).
  Proof.
    intros E H. assert (S : forall run : positive -> R,
      each_entry (fun id copy => run copy = run id) (fold_right (fun x => enter (step_id x) (step_id x)) no_entries l)).
    { clear. intros run. induction l; [apply no_entries_sound | now apply enter_sound]. }
    split; trivial.
    - split; cbn; auto; [now rewrite E | ring].
    - split; [| constructor]. cbn [whole_program case_setting twins].
      destruct existsb; [now apply (twins_of_sound v f) | apply no_entries_sound].
  Qed.

  Lemma case_maker_sound D : decisions_hold v f D ->
    ensures (case_maker c l b D) (fun here => exists v' f', holds v' f' here).
  Proof.
    intros HD. unfold case_maker. destruct (_ && PositiveMap.is_empty (joins D)) eqn:E.
    - rewrite !Bool.andb_true_iff, Pos.eqb_eq in E. exists v, f.
      apply whole_program_sound; [easy | now apply root_is_kept].
    - apply (ensures_then _ _ (fun S => exists v' f', specialises (first c) l (result c) (reference c) v f S v' f')).
      + destruct (proof c); [destruct Pos.eqb; [exact I |] |]; now apply specialise_sound.
      + intros S (v' & f' & H). exists v', f'. apply case_of_sound; trivial. apply root_is_kept, H.
  Qed.

  Lemma replay_tree_sound stated steps D : decisions_hold v f D ->
    ensures (replay_tree c (target_of (statement c)) (case_maker c l b) stated steps D) (fun _ => proved).
  Proof.
    intros HD. step (case_maker_sound _ HD) as here (v' & f' & [[Hl Hk _ _ Ef Ev Hg Safe] [Ht _] Hr]).
    step (verify_all_sound _ _ _ stated Hl) as found Hf. apply require_sound. intros H.
    apply (replay_sound _ method_of_sound _ _ _ _ _ v' f') in H as [M S]; trivial;
      [| now apply (root_is_kept v' f') | now split].
    split; [now rewrite <- Ef, <- Ev | auto].
  Qed.

  Lemma replay_cases_sound proof : forall D, decisions_hold v f D ->
    replay_cases c (target_of (statement c)) l (case_maker c l b) proof D = true -> proved.
  Proof.
    induction proof as [stated steps | id listed IH | k j joined proof IH others IHo | joined proof IH] using
      cases_induction
      with (P1 := fun listed => forall found D, decisions_hold v f D ->
        replay_listed c (target_of (statement c)) l (case_maker c l b) listed found D = true -> proved).
    - intros D HD. now apply closed_sound, replay_tree_sound.
    - intros D HD. apply closed_sound. step (case_maker_sound _ HD) as here (v' & f' & H).
      step (outcomes_sound _ _ _ _ _ _ _ _ _ id H steps_hold) as all (k & j & [a r] & Ef & Ev & Hin & Sf & Sv).
      apply require_sound. rewrite forallb_forall. intros K. apply (IH _ _) with (2 := K _ Hin). destruct HD.
      split; cbn [decided floating_values real_values fst snd]; [destruct a | destruct r]; trivial;
        apply enter_sound; trivial; [now rewrite <- Sf | now rewrite <- Sv].
    - intros found D HD. cbn [replay_listed]. destruct andb; [now apply IH | now apply IHo].
    - intros found D HD. now apply IH.
  Qed.
End Meaning.

Theorem check_sound c : check c = true -> forall v f, inhabits (inputs c) v f -> runs v f (body c) ->
  meets (statement c) (v (reference c)) (f (result c)) /\ safe v f (body c).
Proof.
  intros H v f Hd Hr. revert H. apply closed_sound.
  step (prepare_sound v f _ (proj2 (Forall_app _ _ _) (conj (premises_run _ _ _ Hd) Hr))) as l [Hl Safe].
  step (box_of_sound _ _ (error_model c) _ Hd) as b Hb. apply require_sound. intros [B H]%andb_prop.
  apply (replay_cases_sound _ _ _ _ _ Hl Hd Hb B) in H as [M S]; [| split; apply no_entries_sound].
  split; [easy | now apply Safe, Forall_app in S].
Qed.
