(** The greatest Bernstein coefficient of plain + the sum of |part|, for polynomials with integer coefficients.

    With t = (1 + y) / 2 and s = 1 - t, a polynomial of degree k in y is a form: the sum of q_a t^a s^(k - a). The
    form of 1 has the binomials for its q_a. So if each q_a is at most M times its binomial, the polynomial is at most
    M. The q_a are polynomials in the other variables, and are bounded in the same way. No array of coefficients is
    ever stored, and a q_a whose norm is already below the greatest coefficient so far is not expanded. *)
From Coq Require Import Reals ZArith Lra Lia List.
From Bignums Require Import BigZ.
From Flocq Require Import Core.
From Fpcert Require Import PolynomialHorner.
Import ListNotations Horner.
Local Open Scope R_scope.

Module Basis.

Section Forms.
  Context {A : Type} (nothing : A).

  (** A form of degree k times t + s or t - s, as [combine] adds or subtracts. *)
  Fixpoint times_line (combine : A -> A -> A) (k : nat) (previous : A) (form : list A) : list A :=
    let first := hd nothing form in
    combine previous first :: match k with O => [first] | S less => times_line combine less first (tl form) end.

  Variables (value : A -> R) (t s : R).

  Fixpoint form_value (k : nat) (form : list A) : R :=
    s ^ k * value (hd nothing form) + match k with O => 0 | S less => t * form_value less (tl form) end.

  Lemma times_line_correct combine sign : (forall a b, value (combine a b) = value a + sign * value b) ->
    forall k previous form,
    form_value (S k) (times_line combine k previous form) =
    s ^ S k * value previous + (t + sign * s) * form_value k form.
  Proof.
    intros Hc. induction k as [|k IH]; intros previous form.
    - cbn. rewrite Hc. ring.
    - change (form_value (S (S k)) _) with
        (s ^ S (S k) * value (combine previous (hd nothing form)) +
         t * form_value (S k) (times_line combine k (hd nothing form) (tl form))).
      rewrite IH, Hc. cbn [form_value pow]. ring.
  Qed.
End Forms.

