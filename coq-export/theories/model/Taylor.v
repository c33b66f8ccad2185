(** What Taylor's polynomial of a power x^s misses is monotone on each side of its centre. *)
From Coq Require Import Reals Lra Lia.
Open Scope R_scope.

Definition one_signed (g : R -> R) (a b : R) : Prop :=
  (forall x, a <= x <= b -> 0 <= g x) \/ (forall x, a <= x <= b -> g x <= 0).

Lemma monotone_by_derivative g dg a b : (forall x, a <= x <= b -> derivable_pt_lim g x (dg x)) -> one_signed dg a b ->
  (forall x, a <= x <= b -> g a <= g x <= g b) \/ (forall x, a <= x <= b -> g b <= g x <= g a).
Proof.
  intros Hd Hs.
  assert (M : forall x y, a <= x -> x <= y -> y <= b -> exists c, a <= c <= b /\ g y - g x = dg c * (y - x)).
  { intros x y Hx [H | ->] Hy; [| exists y; split; [lra | ring]].
    destruct (MVT_cor2 g dg x y H) as (c & E & Hc); [intros; apply Hd; lra | exists c; split; [lra | easy]]. }
  destruct Hs as [Hs | Hs]; [left | right]; intros x Hx;
    destruct (M a x) as (c & Hc & Ec), (M x b) as (d & Hb & Eb); try lra; apply Hs in Hc, Hb; nra.
Qed.

Lemma derivative_equal g h x l k :
  derivable_pt_lim g x l -> (forall y, g y = h y) -> l = k -> derivable_pt_lim h x k.
Proof.
  intros H E <- e He. destruct (H e He) as [d Hd]. exists d. intros t. rewrite <- !E. apply Hd.
Qed.

Section Power.
  Variables (power : R -> R) (s m : R).
  Hypothesis power_positive : forall x, 0 < x -> 0 < power x.
  Hypothesis power_derivative : forall x, 0 < x -> derivable_pt_lim power x (s * power x / x).

  Fixpoint derived (k : nat) (x : R) : R := match k with O => power x | S k => (s - INR k) * derived k x / x end.

  Lemma derived_derivative k x : 0 < x -> derivable_pt_lim (derived k) x (derived (S k) x).
  Proof.
    intros H. induction k as [| k IH].
    - eapply derivative_equal; [now apply power_derivative | easy | cbn; field; lra].
    - eapply derivative_equal.
      + apply (derivable_pt_lim_div (mult_real_fct (s - INR k) (derived k)) id);
          [apply derivable_pt_lim_scal, IH | apply derivable_pt_lim_id | unfold id; lra].
      + easy.
      + cbn [derived]. rewrite S_INR. unfold mult_real_fct, id, Rsqr. field. lra.
  Qed.

  Lemma derived_signed k a b : 0 < a -> one_signed (derived k) a b.
  Proof.
    intros Ha. induction k as [| k IH]; [left; intros; apply Rlt_le, power_positive; lra |].
    destruct IH as [IH | IH], (Rle_dec 0 (s - INR k)); [left | right | right | left]; intros x Hx;
      specialize (IH x Hx); assert (0 < / x) by (apply Rinv_0_lt_compat; lra); cbn [derived]; unfold Rdiv;
      rewrite Rmult_assoc; (assert (0 <= derived k x * / x) by nra) || (assert (derived k x * / x <= 0) by nra); nra.
  Qed.

  (** What the first n terms for the k-th derivative miss. *)
  Fixpoint missed (k n : nat) (x : R) : R :=
    match n with O => derived k x | S n => missed k n x - derived (n + k) m / INR (fact n) * (x - m) ^ n end.

  Lemma missed_centre k n : missed k (S n) m = 0.
  Proof. induction n as [| n IH]; [cbn; field | cbn [missed] in *; rewrite IH; cbn [pow]; ring]. Qed.

  Lemma missed_derivative k n x : 0 < x -> derivable_pt_lim (missed k (S n)) x (missed (S k) n x).
  Proof.
    intros H.
    assert (P : forall c n, derivable_pt_lim (fun y => c * (y - m) ^ n) x (c * (INR n * (x - m) ^ pred n * (1 - 0)))).
    { intros c j. apply (derivable_pt_lim_scal (comp (fun y => y ^ j) (id - fct_cte m))), derivable_pt_lim_comp.
      - apply derivable_pt_lim_minus; [apply derivable_pt_lim_id | apply derivable_pt_lim_const].
      - apply derivable_pt_lim_pow. }
    induction n as [| n IH].
    - eapply derivative_equal;
        [apply derivable_pt_lim_minus; [now apply (derived_derivative k) | apply (P (derived k m / 1) O)] | easy |].
      cbn [missed INR]. ring.
    - eapply derivative_equal;
        [apply derivable_pt_lim_minus; [exact IH | apply (P (derived (S n + k) m / INR (fact (S n))) (S n))] | easy |].
      cbn [missed pred]. rewrite fact_simpl, mult_INR, Nat.add_succ_comm. field.
      split; [apply INR_fact_neq_0 | now apply not_0_INR].
  Qed.

  Lemma missed_signed a b n : 0 < a -> m = a \/ m = b -> forall k, one_signed (missed k n) a b.
  Proof.
    intros Ha Hm. induction n as [| n IH]; intros k; [now apply derived_signed |].
    generalize (missed_centre k n). intros Z.
    destruct (monotone_by_derivative (missed k (S n)) (missed (S k) n) a b) as [M | M]; trivial.
    - intros. apply missed_derivative. lra.
    - destruct Hm as [E | E]; [left | right]; intros x Hx; specialize (M x Hx); rewrite <- E in M; lra.
    - destruct Hm as [E | E]; [right | left]; intros x Hx; specialize (M x Hx); rewrite <- E in M; lra.
  Qed.

  Lemma missed_between n l h x low high : 0 < l -> 0 < m -> l <= x <= h ->
    low <= 0 <= high -> low <= missed 0 (S n) l <= high -> low <= missed 0 (S n) h <= high ->
    low <= missed 0 (S n) x <= high.
  Proof.
    intros Hl Hm Hx H0 Bl Bh. generalize (missed_centre 0 n). intros Z.
    assert (M := fun a b (Ha : 0 < a) E => monotone_by_derivative (missed 0 (S n)) _ a b
      (fun y Hy => missed_derivative 0 n y (Rlt_le_trans _ _ _ Ha (proj1 Hy))) (missed_signed a b n Ha E 1%nat)).
    destruct (Rle_dec m x).
    - destruct (M m h) as [B | B]; auto; specialize (B x); lra.
    - destruct (M l m) as [B | B]; auto; specialize (B x); lra.
  Qed.

  Definition coefficient (i : nat) : R := derived i m / INR (fact i).

  Lemma coefficient_next i : 0 < m -> coefficient (S i) = coefficient i * (2 * s - 2 * INR i) / (2 * INR (S i) * m).
  Proof.
    intros H. unfold coefficient. rewrite fact_simpl, mult_INR. cbn [derived]. field.
    repeat split; auto using not_0_INR, INR_fact_neq_0, Rgt_not_eq.
  Qed.

  (** The terms from the i-th to the (i + n)-th, over (x - m)^i. *)
  Fixpoint horner (n i : nat) (x : R) : R :=
    match n with O => coefficient i | S n => horner n (S i) x * (x - m) + coefficient i end.

  Lemma missed_horner n x : forall i, missed 0 (S (n + i)) x = missed 0 i x - (x - m) ^ i * horner n i x.
  Proof.
    induction n as [| n IH]; intros i; [| rewrite Nat.add_succ_comm, IH]; cbn [missed horner pow Nat.add];
      unfold coefficient; rewrite Nat.add_0_r; ring.
  Qed.

  Lemma missed_value n x : missed 0 (S n) x = power x - horner n 0 x.
  Proof. rewrite <- (Nat.add_0_r n) at 1. rewrite missed_horner. cbn [missed derived pow]. ring. Qed.
End Power.

Lemma reciprocal_derivative x : 0 < x -> derivable_pt_lim Rinv x (-1 * / x / x).
Proof.
  intros H. eapply derivative_equal.
  - apply (derivable_pt_lim_div (fct_cte 1) id);
      [apply derivable_pt_lim_const | apply derivable_pt_lim_id | unfold id; lra].
  - intros y. apply Rmult_1_l.
  - unfold fct_cte, id, Rsqr. field. lra.
Qed.

Lemma root_derivative x : 0 < x -> derivable_pt_lim sqrt x (/ 2 * sqrt x / x).
Proof.
  intros H. eapply derivative_equal; [now apply derivable_pt_lim_sqrt | easy |].
  rewrite <- (sqrt_sqrt x) at 3 by lra. field. now apply Rgt_not_eq, sqrt_lt_R0.
Qed.
