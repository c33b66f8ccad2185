(** What stands for each node of a program in the program of a case, in each of the two runs. *)
From Coq Require Import Lra.
From Fpcert Require Export Builder.
Open Scope R_scope.

Inductive which := InFloat | InReal.

Definition pick {A} (r : which) (floating real : A) : A := match r with InFloat => floating | InReal => real end.

(** A new node and, if that is a constant, whether it holds as a condition. *)
Definition use : Type := positive * option bool.

(** By node of the program, what its users take for it, and its own copy. They differ if it is decided or joined. *)
Record side := Side { uses : table use; copies : table positive }.

(** A constant is copied when it is first used. An ideal has the real value of a new node in both runs. *)
Record notes := Notes {
  floating_side : side; real_side : side; constants : table (context * folded); ideals : table positive }.

Definition no_notes : notes := Notes (Side no_entries no_entries) (Side no_entries no_entries) no_entries no_entries.

Definition side_of (r : which) (T : builder notes) : side := pick r floating_side real_side (noted T).

Definition alter (r : which) (g : side -> side) : building notes unit :=
  note (fun '(Notes a b k i) => match r with InFloat => Notes (g a) b k i | InReal => Notes a (g b) k i end).

Definition remember (id : positive) (c : context) (k : folded) : building notes unit :=
  note (fun '(Notes a b ks i) => Notes a b (enter id (c, k) ks) i).

Definition note_ideal (x n : positive) : building notes positive :=
  make _ <- note (fun '(Notes a b k i) => Notes a b k (enter x n i)); give n.

Definition truth (r : which) (n : positive) : building notes (option bool) :=
  look (fun T => Found (option_map (fun k => negb (rational_leb (pick r exact_rounded exact_real k) BigQ.zero))
    (constant_in (made_tasks T) n))).

Definition use_for (r : which) (id n : positive) : building notes unit :=
  make b <- truth r n; alter r (fun s => Side (enter id (n, b) (uses s)) (copies s)).

Definition use_in_both (id n : positive) : building notes unit := make _ <- use_for InFloat id n; use_for InReal id n.

Definition copy_for (r : which) (id : positive) (copy : option positive) : building notes unit :=
  match copy with
  | Some n => make _ <- use_for r id n; alter r (fun s => Side (uses s) (enter id n (copies s)))
  | None => give tt
  end.

Definition operand (r : which) (x : positive) : building notes positive :=
  make found <- look (fun T => Found (entry x (uses (side_of r T))));
  match found with
  | Some u => give (fst u)
  | None =>
      make k <- look (fun T => fetch x (constants (noted T)));
      make n <- append [] (fst k) (Known (snd k));
      make _ <- use_in_both x n;
      give n
  end.

Definition literal (q : bigQ) : building notes positive := append [] Exact (Known (constant_of q q)).

Definition ideal (x : positive) : building notes positive :=
  make found <- look (fun T => Found (entry x (ideals (noted T))));
  match found with
  | Some n => give n
  | None =>
      make t <- look (fun T => fetch x (made_tasks T));
      match t with
      | Given => give x
      | Known k => make n <- literal (exact_real k); note_ideal x n
      | _ =>
          make guards <- look (fun T => fetch x (made_guards T));
          make n <- append guards Exact (Ideal x);
          note_ideal x n
      end
  end.

(** The real run by itself rounds nothing. *)
Definition compute_real (guards : list positive) (a : action) : building notes positive :=
  make a <- map_operands ideal a; make n <- compute guards a Correct Exact; note_ideal n n.

Definition gap_between (floating real : positive) (guards : list positive) : building notes positive :=
  make x <- ideal floating; make y <- ideal real; compute guards (Operate Sub x y) Correct Exact.

(** The guards that are not settled, or nothing if one is known to fail. *)
Fixpoint open_guards (t : table use) (l : list positive) : outcome (option (list positive)) :=
  match l with
  | [] => Found (Some [])
  | g :: l =>
      match entry g t with
      | None => Fault
      | Some (_, Some false) => Found None
      | Some (_, Some true) => open_guards t l
      | Some (n, None) => do inner <- open_guards t l; Found (option_map (cons n) inner)
      end
  end.

Section Meaning.
  Variables v f : positive -> R.

  Definition old (r : which) : positive -> R := pick r f v.
  Definition new (r : which) (w : world) : positive -> R := pick r (floats w) (reals w).

  Definition stands_for (r : which) (id n : positive) (w : world) : Prop := new r w n = old r id.
  Definition is_ideal (x n : positive) (w : world) : Prop := reals w n = reals w x /\ floats w n = reals w x.

  Definition use_holds (r : which) (w : world) (id : positive) (u : use) : Prop :=
    stands_for r id (fst u) w /\ whenever (snd u) (fun b => Rlt_bool 0 (old r id) = b).

  Definition side_holds (r : which) (s : side) (w : world) : Prop :=
    each_entry (use_holds r w) (uses s) /\ each_entry (fun id n => stands_for r id n w) (copies s).

  Record notes_hold (N : notes) (w : world) : Prop := {
    floating_side_holds : side_holds InFloat (floating_side N) w;
    real_side_holds : side_holds InReal (real_side N) w;
    constants_hold : each_entry (fun id k => task_holds v f id (fst k) (Known (snd k))) (constants N);
    ideals_hold : each_entry (fun x n => is_ideal x n w) (ideals N) }.

  Notation leads := (leads notes_hold).
  Implicit Type P : world -> Prop.

  Lemma no_notes_hold w : notes_hold no_notes w.
  Proof. split; [split | split | |]; apply no_entries_sound. Qed.

  Lemma side_of_holds r T w : fits notes_hold T w -> side_holds r (side_of r T) w.
  Proof. intros [_ _ []]. now destruct r. Qed.

  Lemma alter_sound P r g :
    (forall s w, P w -> side_holds r s w -> side_holds r (g s) w) -> leads P (alter r g) (fun _ _ => True).
  Proof. intros H. apply note_sound. intros [] w Hp []. destruct r; split; cbn in *; auto. Qed.

  Lemma remember_sound P id c k : task_holds v f id c (Known k) -> leads P (remember id c k) (fun _ _ => True).
  Proof. intros H. apply note_sound. intros [] w _ []. split; trivial. now apply enter_sound. Qed.

  Lemma note_ideal_sound P x n (Q : positive -> world -> Prop) :
    (forall w, P w -> is_ideal x n w /\ Q n w) -> leads P (note_ideal x n) Q.
  Proof.
    intros H. pass note_sound as ?; [| apply give_sound; intros w []; now apply H].
    intros [] w Hp []. split; trivial. apply enter_sound; [now apply H | easy].
  Qed.

  Lemma truth_sound P r n : leads P (truth r n) (fun o w => whenever o (fun b => Rlt_bool 0 (new r w n) = b)).
  Proof.
    apply look_sound. intros T w [_ H _]. generalize (constant_in_sound _ _ _ n H). destruct constant_in; [| easy].
    intros [V F]. destruct r; cbn [ensures whenever option_map new pick]; case rational_leb_spec;
      rewrite rational_zero; case Rlt_bool_spec; trivial; lra.
  Qed.

  Lemma use_for_sound P r id n : (forall w, P w -> stands_for r id n w) -> leads P (use_for r id n) (fun _ _ => True).
  Proof.
    intros H. pass truth_sound as b. apply alter_sound. intros s w [E%H B] []. split; trivial.
    apply enter_sound; trivial. split; trivial. now rewrite <- E.
  Qed.

  Lemma use_in_both_sound P id n :
    (forall w, P w -> reals w n = v id /\ floats w n = f id) -> leads P (use_in_both id n) (fun _ _ => True).
  Proof. intros H. pass use_for_sound as ?; [apply H |]. apply use_for_sound. intros w []. now apply H. Qed.

  Lemma copy_for_sound P r id copy : (forall w, P w -> whenever copy (fun n => stands_for r id n w)) ->
    leads P (copy_for r id copy) (fun _ _ => True).
  Proof.
    intros H. destruct copy as [n |]; [| now apply give_sound]. pass use_for_sound as ?; [exact H |].
    apply alter_sound. intros s w [E%H _] []. split; trivial. now apply enter_sound.
  Qed.

  Lemma entry_sound {A} (Q : positive -> A -> Prop) x t : each_entry Q t -> whenever (entry x t) (Q x).
  Proof. intros H. generalize (H x). destruct entry; cbn; auto. Qed.

  Lemma constant_sound P id guards c k : (forall w, P w -> task_holds v f id c (Known k)) ->
    leads P (append guards c (Known k)) (fun n w => reals w n = v id /\ floats w n = f id /\
      (trusted w -> reached (floats w) guards -> finite c (f id))).
  Proof.
    intros H. eapply leads_weaken; [apply (append_sound _ (fun _ => v id) (fun _ => f id)); try easy |].
    - intros w n Hp%H V F. cbn [task_holds]. now rewrite V, F.
    - intros n w _ (V & F & S). repeat split; trivial. intros [_ Y]%S R. rewrite <- F.
      now destruct (Y eq_refl R) as [_ []].
  Qed.

  Lemma operand_sound r P x : leads P (operand r x) (stands_for r x).
  Proof.
    pass (look_sound _ _ _ (fun o w => whenever o (use_holds r w x))) as [u |].
    - intros T w F. apply entry_sound, side_of_holds, F.
    - apply give_sound. now intros w [_ []].
    - pass (look_sound _ _ _ (fun k _ => task_holds v f x (fst k) (Known (snd k)))) as k.
      { intros T w [_ _ [_ _ H _]]. exact (fetch_sound _ x _ H). }
      pass (constant_sound _ x) as n; [tauto |]. pass use_in_both_sound as ?; [tauto |].
      apply give_sound. destruct r; unfold stands_for; cbn; tauto.
  Qed.

  Lemma image_sound P r a : leads P (map_operands (operand r) a) (fun a' w => mirrors a (old r) a' (new r w)).
  Proof.
    eapply leads_weaken; [apply map_operands_sound, operand_sound |]. intros a' w _ H.
    now apply (related_mirrors _ _ _ _ _ H).
  Qed.

  Lemma literal_sound P q : leads P (literal q) (fun n w => reals w n = rational q /\ floats w n = rational q).
  Proof.
    eapply leads_weaken; [apply (append_sound _ (fun _ => rational q) (fun _ => rational q)); try easy | cbn; tauto].
    intros w n _ V F. cbn [task_holds]. rewrite V, F. split; [apply constant_of_sound | easy].
  Qed.

  Lemma ideal_sound P x : leads P (ideal x) (is_ideal x).
  Proof.
    pass (look_sound _ _ _ (fun o w => whenever o (fun n => is_ideal x n w))) as [n |].
    { intros T w [_ _ [_ _ _ H]]. exact (entry_sound _ x _ H). }
    { apply give_sound. now intros w []. }
    pass (look_sound _ _ _ (fun t w => exists c, task_holds (reals w) (floats w) x c t)) as t.
    { intros T w [_ H _]. exact (fetch_sound _ x _ H). }
    assert (G : forall P, leads P (make guards <- look (fun T => fetch x (made_guards T));
      make n <- append guards Exact (Ideal x); note_ideal x n) (is_ideal x)).
    { intros P'. pass (look_sound _ _ _ (fun _ _ => True)) as guards;
        [intros T w _; unfold fetch; now destruct entry |].
      assert (D : depends_on [x] (fun run => run x)) by (intros ? ? H; apply H; now left).
      pass (append_sound _ _ _ _ _ _ (Ideal x) D D) as n; [easy |]. apply note_ideal_sound. unfold is_ideal. tauto. }
    destruct t; trivial.
    - apply give_sound. now intros w (_ & c & H & _).
    - pass literal_sound as n. apply note_ideal_sound. intros w ((_ & c & [E] & _) & H). now rewrite E in H.
  Qed.

  Lemma compute_real_sound P guards a z : (forall w, P w -> acts a (reals w) z) ->
    leads P (compute_real guards a) (fun n w =>
      reals w n = z /\ (trusted w -> reached (reals w) guards -> allowed a (reals w))).
  Proof.
    intros H. pass (map_operands_sound _ _ _ ideal_sound) as a'.
    assert (M : forall w, related (fun x n => is_ideal x n w) a a' ->
      mirrors a (reals w) a' (reals w) /\ mirrors a (reals w) a' (floats w)).
    { intros w R. split; apply (related_mirrors _ _ _ _ _ R); now intros x n []. }
    pass (compute_sound _ (fun _ => z) (fun _ => z)) as n; try easy.
    - intros w [A%H [[] []]%M]. split; [| exists z]; cbn; auto.
    - apply note_ideal_sound. intros w ((_ & [[_ A] _]%M) & V & F & S & _). unfold is_ideal. rewrite V, F. auto.
  Qed.

  Lemma gap_between_sound P x y guards :
    leads P (gap_between x y guards) (fun n w => reals w n = reals w x - reals w y).
  Proof.
    pass ideal_sound as x'. pass ideal_sound as y'. pose proof (result_of_depends (Operate Sub x' y')) as D.
    eapply leads_weaken; [apply (compute_sound _ _ _ _ _ _ _ _ D D) |]; unfold is_ideal; cbn.
    - intros w H. split; trivial. eexists. split; [reflexivity | intuition congruence].
    - intros n w H [E _]. intuition congruence.
  Qed.

  Lemma open_guards_sound r w t l : each_entry (use_holds r w) t -> ensures (open_guards t l) (fun o =>
    reached (old r) l -> match o with Some guards => reached (new r w) guards | None => False end).
  Proof.
    intros H. unfold reached. induction l as [| g l IH]; cbn [open_guards]; [now constructor |].
    destruct entry as [[n [[] |]] |] eqn:E; [| | | easy]; apply H in E as [E B]; cbn in E, B.
    - apply (ensures_weaken _ _ _ IH). intros o G []%Forall_cons_iff. now apply G.
    - intros [G _]%Forall_cons_iff. now rewrite Rlt_bool_true in B.
    - apply (ensures_then _ _ _ _ IH). intros [inner |] G []%Forall_cons_iff; cbn; auto.
      constructor; [now rewrite E | auto].
  Qed.
End Meaning.
