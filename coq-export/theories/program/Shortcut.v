(** What a run of a case has to do about a step: nothing, take a node that exists, or copy it. *)
From Coq Require Import Lra.
From Fpcert Require Export Copies Conditions.
Open Scope R_scope.

Inductive plan := Skipped | Settled (n : positive) | Copied (guards : list positive).

(** The guards of the step's copy, if the run computes it. *)
Definition place (r : which) (s : step) : building notes (option (list positive)) :=
  look (fun T =>
    if pick r in_float_run in_real_run (step_role s)
    then open_guards (uses (side_of r T)) (step_guards s) else Found None).

(** The action to look at for a shortcut. *)
Definition choice_of (s : step) : option action :=
  match exact_action s with
  | Some (Operate (When | And) _ _ as a) | Some (Choose _ _ _ as a) => Some a
  | Some (Operate (Min | Max) _ _) => step_choice s
  | _ => None
  end.

Definition tested (r : which) (x : positive) : building notes use :=
  make n <- operand r x; make b <- truth r n; give (n, b).

(** A settled branch has the value of its condition. *)
Definition shortcut (conditions : table unit) (r : which) (a : action) : building notes (option positive) :=
  match a with
  | Operate When x _ => make u <- tested r x; give (if snd u then Some (fst u) else None)
  | Choose c x y =>
      make u <- tested r c;
      match snd u with Some b => make n <- operand r (if b then x else y); give (Some n) | None => give None end
  | Operate And x y =>
      if listed x conditions && listed y conditions then
        make u <- tested r x;
        match snd u with
        | Some false => give (Some (fst u))
        | _ => make u <- tested r y; give (match snd u with Some false => Some (fst u) | _ => None end)
        end
      else give None
  | _ => give None
  end.

Definition plan_of (conditions : table unit) (r : which) (s : step) (p : option (list positive))
    : building notes plan :=
  match p, choice_of s with
  | None, _ => give Skipped
  | Some guards, None => give (Copied guards)
  | Some guards, Some a =>
      make o <- shortcut conditions r a; give (match o with Some n => Settled n | None => Copied guards end)
  end.

Section Meaning.
  Variables v f : positive -> R.
  Notation leads := (leads (notes_hold v f)).
  Notation old := (old v f).
  Implicit Type P : world -> Prop.

  Definition is_run_by (r : which) (s : step) : Prop :=
    pick r in_float_run in_real_run (step_role s) = true /\ reached (old r) (step_guards s).

  Definition safe_in (r : which) (s : step) : Prop :=
    is_run_by r s -> task_allowed (step_task s) (old r) /\ pick r (finite (step_context s) (f (step_id s))) True.

  Lemma safe_in_both s : safe_in InFloat s -> safe_in InReal s -> step_safe v f s.
  Proof. unfold safe_in, is_run_by, step_safe, task_finite. cbn. tauto. Qed.

  Definition place_holds (r : which) (s : step) (p : option (list positive)) (w : world) : Prop :=
    is_run_by r s -> match p with Some guards => reached (new r w) guards | None => False end.

  Lemma place_sound P r s : leads P (place r s) (place_holds r s).
  Proof.
    apply look_sound. intros T w [H _]%(side_of_holds _ _ r). unfold place_holds, is_run_by.
    destruct (pick r in_float_run in_real_run (step_role s)); [| now intros []].
    apply (ensures_weaken _ _ _ (open_guards_sound _ _ _ _ _ (step_guards s) H)). tauto.
  Qed.

  Lemma choice_of_sound r s : step_holds v f s ->
    whenever (choice_of s) (fun a => acts a (old r) (old r (step_id s)) /\ safe_in r s).
  Proof.
    intros H. unfold choice_of, safe_in. generalize (exact_action_sound _ _ _ H). destruct H as [_ H].
    destruct exact_action as [a |]; [| easy]. intros (V & F & -> & m & ->).
    destruct a as [[] x y | c x y | |]; try exact I; try (now destruct r);
      apply (whenever_weaken _ _ _ H); intros a []; now destruct r.
  Qed.

  Lemma tested_sound P r x : leads P (tested r x) (fun u w => use_holds v f r w x u).
  Proof.
    pass operand_sound as n. pass truth_sound as b. apply give_sound. intros w [[_ E] B]. split; trivial.
    now rewrite <- E.
  Qed.

  Lemma shortcut_sound P conditions r a z : are_conditions v f conditions -> acts a (old r) z ->
    leads P (shortcut conditions r a) (fun o w => whenever o (fun n => new r w n = z)).
  Proof.
    intros C. destruct a as [[] x y | c x y | |]; try (intros _; apply give_sound; intros; exact I); intros ->;
      cbn [shortcut operate].
    - destruct andb eqn:L; [| now apply give_sound].
      assert (B : 0 <= old r x /\ 0 <= old r y).
      { apply andb_prop in L as [X%(listed_sound _ _ _ C) Y%(listed_sound _ _ _ C)]. destruct r; cbn; tauto. }
      assert (F : forall w t u, use_holds v f r w t (u, Some false) -> new r w u = old r t /\ old r t <= 0).
      { intros w t u [E H]. split; trivial. revert H. cbn. now case Rlt_bool_spec. }
      pass tested_sound as [n [[] |]]; cbn [fst snd].
      2: { apply give_sound. intros w [_ [E ?]%F]. cbn. rewrite Rmin_left; lra. }
      all: pass tested_sound as [n' [[] |]]; apply give_sound; try (intros; exact I).
      all: intros w [_ [E ?]%F]; cbn; rewrite Rmin_right; lra.
    - pass tested_sound as [n []]; apply give_sound; now intros w [_ []].
    - pass tested_sound as [n [b |]]; [| now apply give_sound]. cbn [snd]. pass operand_sound as n'. apply give_sound.
      intros w [[_ [_ B]] E]. cbn in B. rewrite B. now destruct b.
  Qed.

  Definition plan_holds (r : which) (s : step) (p : plan) (w : world) : Prop :=
    match p with
    | Skipped => safe_in r s
    | Settled n => stands_for v f r (step_id s) n w /\ safe_in r s
    | Copied guards => is_run_by r s -> reached (new r w) guards
    end.

  Lemma plan_of_sound P conditions r s p : are_conditions v f conditions -> step_holds v f s ->
    (forall w, P w -> place_holds r s p w) -> leads P (plan_of conditions r s p) (plan_holds r s).
  Proof.
    intros C S%(choice_of_sound r) H. destruct p as [guards |]; [| apply give_sound; now intros w Hp%H []%Hp].
    cbn [plan_of]. destruct choice_of as [a |]; [| now apply give_sound]. destruct S as [A S].
    pass (shortcut_sound _ _ _ _ _ C A) as [n |]; apply give_sound; intros w [Hp%H E]; [now split | exact Hp].
  Qed.
End Meaning.
