(** Power series of the elementary functions, in which what follows a term is no greater than that term. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Operation Calculus Gauss Derivative.

(** Term n is the one before it times [ratio n]. Nothing is asked of what follows the first. *)
Definition sums_to (first : R) (ratio : R -> R) (total : R) : Prop :=
  exists term tail : nat -> R, term O = first /\ total = first + tail O /\ forall k,
    term (S k) = term k * ratio (INR (S k)) /\ tail k = term (S k) + tail (S k) /\
    Rabs (tail (S k)) <= Rabs (term (S k)).

Lemma small_quotient a b : Rabs a <= b -> 0 < b -> Rabs (a / b) <= 1.
Proof. intros H%Rabs_le_inv P. assert (a = a / b * b) by (field; lra). apply Rabs_le. split; nra. Qed.

Lemma small_product a b m : Rabs a <= m -> Rabs b <= 1 -> Rabs (a * b) <= m.
Proof. intros A B. eapply Rle_trans; [now apply times_small | easy]. Qed.

Lemma factorial_next k : INR (fact (S k)) = (INR k + 1) * INR (fact k).
Proof. now rewrite fact_simpl, mult_INR, S_INR. Qed.

Ltac by_field k :=
  rewrite ?factorial_next, ?S_INR; cbn [pow]; field; generalize (pos_INR k) (INR_fact_lt_0 k); lra.

Lemma maclaurin (d : nat -> R -> R) x n : (forall k t, derives (d k) t (d (S k) t)) -> exists t, amid 0 x t /\
  d O x - taylor_sum (fun k t => d k t / INR (fact k)) x (S n) 0 = d (S n) t / INR (fact (S n)) * x ^ S n.
Proof.
  intros D. destruct (taylor (fun k t => d k t / INR (fact k)) 0 x n) as (t & A & E).
  - intros k t _ _. derive. by_field k.
  - exists t. split; trivial. rewrite Rminus_0_r in E. change (INR (fact 0)) with 1 in E. lra.
Qed.

Lemma exp_sums x : Rabs x <= 1 -> sums_to x (fun n => x / (n + 1)) (exp x - 1).
Proof.
  intros H. exists (fun k => x ^ S k / INR (fact (S k))),
    (fun k => exp x - taylor_sum (fun k t => exp t / INR (fact k)) x (S (S k)) 0).
  split; [cbn; field |]. split; [cbn; rewrite exp_0; field |]. intros k. split; [by_field k |]. split.
  - cbn [taylor_sum]. rewrite exp_0, Rminus_0_r. unfold Rdiv. ring.
  - destruct (maclaurin (fun _ => exp) x (S (S k))) as (t & A & ->); [intros; apply derivable_pt_lim_exp |].
    eapply Rle_trans; [right; apply f_equal | apply (times_small _ (exp t * x / (INR k + 3)))]; [by_field k |].
    generalize (pos_INR k). intros K. apply small_quotient; [apply small_product; trivial | lra].
    rewrite Rabs_pos_eq by apply Rlt_le, exp_pos. apply Rabs_le_inv in H.
    assert (exp t <= exp 1) by (apply exp_le; destruct A; lra). generalize exp_le_3. lra.
Qed.

(** With p = 0 this is the cosine's series, and with p = 1 the sine's. *)
Lemma wave_sums p x : (p <= 1)%nat -> Rabs x <= 1 ->
  sums_to (x ^ p) (fun n => - (x * x) / (2 * n * (2 * n + (2 * INR p - 1)))) (cos (x - INR p * (PI / 2))).
Proof.
  intros P H. set (d := fun k t => cos (t + (INR k - INR p) * (PI / 2))).
  assert (D : forall k t, derives (d k) t (d (S k) t)).
  { intros k t. unfold d. derive. rewrite sin_cos, S_INR. ring_simplify. f_equal. ring. }
  assert (N : forall k, d (S (S k)) 0 = - d k 0).
  { intros k. unfold d. rewrite <- neg_cos, !S_INR. f_equal. field. }
  set (place := fix place k := match k with O => p | S k => S (S (place k)) end).
  assert (V : forall k, INR (place k) = 2 * INR k + INR p /\ Rabs (d (place k) 0) = 1 /\ d (S (place k)) 0 = 0).
  { induction k as [| k (I & U & Z)]; cbn [place]; [| rewrite !N, !S_INR, Rabs_Ropp; lra].
    unfold d. rewrite S_INR. replace (0 + _) with 0 by ring. replace (0 + _) with (PI / 2) by ring.
    rewrite cos_0, cos_PI2, Rabs_R1. cbn [INR]. lra. }
  set (c := fun k t => d k t / INR (fact k)).
  exists (fun k => c (place k) 0 * x ^ place k), (fun k => d O x - taylor_sum c x (S (S (place k))) 0).
  assert (F : c p 0 = 1 /\ taylor_sum c x p 0 = 0).
  { unfold c, d. rewrite Rminus_diag_eq, Rmult_0_l, Rplus_0_l, cos_0 by easy.
    destruct p as [| [| p]]; [cbn; lra | | lia]. cbn. replace (0 + (0 - 1) * (PI / 2)) with (- (PI / 2)) by ring.
    rewrite cos_neg, cos_PI2. lra. }
  assert (Z : forall k, c (S (place k)) 0 = 0) by (intros k; unfold c; destruct (V k) as (_ & _ & ->); apply Rmult_0_l).
  split; [cbn [place]; rewrite (proj1 F); ring |]. split.
  { cbn [taylor_sum]. rewrite Z. cbn [place]. destruct F as [-> ->]. rewrite Rminus_0_r. ring_simplify.
    unfold d. cbn [INR]. f_equal. ring. }
  intros k. split; [| split].
  - cbn [place]. unfold c. rewrite N, !factorial_next, !S_INR, (proj1 (V k)). cbn [pow].
    generalize (pos_INR k) (INR_fact_lt_0 (place k)). generalize (d (place k) 0) (x ^ place k) (fact (place k)).
    clear - P. intros. destruct p as [| [| p]]; [| | lia]; cbn [INR]; field; lra.
  - generalize (Z (S k)). cbn [place taylor_sum]. intros ->. rewrite Rminus_0_r. ring.
  - destruct (V (S k)) as (_ & U & _). revert U. generalize (place (S k)). intros j U.
    destruct (maclaurin d x (S j) D) as (t & _ & E). fold c in E. rewrite E. unfold c, Rdiv.
    rewrite (Rmult_assoc (d j 0)), (Rabs_mult (d j 0)), U, Rmult_1_l.
    eapply Rle_trans; [right; apply f_equal |
      apply (times_small _ (d (S (S j)) t * x * x / ((INR j + 1) * (INR j + 2))))]; [by_field j |].
    generalize (pos_INR j). intros J. apply small_quotient; [| nra]. do 2 (apply small_product; trivial).
    apply Rle_trans with 1; [apply Rabs_le, COS_bound | nra].
Qed.

Definition odd_power (k : nat) (t : R) : R := (t * t) ^ k * t.

Lemma odd_power_derives k t : derives (odd_power k) t ((2 * INR k + 1) * (t * t) ^ k).
Proof. unfold odd_power. derive. destruct k; cbn [Init.Nat.pred pow]; [cbn [INR] |]; ring. Qed.

Fixpoint less_terms (f : R -> R) (term : nat -> R -> R) (k : nat) (t : R) : R :=
  match k with O => f t - term O t | S j => less_terms f term j t - term k t end.

Lemma less_terms_0 f term k : f 0 = 0 -> (forall k, term k 0 = 0) -> less_terms f term k 0 = 0.
Proof. intros F T. induction k; cbn [less_terms]; rewrite T; lra. Qed.

Lemma even_power_nonnegative k t : 0 <= (t * t) ^ k.
Proof. apply pow_le. nra. Qed.

(** atanh if s is 1, and atan if it is -1. *)
Lemma odd_sums f s x : s = 1 \/ s = -1 -> f 0 = 0 -> (forall t, -1 < t < 1 -> derives f t (/ (1 - s * (t * t)))) ->
  Rabs x <= / 2 -> sums_to x (fun n => s * (x * x) * (2 * n - 1) / (2 * n + 1)) (f x).
Proof.
  intros Hs F D H%Rabs_le_inv. set (term := fun k t => s ^ k / (2 * INR k + 1) * odd_power k t).
  assert (T : forall k t, derives (term k) t (s ^ k * (t * t) ^ k)).
  { intros k t. assert (O := odd_power_derives k t). unfold term. derive. by_field k. }
  assert (T0 : forall k, term k 0 = 0) by (intros; unfold term, odd_power; ring).
  assert (X : term O x = x) by (unfold term, odd_power; cbn; field).
  exists (fun k => term k x), (fun k => less_terms f term k x). split; trivial. split; [cbn [less_terms]; lra |].
  intros k. split; [unfold term, odd_power; by_field k |]. split; [cbn [less_terms]; ring |].
  generalize (S k). intros j.
  apply (steeper _ _ (fun t => (t * t) ^ j * (s * (t * t) / (1 - s * (t * t)))) (fun t => (t * t) ^ j) (s ^ j));
    auto using less_terms_0.
  intros t A. assert (B : -1 < t < 1 /\ 0 <= t * t <= / 4) by (clear - A H; destruct A; nra). destruct B as [B Q].
  assert (N : Rabs (s * (t * t)) <= 1 - s * (t * t) /\ 0 < 1 - s * (t * t)).
  { split; [apply Rabs_le |]; destruct Hs as [-> | ->]; lra. }
  split; [| split; trivial].
  - specialize (D t B). induction j as [| j IH]; cbn [less_terms]; derive; cbn [pow]; field; lra.
  - apply small_product; [now rewrite Rabs_pos_eq by apply even_power_nonnegative; right | now apply small_quotient].
Qed.

Lemma atan_sums x : Rabs x <= / 2 -> sums_to x (fun n => -1 * (x * x) * (2 * n - 1) / (2 * n + 1)) (atan x).
Proof. apply odd_sums; auto using atan_0. intros t _. derive. field. nra. Qed.

Definition atanh (x : R) : R := (ln (1 + x) - ln (1 - x)) / 2.

Lemma atanh_sums x : Rabs x <= / 2 -> sums_to x (fun n => 1 * (x * x) * (2 * n - 1) / (2 * n + 1)) (atanh x).
Proof.
  apply odd_sums; auto; unfold atanh; [rewrite Rplus_0_r, Rminus_0_r; lra |]. intros t H. derive; [lra .. |].
  field. nra.
Qed.

(** erf x = erf' x (x + x s / 3 + x s^2 / (3 5) + ...), where s = 2 x^2. *)
Fixpoint erf_factor (k : nat) : R := match k with O => 1 | S k => erf_factor k * 2 / (2 * INR k + 3) end.
Definition erf_term (k : nat) (x : R) : R := erf_factor k * odd_power k x.
Definition erf_rest : nat -> R -> R := less_terms erf (fun k t => derivative Erf t * erf_term k t).
Definition erf_from (k : nat) (x : R) : R := erf_term k x + erf_rest k x / derivative Erf x.

Lemma erf_term_next k x : erf_term (S k) x = erf_term k x * (2 * (x * x)) / (2 * INR k + 3).
Proof. unfold erf_term, odd_power. cbn [erf_factor]. by_field k. Qed.

Lemma erf_from_next k x : erf_from k x = erf_term k x + erf_from (S k) x.
Proof. unfold erf_from, erf_rest. cbn [less_terms]. field. apply Rgt_not_eq, erf_slope_positive. Qed.

Lemma erf_from_first x : erf x = derivative Erf x * erf_from 0 x.
Proof. unfold erf_from, erf_rest. cbn [less_terms]. field. apply Rgt_not_eq, erf_slope_positive. Qed.

Lemma erf_rest_small k x : 4 * (x * x) <= 2 * INR k + 1 ->
  Rabs (erf_rest k x) <= Rabs (derivative Erf x * erf_term k x).
Proof.
  intros H. assert (T0 : forall k, derivative Erf 0 * erf_term k 0 = 0) by (intros; unfold erf_term, odd_power; ring).
  apply (steeper _ (fun t => derivative Erf t * erf_term k t) (fun t => derivative Erf t * (t * t) ^ k * (2 * (t * t)))
    (fun t => derivative Erf t * (t * t) ^ k * (2 * INR k + 1 - 2 * (t * t))) (erf_factor k)); trivial.
  { apply less_terms_0; [apply erf_0 | apply T0]. }
  intros t A. assert (D : derives erf t _) by now apply (function_derives Erf).
  assert (E : derives (derivative Erf) t (-2 * t * derivative Erf t)) by now apply (derivative_derives Erf).
  assert (O := odd_power_derives). split; [| split].
  - clear H. unfold erf_rest, erf_term. induction k as [| k IH]; cbn [less_terms]; derive; unfold odd_power.
    + cbn [erf_factor pow INR]. ring.
    + cbn [erf_factor]. by_field k.
  - unfold erf_term. derive. unfold odd_power. ring.
  - assert (P := Rmult_le_pos _ _ (Rlt_le _ _ (erf_slope_positive t)) (even_power_nonnegative k t)).
    assert (0 <= t * t <= x * x) by (clear - A; destruct A; nra).
    rewrite Rabs_pos_eq; [apply Rmult_le_compat_l | apply Rmult_le_pos]; trivial; lra.
Qed.

Lemma erf_sums j x : 4 * (x * x) <= 2 * INR j + 1 ->
  sums_to (erf_term j x) (fun n => 2 * (x * x) / (2 * INR j + 1 + 2 * n)) (erf_from j x).
Proof.
  intros H. exists (fun k => erf_term (k + j) x), (fun k => erf_rest (k + j) x / derivative Erf x).
  do 2 (split; trivial). intros k. generalize (pos_INR k) (pos_INR j) (erf_slope_positive x). intros K J P.
  split; [| split].
  - cbn [Nat.add]. rewrite erf_term_next, plus_INR, S_INR. field. lra.
  - unfold erf_rest. cbn [Nat.add less_terms]. field. lra.
  - apply (Rmult_le_reg_l (Rabs (derivative Erf x))); [apply Rabs_pos_lt; lra |]. rewrite <- !Rabs_mult.
    eapply Rle_trans; [right; apply f_equal | apply erf_rest_small]; [field | rewrite plus_INR, S_INR]; lra.
Qed.
