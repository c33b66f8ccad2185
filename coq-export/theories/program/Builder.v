(** Builds a list of steps, and with it values of its nodes for which the steps hold.
    What is known at each point is stated for every way in which later nodes may get their values. *)
From Coq Require Import PArith Lia.
From Fpcert Require Export Operands.
Open Scope R_scope.

(** Values of the new nodes. [trusted] stands for the safety of all the steps, those still to come included. *)
Record world := World { reals : positive -> R; floats : positive -> R; trusted : Prop }.

(** [made] has the newest step first. [N] is the type of the client's notes. *)
Record builder (N : Type) := Builder {
  next_name : positive; made : steps; made_tasks : table task; made_guards : table (list positive); noted : N }.
Arguments Builder {N}.
Arguments next_name {N}.
Arguments made {N}.
Arguments made_tasks {N}.
Arguments made_guards {N}.
Arguments noted {N}.

Definition building (N A : Type) := builder N -> outcome (A * builder N).

Definition and_then {N A B} (m : building N A) (k : A -> building N B) : building N B :=
  fun T => do (a, T) <- m T; k a T.

Notation "'make' x <- m ; k" := (and_then m (fun x => k))
  (at level 200, x pattern, m at level 100, k at level 200, only parsing).

Section Builder.
  Context {N : Type}.

  Definition give {A} (a : A) : building N A := fun T => Found (a, T).
  Definition give_up {A} : building N A := fun _ => Fault.
  Definition look {A} (g : builder N -> outcome A) : building N A := fun T => do a <- g T; Found (a, T).

  Definition note (g : N -> N) : building N unit :=
    fun '(Builder n l tasks guards notes) => Found (tt, Builder n l tasks guards (g notes)).

  (** A new name, for a value that depends on these nodes. *)
  Definition reserve (names : list positive) : building N positive :=
    fun '(Builder n l tasks guards notes) =>
      if forallb (fun x => x <? n)%positive names then Found (n, Builder (Pos.succ n) l tasks guards notes) else Fault.

  Definition push (s : step) : building N unit :=
    fun '(Builder n l tasks guards notes) =>
      Found (tt, Builder n (s :: l) (enter (step_id s) (step_task s) tasks) (enter (step_id s) (step_guards s) guards)
        notes).

  Definition append (guards : list positive) (c : context) (t : task) : building N positive :=
    make n <- reserve (task_operands t); make _ <- push (Step n Both guards c t None); give n.

  (** The new step is a constant if it can be. *)
  Definition compute (guards : list positive) (a : action) (m : manner) (c : context) : building N positive :=
    make n <- reserve (operands a);
    make t <- look (fun T => Found (task_of (made_tasks T) a m c));
    make _ <- push (Step n Both guards c t None);
    give n.

  Fixpoint for_each {A} (g : A -> building N unit) (l : list A) : building N unit :=
    match l with [] => give tt | a :: l => make _ <- g a; for_each g l end.

  Definition map_operands (g : positive -> building N positive) (a : action) : building N action :=
    match a with
    | Operate o x y => make x <- g x; make y <- g y; give (Operate o x y)
    | Choose c x y => make x <- g x; make y <- g y; make c <- g c; give (Choose c x y)
    | _ => give a
    end.

  Definition build {A} (first : positive) (notes : N) (m : building N A) : outcome (A * steps) :=
    do (a, T) <- m (Builder first [] no_entries no_entries notes); Found (a, rev_append (made T) []).

  Variable notes_hold : N -> world -> Prop.

  Record fits (T : builder N) (w : world) : Prop := {
    made_hold : Forall (step_holds (reals w) (floats w)) (made T);
    made_tasks_hold : tasks_hold (reals w) (floats w) (made_tasks T);
    noted_hold : notes_hold (noted T) w }.

  Definition agrees (n : positive) (v f : positive -> R) (w : world) : Prop :=
    forall x, (x < n)%positive -> reals w x = v x /\ floats w x = f x.

  Definition sure (T : builder N) (P : world -> Prop) : Prop :=
    exists v f, forall w, agrees (next_name T) v f w ->
      (trusted w -> Forall (step_safe (reals w) (floats w)) (made T)) -> fits T w /\ P w.

  (** Where [P] is known, [m] adds [Q] to it. *)
  Definition leads {A} (P : world -> Prop) (m : building N A) (Q : A -> world -> Prop) : Prop :=
    forall T, sure T P -> ensures (m T) (fun '(a, T) => sure T (fun w => P w /\ Q a w)).

  Lemma sure_weaken T (P Q : world -> Prop) : sure T P -> (forall w, fits T w -> P w -> Q w) -> sure T Q.
  Proof. intros (v & f & H) I. exists v, f. intros w A S. destruct (H w A S). auto. Qed.

  Lemma sure_world T P : sure T P ->
    exists w, fits T w /\ P w /\ trusted w = Forall (step_safe (reals w) (floats w)) (made T).
  Proof.
    intros (v & f & H). exists (World v f (Forall (step_safe v f) (made T))). apply and_assoc. now split; [apply H |].
  Qed.

  Lemma leads_weaken {A} (P : world -> Prop) (m : building N A) (Q Q' : A -> world -> Prop) :
    leads P m Q -> (forall a w, P w -> Q a w -> Q' a w) -> leads P m Q'.
  Proof.
    intros H I T S. apply (ensures_weaken _ _ _ (H T S)). intros [a T'] S'. apply (sure_weaken _ _ _ S'). intuition.
  Qed.

  Lemma leads_then {A B} P (m : building N A) (k : A -> building N B) Q Q' :
    leads P m Q -> (forall a, leads (fun w => P w /\ Q a w) (k a) Q') -> leads P (and_then m k) Q'.
  Proof.
    intros H K T S. apply (ensures_then _ _ _ _ (H T S)). intros [a T'] S'. apply (ensures_weaken _ _ _ (K a T' S')).
    intros [b U] S''. apply (sure_weaken _ _ _ S''). tauto.
  Qed.

  Lemma give_sound {A} (P : world -> Prop) (a : A) (Q : A -> world -> Prop) :
    (forall w, P w -> Q a w) -> leads P (give a) Q.
  Proof. intros H T S. apply (sure_weaken _ _ _ S). auto. Qed.

  Lemma look_sound {A} P (g : builder N -> outcome A) (Q : A -> world -> Prop) :
    (forall T w, fits T w -> ensures (g T) (fun a => Q a w)) -> leads P (look g) Q.
  Proof.
    intros H T S. specialize (H T). unfold look. destruct (g T); [easy | | apply (sure_weaken _ _ _ S); cbn in H; auto].
    destruct (sure_world _ _ S) as (w & F & _). exact (H w F).
  Qed.

  Lemma note_sound (P : world -> Prop) g :
    (forall notes w, P w -> notes_hold notes w -> notes_hold (g notes) w) -> leads P (note g) (fun _ _ => True).
  Proof.
    intros G [n l tasks guards notes] (v & f & H). exists v, f. intros w A S. destruct (H w A S) as [[] Hp].
    split; [split |]; cbn in *; auto.
  Qed.

  Lemma reserve_sound P names a b : depends_on names a -> depends_on names b ->
    leads P (reserve names) (fun n w => reals w n = a (reals w) /\ floats w n = b (reals w)).
  Proof.
    intros Da Db [n l tasks guards notes] (v & f & H). cbn [reserve]. destruct forallb eqn:E; [| easy].
    exists (fun x => if (x <? n)%positive then v x else a v), (fun x => if (x <? n)%positive then f x else b v).
    cbn [next_name made] in *. intros w A S. assert (B : agrees n v f w).
    { intros x L. generalize (A x ltac:(lia)). now rewrite (proj2 (Pos.ltb_lt x n) L). }
    assert (C : forall x, In x names -> reals w x = v x).
    { intros x I. apply B, Pos.ltb_lt. exact (proj1 (forallb_forall _ _) E x I). }
    destruct (H w B S) as [[] Hp]. split; [now split | split; trivial]. rewrite (Da _ _ C), (Db _ _ C).
    generalize (A n ltac:(lia)). now rewrite Pos.ltb_irrefl.
  Qed.

  Lemma push_sound (P : world -> Prop) s : (forall w, P w -> step_holds (reals w) (floats w) s) ->
    leads P (push s) (fun _ w => trusted w -> step_safe (reals w) (floats w) s).
  Proof.
    intros G [n l tasks guards notes] (v & f & H). exists v, f. cbn [next_name made] in *. intros w A S.
    rewrite Forall_cons_iff in S. destruct (H w A) as [[] Hp]; [tauto |]. split; [split; cbn in * | tauto]; auto.
    apply enter_sound; [eexists; now apply G | easy].
  Qed.

  Lemma append_sound a b (P : world -> Prop) guards c t :
    depends_on (task_operands t) a -> depends_on (task_operands t) b ->
    (forall w n, P w -> reals w n = a (reals w) -> floats w n = b (reals w) -> task_holds (reals w) (floats w) n c t) ->
    leads P (append guards c t) (fun n w => reals w n = a (reals w) /\ floats w n = b (reals w) /\
      (trusted w -> step_safe (reals w) (floats w) (Step n Both guards c t None))).
  Proof.
    intros Da Db H. apply (leads_then _ _ _ _ _ (reserve_sound _ _ _ _ Da Db)). intros n.
    eapply leads_then; [apply push_sound | intros ?; apply give_sound; cbn beta; tauto].
    intros w (Hp & V & F). split; cbn; auto.
  Qed.

  Lemma compute_sound a b (P : world -> Prop) guards action m c :
    depends_on (operands action) a -> depends_on (operands action) b ->
    (forall w, P w -> acts action (reals w) (a (reals w)) /\
      exists z, acts action (floats w) z /\ rounds m c z (b (reals w))) ->
    leads P (compute guards action m c) (fun n w => reals w n = a (reals w) /\ floats w n = b (reals w) /\
      (trusted w -> reached (reals w) guards -> allowed action (reals w)) /\
      (trusted w -> reached (floats w) guards -> allowed action (floats w) /\ finite c (floats w n))).
  Proof.
    intros Da Db H. apply (leads_then _ _ _ _ _ (reserve_sound _ _ _ _ Da Db)). intros n.
    eapply leads_then with (Q := fun t w => exists tasks, tasks_hold (reals w) (floats w) tasks /\
      t = task_of tasks action m c); [apply look_sound; intros T w []; cbn; eauto | intros t].
    assert (C : forall w, P w -> reals w n = a (reals w) -> floats w n = b (reals w) ->
      computes (reals w) (floats w) n action m c) by (unfold computes; intros w Hp -> ->; auto).
    eapply leads_then; [apply push_sound | intros ?; apply give_sound].
    - intros w ((Hp & V & F) & tasks & Ht & ->). split; [| easy]. apply task_of_sound; auto.
    - intros w (((Hp & V & F) & tasks & Ht & ->) & S).
      destruct (task_of_sound _ _ _ _ _ _ _ Ht (C w Hp V F)) as (_ & G & Av & Af).
      unfold step_safe, task_finite in S. cbn -[task_of] in S. repeat (split; [assumption |]).
      split; intros Y R; destruct (S Y) as [Sv Sf]; [auto | destruct (Sf eq_refl R) as [? [|]]; [easy | auto]].
  Qed.

  Lemma for_each_sound {A} (P : world -> Prop) g (Q : A -> world -> Prop) l :
    (forall a (P' : world -> Prop), In a l -> (forall w, P' w -> P w) -> leads P' (g a) (fun _ => Q a)) ->
    leads P (for_each g l) (fun _ w => Forall (fun a => Q a w) l).
  Proof.
    revert P. induction l as [| a l IH]; intros P H; [now apply give_sound |].
    eapply leads_then; [apply H; cbn; auto | intros ?]. eapply leads_weaken; [apply IH |].
    - intros b P' I W. apply H; [now right | apply W].
    - now constructor.
  Qed.

  Lemma map_operands_sound g (Q : positive -> positive -> world -> Prop) : (forall P x, leads P (g x) (Q x)) ->
    forall P a, leads P (map_operands g a) (fun a' w => related (fun x x' => Q x x' w) a a').
  Proof.
    intros H P []; cbn [map_operands]; repeat (eapply leads_then; [apply H | intros ?]); apply give_sound;
      constructor; tauto.
  Qed.

  Theorem build_sound {A} v f first notes (m : building N A) Q :
    (forall w, notes_hold notes w) -> leads (agrees first v f) m Q ->
    ensures (build first notes m) (fun '(a, l) => exists w, Forall (step_holds (reals w) (floats w)) l /\
      agrees first v f w /\ Q a w /\ (Forall (step_safe (reals w) (floats w)) l -> trusted w)).
  Proof.
    intros Hn H. eapply ensures_then.
    - apply H. exists v, f. intros w A' _. split; trivial. split; [constructor | apply no_entries_sound | apply Hn].
    - intros [a T] (w & [] & [] & E)%sure_world. exists w. rewrite E, <- rev_alt. repeat (split; auto using Forall_rev).
      intros S%Forall_rev. now rewrite rev_involutive in S.
  Qed.
End Builder.

(** Passes the first [make] of the goal by a lemma about it. Its premises come first. *)
Tactic Notation "pass" uconstr(lemma) "as" simple_intropattern(a) := eapply leads_then; [eapply lemma | intros a].
