(** What a script assumes of the inputs, and the domain of the certificate that follows from that. *)
From Coq Require Import Lra.
From Fpcert Require Import Certificate Sweep.
From Fpcert Require Export Described.
Open Scope R_scope.

(** One conjunct of the precondition, or two as a chain or an equation. A flag says that the proof lists one. *)
Inductive hypothesis := Alone (c : positive * bool) | Together (w : wording) (c d : positive * bool).

(** [enclosed] has the irrational bounds that the sides rest on, which the script proves.
    [left_out] has the nodes that belong to another domain. *)
Record precondition := Precondition {
  left_out : list positive;
  finite_inputs : list (positive * context);
  hypotheses : list hypothesis;
  enclosed : list (positive * bool * number);
  known_sides : sides;
  implied_ends : list (positive * bool * number) }.

Definition conjuncts_of (h : hypothesis) := match h with Alone c => [c] | Together _ c d => [c; d] end.

Definition kept {A} (line_of : A -> line) (g : precondition) : list A -> list A :=
  let out := fold_left (fun t id => enter id tt t) (left_out g) no_entries in
  filter (fun x => if entry (line_id (line_of x)) out then false else true).

Definition domain_of (second_version : bool) (lines : program) (g : precondition) : domain :=
  let p := kept (fun l => l) g lines in
  let all := flat_map conjuncts_of (hypotheses g) in
  Domain p (known_sides g) (flat_map (difference_of (nodes_of p)) (map fst (filter snd all)))
    (if second_version then all else []) (implied_ends g).

Definition hypothesis_words (known : phrases) (h : hypothesis) : outcome formula :=
  match h with
  | Alone c => do c <- condition RealRun known (fst c); Found (Is c)
  | Together w c d =>
      do c <- condition RealRun known (fst c); do d <- condition RealRun known (fst d); Found (Is (conjoin w c d))
  end.

Definition seed_words (known : phrases) (s : positive * bool * number) : outcome formula :=
  let '(id, upper, n) := s in
  do t <- phrase RealRun known id;
  Found (Is (if upper then AtMost false t (Numeral n) else AtMost false (Numeral n) t)).

Definition finite_words (known : phrases) (x : positive * context) : outcome formula :=
  do t <- phrase RealRun known (fst x); Found (IsFinite (InFull (snd x)) t).

Definition finite_seeds (x : positive * context) : list (positive * bool * number) :=
  match snd x with
  | Exact => []
  | Format p q _ => let e := overflow_exponent p q in [(fst x, false, Scaled (-1) e); (fst x, true, Scaled 1 e)]
  end.

Fixpoint each {A B} (words : A -> outcome B) (l : list A) : outcome (list B) :=
  match l with [] => Found [] | a :: l => do b <- words a; do later <- each words l; Found (b :: later) end.

Lemma each_sound {A B C} (words : A -> outcome B) (parts : A -> list C) (P : B -> Prop) (Q : C -> Prop) l :
  (forall a, ensures (words a) (fun b => P b -> Forall Q (parts a))) ->
  ensures (each words l) (fun found => Forall P found -> Forall Q (flat_map parts l)).
Proof.
  intros H. induction l as [| a l IH]; [now constructor |]. step H as b B'. step IH as later L.
  intros []%Forall_cons_iff. apply Forall_app. auto.
Qed.

(** What the theorems assume, and what the script must prove. [others] are to be shown besides the inputs' sides. *)
Definition precondition_words (known : phrases) (passages : list passage) (g : precondition) (others : sides)
    : outcome (list formula * list formula) :=
  let own := kept passage_line g passages in
  do finite <- each (finite_words known) (finite_inputs g);
  do stated <- each (hypothesis_words known) (hypotheses g);
  do proved <- each (seed_words known) (enclosed g);
  if sides_follow (map passage_line own) (map fst (flat_map conjuncts_of (hypotheses g)))
       (flat_map finite_seeds (finite_inputs g) ++ flat_map (fun s => [s]) (enclosed g)) (known_sides g ++ others)
  then Found (flat_map assumptions own ++ finite ++ stated ++
              flat_map real_equations own ++ flat_map float_equations own, proved)
  else Fault.

Lemma filter_keeps {A} (P : A -> Prop) keep l : Forall P l -> Forall P (filter keep l).
Proof. apply incl_Forall, incl_filter. Qed.

Lemma kept_lines g passages :
  map passage_line (kept passage_line g passages) = kept (fun l => l) g (map passage_line passages).
Proof.
  induction passages as [| p l IH]; trivial. unfold kept in *. cbn [map filter]. destruct entry; cbn; congruence.
Qed.

Section Sound.
  Variables (e : names) (runs : run -> positive -> R) (known : phrases).
  Hypothesis agreed : agrees e runs known.
  Notation v := (runs RealRun).
  Notation f := (runs FloatRun).

  Lemma hypothesis_words_sound h :
    ensures (hypothesis_words known h) (fun p => holds e p -> Forall (fun c => v (fst c) = 1) (conjuncts_of h)).
  Proof.
    destruct h as [c | w c d]; step (condition_sound e runs RealRun known (fst c)) as s S;
      [| step (condition_sound e runs RealRun known (fst d)) as t T]; cbv beta in *; intros H%states_truth.
    - rewrite H in S. now repeat constructor.
    - rewrite conjoin_truth in H. apply andb_prop in H as [H1 H2]. rewrite H1 in S. rewrite H2 in T.
      now repeat constructor.
  Qed.

  Lemma seed_words_sound s : ensures (seed_words known s) (fun p => holds e p -> Forall (seed_holds v) [s]).
  Proof.
    destruct s as [[id upper] n]. step (phrase_sound e runs RealRun known id) as t T. intros H. constructor; trivial.
    cbn [seed_holds]. rewrite T. now destruct upper.
  Qed.

  Lemma finite_words_sound x :
    ensures (finite_words known x) (fun p => holds e p -> Forall (seed_holds v) (finite_seeds x)).
  Proof.
    step (phrase_sound e runs RealRun known (fst x)) as t T.
    unfold finite_seeds. destruct (snd x); [easy |]. intros H%Rabs_lt_inv.
    do 2 (constructor; [cbn [seed_holds number_value]; lra |]). constructor.
  Qed.

  Theorem precondition_words_sound second_version passages g others : Forall (obeyed e [] runs) passages ->
    ensures (precondition_words known passages g others) (fun words =>
      Forall (holds e) (fst words) -> Forall (holds e) (snd words) ->
      inhabits (domain_of second_version (map passage_line passages) g) v f /\ within v others).
  Proof.
    intros Obeyed. step (each_sound _ _ _ _ (finite_inputs g) finite_words_sound) as finite Finite.
    step (each_sound _ _ _ _ (hypotheses g) hypothesis_words_sound) as stated Stated.
    step (each_sound _ _ _ _ (enclosed g) seed_words_sound) as proved Proved.
    destruct sides_follow eqn:Sides; [| easy]. cbn [ensures fst snd]. rewrite !Forall_app.
    intros (A & F%Finite & S%Stated & V & W) P%Proved.
    assert (Runs : Program.runs v f (map passage_line (kept passage_line g passages))).
    { apply (passages_run e []); trivial; [constructor | now apply filter_keeps]. }
    apply (sides_follow_sound v f) in Sides; [| easy | now apply Forall_map | now apply Forall_app].
    apply Forall_app in Sides as []. rewrite kept_lines in Runs. do 2 (split; trivial).
    - apply (differences_sound v f); trivial. now apply Forall_map, filter_keeps.
    - destruct second_version; [easy | constructor].
  Qed.
End Sound.
