(** Differentiation by a tactic, the mean value theorem and Taylor's theorem. *)
From Coq Require Import Reals Lra Lia.
From Flocq Require Import Raux.
Open Scope R_scope.

Notation derives := derivable_pt_lim.

Lemma derives_equal f x a b : derives f x a -> a = b -> derives f x b.
Proof. now intros H <-. Qed.

Lemma derives_alike f g x a : (forall t, f t = g t) -> derives f x a -> derives g x a.
Proof. intros E H e He. destruct (H e He) as [d Hd]. exists d. intros t. rewrite <- !E. apply Hd. Qed.

Lemma derives_chain g f x a b : derives f x a -> derives g (f x) b -> derives (fun t => g (f t)) x (b * a).
Proof. apply (derivable_pt_lim_comp f g). Qed.

Lemma derives_inverse x : x <> 0 -> derives Rinv x (- / (x * x)).
Proof.
  intros H. apply (derives_alike (fun t => 1 / t)); [intros; apply Rmult_1_l |]. eapply derives_equal.
  - apply (derivable_pt_lim_div (fun _ => 1) id); [apply derivable_pt_lim_const | apply derivable_pt_lim_id | easy].
  - unfold id, Rsqr. now field.
Qed.

Ltac derive_parts :=
  cbv beta;
  lazymatch goal with
  | |- derives (fun _ => ?c) _ _ => apply (derivable_pt_lim_const c)
  | |- derives (fun t => t) _ _ => apply derivable_pt_lim_id
  | |- derives (fun t => @?f t + @?g t) _ _ => apply (derivable_pt_lim_plus f g); derive_parts
  | |- derives (fun t => @?f t - @?g t) _ _ => apply (derivable_pt_lim_minus f g); derive_parts
  | |- derives (fun t => @?f t * @?g t) _ _ => apply (derivable_pt_lim_mult f g); derive_parts
  | |- derives (fun t => @?f t / @?g t) _ _ => apply (derivable_pt_lim_mult f (fun t => / g t)); derive_parts
  | |- derives (fun t => - @?f t) _ _ => apply (derivable_pt_lim_opp f); derive_parts
  | |- derives (fun t => @?f t ^ ?n) _ _ =>
      apply (derives_chain (fun u => u ^ n) f); [derive_parts | apply derivable_pt_lim_pow]
  | |- derives (fun t => ?g t) ?x ?a => change (derives g x a); derive_known
  | |- derives (fun t => ?g (@?f t)) _ _ => apply (derives_chain g f); [derive_parts | derive_known]
  | |- _ => derive_known
  end
with derive_known :=
  cbv beta;
  lazymatch goal with
  | |- derives Rinv _ _ => apply derives_inverse
  | |- derives exp _ _ => apply derivable_pt_lim_exp
  | |- derives ln _ _ => apply derivable_pt_lim_ln
  | |- derives sqrt _ _ => apply derivable_pt_lim_sqrt
  | |- derives sin _ _ => apply derivable_pt_lim_sin
  | |- derives cos _ _ => apply derivable_pt_lim_cos
  | |- derives atan _ _ => apply derivable_pt_lim_atan
  | |- _ => solve [eauto 3]
  end.

(** Leaves the conditions of the functions' domains, and then an equation. *)
Ltac derive := eapply derives_equal; [derive_parts | cbv beta].

Definition amid (a b t : R) : Prop := a <= t <= b \/ b <= t <= a.

Lemma strict_mean_value f df a b : a <> b -> (forall t, amid a b t -> derives f t (df t)) ->
  exists t, amid a b t /\ t <> b /\ f b - f a = df t * (b - a).
Proof.
  unfold amid. intros [L | L]%Rdichotomy H; destruct (MVT_cor2 f df _ _ L) as (t & E & B); auto; exists t; lra.
Qed.

Lemma mean_value f df a b : (forall t, amid a b t -> derives f t (df t)) ->
  exists t, amid a b t /\ f b - f a = df t * (b - a).
Proof.
  intros H. destruct (Req_dec a b) as [-> | N]; [exists b; unfold amid; lra |].
  destruct (strict_mean_value f df a b N H) as (t & A & _ & E). now exists t.
Qed.

Lemma times_small x q : Rabs q <= 1 -> Rabs (x * q) <= Rabs x.
Proof. rewrite Rabs_mult. generalize (Rabs_pos x). nra. Qed.

(** Of two functions that start at 0, the one that is always the steeper goes further. *)
Lemma steeper g h dg dh scale x : g 0 = 0 -> h 0 = 0 ->
  (forall t, amid 0 x t -> derives g t (scale * dg t) /\ derives h t (scale * dh t) /\ Rabs (dg t) <= dh t) ->
  Rabs (g x) <= Rabs (h x).
Proof.
  intros G0 H0 D.
  assert (M : forall s, exists t, Rabs (dg t) <= dh t /\ h x + s * g x = scale * x * (dh t + s * dg t)).
  { intros s. destruct (mean_value (fun t => h t + s * g t) (fun t => scale * (dh t + s * dg t)) 0 x) as (t & A & E).
    - intros t (Dg & Dh & _)%D. derive. ring.
    - exists t. split; [now apply D |]. rewrite G0, H0 in E. lra. }
  destruct (M 1) as (t & Ht%Rabs_le_inv & Et), (M (-1)) as (u & Hu%Rabs_le_inv & Eu). apply Rsqr_le_abs_0.
  enough (0 <= (h x + 1 * g x) * (h x + -1 * g x)) by (unfold Rsqr; lra). rewrite Et, Eu.
  replace (_ * _) with ((scale * x)² * ((dh t + dg t) * (dh u - dg u))) by (unfold Rsqr; ring).
  apply Rmult_le_pos; [apply Rle_0_sqr | apply Rmult_le_pos; lra].
Qed.

(** [c k t] is the k-th derivative at t, over k!. This sums the first n terms about m. *)
Fixpoint taylor_sum (c : nat -> R -> R) (x : R) (n : nat) (m : R) : R :=
  match n with O => 0 | S n => taylor_sum c x n m + c n m * (x - m) ^ n end.

Theorem taylor c m x n : (forall k t, (k <= n)%nat -> amid m x t -> derives (c k) t (INR (S k) * c (S k) t)) ->
  exists t, amid m x t /\ c O x = taylor_sum c x (S n) m + c (S n) t * (x - m) ^ S n.
Proof.
  intros D. assert (At : taylor_sum c x (S n) x = c O x).
  { clear D. induction n as [| n IH]; [cbn; ring |]. cbn [taylor_sum pow] in *. rewrite IH. ring. }
  destruct (Req_dec m x) as [-> | N]; [exists x; rewrite At; unfold amid; cbn [pow]; lra |].
  assert (Ds : forall t, amid m x t -> derives (taylor_sum c x (S n)) t (INR (S n) * c (S n) t * (x - t) ^ n)).
  { clear At. intros t A. induction n as [| n IH].
    - specialize (D O t (le_n _) A). cbn [taylor_sum pow]. derive. ring.
    - specialize (IH (fun k t H => D k t (le_S _ _ H))). specialize (D _ t (le_n _) A).
      change (taylor_sum c x (S (S n))) with (fun t => taylor_sum c x (S n) t + c (S n) t * (x - t) ^ S n).
      derive. cbn [pred]. ring. }
  set (q := (c O x - taylor_sum c x (S n) m) / (x - m) ^ S n).
  assert (Q : q * (x - m) ^ S n = c O x - taylor_sum c x (S n) m) by (unfold q; field; apply pow_nonzero; lra).
  destruct (strict_mean_value (fun t => taylor_sum c x (S n) t + q * (x - t) ^ S n)
    (fun t => (c (S n) t - q) * (INR (S n) * (x - t) ^ n)) m x N) as (t & A & Nt & E).
  - intros t A%Ds. derive. cbn [pred]. ring.
  - exists t. split; trivial. enough (c (S n) t = q) as -> by lra.
    rewrite Q, At, (Rminus_diag_eq x x), pow_i, Rmult_assoc in E by (trivial; lia).
    apply Rminus_diag_uniq, (Rmult_eq_reg_r (INR (S n) * (x - t) ^ n * (x - m))); [lra |].
    repeat apply Rmult_integral_contrapositive_currified; [now apply not_0_INR | apply pow_nonzero |]; lra.
Qed.

Corollary tangent f df ddf a b : (forall t, amid a b t -> derives f t (df t) /\ derives df t (ddf t)) ->
  exists t, amid a b t /\ f b - f a - df a * (b - a) = ddf t * ((b - a) * (b - a)) / 2.
Proof.
  intros D. destruct (taylor (fun k => match k with O => f | S O => df | _ => fun t => ddf t / 2 end) a b 1)
    as (t & A & E).
  - intros [| [| k]] t K [D1 D2]%D; [| | lia]; (eapply derives_equal; [eassumption | cbn; field]).
  - exists t. split; trivial. cbn in E. lra.
Qed.