(** The rows k, k - 1, ..., 0 of Pascal's triangle. *)
Fixpoint pascal (k : nat) : list (list bigZ) :=
  match k with
  | O => [[BigZ.one]]
  | S less => let rows := pascal less in times_line BigZ.zero BigZ.add less BigZ.zero (hd [] rows) :: rows
  end.

Definition low (p : t) : t := match p with Next a _ => a | _ => p end.
Definition high (p : t) : t := match p with Next _ b => b | _ => zero end.

(** The degree in the first variable. *)
Fixpoint degree (p : t) : nat :=
  match p with Const _ => O | Next _ b => if vanishes b then O else S (degree b) end.

Fixpoint add_multiples (p : t) (row : list bigZ) (form : list t) (k : nat) : list t :=
  add (scale (hd BigZ.zero row) p) (hd zero form) ::
  match k with O => [] | S less => add_multiples p (tl row) (tl form) less end.

Fixpoint to_form (k : nat) (rows : list (list bigZ)) (p : t) : list t :=
  match k with
  | O => [low p]
  | S less =>
      add_multiples (low p) (hd [] rows)
        (if vanishes (high p) then [] else times_line zero sub less zero (to_form less (tl rows) (high p))) k
  end.

Definition by_norms (plain : t) (parts : list t) : bigZ :=
  fold_left norm_onto parts (BigZ.add (constant plain) (swing plain)).

Section Entries.
  Variable visit : bigZ -> t -> list t -> bigZ -> bigZ.

  Fixpoint entries (k : nat) (divisor : bigZ) (row : list bigZ) (plain : list t) (parts : list (list t))
    (best : bigZ) :=
    let best := visit (BigZ.mul divisor (hd BigZ.zero row)) (hd zero plain) (List.map (hd zero) parts) best in
    match k with O => best | S less => entries less divisor (tl row) (tl plain) (List.map (@tl _) parts) best end.
End Entries.

(** The greater of [best] and the greatest coefficient over [divisor]. A degree that is too small is raised. *)
Fixpoint search (degrees : list nat) (divisor : bigZ) (plain : t) (parts : list t) (best : bigZ) : bigZ :=
  let crude := by_norms plain parts in
  if BigZ.leb crude (BigZ.mul best divisor) then best else
  match degrees with
  | [] => ceiling crude divisor
  | stated :: later =>
      let k := fold_right (fun p => Nat.max (degree p)) stated (plain :: parts) in
      let rows := pascal k in
      entries (search later) k divisor (hd [] rows) (to_form k rows plain) (List.map (to_form k rows) parts) best
  end.

Definition greatest (degrees : list nat) (plain : t) (parts : list t) : bigZ :=
  search degrees BigZ.one plain parts (BigZ.opp (norm plain)).

Fixpoint max_degrees (a b : list nat) : list nat :=
  match a, b with [], _ => b | _, [] => a | j :: a, k :: b => Nat.max j k :: max_degrees a b end.

(** The degree in each variable. Soundness does not depend on it. *)
Fixpoint degrees (p : t) : list nat :=
  match p with
  | Const _ => []
  | Next a b => let of_b := degrees b in (if vanishes b then O else S (hd O of_b)) :: max_degrees (degrees a) (tl of_b)
  end.

Definition magnitudes {A} (value : A -> R) (parts : list A) : R :=
  fold_right (fun p sum => Rabs (value p) + sum) 0 parts.

Fixpoint positive (k : nat) (row : list bigZ) : Prop :=
  0 < real (hd BigZ.zero row) /\ match k with O => True | S less => positive less (tl row) end.

Lemma times_line_positive k : forall previous row, 0 <= real previous -> positive k row ->
  positive (S k) (times_line BigZ.zero BigZ.add k previous row).
Proof.
  induction k as [|k IH]; intros previous row Hp [Hh Ht]; (split; [cbn [times_line hd]; rewrite real_add; lra|]).
  - now split.
  - apply IH; [lra | easy].
Qed.

Lemma pascal_positive k : positive k (hd [] (pascal k)).
Proof.
  induction k as [|k IH].
  - split; [apply Rlt_0_1 | easy].
  - apply times_line_positive; [apply Rle_refl | easy].
Qed.

Section Correct.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.

  Section OneVariable.
    Variable i : nat.
    Let t := (1 + y i) / 2.
    Let s := (1 - y i) / 2.
    Notation of_row := (form_value BigZ.zero real t s).
    Notation of_form := (form_value zero (eval y (S i)) t s).

    Lemma pascal_correct k : of_row k (hd [] (pascal k)) = 1.
    Proof.
      induction k as [|k IH].
      - cbn [pascal hd form_value]. rewrite real_1. ring.
      - cbn [pascal hd]. rewrite (times_line_correct _ _ _ _ _ 1).
        + rewrite IH, real_0. unfold t, s. field.
        + intros a b. rewrite real_add. ring.
    Qed.

    Lemma of_form_nil k : of_form k [] = 0.
    Proof. induction k as [|k IH]; cbn [form_value hd tl]; rewrite ?IH, eval_zero; ring. Qed.

    Lemma add_multiples_correct p k : forall row form,
      of_form k (add_multiples p row form k) = eval y (S i) p * of_row k row + of_form k form.
    Proof.
      induction k as [|k IH]; intros row form; cbn [form_value add_multiples hd tl];
        rewrite ?IH, eval_add, eval_scale; unfold BigZ.t; lra.
    Qed.

    Lemma eval_halves p : eval y i p = eval y (S i) (low p) + y i * eval y i (high p).
    Proof. destruct p; [|easy]. cbn [low high]. rewrite eval_zero. cbn [eval]. ring. Qed.

    Lemma degree_high p : vanishes (high p) = false -> degree p = S (degree (high p)).
    Proof. destruct p; [easy|]. cbn [high degree]. now intros ->. Qed.

    Lemma to_form_correct k : forall p, (degree p <= k)%nat -> of_form k (to_form k (pascal k) p) = eval y i p.
    Proof.
      induction k as [|k IH]; intros p Hk; rewrite (eval_halves p); cbn [to_form].
      - destruct (vanishes (high p)) eqn:E; [|apply degree_high in E; lia].
        rewrite (vanishes_correct y i _ E). cbn [form_value hd]. ring.
      - rewrite add_multiples_correct, pascal_correct. destruct (vanishes (high p)) eqn:E.
        + rewrite of_form_nil, (vanishes_correct y i _ E). ring.
        + rewrite (times_line_correct _ _ _ _ _ (-1)).
          * cbn [pascal tl]. rewrite IH, eval_zero; [unfold t, s; field | apply degree_high in E; lia].
          * intros a b. rewrite eval_sub. ring.
    Qed.

    Lemma ends_not_negative : 0 <= t /\ 0 <= s.
    Proof. pose proof (Rabs_le_inv _ _ (bounded i)). unfold t, s. lra. Qed.

    Lemma magnitudes_step k parts :
      magnitudes (of_form k) parts <= s ^ k * magnitudes (eval y (S i)) (List.map (hd zero) parts) +
        match k with O => 0 | S less => t * magnitudes (of_form less) (List.map (@tl _) parts) end.
    Proof.
      destruct ends_not_negative as [Ht Hs]. pose proof (pow_le s k Hs) as Hk. unfold magnitudes.
      induction parts as [|p parts IH]; cbn [List.map fold_right].
      - destruct k; lra.
      - assert (Rabs (of_form k p) <= s ^ k * Rabs (eval y (S i) (hd zero p)) +
                  match k with O => 0 | S less => t * Rabs (of_form less (tl p)) end).
        { destruct k; cbn [form_value]; (eapply Rle_trans; [apply Rabs_triang|]);
            rewrite !Rabs_mult, (Rabs_pos_eq _ Hk), ?(Rabs_pos_eq _ Ht), ?Rabs_R0; lra. }
        destruct k; lra.
    Qed.

    Lemma entries_correct visit divisor : 0 < real divisor ->
      (forall d plain parts best, 0 < real d -> let result := real (visit d plain parts best) in
         real best <= result /\ eval y (S i) plain + magnitudes (eval y (S i)) parts <= result * real d) ->
      forall k row plain parts best, positive k row ->
      let result := real (entries visit k divisor row plain parts best) in
      real best <= result /\ of_form k plain + magnitudes (of_form k) parts <= result * real divisor * of_row k row.
    Proof.
      intros Hd Hvisit. destruct ends_not_negative as [Ht Hs].
      induction k as [|k IH]; intros row plain parts best [Hh Hrow]; cbn [entries];
        (assert (Hpos := Rmult_lt_0_compat _ _ Hd Hh); rewrite <- real_mul in Hpos;
         destruct (Hvisit _ (hd zero plain) (List.map (hd zero) parts) best Hpos) as [Hbest Hfirst];
         set (first := visit _ _ _ best) in *; rewrite real_mul in Hfirst, Hpos).
      - split; [easy|]. pose proof (magnitudes_step 0 parts) as Hm.
        eapply Rle_trans; [apply Rplus_le_compat_l, Hm|]. cbn [form_value pow]. lra.
      - destruct (IH (tl row) (tl plain) (List.map (@tl _) parts) first Hrow) as [Hgrows Hlater].
        set (result := real (entries _ _ _ _ _ _ _)) in *. split; [lra|].
        eapply Rle_trans; [apply Rplus_le_compat_l, magnitudes_step|]. cbn [form_value].
        apply (Rmult_le_compat_r _ _ _ (Rlt_le _ _ Hpos)) in Hgrows.
        pose proof (Rmult_le_compat_l _ _ _ (pow_le s (S k) Hs) (Rle_trans _ _ _ Hfirst Hgrows)).
        pose proof (Rmult_le_compat_l _ _ _ Ht Hlater). unfold BigZ.t in *. lra.
    Qed.

    Lemma forms_correct stated parts k : (fold_right (fun p => Nat.max (degree p)) stated parts <= k)%nat ->
      magnitudes (of_form k) (List.map (to_form k (pascal k)) parts) = magnitudes (eval y i) parts.
    Proof.
      unfold magnitudes. induction parts as [|p parts IH]; cbn [List.map fold_right]; [easy|].
      intros Hk. rewrite IH, to_form_correct by lia. easy.
    Qed.
  End OneVariable.

  Lemma by_norms_correct i plain parts : eval y i plain + magnitudes (eval y i) parts <= real (by_norms plain parts).
  Proof.
    assert (H : forall sum, real sum + magnitudes (eval y i) parts <= real (fold_left norm_onto parts sum)).
    { unfold magnitudes. induction parts as [|p parts IH]; intros sum; cbn [fold_left fold_right]; [lra|].
      specialize (IH (norm_onto sum p)). pose proof (norm_onto_correct y bounded p i sum). lra. }
    eapply Rle_trans; [|apply H]. rewrite real_add.
    pose proof (Rabs_le_inv _ _ (swing_correct y bounded plain i)). lra.
  Qed.

  Lemma search_correct degrees : forall i divisor plain parts best, 0 < real divisor ->
    let result := real (search degrees divisor plain parts best) in
    real best <= result /\ eval y i plain + magnitudes (eval y i) parts <= result * real divisor.
  Proof.
    induction degrees as [|stated later IH]; intros i divisor plain parts best Hd; cbn [search];
      pose proof (by_norms_correct i plain parts) as Hcrude;
      pose proof (real_leb (by_norms plain parts) (BigZ.mul best divisor)) as Hle; rewrite real_mul in Hle;
      (destruct (BigZ.leb _ _); [split; lra|]).
    - pose proof (ceiling_correct (by_norms plain parts) _ Hd). split; [nra | lra].
    - set (k := fold_right _ stated _).
      pose proof (entries_correct i _ _ Hd (IH (S i)) k _ (to_form k (pascal k) plain)
                    (List.map (to_form k (pascal k)) parts) best (pascal_positive k)) as H.
      rewrite pascal_correct, to_form_correct, (forms_correct i stated) in H by (subst k; cbn [fold_right]; lia).
      cbv zeta in H. now rewrite Rmult_1_r in H.
  Qed.

  Theorem greatest_correct degrees plain parts :
    eval y 0 plain + magnitudes (eval y 0) parts <= real (greatest degrees plain parts).
  Proof.
    destruct (search_correct degrees 0 BigZ.one plain parts (BigZ.opp (norm plain)) Rlt_0_1) as [_ H].
    now rewrite real_1, Rmult_1_r in H.
  Qed.
End Correct.

End Basis.
