(** The first two derivatives of the elementary functions. *)
From Coq Require Import Lra.
From Fpcert Require Import Operation Calculus Gauss.

Definition derivative (g : function) (x : R) : R :=
  match g with
  | Exp => exp x
  | Log => 1 / x
  | Sin => cos x
  | Cos => - sin x
  | Tan => 1 + tan x * tan x
  | Asin => 1 / sqrt (1 - x * x)
  | Acos => - (1 / sqrt (1 - x * x))
  | Atan => 1 / (1 + x * x)
  | Tanh => 1 - tanh x * tanh x
  | Erf => 2 * exp (- (x * x)) / sqrt PI
  end.

Definition second_derivative (g : function) (x : R) : R :=
  let z := function_value g x in let slope := derivative g x in
  match g with
  | Exp => z
  | Log => - (slope * slope)
  | Sin | Cos => - z
  | Tan => 2 * z * slope
  | Asin | Acos => x * slope * (slope * slope)
  | Atan => -2 * x / ((1 + x * x) * (1 + x * x))
  | Tanh => -2 * z * slope
  | Erf => -2 * x * slope
  end.

Definition smooth_at (g : function) (x : R) : Prop :=
  match g with Asin | Acos => -1 < x < 1 | _ => in_domain g x end.

Lemma tanh_by_exp x : tanh x = (exp (2 * x) - 1) / (exp (2 * x) - 1 + 2).
Proof.
  unfold tanh, sinh, cosh. replace (2 * x) with (x + x) by ring. rewrite exp_plus, exp_Ropp.
  generalize (exp_pos x). intros. field. nra.
Qed.

Lemma tanh_bounds x : -1 <= tanh x <= 1.
Proof.
  generalize (exp_pos (2 * x)). intros H.
  assert (tanh x * (exp (2 * x) + 1) = exp (2 * x) - 1) by (rewrite tanh_by_exp; field; lra). split; nra.
Qed.

Lemma function_derives g x : smooth_at g x -> derives (function_value g) x (derivative g x).
Proof.
  destruct g; cbn [smooth_at in_domain function_value derivative]; intros H.
  - apply derivable_pt_lim_exp.
  - derive; lra.
  - apply derivable_pt_lim_sin.
  - apply derivable_pt_lim_cos.
  - unfold tan. derive; [easy | now field].
  - eapply derive_pt_eq_1, (derive_pt_asin x H).
  - eapply derives_equal; [eapply derive_pt_eq_1, (derive_pt_acos x H) | unfold Rsqr; lra].
  - derive. field. nra.
  - eapply derives_alike; [intros t; symmetry; apply tanh_by_exp |]. rewrite tanh_by_exp.
    generalize (exp_pos (2 * x)). intros P. derive; [| field]; lra.
  - apply erf_derives.
Qed.

Lemma derivative_derives g x : smooth_at g x -> derives (derivative g) x (second_derivative g x).
Proof.
  intros H. assert (D := function_derives g x H). assert (P := sqrt_lt_R0 _ PI_RGT_0).
  assert (Q : -1 < x < 1 -> 0 < sqrt (1 - x * x)) by (intros; apply sqrt_lt_R0; nra).
  destruct g; cbv beta iota zeta delta [smooth_at in_domain function_value derivative second_derivative] in *;
    try specialize (Q H); derive; try field; nra.
Qed.

Lemma function_mean_value g a b : (forall t, amid a b t -> smooth_at g t) ->
  exists t, amid a b t /\ function_value g b - function_value g a = derivative g t * (b - a).
Proof. intros H. apply mean_value. auto using function_derives. Qed.

Lemma function_tangent g a b : (forall t, amid a b t -> smooth_at g t) -> exists t, amid a b t /\
  function_value g b - function_value g a - derivative g a * (b - a) = second_derivative g t * ((b - a) * (b - a)) / 2.
Proof. intros H. apply tangent. auto using function_derives, derivative_derives. Qed.

Lemma erf_slope_positive x : 0 < derivative Erf x.
Proof. apply Rdiv_lt_0_compat; [generalize (exp_pos (- (x * x))); lra | apply sqrt_lt_R0, PI_RGT_0]. Qed.

Lemma asin_increases a b : -1 <= a -> a <= b -> b <= 1 -> asin a <= asin b.
Proof. intros. apply sin_incr_0; try apply asin_bound. rewrite !sin_asin; lra. Qed.

Lemma function_increases g a b : match g with Sin | Cos | Acos => False | _ => True end ->
  a <= b -> (forall t, a <= t <= b -> in_domain g t) -> function_value g a <= function_value g b.
Proof.
  intros G L D.
  assert (M : (forall t, in_domain g t -> smooth_at g t /\ 0 <= derivative g t) ->
    function_value g a <= function_value g b).
  { intros H. assert (K : forall t, amid a b t -> in_domain g t) by (intros t A; apply D; destruct A; lra).
    destruct (function_mean_value g a b) as (t & [_ P]%K%H & E); [intros t A; now apply H, K | nra]. }
  destruct g; try contradiction; try (apply asin_increases; trivial; apply D; lra);
    apply M; intros t H; (split; [exact H |]); clear M D; cbn [in_domain derivative] in *.
  - apply Rlt_le, exp_pos.
  - apply Rlt_le, Rdiv_lt_0_compat; lra.
  - nra.
  - apply Rlt_le, Rdiv_lt_0_compat; nra.
  - generalize (tanh_bounds t). nra.
  - apply Rlt_le, erf_slope_positive.
Qed.
