(** All that a script of version 1 uses: short words for its data, and the tactic that turns an accepted certificate
    into its theorems. Today's scripts use Vocabulary.v. *)
From Coq Require Export QArith_base.
From Bignums Require Import BigN BigZ BigQ.
From Fpcert Require Import Check.
From Fpcert Require Export Program Certificate PolynomialRule Statement.
From Bignums Require Export BigN BigZ.
Open Scope R_scope.

Definition accepts (c : certificate) : bool := check (translated c).

Section Accepted.
  Variable c : certificate.
  Hypothesis accepted : accepts c = true.
  Variables (t : table) (first : positive) (low high : R).
  Notation v := (real_at t).
  Notation f := (float_at t).
  Hypothesis equations : named v f (nodes c) = computed v f first (nodes c).
  Hypothesis given : premises c t low high.

  Lemma both_hold : all (real_equations v first (nodes c)) -> all (float_equations f first (nodes c)) ->
    says (statement c) low high (v (result c)) (f (result c)) /\
    all (safeguards v f (part true (body_start c) (nodes c))).
  Proof.
    intros Hreal Hfloat. destruct (spelled_says _ _ _ _ given) as [Hsays Hassumed].
    destruct (assumed_runs _ _ _ _ _ equations Hreal Hfloat Hassumed)
      as [Hruns [Hwithin Hsigns%signs_constrained]%inside_within].
    assert (Hparts : forall in_body, runs v f (map line_of (part in_body (body_start c) (nodes c)))).
    { intros in_body. revert Hruns. apply incl_Forall, incl_map, incl_filter. }
    destruct (check_sound (translated c) accepted v f) as [Hmeets Hsafe];
      [split; [apply Hparts | easy | easy | constructor] | apply Hparts |].
    split; [now apply Hsays | now apply safe_safeguards].
  Qed.

  Notation in_both_runs conclusion :=
    (supposing (real_equations v first (nodes c)) (supposing (float_equations f first (nodes c)) conclusion)).

  Theorem claim_holds : in_both_runs (says (statement c) low high (v (result c)) (f (result c))).
  Proof. do 2 (apply supposing_all; intro). now apply both_hold. Qed.

  Theorem safety_holds : in_both_runs (all (safeguards v f (part true (body_start c) (nodes c)))).
  Proof. do 2 (apply supposing_all; intro). now apply both_hold. Qed.
End Accepted.

(** Every comparison is left to the kernel, at [Qed]: the unification of tactics would be far slower. *)
Ltac conclude theorem c accepted t first low high domain :=
  let names := constr:(named (real_at t) (float_at t) (nodes c)) in
  let equations := fresh in
  let given := fresh in
  assert (equations : names = computed (real_at t) (float_at t) first (nodes c)) by exact_no_check (eq_refl names);
  assert (given : premises c t low high) by exact_no_check domain;
  exact_no_check (theorem c accepted t first low high equations given).

(** These leave Coq no type to infer, which in a long script takes longer than the check. *)
Definition node (id : positive) (n : Statement.node) := (id, n).
Definition side (id : positive) (low high : number) := (id, (low, high)).
Definition constraint (id : positive) (above : bool) := (id, above).
Strategy expand [node side constraint].

Definition fraction (top : bigZ) (bottom : bigN) : bigQ := BigQ.Qq top bottom.
Arguments fraction _%bigZ _%bigN.
Definition of_node (id : positive) := Some id.
Definition by_interval : tree polynomial_rule := Leaf None ByInterval.
Definition multiplier (id : positive) (n : number) := (id, n).
Definition by_affine (l : multipliers) : tree polynomial_rule := Leaf None (ByAffine l).
Definition by_zonotope (l : multipliers) : tree polynomial_rule := Leaf None (ByZonotope l (Folding 0 0)).
Definition by_empty : tree polynomial_rule := Leaf None ByEmpty.
Definition by_polynomial (rule : polynomial_rule) := Leaf None (ByPolynomial rule).
Definition split_at := @Split polynomial_rule.
Definition upper_lemma := @Upper polynomial_rule.
Definition lower_lemma := @Lower polynomial_rule.
