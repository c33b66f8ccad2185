(** The nodes of a program whose values are between 0 and 1 in both runs, as those of its conditions are. *)
From Coq Require Import Lra.
From Fpcert Require Export Steps.
Open Scope R_scope.

Definition listed (x : positive) (t : table unit) : bool := if entry x t then true else false.

Lemma listed_sound (P : positive -> Prop) x t : each_entry (fun id _ => P id) t -> listed x t = true -> P x.
Proof. intros H. unfold listed. destruct entry eqn:E; [now apply H in E | easy]. Qed.

(** The action of a step that rounds nothing. *)
Definition exact_action (s : step) : option action :=
  match step_task s, step_context s with Computed a (Correct | Fused), Exact => Some a | _, _ => None end.

Lemma exact_action_sound v f s : step_holds v f s -> whenever (exact_action s) (fun a =>
  acts a v (v (step_id s)) /\ acts a f (f (step_id s)) /\
  step_context s = Exact /\ exists m, step_task s = Computed a m).
Proof.
  intros [H _]. unfold exact_action. destruct (step_task s) as [| | a [] | |], (step_context s); try exact I;
    destruct H as (V & w & F & E); cbn in *; [| destruct E as [E | E]]; rewrite E; eauto 6.
Qed.

Definition gives_condition (known : table unit) (a : action) : bool :=
  match a with
  | Operate (Negative | SignBit) _ _ => true
  | Operate Not x _ => listed x known
  | Operate And x y | Choose _ x y => listed x known && listed y known
  | _ => false
  end.

Lemma gives_condition_sound known run a z :
  (forall x, listed x known = true -> 0 <= run x <= 1) -> acts a run z -> gives_condition known a = true -> 0 <= z <= 1.
Proof.
  intros H. destruct a as [[] x y | c x y | |]; try discriminate; cbn [acts gives operate gives_condition].
  - case Rlt_bool; lra.
  - case Rlt_bool; lra.
  - intros -> X%H. lra.
  - intros -> [X%H Y%H]%andb_prop. now apply Rmin_case.
  - intros -> [X%H Y%H]%andb_prop. now case Rlt_bool.
Qed.

Definition is_fraction (q : bigQ) : bool := rational_leb BigQ.zero q && rational_leb q (whole_number 1).

Lemma is_fraction_sound q : is_fraction q = true -> 0 <= rational q <= 1.
Proof. unfold is_fraction. do 2 case rational_leb_spec; try easy. now rewrite rational_zero, whole_number_value. Qed.

Definition is_condition (known : table unit) (s : step) : bool :=
  match exact_action s, step_task s, step_context s with
  | Some a, _, _ => gives_condition known a
  | None, Known k, Exact => if is_fraction (exact_real k) then is_fraction (exact_rounded k) else false
  | _, _, _ => false
  end.

Definition is_conjunction (s : step) : bool :=
  match step_task s with Computed (Operate And _ _) _ => true | _ => false end.

(** Only a conjunction needs them. *)
Definition conditions_of (l : steps) : table unit :=
  if existsb is_conjunction l
  then fold_left (fun known s => if is_condition known s then enter (step_id s) tt known else known) l no_entries
  else no_entries.

Definition are_conditions (v f : positive -> R) : table unit -> Prop :=
  each_entry (fun id _ => 0 <= v id <= 1 /\ 0 <= f id <= 1).

Lemma conditions_of_sound v f l : Forall (step_holds v f) l -> are_conditions v f (conditions_of l).
Proof.
  intros H. unfold conditions_of. assert (K : are_conditions v f no_entries) by apply no_entries_sound.
  destruct existsb; trivial. revert K. generalize (@no_entries unit).
  induction H as [| s l Hs _ IH]; intros known K; trivial. apply IH. destruct is_condition eqn:E; trivial.
  apply enter_sound; trivial. unfold is_condition in E. generalize (exact_action_sound _ _ _ Hs).
  destruct exact_action as [a |].
  - intros (V & F & _). split; (eapply gives_condition_sound; [| eassumption | exact E]); intros x L;
      apply (listed_sound _ _ _ K L).
  - intros _. destruct Hs as [Hs _], (step_task s), (step_context s); try discriminate.
    apply andb_prop in E as [V%is_fraction_sound F%is_fraction_sound]. destruct Hs as [[<- <-] _]. now split.
Qed.
