(** What a step of the checker may come to, and tables by node. *)
From Coq Require Import BinNums FMapPositive.

(** [Vacant]: no input lies in the region. *)
Inductive outcome (A : Type) := Fault | Vacant | Found (a : A).
Arguments Fault {A}.
Arguments Vacant {A}.
Arguments Found {A}.

Notation "'do' x <- o ; k" := (match o with Fault => Fault | Vacant => Vacant | Found x => k end)
  (at level 200, x pattern, o at level 100, k at level 200, only parsing).

(** Every lemma about a step supposes an input in the region, so [Vacant] must not happen. *)
Definition ensures {A} (o : outcome A) (P : A -> Prop) : Prop :=
  match o with Fault => True | Vacant => False | Found a => P a end.

Lemma ensures_then {A B} (o : outcome A) (k : A -> outcome B) P Q :
  ensures o P -> (forall a, P a -> ensures (k a) Q) -> ensures (do a <- o; k a) Q.
Proof. destruct o; cbn; auto. Qed.

Lemma ensures_weaken {A} (o : outcome A) (P Q : A -> Prop) : ensures o P -> (forall a, P a -> Q a) -> ensures o Q.
Proof. destruct o; cbn; auto. Qed.

(** Passes the first [do] of the goal by a lemma about it. *)
Tactic Notation "step" uconstr(lemma) "as" simple_intropattern(a) simple_intropattern(H) :=
  eapply ensures_then; [eapply lemma; eauto | intros a H].

Definition table := PositiveMap.t.
Definition no_entries {A} : table A := PositiveMap.empty A.
Definition enter {A} : positive -> A -> table A -> table A := @PositiveMap.add A.
Definition entry {A} : positive -> table A -> option A := @PositiveMap.find A.
Definition fetch {A} (id : positive) (t : table A) : outcome A :=
  match entry id t with Some a => Found a | None => Fault end.

Definition each_entry {A} (P : positive -> A -> Prop) (t : table A) : Prop :=
  forall id a, entry id t = Some a -> P id a.

Lemma no_entries_sound {A} P : each_entry P (@no_entries A).
Proof. intros id a. unfold entry, no_entries. now rewrite PositiveMap.gempty. Qed.

Lemma enter_sound {A} (P : positive -> A -> Prop) id a t : P id a -> each_entry P t -> each_entry P (enter id a t).
Proof.
  intros Ha Ht k b. unfold entry, enter. destruct (BinPos.Pos.eq_dec k id) as [-> | H].
  - rewrite PositiveMap.gss. now intros [= <-].
  - rewrite PositiveMap.gso by exact H. apply Ht.
Qed.

Lemma fetch_sound {A} (P : positive -> A -> Prop) id t : each_entry P t -> ensures (fetch id t) (P id).
Proof. intros H. unfold fetch. generalize (H id). destruct entry; cbn; auto. Qed.
