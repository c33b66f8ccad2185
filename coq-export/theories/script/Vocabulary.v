(** All that an exported script uses: short words for its data, and the tactics that prove its theorems.
    The words take a node's number as a primitive integer, and leave Coq no type to infer. Both are quicker to read. *)
From Coq Require Export QArith_base Uint63.
From Bignums Require Import BigQ.
From Fpcert Require Export RunSentence.
From Bignums Require Export BigN BigZ.
Open Scope R_scope.

Definition id (number : int) : positive := Z.to_pos (Uint63.to_Z number + 1).
Definition count (n : int) : nat := Z.to_nat (Uint63.to_Z n).

(** m / 2^e and its negative. *)
Definition binary (m e : int) : number := Scaled (Uint63.to_Z m) (- Uint63.to_Z e).
Definition minus_binary (m e : int) : number := Scaled (- Uint63.to_Z m) (- Uint63.to_Z e).
Definition fraction (top : bigZ) (bottom : bigN) : bigQ := BigQ.Qq top bottom.
Arguments fraction _%bigZ _%bigN.

(** A node has only its innermost guard, or its own number if it has none. *)
Inductive listing := End | Node (number guard : int) (r : role) (real float : wording) (n : node) (later : listing).

Definition apply (o : operation) (x y : int) := Compute (Operate o (id x) (id y)).
Definition select (c x y : int) := Compute (Choose (id c) (id x) (id y)).
Definition clamp (o : operation) (x y c t e : int) := Clamp o (id x) (id y) (id c) (id t) (id e).

Fixpoint rows_from (branches : table (list positive)) (l : listing) : list row :=
  match l with
  | End => []
  | Node number guard r real float n later =>
      let own := id number in
      let guards := match entry (id guard) branches with Some guards => guards | None => [] end in
      Row (Line own r guards n) (real, float) ::
      rows_from match n with Compute (Operate When _ _) _ _ => enter own (guards ++ [own]) branches | _ => branches end
        later
  end.

Definition rows : listing -> list row := rows_from no_entries.

Definition side (n : int) (low high : number) := (id n, (low, high)).
Definition side_end (n : int) (upper : bool) (x : number) := (id n, upper, x).
Definition conjunct (n : int) (listed : bool) := (id n, listed).
Definition finite_input (n : int) (c : context) := (id n, c).

Definition multiplier (n : int) (x : number) := (id n, x).
Definition of_node (n : int) := Some (id n).
Definition by_interval := @ByInterval polynomial_rule.
Definition by_affine := @ByAffine polynomial_rule.
Definition by_zonotope := @ByZonotope polynomial_rule.
Definition by_empty := @ByEmpty polynomial_rule.
Definition by_polynomial := @ByPolynomial polynomial_rule.
Definition folds (kept basis : int) := Folding (count kept) (count basis).
Definition leaf := @Leaf polynomial_rule None.
Definition gap_leaf (r : gap_rule) := @Leaf polynomial_rule (Some r).
Definition split_at (n : int) := @Split polynomial_rule (id n).
Definition upper_lemma (n : int) := @Upper polynomial_rule (id n).
Definition lower_lemma (n : int) := @Lower polynomial_rule (id n).
Definition summand (weight : number) (factors : list relation_factor) := (weight, factors).
Definition replay := @Replay polynomial_rule.
Definition decide (n : int) := @Decide polynomial_rule (id n).
Definition case := @Case polynomial_rule.
Definition otherwise := @Otherwise polynomial_rule.

(** A search tree of a script's names. *)
Inductive directory (A : Type) := Only (a : A) | Fork (number : int) (before from : directory A).
Arguments Only {A}.
Arguments Fork {A}.

Fixpoint look {A} (d : directory A) (number : int) : A :=
  match d with
  | Only a => a
  | Fork k before from => if Uint63.ltb number k then look before number else look from number
  end.

Fixpoint routine_at (l : list (Z -> R -> R)) (k : nat) : Z -> R -> R :=
  match l, k with [], _ => fun _ x => x | g :: _, O => g | _ :: l, S k => routine_at l k end.

Definition names_of (v f : int -> R) (p q : int -> bool) (library : list (Z -> R -> R)) : names :=
  Names (fun r => if r then v else f) (fun r => if r then p else q) (routine_at library).

Strategy expand [look routine_at names_of].

Definition said_of (d : script) : sentences := match sentences_of d with Found s => s | _ => Sentences [] [] [] [] end.

Definition run_said_of (d : run_script) : run_sentences :=
  match run_sentences_of d with Found s => s | _ => RunSentences [] [] [] [] None [] end.

(** Every comparison is left to the kernel, at [Qed]: the unification of tactics would be far slower. The kernel
    substitutes each let into the type of the proof, so that type is made the theorem's own, which has no
    table in it. *)
Ltac conclude_by_lets theorem said e :=
  let sides := constr:(equation_sides e true (equations said)) in
  let same := fresh "same" in
  let stated := fresh "stated" in
  assert (same : sides = equation_sides e false (equations said)) by exact_no_check (eq_refl sides);
  lazymatch goal with |- ?G => assert (stated : G) by exact_no_check (theorem e same) end;
  exact_no_check stated.
