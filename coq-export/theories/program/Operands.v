(** Actions and steps with other names for their operands. *)
From Fpcert Require Export Steps.
Open Scope R_scope.

Definition operands (a : action) : list positive :=
  match a with Operate _ x y => [x; y] | Choose c x y => [x; y; c] | _ => [] end.

Definition task_operands (t : task) : list positive :=
  match t with Computed a _ => operands a | Ideal x | Lost x => [x] | _ => [] end.

Definition action_eq_dec (a b : action) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

(** The same action, on operands that correspond by [P]. *)
Inductive related (P : positive -> positive -> Prop) : action -> action -> Prop :=
  | related_operate o x y x' y' : P x x' -> P y y' -> related P (Operate o x y) (Operate o x' y')
  | related_choose c x y c' x' y' : P c c' -> P x x' -> P y y' -> related P (Choose c x y) (Choose c' x' y')
  | related_pi : related P Pi Pi
  | related_invalid : related P Invalid Invalid.

Definition mirrors (a : action) (run : positive -> R) (a' : action) (run' : positive -> R) : Prop :=
  (forall z, acts a run z -> acts a' run' z) /\ (allowed a' run' -> allowed a run).

Lemma related_mirrors (P : positive -> positive -> Prop) run run' a a' :
  related P a a' -> (forall x x', P x x' -> run' x' = run x) -> mirrors a run a' run'.
Proof. unfold mirrors. intros [] E; cbn [acts allowed]; now rewrite ?(E c c'), ?(E x x'), ?(E y y'). Qed.

(** A result that the action may have. *)
Definition result_of (a : action) (run : positive -> R) : R :=
  match a with
  | Operate o x y => operate o (run x) (run y)
  | Choose c x y => if Rlt_bool 0 (run c) then run x else run y
  | _ => PI
  end.

Lemma result_of_acts a run : acts a run (result_of a run).
Proof. destruct a; cbn [acts result_of]; auto using operate_gives. Qed.

Definition depends_on (names : list positive) (value : (positive -> R) -> R) : Prop :=
  forall run run', (forall x, In x names -> run x = run' x) -> value run = value run'.

Lemma result_of_depends a : depends_on (operands a) (result_of a).
Proof. intros run run' H. destruct a; cbn [result_of]; trivial; rewrite !H; cbn; auto. Qed.

Section Renaming.
  Variable name : positive -> positive.

  Definition renamed (a : action) : action :=
    match a with
    | Operate o x y => Operate o (name x) (name y)
    | Choose c x y => Choose (name c) (name x) (name y)
    | _ => a
    end.

  Definition renamed_task (t : task) : task :=
    match t with
    | Computed a m => Computed (renamed a) m
    | Ideal x => Ideal (name x)
    | Lost x => Lost (name x)
    | _ => t
    end.

  Definition renamed_step (s : step) : step :=
    Step (name (step_id s)) (step_role s) (map name (step_guards s)) (step_context s) (renamed_task (step_task s)) None.

  Definition names_in (s : step) : list positive := step_id s :: task_operands (step_task s) ++ step_guards s.

  Lemma renamed_mirrors a run run' :
    (forall x, In x (operands a) -> run' (name x) = run x) -> mirrors a run (renamed a) run'.
  Proof.
    intros H. apply (related_mirrors (fun x x' => run' x' = run x)); trivial.
    destruct a; constructor; apply H; cbn; auto.
  Qed.

  Lemma renamed_step_sound v f v' f' s :
    (forall x, In x (names_in s) -> v' (name x) = v x /\ f' (name x) = f x) -> step_holds v f s ->
    step_holds v' f' (renamed_step s) /\ (step_safe v' f' (renamed_step s) -> step_safe v f s).
  Proof.
    destruct s as [id r guards c t choice]. unfold names_in, step_holds, step_safe, task_finite. cbn -[In].
    intros H [T _]. destruct (H id (or_introl eq_refl)) as [V F].
    assert (O : forall x, In x (task_operands t) -> v' (name x) = v x /\ f' (name x) = f x) by auto with datatypes.
    assert (G : forall x, In x guards -> v' (name x) = v x /\ f' (name x) = f x) by auto with datatypes.
    assert (Gv : reached v guards -> reached v' (map name guards)).
    { unfold reached. rewrite Forall_map, !Forall_forall. intros A x I. rewrite (proj1 (G x I)). auto. }
    assert (Gf : reached f guards -> reached f' (map name guards)).
    { unfold reached. rewrite Forall_map, !Forall_forall. intros A x I. rewrite (proj2 (G x I)). auto. }
    clear H G. destruct t as [| k | a m | x | x]; cbn [renamed_task task_holds task_allowed] in *; unfold computes in *;
      rewrite ?V, ?F; try destruct (O x (or_introl eq_refl)) as [-> _]; try (intuition discriminate).
    destruct (renamed_mirrors a v v') as [Av Sv]; [apply O |].
    destruct (renamed_mirrors a f f') as [Af Sf]; [apply O |].
    split; [| clear T; intuition discriminate]. destruct T as (? & w & ? & ?). repeat split; eauto.
  Qed.
End Renaming.
