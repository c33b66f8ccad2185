(** A relation states times * (a node's real value - about) = products + residual, and multiplying out gives the
    residual. So the value is about + (products + residual) / times, which each region encloses from its intervals. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Import Expansion.
From Fpcert Require Export Steps Certificate.
Open Scope R_scope.

(** A real value less a number, which lies in the interval; q y - x for a quotient; or r r - x for a root. *)
Inductive piece :=
  Offset (id : positive) (c : bigQ) (i : interval) | Divided (q x y : positive) | Rooted (r x : positive).

Record summand := Summand { summand_weight : bigQ; weight_range : interval; pieces : list piece }.

Record quotient := Quotient { quotient_about : interval; dividend : list summand; divisor : list summand }.

Definition offset_by (c : bigQ) (id : positive) := Offset id c (enclose_rational c).

(** Any other node has no equation, and may as well stand for itself. *)
Definition piece_of (tasks : table task) (x : relation_factor) : piece :=
  match x with
  | Less id n => offset_by (number_rational n) id
  | Equation id =>
      match entry id tasks with
      | Some (Computed (Operate Div x y) _) => Divided id x y
      | Some (Computed (Operate Sqrt x _) _) => Rooted id x
      | _ => offset_by BigQ.zero id
      end
  end.

Definition summand_of (c : bigQ) (l : list piece) := Summand c (enclose_rational c) l.

Definition summands_of (tasks : table task) : relation_sum -> list summand :=
  map (fun p => summand_of (number_rational (fst p)) (map (piece_of tasks) (snd p))).

Definition piece_nodes (p : piece) : list positive :=
  match p with Offset id _ _ => [id] | Divided q x y => [q; x; y] | Rooted r x => [r; x] end.

Definition expand_piece (e : positive -> expansion) (p : piece) : expansion :=
  match p with
  | Offset id c _ => expansion_sub (e id) (expansion_of c)
  | Divided q x y => expansion_sub (expansion_mul (e q) (e y)) (e x)
  | Rooted r x => expansion_sub (expansion_mul (e r) (e r)) (e x)
  end.

Definition multiplied_out (e : positive -> expansion) : list summand -> expansion :=
  fold_right (fun s => expansion_add
    (fold_right (fun p => expansion_mul (expand_piece e p)) (expansion_of (summand_weight s)) (pieces s))) [].

(** Intervals are multiplied and added with the variables in rising order, so the terms are sorted again by that. *)
Definition residual_summands (p : expansion) : list summand :=
  let zero := point dzero in
  map (fun t => summand_of (snd t) (map (fun x => Offset x BigQ.zero zero) (fst t)))
    (fold_right (fun t => expansion_add [(rev (fst t), snd t)]) [] p).

Definition verified (l : steps) (r : relation) : outcome quotient :=
  let tasks := tasks_of l in
  let times := summands_of tasks (relation_times r) in let products := summands_of tasks (relation_products r) in
  let roots := relation_node r :: flat_map (fun s => flat_map piece_nodes (pieces s)) (times ++ products) in
  let known := expansions tasks (mark_all (relation_over r) no_entries) (mark_all roots no_entries) (rev_append l []) in
  let e := expansion_at known in let about := number_rational (relation_about r) in
  let left := expansion_mul (multiplied_out e times) (expansion_sub (e (relation_node r)) (expansion_of about)) in
  Found (Quotient (enclose_rational about)
    (products ++ residual_summands (expansion_sub left (multiplied_out e products))) times).

Definition same_piece (a b : piece) : bool :=
  match a, b with
  | Offset x c _, Offset y d _ => if (x =? y)%positive then rational_eqb c d else false
  | _, _ => false
  end.

Section Range.
  (** The interval of each node that has one so far. *)
  Variable live : positive -> option interval.

  (** An equation counts as 0 only if its divisor is not 0, or its radicand is not negative. *)
  Definition piece_range (p : piece) : option interval :=
    let zero_if id x (test : interval -> bool) :=
      match live id, live x with Some _, Some i => if test i then Some (point dzero) else None | _, _ => None end in
    match p with
    | Offset id _ c => option_map (fun i => isub i c) (live id)
    | Divided q _ y => zero_if q y (fun i => negb (has_zero i))
    | Rooted r x => zero_if r x (fun i => nonnegative (lo i))
    end.

  (** Two equal factors in a row are a square. *)
  Fixpoint pieces_range (l : list piece) (product : interval) : option interval :=
    match l with
    | [] => Some product
    | p :: l =>
        match piece_range p, l with
        | None, _ => None
        | Some i, [] => Some (imul product i)
        | Some i, q :: later =>
            if same_piece p q then pieces_range later (imul product (isquare i)) else pieces_range l (imul product i)
        end
    end.

  Fixpoint summands_range (l : list summand) (sum : interval) : option interval :=
    match l with
    | [] => Some sum
    | s :: l =>
        match pieces_range (pieces s) (weight_range s) with Some i => summands_range l (iadd sum i) | _ => None end
    end.

  Definition quotient_range (q : quotient) : option interval :=
    match summands_range (dividend q) (point dzero), summands_range (divisor q) (point dzero) with
    | Some n, Some d => if has_zero d then None else Some (iadd (quotient_about q) (idiv n d))
    | _, _ => None
    end.
End Range.

Section Meaning.
  Variable v : positive -> R.

  Definition piece_value (p : piece) : R :=
    match p with
    | Offset id c _ => v id - rational c
    | Divided q x y => v q * v y - v x
    | Rooted r x => v r * v r - v x
    end.

  Fixpoint pieces_value (l : list piece) : R := match l with [] => 1 | p :: l => piece_value p * pieces_value l end.

  Fixpoint summands_value (l : list summand) : R :=
    match l with [] => 0 | s :: l => rational (summand_weight s) * pieces_value (pieces s) + summands_value l end.

  Definition piece_holds (p : piece) : Prop :=
    match p with Offset _ c i => rational c ∈ i | Divided q x y => v q = v x / v y | Rooted r x => v r = sqrt (v x) end.

  Definition summands_hold : list summand -> Prop :=
    Forall (fun s => rational (summand_weight s) ∈ weight_range s /\ Forall piece_holds (pieces s)).

  Definition quotient_holds (id : positive) (q : quotient) : Prop :=
    summands_hold (dividend q) /\ summands_hold (divisor q) /\
    exists about, about ∈ quotient_about q /\ summands_value (dividend q) = summands_value (divisor q) * (v id - about).

  Lemma summands_of_sound f tasks l : tasks_hold v f tasks -> summands_hold (summands_of tasks l).
  Proof.
    intros T. apply Forall_map, Forall_forall. intros p _. split; [apply enclose_rational_sound |].
    apply Forall_map, Forall_forall. intros [id n | id] _; [apply enclose_rational_sound |]. unfold piece_of.
    assert (O : piece_holds (offset_by BigQ.zero id)) by apply enclose_rational_sound.
    destruct entry as [[| | [[] x y | | |] m | |] |] eqn:E; try exact O; destruct (T _ _ E) as (c & H & _); exact H.
  Qed.

  Lemma multiplied_out_value e l : (forall x, expansion_value v (e x) = v x) ->
    expansion_value v (multiplied_out e l) = summands_value l.
  Proof.
    intros E. unfold multiplied_out. induction l as [| s l IH]; [easy |]. cbn [fold_right summands_value].
    rewrite expansion_add_value, IH. f_equal. clear IH.
    induction (pieces s) as [| p ps IH]; cbn [fold_right pieces_value]; [rewrite expansion_of_value; ring |].
    rewrite expansion_mul_value, IH. destruct p; cbn [expand_piece piece_value];
      rewrite expansion_sub_value, ?expansion_mul_value, ?expansion_of_value, !E; ring.
  Qed.

  Lemma residual_summands_sound p :
    summands_hold (residual_summands p) /\ summands_value (residual_summands p) = expansion_value v p.
  Proof.
    unfold residual_summands. set (q := fold_right (fun t => expansion_add [(rev (fst t), snd t)]) [] p).
    split; [| transitivity (expansion_value v q)].
    - apply Forall_map, Forall_forall. intros t _. split; [apply enclose_rational_sound |].
      apply Forall_map, Forall_forall. intros x _. cbn [piece_holds]. rewrite rational_zero. apply zero_inside.
    - induction q as [| [m c] l IH]; [easy |]. cbn [map summands_value expansion_value fst snd]. rewrite IH.
      cbn [summand_of summand_weight pieces]. do 2 f_equal. clear.
      induction m as [| x m IH]; cbn [map pieces_value piece_value monomial_value]; rewrite ?IH, ?rational_zero; ring.
    - unfold q. clear. induction p as [| [m c] p IH]; [easy |]. cbn [fold_right fst snd].
      rewrite expansion_add_value, IH.
      cbn [expansion_value]. rewrite Rplus_0_r. do 2 f_equal. clear. induction m as [| x m IH]; [easy |].
      cbn [rev monomial_value]. rewrite <- IH. clear. induction (rev m) as [| y l IH]; cbn; rewrite ?IH; ring.
  Qed.

  Theorem verified_sound f l r : Forall (step_holds v f) l -> ensures (verified l r) (quotient_holds (relation_node r)).
  Proof.
    intros H. assert (T := tasks_of_sound _ _ _ H). unfold verified. cbv zeta. set (e := expansion_at _).
    assert (E : forall x, expansion_value v (e x) = v x).
    { intros x. apply expansion_at_value, (expansions_sound v f); trivial. rewrite <- rev_alt. now apply Forall_rev. }
    clearbody e. set (p := expansion_sub (expansion_mul _ _) _). destruct (residual_summands_sound p) as [R V].
    split; [apply Forall_app; split; [now apply (summands_of_sound f) | exact R] |].
    split; [now apply (summands_of_sound f) |]. eexists. split; [apply enclose_rational_sound |].
    cbn [dividend divisor].
    assert (A : forall a b, summands_value (a ++ b) = summands_value a + summands_value b).
    { clear. induction a as [| s a IH]; intros b; cbn [app summands_value]; rewrite ?IH; ring. }
    rewrite A, V. unfold p.
    rewrite expansion_sub_value, expansion_mul_value, expansion_sub_value, !multiplied_out_value, E, expansion_of_value
      by exact E. ring.
  Qed.

  Section Range.
    Variable live : positive -> option interval.
    Hypothesis live_holds : forall x, whenever (live x) (inside (v x)).

    Lemma piece_range_sound p : piece_holds p -> whenever (piece_range live p) (inside (piece_value p)).
    Proof.
      destruct p as [id c i | q x y | r x]; cbn [piece_holds piece_range piece_value]; intros H.
      - generalize (live_holds id). destruct live; [intros; now apply isub_sound | easy].
      - destruct (live q); [| easy]. generalize (live_holds y). destruct live as [j |]; [intros Y | easy].
        destruct has_zero eqn:Z; [easy |]. replace (_ - _) with 0; [apply zero_inside |].
        rewrite H. field. now apply (has_zero_sound j).
      - destruct (live r); [| easy]. generalize (live_holds x). destruct live as [j |]; [intros [X _] | easy].
        compare_signs; [| easy]. rewrite H, sqrt_sqrt, Rminus_diag_eq by lra. apply zero_inside.
    Qed.

    Lemma same_piece_value a b : same_piece a b = true -> piece_value b = piece_value a.
    Proof.
      destruct a as [id c i | |], b as [other d j | |]; try easy. cbn [same_piece piece_value].
      case Pos.eqb_spec; [intros -> | easy]. case rational_eqb_spec; [now intros -> | easy].
    Qed.

    Lemma pieces_range_sound : forall l, Forall piece_holds l ->
      forall i x, x ∈ i -> whenever (pieces_range live l i) (inside (x * pieces_value l)).
    Proof.
      fix IH 1. intros [| p l] H i x X; cbn [pieces_range pieces_value]; [now rewrite Rmult_1_r |].
      apply Forall_cons_iff in H as [P%piece_range_sound H]. destruct piece_range as [j |]; [| exact I].
      generalize (IH l H _ _ (imul_sound _ _ _ _ X P)). rewrite Rmult_assoc.
      destruct l as [| q l]; [exact (fun H => H) |].
      destruct same_piece eqn:E; [intros _ | exact (fun H => H)]. cbn [pieces_value].
      rewrite (same_piece_value _ _ E), <- (Rmult_assoc (piece_value p)), <- Rmult_assoc.
      apply (IH l (Forall_inv_tail H)), imul_sound, isquare_sound; assumption.
    Qed.

    Lemma summands_range_sound l : summands_hold l ->
      forall i x, x ∈ i -> whenever (summands_range live l i) (inside (x + summands_value l)).
    Proof.
      induction 1 as [| s l [W P] _ IH]; intros i x X; cbn [summands_range summands_value]; [now rewrite Rplus_0_r |].
      generalize (pieces_range_sound _ P _ _ W). destruct pieces_range; [intros S | easy]. rewrite <- Rplus_assoc.
      now apply IH, iadd_sound.
    Qed.
  End Range.

  Theorem quotient_range_sound id q live : quotient_holds id q -> (forall x, whenever (live x) (inside (v x))) ->
    whenever (quotient_range live q) (inside (v id)).
  Proof.
    intros (N & D & about & A & E) L. unfold quotient_range.
    apply (fun H => summands_range_sound _ L _ H _ _ zero_inside) in N, D. rewrite Rplus_0_l in N, D.
    destruct summands_range as [n |]; [| easy]. destruct summands_range as [d |]; [| easy].
    destruct has_zero eqn:Z; [easy |].
    replace (v id) with (about + summands_value (dividend q) / summands_value (divisor q)).
    - now apply iadd_sound, idiv_sound.
    - rewrite E. field. now apply (has_zero_sound d).
  Qed.
End Meaning.
