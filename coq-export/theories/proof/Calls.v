(** Consecutive calls as one program. The inputs of all calls come first, since the order of nodes decides ties. *)
From Coq Require Import PArith Lia.
From Fpcert Require Export Steps Certificate.
From Fpcert Require Import Builder.
Open Scope R_scope.

Record argument := Argument { argument_id : positive; argument_format : context; argument_side : interval }.

(** What is supposed of a variable before the first call. *)
Record supposed := Supposed { subject : variable; supposed_side : interval; supposed_error : dyadic }.

Definition subject_id (s : supposed) : positive := variable_id (subject s).

(** The builder's notes are the sides of the new inputs. *)
Definition input_sides := list (positive * interval).

Fixpoint insert_argument (a : argument) (l : list argument) : list argument :=
  match l with
  | b :: rest => if (argument_id b <? argument_id a)%positive then b :: insert_argument a rest else a :: l
  | [] => [a]
  end.

Fixpoint enter_each {A} (key : A -> positive) (g : table positive -> A -> building input_sides positive) (l : list A)
    (t : table positive) : building input_sides (table positive) :=
  match l with [] => give t | a :: l => make n <- g t a; enter_each key g l (enter (key a) n t) end.

Definition name_in (t : table positive) (x : positive) : building input_sides positive := look (fun _ => fetch x t).

Definition new_input (a : argument) : building input_sides positive :=
  make n <- append [] (argument_format a) Given; make _ <- note (cons (n, argument_side a)); give n.

(** The first call gets its state as it would an uncertain input. *)
Definition read_state (inputs : table positive) (s : supposed) : building input_sides positive :=
  make x <- name_in inputs (subject_id s);
  let e := parts (supposed_error s) in
  append [] (variable_format (subject s)) (Computed (Operate Cast x x) (Misread (Scaled (fst e) (snd e)))).

Definition copy_step (t : table positive) (s : step) : building input_sides positive :=
  make n <- reserve [];
  let t := enter (step_id s) n t in
  if forallb (fun x => if entry x t then true else false) (names_in s)
  then make _ <- push (renamed_step (fun x => match entry x t with Some y => y | None => x end) s); give n
  else give_up.

(** The steps of the calls, the sides of their inputs, and for each call the copies of the program's nodes. *)
Record unrolling := Unrolling { all_steps : steps; all_sides : input_sides; copies_by_call : list (table positive) }.

Fixpoint each_call {A} (Q : nat -> A -> Prop) (k : nat) (l : list A) : Prop :=
  match l with [] => True | a :: l => Q k a /\ each_call Q (S k) l end.

Lemma each_call_nth {A} (Q : nat -> A -> Prop) l :
  forall k j, each_call Q k l -> whenever (nth_error l j) (Q (k + j)%nat).
Proof.
  induction l as [| a l IH]; intros k [| j]; try easy; intros [Ha H]; [now rewrite Nat.add_0_r |].
  rewrite Nat.add_succ_r. exact (IH _ j H).
Qed.

Section Calls.
  Variables (others : list argument) (body : steps) (start : list supposed).

  Fixpoint new_inputs (count : nat) (l : list argument) : building input_sides (list (table positive)) :=
    match count with
    | O => give []
    | S count =>
        make t <- enter_each argument_id (fun _ => new_input) l no_entries;
        make later <- new_inputs count others;
        give (t :: later)
    end.

  Fixpoint copy_calls (inputs : list (table positive)) (state : table positive)
      : building input_sides (list (table positive)) :=
    match inputs with
    | [] => give []
    | own :: inputs =>
        make t <- enter_each argument_id (fun _ a => name_in own (argument_id a)) others state;
        make t <- enter_each step_id copy_step body t;
        make next <- enter_each subject_id (fun _ s => name_in t (variable_next (subject s))) start no_entries;
        make later <- copy_calls inputs next;
        give (t :: later)
    end.

  Definition first_arguments : list argument :=
    fold_right (fun s => insert_argument (Argument (subject_id s) Exact (supposed_side s))) others start.

  Definition unroll (count : nat) : outcome unrolling :=
    do (sides, copies, l) <- build 1 [] (
      make inputs <- new_inputs count first_arguments;
      make state <- enter_each subject_id (fun _ => read_state (hd no_entries inputs)) start no_entries;
      make copies <- copy_calls inputs state;
      make sides <- look (fun T => Found (noted T));
      give (sides, copies));
    Found (Unrolling l sides copies).

  (** [v n] and [f n] give the values of call [n]. *)
  Variables v f : nat -> positive -> R.

  Definition argument_holds (n : nat) (a : argument) : Prop :=
    v n (argument_id a) ∈ argument_side a /\ in_format (argument_format a) (v n (argument_id a)).

  Definition supposed_holds (n : nat) (s : supposed) : Prop :=
    v n (subject_id s) ∈ supposed_side s /\ Rabs (f n (subject_id s) - v n (subject_id s)) <= supposed_error s.

  Record variable_holds (x : variable) : Prop := {
    real_link : forall n, v (S n) (variable_id x) = v n (variable_next x);
    floating_link : forall n, f (S n) (variable_id x) = f n (variable_next x);
    variable_in_format : forall n, in_format (variable_format x) (f n (variable_id x));
    no_initial_error : f O (variable_id x) = v O (variable_id x) }.

  Hypothesis others_hold : forall n a, In a others -> argument_holds n a /\ f n (argument_id a) = v n (argument_id a).
  Hypothesis body_holds : forall n, Forall (step_holds (v n) (f n)) body.
  Hypothesis start_holds : forall s, In s start -> variable_holds (subject s).

  Let sides_hold (l : input_sides) (w : world) : Prop := Forall (fun s => reals w (fst s) ∈ snd s) l.
  Let is_input (k : nat) (id n : positive) (w : world) : Prop := reals w n = v k id /\ floats w n = v k id.
  Let is_copy (k : nat) (id n : positive) (w : world) : Prop := reals w n = v k id /\ floats w n = f k id.
  Notation all Q t w := (each_entry (fun id n => Q id n w) t).
  Notation leads := (leads sides_hold).
  Implicit Type P : world -> Prop.

  Lemma enter_each_sound {A} (Q : positive -> positive -> world -> Prop) (Also : A -> world -> Prop) key g l :
    forall P t, (forall w, P w -> all Q t w) ->
    (forall a P' t, In a l -> (forall w, P' w -> P w /\ all Q t w) ->
      leads P' (g t a) (fun n w => Q (key a) n w /\ Also a w)) ->
    leads P (enter_each key g l t) (fun t w => all Q t w /\ Forall (fun a => Also a w) l).
  Proof.
    induction l as [| a l IH]; intros P t Ht H; [apply give_sound; auto |].
    pass H as n; [now left | auto |]. eapply leads_weaken; [apply IH |].
    - intros w (Hp & Hn & _). apply enter_sound; auto.
    - intros b P' u I W. apply H; [now right |]. intros w Hw%W. tauto.
    - intros u w (_ & _ & ?) []. auto.
  Qed.

  Lemma enter_all_sound {A} (Q : positive -> positive -> world -> Prop) (key : A -> positive) g l P t :
    (forall w, P w -> all Q t w) -> (forall a P', In a l -> (forall w, P' w -> P w) -> leads P' (g a) (Q (key a))) ->
    leads P (enter_each key (fun _ => g) l t) (fun t w => all Q t w).
  Proof.
    intros Ht H. eapply leads_weaken; [apply (enter_each_sound Q (fun _ _ => True)); trivial | cbn; tauto].
    intros a P' u I W. eapply leads_weaken; [apply H; [easy | apply W] | easy].
  Qed.

  Lemma name_in_sound P t x (Q : positive -> world -> Prop) :
    (forall w n, P w -> entry x t = Some n -> Q n w) -> leads P (name_in t x) Q.
  Proof.
    intros H. unfold name_in, fetch. destruct entry as [n |]; [apply (give_sound _ P n); auto | intros ? ?; exact I].
  Qed.

  Lemma new_input_sound P k a : argument_holds k a -> leads P (new_input a) (is_input k (argument_id a)).
  Proof.
    intros [Hs Hf]. pass (append_sound _ (fun _ => v k (argument_id a)) (fun _ => v k (argument_id a))) as n; try easy.
    - intros w n _ V F. cbn [task_holds]. now rewrite V, F.
    - pass note_sound as ?; [| apply give_sound; unfold is_input; tauto].
      intros l w (_ & V & _) L. constructor; trivial. cbn [fst snd]. now rewrite V.
  Qed.

  Lemma new_inputs_sound count : forall P k l, (forall a, In a l -> argument_holds k a) ->
    leads P (new_inputs count l) (fun inputs w => each_call (fun k t => all (is_input k) t w) k inputs).
  Proof.
    induction count as [| count IH]; intros P k l H; [now apply give_sound |].
    pass (enter_all_sound (is_input k)) as t; [intros; apply no_entries_sound | auto using new_input_sound |].
    pass (IH _ (S k)) as later; [apply others_hold |]. apply give_sound. cbn [each_call]. tauto.
  Qed.

  Lemma read_state_sound P k inputs s : In s start -> supposed_holds k s ->
    (forall w, P w -> all (is_input k) inputs w) -> leads P (read_state inputs s) (is_copy k (subject_id s)).
  Proof.
    intros [_ _ Hf _]%start_holds [_ E] H.
    pass (name_in_sound _ _ _ (is_input k (subject_id s))) as x; [intros w n Hp; apply (H w Hp) |]. cbv zeta.
    eapply leads_weaken;
      [apply (append_sound _ (fun _ => v k (subject_id s)) (fun _ => f k (subject_id s))); try easy
      | now intros ? ? ? (? & ? & _)].
    intros w n (_ & Vx & Fx) V F. split; [cbn; congruence |]. exists (floats w x). split; [reflexivity |].
    rewrite F, Fx. split; [apply Hf |]. now rewrite <- parts_value in E.
  Qed.

  Lemma copy_step_sound P k t s : step_holds (v k) (f k) s -> (forall w, P w -> all (is_copy k) t w) ->
    leads P (copy_step t s) (fun n w => is_copy k (step_id s) n w /\ (trusted w -> step_safe (v k) (f k) s)).
  Proof.
    intros Hs H. pass (reserve_sound _ _ [] (fun _ => v k (step_id s)) (fun _ => f k (step_id s))) as n; try easy.
    cbv zeta. destruct forallb eqn:E; [| intros ? ?; exact I].
    set (name x := match entry x (enter (step_id s) n t) with Some y => y | None => x end).
    assert (A : forall w, P w /\ is_copy k (step_id s) n w -> forall x, In x (names_in s) -> is_copy k x (name x) w).
    { intros w [Hp%H Hn] x I. generalize (proj1 (forallb_forall _ _) E x I).
      generalize (enter_sound (fun id n => is_copy k id n w) _ _ _ Hn Hp x). unfold name.
      destruct entry; [auto | discriminate]. }
    pose proof (fun w Hp => renamed_step_sound name _ _ _ _ _ (A w Hp) Hs) as R.
    pass push_sound as ?; [apply R |]. apply give_sound. intros w [Hp S]. split; [apply Hp |].
    intros Y. now apply (R w Hp), S.
  Qed.

  Lemma copy_calls_sound inputs : forall P k state,
    (forall w, P w -> each_call (fun k t => all (is_input k) t w) k inputs /\ all (is_copy k) state w) ->
    leads P (copy_calls inputs state) (fun copies w =>
      each_call (fun k t => all (is_copy k) t w /\ (trusted w -> Forall (step_safe (v k) (f k)) body)) k copies).
  Proof.
    induction inputs as [| own inputs IH]; intros P k state H; [now apply give_sound |]. cbn [copy_calls].
    pass (enter_all_sound (is_copy k)) as t; [apply H | |].
    { intros a P' I W. apply name_in_sound. intros w n [[O _] _]%W%H E%O. unfold is_copy.
      now rewrite (proj2 (others_hold k a I)). }
    pass (enter_each_sound (is_copy k) (fun s w => trusted w -> step_safe (v k) (f k) s)) as u; [tauto | |].
    { intros s P' u I W. apply copy_step_sound; [exact (proj1 (Forall_forall _ _) (body_holds k) s I) | apply W]. }
    pass (enter_all_sound (is_copy (S k))) as next; [intros; apply no_entries_sound | |].
    { intros s P' [V F _ _]%start_holds W. apply name_in_sound. intros w n (_ & U & _)%W E%U.
      unfold is_copy, subject_id. now rewrite V, F. }
    pass (IH _ (S k)) as later; [now intros w [[[[[] _]%H _] _] ?] |].
    apply give_sound. intros w [[(_ & U & S) _] L]. repeat (split; trivial).
    intros Y. revert S. apply Forall_impl. auto.
  Qed.

  Lemma first_arguments_hold k : (forall s, In s start -> supposed_holds k s) ->
    forall a, In a first_arguments -> argument_holds k a.
  Proof.
    unfold first_arguments. clear start_holds. induction start as [| s l IH]; intros H; [apply others_hold |].
    cbn [fold_right]. specialize (IH (fun s I => H s (or_intror I))). revert IH.
    generalize (fold_right (fun s => insert_argument (Argument (subject_id s) Exact (supposed_side s))) others l).
    assert (N : argument_holds k (Argument (subject_id s) Exact (supposed_side s))).
    { split; [apply H; now left | easy]. }
    intros m. rewrite <- !Forall_forall. induction 1; cbn [insert_argument]; [| destruct Pos.ltb]; auto.
  Qed.

  (** The calls from [k] on are a run of the unrolling, if the state is then as supposed. *)
  Theorem unroll_sound count k : (forall s, In s start -> supposed_holds k s) ->
    ensures (unroll count) (fun U => exists v' f',
      Forall (step_holds v' f') (all_steps U) /\ Forall (fun s => v' (fst s) ∈ snd s) (all_sides U) /\
      forall j, whenever (nth_error (copies_by_call U) j) (fun t =>
        each_entry (fun id n => v' n = v (k + j)%nat id /\ f' n = f (k + j)%nat id) t /\
        (Forall (step_safe v' f') (all_steps U) -> Forall (step_safe (v (k + j)%nat) (f (k + j)%nat)) body))).
  Proof.
    intros H. eapply ensures_then.
    - apply (build_sound sides_hold (v k) (f k)) with (Q := fun '(sides, copies) w => sides_hold sides w /\
        each_call (fun k t => all (is_copy k) t w /\ (trusted w -> Forall (step_safe (v k) (f k)) body)) k copies);
        [constructor |].
      pass (new_inputs_sound _ _ k) as inputs; [now apply first_arguments_hold |].
      pass (enter_all_sound (is_copy k)) as state; [intros; apply no_entries_sound | |].
      { intros s P I W. apply read_state_sound; auto. intros w [_ E]%W.
        destruct inputs; [apply no_entries_sound | apply E]. }
      pass (copy_calls_sound _ _ k) as copies; [tauto |].
      pass (look_sound _ _ _ sides_hold) as sides; [intros T w F; apply F |]. apply give_sound. tauto.
    - intros [[sides copies] l] (w & Hl & _ & [Hs C] & T). exists (reals w), (floats w). repeat (split; trivial).
      intros j. apply (whenever_weaken _ _ _ (each_call_nth _ _ _ j C)). intros t []. auto.
  Qed.
End Calls.
