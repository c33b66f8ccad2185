(** The derivative of erf, and how near it comes to 1 and -1. *)
From Coq Require Import Reals Lra.
From Coquelicot Require Import Hierarchy Continuity Derive RInt RInt_analysis AutoDerive.
From Fpcert Require Import Operation Calculus.

Definition bell (t : R) : R := exp (- (t * t)).
Definition bell_area (x : R) : R := RInt bell 0 x.

Ltac smoothly := apply (ex_derive_continuous (V := R_NormedModule)); auto_derive.

Lemma bell_continuous t : continuous bell t.
Proof. unfold bell. now smoothly. Qed.

Lemma bell_integrable a b : ex_RInt bell a b.
Proof. apply (ex_RInt_continuous (V := R_CompleteNormedModule)). intros. apply bell_continuous. Qed.

Lemma bell_area_derives x : derives bell_area x (bell x).
Proof.
  apply is_derive_Reals, (is_derive_RInt bell bell_area 0), bell_continuous.
  apply filter_forall. intros b. apply (RInt_correct (V := R_CompleteNormedModule)), bell_integrable.
Qed.

Lemma bell_area_0 : bell_area 0 = 0.
Proof. apply (RInt_point (V := R_CompleteNormedModule)). Qed.

(** The square of the area and the integral of this from 0 to 1 add up to a constant. *)
Definition complement (x t : R) : R := exp (- (x * x * (1 + t * t))) / (1 + t * t).

Lemma complement_integrable x : ex_RInt (complement x) 0 1.
Proof. apply (ex_RInt_continuous (V := R_CompleteNormedModule)). intros t _. unfold complement. smoothly. nra. Qed.

Lemma complement_derives x t : is_derive (fun u => complement u t) x (-2 * bell x * (x * bell (x * t + 0))).
Proof.
  unfold complement, bell. auto_derive; trivial.
  replace (- (x * x * (1 + t * t))) with (- (x * x) + - ((x * t + 0) * (x * t + 0))) by ring.
  rewrite exp_plus. field. nra.
Qed.

Lemma complement_area_derives x : derives (fun u => RInt (complement u) 0 1) x (-2 * bell x * bell_area x).
Proof.
  assert (E := fun u t => is_derive_unique _ _ _ (complement_derives u t)).
  eapply derives_equal; [apply is_derive_Reals, is_derive_RInt_param |].
  - apply filter_forall. intros u t _. eexists. apply complement_derives.
  - intros t _. eapply continuity_2d_pt_ext; [intros u s; symmetry; apply E |].
    assert (B : forall f, continuity_2d_pt f x t -> continuity_2d_pt (fun u s => bell (f u s)) x t).
    { intros f. apply continuity_1d_2d_pt_comp, continuity_pt_filterlim, bell_continuous. }
    repeat first [apply continuity_2d_pt_const | apply continuity_2d_pt_id1 | apply continuity_2d_pt_id2 | apply B
      | apply continuity_2d_pt_plus | apply continuity_2d_pt_mult].
  - apply filter_forall, complement_integrable.
  - apply is_RInt_unique. eapply is_RInt_ext; [intros t _; symmetry; apply E |].
    apply (is_RInt_scal (V := R_NormedModule) _ 0 1 (-2 * bell x)), (is_RInt_comp_lin (V := R_NormedModule) bell).
    rewrite Rmult_0_r, Rmult_1_r, !Rplus_0_r. apply (RInt_correct (V := R_CompleteNormedModule)), bell_integrable.
Qed.

Lemma quarter_circle : is_RInt (complement 0) 0 1 (PI / 4).
Proof.
  replace (PI / 4) with (atan 1 - atan 0) by (rewrite atan_1, atan_0; ring).
  apply (is_RInt_derive (V := R_CompleteNormedModule) atan); intros t _; unfold complement; [| smoothly; nra].
  auto_derive; trivial. rewrite !Rmult_0_l, Ropp_0, exp_0. field. nra.
Qed.

Lemma bell_area_square x : (1 - bell x) * (PI / 4) <= bell_area x * bell_area x <= PI / 4.
Proof.
  set (area := fun u => RInt (complement u) 0 1).
  assert (E : bell_area x * bell_area x + area x = PI / 4).
  { destruct (mean_value (fun u => bell_area u * bell_area u + area u) (fun _ => 0) 0 x) as (t & _ & E).
    - intros t _. assert (A := bell_area_derives t). assert (C : derives area t _) by apply complement_area_derives.
      derive. ring.
    - rewrite bell_area_0, (is_RInt_unique _ _ _ _ quarter_circle : area 0 = _) in E. lra. }
  assert (P : forall t, 0 < / (1 + t * t)) by (intros; apply Rinv_0_lt_compat; nra).
  assert (0 <= area x).
  { apply RInt_ge_0; [lra | apply complement_integrable |]. intros t _.
    apply Rlt_le, Rmult_lt_0_compat; auto using exp_pos. }
  enough (area x <= bell x * (PI / 4)) by lra.
  apply (is_RInt_le (complement x) (fun t => bell x * complement 0 t) 0 1); [lra | | |].
  - apply (RInt_correct (V := R_CompleteNormedModule)), complement_integrable.
  - apply (is_RInt_scal (V := R_NormedModule)), quarter_circle.
  - intros t _. unfold complement, bell, Rdiv. rewrite <- (Rmult_assoc (exp _)), <- exp_plus.
    apply Rmult_le_compat_r; [apply Rlt_le, P | apply Raux.exp_le; nra].
Qed.

Lemma erf_derives x : derives erf x (2 * bell x / sqrt PI).
Proof.
  assert (D := bell_area_derives x). change erf with (fun u => 2 / sqrt PI * bell_area u). derive. unfold Rdiv. ring.
Qed.

Lemma erf_0 : erf 0 = 0.
Proof. change (2 / sqrt PI * bell_area 0 = 0). rewrite bell_area_0. ring. Qed.

Lemma erf_square x : 1 - bell x <= erf x * erf x <= 1.
Proof.
  generalize (bell_area_square x) PI_RGT_0 (sqrt_lt_R0 _ PI_RGT_0). intros H P Q.
  replace (bell_area x * bell_area x) with (erf x * erf x * (PI / 4)) in H; [split; nra |].
  change (erf x) with (2 / sqrt PI * bell_area x). rewrite <- (sqrt_sqrt PI) at 3 by lra. field. lra.
Qed.
