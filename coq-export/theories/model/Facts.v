(** What a region says of the nodes' real values. *)
From Coq Require Import Lra.
From Fpcert Require Export Interval Outcome.

Record facts := Facts { lower : table dyadic; upper : table dyadic }.

Definition no_facts := Facts no_entries no_entries.

Definition raised (F : facts) (id : positive) (b : dyadic) :=
  match entry id (lower F) with Some a => dmax a b | None => b end.
Definition lowered (F : facts) (id : positive) (b : dyadic) :=
  match entry id (upper F) with Some a => dmin a b | None => b end.

Definition at_least (id : positive) (b : dyadic) (F : facts) := Facts (enter id (raised F id b) (lower F)) (upper F).
Definition at_most (id : positive) (b : dyadic) (F : facts) := Facts (lower F) (enter id (lowered F id b) (upper F)).
Definition restrict (F : facts) (id : positive) (i : interval) := Between (raised F id (lo i)) (lowered F id (hi i)).

Definition side (F : facts) (id : positive) : outcome interval :=
  do l <- fetch id (lower F); do h <- fetch id (upper F); Found (Between l h).

Definition inhabited (i : interval) : outcome interval := if empty i then Vacant else Found i.

Lemma inhabited_sound i x : x ∈ i -> ensures (inhabited i) (inside x).
Proof. intros H. unfold inhabited. now rewrite (empty_sound _ _ H). Qed.

Definition facts_hold (v : positive -> R) (F : facts) : Prop :=
  each_entry (fun id (b : dyadic) => b <= v id) (lower F) /\ each_entry (fun id (b : dyadic) => v id <= b) (upper F).

Lemma no_facts_hold v : facts_hold v no_facts.
Proof. split; apply no_entries_sound. Qed.

Section Meaning.
  Variables (v : positive -> R) (F : facts) (id : positive).
  Hypothesis H : facts_hold v F.

  Lemma raised_sound (b : dyadic) : b <= v id -> raised F id b <= v id.
  Proof. unfold raised. generalize (proj1 H id). destruct entry; trivial. rewrite dmax_value. auto using Rmax_lub. Qed.

  Lemma lowered_sound (b : dyadic) : v id <= b -> v id <= lowered F id b.
  Proof. unfold lowered. generalize (proj2 H id). destruct entry; auto using dmin_le. Qed.

  Lemma at_least_sound (b : dyadic) : b <= v id -> facts_hold v (at_least id b F).
  Proof. split; [apply enter_sound; [now apply raised_sound |] |]; apply H. Qed.

  Lemma at_most_sound (b : dyadic) : v id <= b -> facts_hold v (at_most id b F).
  Proof. split; [| apply enter_sound; [now apply lowered_sound |]]; apply H. Qed.

  Lemma restrict_sound i : v id ∈ i -> v id ∈ restrict F id i.
  Proof. intros []. split; [now apply raised_sound | now apply lowered_sound]. Qed.

  Lemma side_sound : ensures (side F id) (inside (v id)).
  Proof. step (fetch_sound _ id _ (proj1 H)) as l Hl. step (fetch_sound _ id _ (proj2 H)) as h Hh. now split. Qed.
End Meaning.
