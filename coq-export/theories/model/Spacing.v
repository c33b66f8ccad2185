(** Roundings that are off by at most so many spacings of floats. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Binade Program.
Open Scope R_scope.

(** Of any manner but [Misread]. *)
Definition spacings (how : manner) (m : mode) : dyadic :=
  match how with Library n => dabs (of_rational true (number_rational n)) | _ => loss m 0 end.

Definition is_misread (how : manner) : bool := match how with Misread _ => true | _ => false end.

(** Bounds |d| / |w| where w is not subnormal. *)
Definition unit_of (how : manner) (p : positive) (m : mode) : dyadic := dshift (spacings how m) (1 - Zpos p).

Lemma spacings_pos how m : 0 <= spacings how m.
Proof. destruct how; try apply loss_pos. cbn [spacings]. rewrite dabs_value. apply Rabs_pos. Qed.

Lemma shifted_spacings_pos how m e : 0 <= dshift (spacings how m) e.
Proof. rewrite dshift_value. apply Rmult_le_pos; [apply spacings_pos | apply bpow_ge_0]. Qed.

Section Format.
  Variables (how : manner) (p : positive) (q : Z) (m : mode) (w f : R).
  Hypotheses (not_misread : is_misread how = false) (f_rounds : rounds how (Format p q m) w f).
  Let spacing_at := ulp radix2 (FLT_exp q (Zpos p)).
  Local Instance precision_pos : Prec_gt_0 (Zpos p) := eq_refl.

  Lemma within_spacings b : spacing_at w <= b -> Rabs (f - w) <= spacings how m * b.
  Proof.
    intros H. assert (P : 0 <= spacing_at w) by apply ulp_ge_0.
    assert (C : Rabs (round_in (Format p q m) w - w) <= loss m 0 * b).
    { rewrite loss_value, Rmult_1_r. now apply lost_ulp. }
    destruct how as [| | n | u]; [now rewrite f_rounds | destruct f_rounds as [-> | ->]; trivial | | easy].
    - rewrite Rminus_diag_eq, Rabs_R0 by easy. exact (Rle_trans _ _ _ (Rabs_pos _) C).
    - apply (Rle_trans _ _ _ (proj2 f_rounds)). generalize (of_rational_sound true (number_rational n)).
      cbn [spacings ulp_in directed]. rewrite number_rational_value, dabs_value. fold spacing_at.
      generalize (of_rational true (number_rational n)). intros d. generalize (Rle_abs d) (Rabs_pos d). nra.
  Qed.

  Lemma within_unit : bpow radix2 (q + Zpos p - 1) <= Rabs w -> Rabs (f - w) <= unit_of how p m * Rabs w.
  Proof.
    intros H. unfold unit_of. rewrite dshift_value, Rmult_assoc. apply within_spacings. rewrite Rmult_comm.
    now apply ulp_FLT_le.
  Qed.

  Lemma within_least : Rabs w < bpow radix2 (q + Zpos p - 1) -> Rabs (f - w) <= dshift (spacings how m) q.
  Proof.
    intros H. rewrite dshift_value. apply within_spacings, Req_le, ulp_FLT_small; [easy |].
    apply (Rlt_le_trans _ _ _ H), bpow_le. lia.
  Qed.

  Lemma within_simple : Rabs (f - w) <= unit_of how p m * Rabs w + dshift (spacings how m) q.
  Proof.
    generalize (shifted_spacings_pos how m q) (Rmult_le_pos _ _ (shifted_spacings_pos how m (1 - Zpos p)) (Rabs_pos w)).
    fold (unit_of how p m).
    destruct (Rle_lt_dec (bpow radix2 (q + Zpos p - 1)) (Rabs w)) as [H%within_unit | H%within_least]; lra.
  Qed.

  Lemma within_binade W : w ∈ W -> Rabs (f - w) <= dshift (spacings how m) (spacing p q (lg (imag W))).
  Proof.
    intros H%imag_sound. rewrite dshift_value. apply within_spacings. unfold spacing_at, spacing.
    destruct (Req_dec w 0) as [-> | N]; [rewrite ulp_FLT_0 by easy | rewrite ulp_neq_0 by easy]; apply bpow_le; [lia |].
    assert (mag radix2 w <= lg (imag W) + 1)%Z; [| unfold cexp, FLT_exp; lia].
    apply mag_le_bpow; trivial. generalize (lg_upper (imag W)) (Rle_abs (imag W)). lra.
  Qed.
End Format.

(** The least spacing of floats in an interval is 2 to this power. *)
Definition least_spacing (p : positive) (q : Z) (i : interval) : Z :=
  if has_zero i then q else spacing p q (lg (imig i)).

Lemma least_spacing_sound p q i x : x ∈ i -> bpow radix2 (least_spacing p q i) <= ulp radix2 (FLT_exp q (Zpos p)) x.
Proof.
  intros H. unfold least_spacing. destruct has_zero eqn:Z.
  - rewrite <- (@ulp_FLT_0 radix2 q (Zpos p) eq_refl). apply ulp_ge_ulp_0; auto with typeclass_instances.
  - rewrite ulp_neq_0 by now apply (has_zero_sound i). apply bpow_le. generalize (imig_pos _ Z) (imig_sound _ _ H).
    intros P L. assert (lg (imig i) + 1 <= mag radix2 x)%Z; [| unfold spacing, cexp, FLT_exp; lia].
    apply mag_ge_bpow. rewrite Z.add_simpl_r. eapply Rle_trans; [apply lg_lower; lra | rewrite Rabs_pos_eq; lra].
Qed.
