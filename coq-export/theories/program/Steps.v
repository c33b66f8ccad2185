(** A program as the checker takes it, prepared once for all its leaves. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Constant.
Open Scope bool_scope.
Open Scope R_scope.

(** Only the program of a case has the last two. [Ideal] has its operand's real value in both runs; [Lost] has it in the
    real run, and is 0 in the other. *)
Inductive task :=
  | Given
  | Known (k : folded)
  | Computed (a : action) (m : manner)
  | Ideal (x : positive)
  | Lost (x : positive).

(** If [step_choice] is given, the step has the values of that action too. *)
Record step := Step {
  step_id : positive; step_role : role; step_guards : list positive;
  step_context : context; step_task : task; step_choice : option action }.

Definition steps := list step.

Definition overflows (c : context) (i : interval) : bool :=
  match c with Exact => false | Format p q _ => (overflow_exponent p q <=? lg (imag i))%Z end.

Lemma overflows_sound c i x : x ∈ i -> overflows c i = false -> finite c x.
Proof.
  intros H%imag_sound L. destruct c; [easy |]. apply Z.leb_gt in L.
  eapply Rle_lt_trans; [exact H |]. eapply Rle_lt_trans; [apply Rle_abs |].
  eapply Rlt_le_trans; [apply lg_upper | apply bpow_le, Zlt_le_succ, L].
Qed.

Definition constant_in (tasks : table task) (x : positive) : option folded :=
  match entry x tasks with Some (Known k) => Some k | _ => None end.

(** The task of an action, which is a constant if it can be. *)
Definition task_of (tasks : table task) (a : action) (m : manner) (c : context) : task :=
  match m with
  | Correct => match fold_action (constant_in tasks) a c with Some k => Known k | None => Computed a m end
  | _ => Computed a m
  end.

Section Meaning.
  Variables v f : positive -> R.

  Definition task_holds (id : positive) (c : context) (t : task) : Prop :=
    match t with
    | Given => f id = v id /\ in_format c (f id)
    | Known k => constant_holds k (v id) (f id) /\ in_format c (f id)
    | Computed a m => computes v f id a m c
    | Ideal x => v id = v x /\ f id = v x /\ c = Exact
    | Lost x => v id = v x /\ f id = 0 /\ c = Exact
    end.

  Definition step_holds (s : step) : Prop :=
    task_holds (step_id s) (step_context s) (step_task s) /\
    whenever (step_choice s) (fun a => acts a v (v (step_id s)) /\ acts a f (f (step_id s))).

  Definition task_allowed (t : task) (run : positive -> R) : Prop :=
    match t with Computed a _ => allowed a run | _ => True end.

  Definition task_finite (id : positive) (c : context) (t : task) : Prop := t = Given \/ finite c (f id).

  Definition step_safe (s : step) : Prop :=
    (in_real_run (step_role s) = true -> reached v (step_guards s) -> task_allowed (step_task s) v) /\
    (in_float_run (step_role s) = true -> reached f (step_guards s) ->
      task_allowed (step_task s) f /\ task_finite (step_id s) (step_context s) (step_task s)).

  Definition tasks_hold : table task -> Prop := each_entry (fun id t => exists c, task_holds id c t).

  Lemma constant_in_sound tasks x :
    tasks_hold tasks -> whenever (constant_in tasks x) (fun k => constant_holds k (v x) (f x)).
  Proof.
    intros H. unfold constant_in. destruct entry as [[] |] eqn:E; try easy. now destruct (H _ _ E) as (c & K & _).
  Qed.

  Lemma task_of_sound tasks id a m c : tasks_hold tasks -> computes v f id a m c ->
    let t := task_of tasks a m c in
    task_holds id c t /\ t <> Given /\ (task_allowed t v -> allowed a v) /\ (task_allowed t f -> allowed a f).
  Proof.
    intros Ht H. destruct m; try easy. cbn [task_of].
    generalize (fold_action_sound _ _ _ _ _ _ (fun x => constant_in_sound _ x Ht) H). destruct fold_action; [| easy].
    intros (K & Av & Af). repeat (split; try easy). destruct H as (_ & w & _ & ->). apply round_in_format.
  Qed.
End Meaning.
