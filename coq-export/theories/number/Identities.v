(** The identities by which the arguments of the elementary functions are reduced. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Operation Derivative Tails.

Lemma exp_reduced x k : exp x = bpow radix2 k * exp (x - IZR k * ln 2).
Proof. rewrite bpow_exp, <- exp_plus. f_equal. change (IZR radix2) with 2. ring. Qed.

Lemma exp_far_below x k : (k <= 0)%Z -> x <= IZR k -> exp x <= bpow radix2 k.
Proof.
  intros K%IZR_le H. rewrite bpow_exp. apply exp_le. change (IZR radix2) with 2. enough (ln 2 < 1) by nra.
  rewrite <- (ln_exp 1). apply ln_increasing; [lra | apply (exp_ineq1 1); lra].
Qed.

Lemma log_by_atanh m : 0 < m -> ln m = 2 * atanh ((m - 1) / (m + 1)).
Proof.
  intros H. unfold atanh. replace (1 + _) with (m * (2 / (m + 1))) by (field; lra).
  replace (1 - _) with (2 / (m + 1)) by (field; lra). rewrite ln_mult; [| | apply Rdiv_lt_0_compat]; lra.
Qed.

Lemma log_reduced x k : 0 < x -> ln x = IZR k * ln 2 + ln (x * bpow radix2 (- k)).
Proof.
  intros H. rewrite ln_mult, bpow_exp, ln_exp, opp_IZR by auto using bpow_gt_0. change (IZR radix2) with 2. ring.
Qed.

Lemma tanh_opp x : tanh x = - tanh (- x).
Proof. unfold tanh, sinh, cosh. rewrite Ropp_involutive, (Rplus_comm (exp x)). lra. Qed.

Lemma half_angle a : - PI < a < PI -> a = 2 * atan (sin a / (1 + cos a)).
Proof.
  intros H. assert (P : 0 < cos (a / 2)) by (apply cos_gt_0; lra).
  enough (sin a / (1 + cos a) = tan (a / 2)) as -> by (rewrite atan_tan; lra).
  replace a with (2 * (a / 2)) at 1 2 by field. rewrite sin_2a, cos_2a_cos. unfold tan. field. nra.
Qed.

Lemma atan_halved x : atan x = 2 * atan (x / (1 + sqrt (1 + x * x))).
Proof.
  generalize (atan_bound x) PI_RGT_0. intros B P. rewrite (half_angle (atan x)), sin_atan, cos_atan by lra.
  unfold Rsqr. assert (0 < sqrt (1 + x * x)) by (apply sqrt_lt_R0; nra). do 2 f_equal. field. lra.
Qed.

Lemma asin_halved x : -1 <= x <= 1 -> asin x = 2 * atan (x / (1 + sqrt ((1 - x) * (1 + x)))).
Proof.
  generalize (asin_bound x) PI_RGT_0. intros B P H. rewrite (half_angle (asin x)), sin_asin, cos_asin by lra.
  do 5 f_equal. unfold Rsqr. ring.
Qed.

Lemma acos_halved x : 0 < x <= 1 -> acos x = 2 * atan (sqrt ((1 - x) / (1 + x))).
Proof.
  intros H. assert (- PI < acos x < PI).
  { rewrite acos_asin by lra. generalize (asin_bound x) PI_RGT_0 (asin_increases 0 x). rewrite asin_0. lra. }
  rewrite (half_angle (acos x)), sin_acos, cos_acos by lra. do 2 f_equal.
  rewrite <- (sqrt_square (1 + x)) at 1 by lra. rewrite <- sqrt_div_alt by nra. f_equal. unfold Rsqr. field. lra.
Qed.

(** The sine, some quarter turns on. *)
Definition wave (quarters : Z) (x : R) : R := sin (x + IZR quarters * (PI / 2)).

Lemma wave_sin x : wave 0 x = sin x.
Proof. unfold wave. f_equal. ring. Qed.

Lemma wave_cos x : wave 1 x = cos x.
Proof. unfold wave. rewrite cos_sin. f_equal. ring. Qed.

Lemma wave_moved q k x : wave q x = wave (k + q) (x - IZR k * (PI / 2)).
Proof. unfold wave. rewrite plus_IZR. f_equal. ring. Qed.

Lemma wave_opposite q x : wave (q + 2) x = - wave q x.
Proof. unfold wave. rewrite <- neg_sin, plus_IZR. f_equal. field. Qed.

Lemma wave_period q n x : wave (4 * n + q) x = wave q x.
Proof.
  assert (S : forall n, wave (4 * Z.succ n + q) x = wave (4 * n + q) x).
  { intros k. replace (4 * Z.succ k + q)%Z with (4 * k + q + 2 + 2)%Z by lia. rewrite !wave_opposite. ring. }
  induction n as [| n IH | n IH] using Z.peano_ind; [easy | now rewrite S | now rewrite <- S, Z.succ_pred].
Qed.

Lemma wave_by_quarter q x :
  wave q x = let w := if Z.even q then sin x else cos x in if Z.even (Z.div2 q) then w else - w.
Proof.
  rewrite (Z.div2_odd q) at 1. rewrite (Z.div2_odd (Z.div2 q)) at 1.
  rewrite Z.mul_add_distr_l, Z.mul_assoc, <- Z.add_assoc, wave_period, <- !Z.negb_even, <- wave_sin, <- wave_cos.
  destruct (Z.even q), (Z.even (Z.div2 q)); cbv zeta; now rewrite <- ?wave_opposite.
Qed.

(** Between two crests, the wave is greatest at an end. *)
Lemma wave_between_crests q n l x h : let k := (4 * n + 1 - q)%Z in
  IZR k <= l / (PI / 2) -> h / (PI / 2) <= IZR (k + 4) -> l <= x <= h -> wave q x <= wave q l \/ wave q x <= wave q h.
Proof.
  intros k L H X. assert (P := PI_RGT_0). rewrite plus_IZR in H.
  assert (E : forall t, wave q t = cos (t - IZR k * (PI / 2))).
  { intros t. rewrite (wave_moved q k). unfold k at 1. now rewrite Z.sub_add, wave_period, wave_cos. }
  apply (Rmult_le_compat_r (PI / 2)) in L, H; try lra.
  replace (l / _ * _) with l in L by (field; lra). replace (h / _ * _) with h in H by (field; lra). rewrite !E.
  destruct (Rle_dec (x - IZR k * (PI / 2)) PI); [left; apply cos_decr_1 | right; apply cos_incr_1]; lra.
Qed.

Lemma atan_swapped x y : 0 < x -> 0 < y -> atan (x / y) = PI / 2 - atan (y / x).
Proof. intros. rewrite <- atan_inv by now apply Rdiv_lt_0_compat. f_equal. field. lra. Qed.

Lemma angle_right x y z : gives Atan2 x y z -> 0 < y -> z = atan (x / y).
Proof. intros [-> | G] H; [| lra]. cbn [operate]. unfold atan2. now rewrite Rlt_bool_true. Qed.

Lemma angle_above x y z : gives Atan2 x y z -> 0 < x -> z = PI / 2 - atan (y / x).
Proof.
  intros [-> | G] H; [| lra]. cbn [operate]. unfold atan2. rewrite (Rlt_bool_true 0 x) by easy.
  case Rlt_bool_spec; auto using atan_swapped.
Qed.

Lemma angle_below x y z : gives Atan2 x y z -> x < 0 -> z = - (PI / 2) - atan (y / x).
Proof.
  intros [-> | G] H; [| lra]. cbn [operate]. unfold atan2. rewrite (Rlt_bool_false 0 x), (Rlt_bool_true x 0) by lra.
  case Rlt_bool_spec; trivial. intros Y. generalize (atan_swapped (- x) y). unfold Rdiv.
  rewrite Rinv_opp, <- Ropp_mult_distr_l, <- Ropp_mult_distr_r, !atan_opp. lra.
Qed.

Lemma angle_bound x y z : gives Atan2 x y z -> Rabs z <= PI.
Proof.
  intros G. generalize (atan_bound (y / x)) (atan_bound (x / y)) PI_RGT_0. intros A B P. apply Rabs_le.
  destruct G as [-> | G]; [| lra]. cbn [operate]. unfold atan2. repeat case Rlt_bool_spec; lra.
Qed.
