(** The program of one case: what is left of it where the two runs' decisions are known.
    A proof names its nodes, so they are made in the order of the certificate format. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Steps.
From Fpcert Require Import Shortcut.
Open Scope R_scope.

(** By node, its value in each run. A run that has no entry, because it did not compute the node, is not decided. *)
Record decisions := Decisions { floating_values : table Z; real_values : table Z; joins : table unit }.

Definition decisions_hold (v f : positive -> R) (D : decisions) : Prop :=
  each_entry (fun id k => f id = IZR k) (floating_values D) /\ each_entry (fun id k => v id = IZR k) (real_values D).

(** [case_steps] begins with the program's steps before [first]. A run has no copy of a node that it skips. *)
Record specialised := Specialised {
  case_steps : steps; floating_copies : table positive; real_copies : table positive;
  case_result : positive; case_reference : positive; case_gap : option positive }.

Definition settled (p : plan) : option positive := match p with Settled n => Some n | _ => None end.

(** The copies of the two runs are one node while the runs go the same way. *)
Definition copied (a : action) (m : manner) (c : context) (floating real : plan)
    : building notes (option positive * option positive) :=
  match floating, real with
  | Copied guards, Copied guards' =>
      make a' <- map_operands (operand InReal) a;
      make a <- map_operands (operand InFloat) a;
      if (if action_eq_dec a a' then if list_eq_dec Pos.eq_dec guards guards' then true else false else false)
      then make n <- compute guards a m c; give (Some n, Some n)
      else make n <- compute guards a m c; make n' <- compute_real guards' a'; give (Some n, Some n')
  | Copied guards, _ =>
      make a <- map_operands (operand InFloat) a; make n <- compute guards a m c; give (Some n, settled real)
  | _, Copied guards =>
      make a <- map_operands (operand InReal) a; make n <- compute_real guards a; give (settled floating, Some n)
  | _, _ => give (settled floating, settled real)
  end.

(** One node for both runs again: the floating-point run's copy, less the gap, which only the real run has. *)
Definition join (id : positive) (floating real : option positive) (inside inside' : option (list positive))
    : building notes unit :=
  match floating, real, inside, inside' with
  | Some x, Some y, Some guards, Some guards' =>
      if (x =? y)%positive then give tt
      else if list_eq_dec Pos.eq_dec guards guards' then
        make gap <- gap_between x y guards;
        make lost <- append guards Exact (Lost gap);
        make n <- compute guards (Operate Sub x lost) Correct Exact;
        use_in_both id n
      else give tt
  | _, _, _, _ => give tt
  end.

Definition decide_in (r : which) (id : positive) (value : option Z) : building notes unit :=
  match value with Some k => make n <- literal (whole_number k); use_for r id n | None => give tt end.

(** A decided node is still computed. Its users get the number. *)
Definition decide_node (id : positive) (floating real : option Z) : building notes unit :=
  match floating, both Z.eqb floating real with
  | Some k, Some true => make n <- literal (whole_number k); use_in_both id n
  | _, _ => make _ <- decide_in InFloat id floating; decide_in InReal id real
  end.

Section Visit.
  Variables (first : positive) (conditions : table unit) (D : decisions).

  Definition keep (s : step) : building notes unit :=
    if forallb (fun x => x <? first)%positive (names_in s) then
      make _ <- push (renamed_step (fun x => x) s);
      make _ <- copy_for InFloat (step_id s) (Some (step_id s));
      copy_for InReal (step_id s) (Some (step_id s))
    else give_up.

  (** A constant that overflows is a fault wherever it is computed, used or not. *)
  Definition visit_constant (s : step) (k : folded) : building notes unit :=
    make _ <- remember (step_id s) (step_context s) k;
    make inside <- place InFloat s;
    match inside with
    | Some guards =>
        if overflows (step_context s) (rounded_range k)
        then make _ <- append guards (step_context s) (Known k); give tt else give tt
    | None => give tt
    end.

  Definition visit_action (s : step) (a : action) (m : manner) (inside inside' : option (list positive))
      : building notes unit :=
    let id := step_id s in
    make floating <- plan_of conditions InFloat s inside;
    make real <- plan_of conditions InReal s inside';
    make n <- copied a m (step_context s) floating real;
    make _ <- copy_for InFloat id (fst n);
    make _ <- copy_for InReal id (snd n);
    if listed id (joins D) then join id (fst n) (snd n) inside inside'
    else decide_node id (if fst n then entry id (floating_values D) else None)
      (if snd n then entry id (real_values D) else None).

  Definition visit (s : step) : building notes unit :=
    if (step_id s <? first)%positive then keep s else
    match step_task s with
    | Known k => visit_constant s k
    | Computed a m =>
        make inside <- place InFloat s;
        make inside' <- place InReal s;
        match inside, inside' with None, None => give tt | _, _ => visit_action s a m inside inside' end
    | _ => give_up
    end.
End Visit.

(** Given its first two arguments, it does the work that all cases share. *)
Definition specialise (first : positive) (l : steps) : decisions -> positive -> positive -> outcome specialised :=
  let conditions := conditions_of l in
  fun D result reference =>
    do (x, y, gap, (floating, real), l) <- build first no_notes (
      make _ <- for_each (visit first conditions D) l;
      make x <- operand InFloat result;
      make y <- operand InReal reference;
      make gap <- (if (x =? y)%positive then give None else make n <- gap_between x y []; give (Some n));
      make sides <- look (fun T => Found (side_of InFloat T, side_of InReal T));
      give (x, y, gap, sides));
    Found (Specialised l (copies floating) (copies real) x y gap).

Section Meaning.
  Variables v f : positive -> R.
  Notation leads := (leads (notes_hold v f)).
  Implicit Type P : world -> Prop.

  Definition copy_holds (r : which) (s : step) (copy : option positive) (w : world) : Prop :=
    whenever copy (fun n => stands_for v f r (step_id s) n w) /\ (trusted w -> safe_in v f r s).

  Lemma settled_sound r s p w : plan_holds v f r s p w ->
    match p with Copied _ => True | _ => copy_holds r s (settled p) w end.
  Proof. unfold copy_holds. destruct p; cbn; tauto. Qed.

  Section Action.
    Variables (s : step) (a : action) (m : manner).
    Hypothesis (Ht : step_task s = Computed a m) (Hs : computes v f (step_id s) a m (step_context s)).

    (** The copy's real value is [value]. *)
    Lemma floating_copy_sound value P guards a' : depends_on (operands a') value ->
      (forall w, P w -> plan_holds v f InFloat s (Copied guards) w /\ mirrors a f a' (floats w) /\
        acts a' (reals w) (value (reals w))) ->
      leads P (compute guards a' m (step_context s)) (fun n w => copy_holds InFloat s (Some n) w /\
        reals w n = value (reals w) /\ (trusted w -> reached (reals w) guards -> allowed a' (reals w))).
    Proof.
      intros Dv H. eapply leads_weaken; [apply (compute_sound _ value (fun _ => f (step_id s))); try easy |].
      - intros w (_ & [M _] & A)%H. destruct Hs as (_ & z & ? & ?). eauto.
      - intros n w (G & [_ M] & _)%H (V & F & Sv & Sf). split; [split; [exact F |] | easy]. intros Y R.
        destruct (Sf Y (G R)). rewrite Ht, <- F. cbn. auto.
    Qed.

    Lemma real_copy_sound P guards a' :
      (forall w, P w -> plan_holds v f InReal s (Copied guards) w /\ mirrors a v a' (reals w)) ->
      leads P (compute_real guards a') (fun n => copy_holds InReal s (Some n)).
    Proof.
      intros H. eapply leads_weaken; [apply compute_real_sound; intros w [_ [M _]]%H; apply M, Hs |].
      intros n w [G [_ M]]%H [V S]. split; [exact V |]. intros Y R%G. rewrite Ht. cbn. auto.
    Qed.

    Lemma copied_sound P floating real :
      (forall w, P w -> plan_holds v f InFloat s floating w /\ plan_holds v f InReal s real w) ->
      leads P (copied a m (step_context s) floating real)
        (fun n w => copy_holds InFloat s (fst n) w /\ copy_holds InReal s (snd n) w).
    Proof.
      intros H. pose proof (fun w Hp => settled_sound _ _ _ _ (proj1 (H w Hp))) as Sf.
      pose proof (fun w Hp => settled_sound _ _ _ _ (proj2 (H w Hp))) as Sv.
      destruct floating as [| x | guards], real as [| y | guards']; cbn [copied]; try (apply give_sound; now auto).
      1, 2: pass image_sound as a'; pass real_copy_sound as n; [intros w [[]%H]; now split |];
        apply give_sound; intros w [[]]; cbn [fst snd]; auto.
      1, 2: pass image_sound as a'; pass (floating_copy_sound _ _ _ _ (result_of_depends a')) as n;
        [intros w [[]%H]; auto using result_of_acts |]; apply give_sound; intros w [[] []]; cbn [fst snd]; auto.
      pass image_sound as a2. pass image_sound as a1.
      match goal with |- context [if ?b then and_then _ _ else _] => destruct b eqn:E end.
      - destruct action_eq_dec as [<- |]; [| easy]. destruct list_eq_dec as [<- |]; [| easy].
        pass (floating_copy_sound (fun _ => v (step_id s))) as n; [easy | |].
        + intros w [[[]%H [M _]] ?]. repeat (split; [assumption |]). apply M, Hs.
        + apply give_sound. intros w ((([_ G]%H & _ & M) & _) & C & V & S). split; [exact C |]. split; [exact V |].
          intros Y R%G. rewrite Ht. cbn. auto.
      - pass (floating_copy_sound _ _ _ _ (result_of_depends a1)) as n;
          [intros w [[[]%H]]; auto using result_of_acts |].
        pass real_copy_sound as n'; [intros w [[[[]%H]]]; now split |]. apply give_sound. cbn [fst snd]. tauto.
    Qed.
  End Action.

  Lemma join_sound P id floating real inside inside' :
    (forall w, P w -> whenever floating (fun n => floats w n = f id) /\ whenever real (fun n => reals w n = v id)) ->
    leads P (join id floating real inside inside') (fun _ _ => True).
  Proof.
    intros H. destruct floating as [x |], real as [y |], inside, inside'; try now apply give_sound. cbn [join].
    destruct Pos.eqb; [| destruct list_eq_dec]; try now apply give_sound. pass gap_between_sound as gap.
    pass (append_sound _ (fun run => run gap) (fun _ => 0)) as lost; [intros ? ? E; apply E; now left | easy | easy |].
    pass (compute_sound _ (fun _ => v id) (fun _ => f id)) as n; [easy | easy | | apply use_in_both_sound; tauto].
    intros w (([X Y]%H & G) & V & F & _). cbn in *. split; [| eexists; split; [reflexivity |]]; lra.
  Qed.

  Lemma decide_in_sound P r id value :
    whenever value (fun k => old v f r id = IZR k) -> leads P (decide_in r id value) (fun _ _ => True).
  Proof.
    destruct value as [k |]; [cbn [whenever]; intros E | intros; now apply give_sound]. pass literal_sound as n.
    apply use_for_sound. unfold stands_for. rewrite whole_number_value, E. destruct r; cbn; tauto.
  Qed.

  Lemma decide_node_sound P id floating real :
    whenever floating (fun k => f id = IZR k) -> whenever real (fun k => v id = IZR k) ->
    leads P (decide_node id floating real) (fun _ _ => True).
  Proof.
    intros F V. unfold decide_node. destruct floating as [k |], real as [k' |]; cbn [both];
      try destruct (Z.eqb_spec k k') as [<- |]; try (pass decide_in_sound as ?; [| apply decide_in_sound]; assumption).
    pass literal_sound as n. apply use_in_both_sound. cbn in F, V. rewrite whole_number_value, F, V. tauto.
  Qed.

  Variables (first : positive) (conditions : table unit) (D : decisions).
  Hypothesis (HC : are_conditions v f conditions) (HD : decisions_hold v f D).

  Let safe_step (s : step) (_ : unit) (w : world) : Prop := trusted w -> step_safe v f s.

  Lemma keep_sound P s : step_holds v f s -> (forall w, P w -> agrees first v f w) ->
    leads P (keep first s) (safe_step s).
  Proof.
    intros Hs H. unfold keep. destruct forallb eqn:E; [| easy].
    assert (A : forall w, P w -> forall x, In x (names_in s) -> reals w x = v x /\ floats w x = f x).
    { intros w Hp x I. apply (H w Hp), Pos.ltb_lt. exact (proj1 (forallb_forall _ _) E x I). }
    pose proof (fun w Hp => renamed_step_sound (fun x => x) _ _ _ _ _ (A w Hp) Hs) as R.
    pass push_sound as ?; [apply R |]. pass copy_for_sound as ?; [intros w [Hp _]; apply (A w Hp); now left |].
    eapply leads_weaken; [apply copy_for_sound; intros w [[Hp _] _]; apply (A w Hp); now left |].
    intros ? w [[Hp S] _] _ Y. now apply (R w Hp), S.
  Qed.

  Lemma visit_constant_sound P s k : step_task s = Known k -> task_holds v f (step_id s) (step_context s) (Known k) ->
    leads P (visit_constant s k) (safe_step s).
  Proof.
    intros Ht H. assert (S : (is_run_by v f InFloat s -> finite (step_context s) (f (step_id s))) -> step_safe v f s).
    { intros S. apply safe_in_both; intros R; rewrite Ht; cbn; auto. }
    pass (remember_sound _ _ _ _ _ _ H) as ?. pass place_sound as [guards |]; [destruct overflows eqn:E |].
    - pass (constant_sound _ _ _ _ _ _ _ (fun _ _ => H)) as n. apply give_sound. intros w ((_ & G) & _ & _ & F) Y.
      apply S. intros R%G. auto.
    - apply give_sound. intros w _ _. apply S. intros _. apply (overflows_sound _ (rounded_range k)); [apply H | easy].
    - apply give_sound. intros w [_ G] _. apply S. now intros R%G.
  Qed.

  Lemma visit_action_sound P s a m inside inside' : step_holds v f s -> step_task s = Computed a m ->
    (forall w, P w -> place_holds v f InFloat s inside w /\ place_holds v f InReal s inside' w) ->
    leads P (visit_action conditions D s a m inside inside') (safe_step s).
  Proof.
    intros Hs Ht H. pose proof (proj1 Hs) as C. rewrite Ht in C. unfold visit_action.
    pass plan_of_sound as floating; trivial; [apply H |].
    pass plan_of_sound as real; trivial; [intros w []; now apply H |].
    pass (copied_sound _ _ _ Ht C) as [x y]; [tauto |]. cbn [fst snd].
    pass copy_for_sound as ?; [now intros w (_ & [] & _) |].
    pass copy_for_sound as ?; [now intros w [(_ & _ & []) _] |].
    apply leads_weaken with (Q := fun _ _ => True).
    - destruct listed; [apply join_sound; now intros w [[(_ & [] & []) _] _] |].
      apply decide_node_sound; [destruct x | destruct y]; try exact I;
        [exact (entry_sound _ _ _ (proj1 HD)) | exact (entry_sound _ _ _ (proj2 HD))].
    - intros ? w [[(_ & [] & []) _] _] _ Y. apply safe_in_both; auto.
  Qed.

  Lemma visit_sound P s : step_holds v f s -> (forall w, P w -> agrees first v f w) ->
    leads P (visit first conditions D s) (safe_step s).
  Proof.
    intros Hs H. unfold visit. destruct Pos.ltb; [now apply keep_sound |]. pose proof (proj1 Hs) as C.
    destruct (step_task s) eqn:Ht; try (intros ? ?; exact I); [now apply visit_constant_sound |].
    pass place_sound as inside. pass place_sound as inside'.
    destruct inside, inside'; try (apply visit_action_sound; tauto).
    apply give_sound. intros w [[_ F] V] _. apply safe_in_both; [intros []%F | intros []%V].
  Qed.
End Meaning.

Record specialises (first : positive) (l : steps) (result reference : positive) (v f : positive -> R)
    (S : specialised) (v' f' : positive -> R) : Prop := {
  case_steps_hold : Forall (step_holds v' f') (case_steps S);
  premises_kept : forall id, (id < first)%positive -> v' id = v id /\ f' id = f id;
  floating_copies_hold : each_entry (fun id copy => f' copy = f id) (floating_copies S);
  real_copies_hold : each_entry (fun id copy => v' copy = v id) (real_copies S);
  case_result_holds : f' (case_result S) = f result;
  case_reference_holds : v' (case_reference S) = v reference;
  case_gap_holds : v' (case_result S) - v' (case_reference S) = match case_gap S with Some g => v' g | None => 0 end;
  case_safe : Forall (step_safe v' f') (case_steps S) -> Forall (step_safe v f) l }.

Theorem specialise_sound first l D result reference v f : Forall (step_holds v f) l -> decisions_hold v f D ->
  ensures (specialise first l D result reference)
    (fun S => exists v' f', specialises first l result reference v f S v' f').
Proof.
  intros Hl HD. pose (is_gap x y gap w := reals w x - reals w y = match gap with Some g => reals w g | None => 0 end).
  pose (are_sides sides w := side_holds v f InFloat (fst sides) w /\ side_holds v f InReal (snd sides) w).
  eapply ensures_then.
  - apply (build_sound (notes_hold v f) v f) with (Q := fun '(x, y, gap, sides) w =>
      Forall (fun s => trusted w -> step_safe v f s) l /\ stands_for v f InFloat result x w /\
      stands_for v f InReal reference y w /\ is_gap x y gap w /\ are_sides sides w); [apply no_notes_hold |].
    pass (for_each_sound _ _ _ (fun s w => trusted w -> step_safe v f s)) as ?.
    { intros s P I. apply visit_sound; auto using conditions_of_sound. now apply (proj1 (Forall_forall _ _) Hl). }
    pass operand_sound as x. pass operand_sound as y. apply leads_then with (Q := is_gap x y); [| intros gap].
    + unfold is_gap. destruct (Pos.eqb_spec x y) as [-> |]; [apply give_sound; intros; lra |].
      pass gap_between_sound as g. apply give_sound. now intros w [].
    + pass (look_sound _ _ _ are_sides) as sides; [intros T w F; split; now apply side_of_holds |].
      apply give_sound. tauto.
  - intros [[[[x y] gap] [floating real]] l'] (w & H & A & (S & X & Y & G & [_ F] & [_ V]) & T).
    exists (reals w), (floats w). split; trivial. intros Y'%T. revert S. apply Forall_impl. auto.
Qed.
