(** Bounds on the error of one rounding: relative to the value, or by the spacing of floats in its binade. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Digits.
Open Scope R_scope.

Definition nearest (m : mode) : bool := match m with NearestEven | NearestAway => true | _ => false end.

Section Format.
  Variables (p : positive) (q : Z) (m : mode).

  (** The most that rounding loses where floats are 2^s apart. *)
  Definition loss (s : Z) : dyadic := two_to (if nearest m then s - 1 else s).
  Definition unit_roundoff : dyadic := loss (1 - Zpos p).
  Definition is_normal (W : interval) : bool := dleb (two_to (q + Zpos p - 1)) (imig W).

  Definition spaced (d : digits) (s : Z) : dyadic := if coarse d s then dzero else loss s.
  (** For |w| <= 2^k. *)
  Definition up_to (d : digits) (k : Z) : dyadic := spaced d (spacing p q (k - 1)).

  Definition also (applies : bool) (b bound : dyadic) := if applies then dmin bound b else bound.

  (** [F] is [W] rounded. *)
  Definition binade (d : digits) (W F : interval) : dyadic :=
    let size := imag W in let k := lg size in
    let bound := dmin (up_to d (if dleb size (two_to k) then k else k + 1)) (imag (isub F W)) in
    let bound := also (narrow d p) (if is_normal W then dzero else spaced d q) bound in
    also (nearest m && (q <=? k)%Z) (dmax (up_to d k) (add_up size (dneg (two_to k)))) bound.

  Lemma also_sound (applies : bool) (b bound : dyadic) a :
    (applies = true -> a <= b) -> a <= bound -> a <= also applies b bound.
  Proof. destruct applies; cbn [also]; auto using dmin_le. Qed.

  Variable w : R.
  Let c := Format p q m.
  Let lost := Rabs (round_in c w - w).
  Let exponent := cexp radix2 (FLT_exp q (Zpos p)) w.

  Lemma loss_value s : loss s = (if nearest m then / 2 else 1) * bpow radix2 s :> R.
  Proof. unfold loss, Z.sub. rewrite two_to_value. destruct nearest; rewrite ?bpow_plus; cbn; lra. Qed.

  Lemma loss_pos s : 0 <= loss s.
  Proof. unfold loss. rewrite two_to_value. apply bpow_ge_0. Qed.

  Lemma lost_ulp b : ulp radix2 (FLT_exp q (Zpos p)) w <= b -> lost <= (if nearest m then / 2 else 1) * b.
  Proof.
    intros H. apply Rle_trans with ((if nearest m then / 2 else 1) * ulp radix2 (FLT_exp q (Zpos p)) w);
      [| destruct nearest; lra].
    unfold lost, c. destruct m; cbn [nearest round_in to_integer]; rewrite ?Rmult_1_l;
      (apply error_le_half_ulp || apply error_le_ulp); auto with typeclass_instances.
  Qed.

  Lemma lost_nothing b : in_format c w -> 0 <= b -> lost <= b.
  Proof. intros H. unfold lost. now rewrite round_in_fixed, Rminus_diag_eq, Rabs_R0. Qed.

  Lemma lost_normal : bpow radix2 (q + Zpos p - 1) <= Rabs w -> lost <= unit_roundoff * Rabs w.
  Proof.
    intros H. unfold unit_roundoff. rewrite loss_value, Rmult_assoc. apply lost_ulp. rewrite Rmult_comm.
    now apply ulp_FLT_le.
  Qed.

  Lemma lost_simple : lost <= unit_roundoff * Rabs w + loss q.
  Proof.
    generalize (loss_pos q) (Rmult_le_pos _ _ (loss_pos (1 - Zpos p)) (Rabs_pos w)). fold unit_roundoff.
    destruct (Rle_dec (bpow radix2 (q + Zpos p - 1)) (Rabs w)) as [H | H]; [apply lost_normal in H; lra |].
    enough (lost <= loss q) by lra. rewrite loss_value. apply lost_ulp. right. apply ulp_FLT_small; [exact _ |].
    apply Rlt_le_trans with (bpow radix2 (q + Zpos p - 1)); [lra | apply bpow_le; lia].
  Qed.

  Lemma is_normal_sound W : w ∈ W -> is_normal W = true -> bpow radix2 (q + Zpos p - 1) <= Rabs w.
  Proof. intros H%imig_sound. unfold is_normal. compare_dyadics; [| easy]. rewrite two_to_value in *. lra. Qed.

  Lemma lost_nearest g : nearest m = true -> in_format c g -> lost <= Rabs (g - w).
  Proof. unfold lost, c. destruct m; try easy; intros _; apply round_N_pt; auto with typeclass_instances. Qed.

  Variable d : digits.
  Hypothesis digits_hold : has_digits d w.

  Lemma spaced_pos s : 0 <= spaced d s.
  Proof. unfold spaced. destruct coarse; [apply Rle_refl | apply loss_pos]. Qed.

  Lemma spaced_sound k s : Rabs w < bpow radix2 k -> (FLT_exp q (Zpos p) k <= s)%Z -> lost <= spaced d s.
  Proof.
    intros Hk Hs. destruct (Req_dec w 0) as [Z | Z].
    { apply lost_nothing; [rewrite Z; apply generic_format_0 | apply spaced_pos]. }
    assert (E : (exponent <= s)%Z).
    { apply (mag_le_bpow _ _ _ Z) in Hk. unfold exponent, cexp, FLT_exp in *. lia. }
    unfold spaced. destruct coarse eqn:G.
    - apply lost_nothing; [| apply Rle_refl]. apply (multiple_format _ _ s); eauto using coarse_sound.
    - rewrite loss_value. apply lost_ulp. rewrite ulp_neq_0 by easy. now apply bpow_le.
  Qed.

  Lemma up_to_sound k : Rabs w <= bpow radix2 k -> lost <= up_to d k.
  Proof.
    intros [H | H]; [apply (spaced_sound k); [easy | unfold FLT_exp, spacing; lia] |].
    destruct (Z.le_gt_cases q k).
    - apply lost_nothing; [| apply spaced_pos]. apply generic_format_abs_inv. rewrite H.
      now apply generic_format_FLT_bpow.
    - apply (spaced_sound (k + 1)); [rewrite H; apply bpow_lt | unfold FLT_exp, spacing]; lia.
  Qed.

  (** Only underflow can lose anything. *)
  Lemma narrow_loss W : w ∈ W -> narrow d p = true -> lost <= real_of (if is_normal W then dzero else spaced d q).
  Proof.
    intros Hw Hn. apply (narrow_sound _ _ _ digits_hold) in Hn.
    destruct (Rle_dec (bpow radix2 (q + Zpos p - 1)) (Rabs w)) as [H | H].
    - apply lost_nothing; [now apply generic_format_FLT_FLX |]. destruct is_normal; [apply Rle_refl | apply spaced_pos].
    - destruct is_normal eqn:N; [now apply is_normal_sound in N |].
      apply (spaced_sound (q + Zpos p - 1)); [lra | unfold FLT_exp; lia].
  Qed.

  (** The nearest float is no further than 2^k. *)
  Lemma power_loss k (size : dyadic) : nearest m = true -> (q <= k)%Z -> Rabs w <= size ->
    lost <= dmax (up_to d k) (add_up size (dneg (two_to k))).
  Proof.
    intros Hn Hk Hs. rewrite dmax_value. apply Rmax_Rle.
    destruct (Rle_dec (Rabs w) (bpow radix2 k)) as [H | H]; [left; now apply up_to_sound | right].
    assert (G : in_format c (bpow radix2 k)) by now apply generic_format_FLT_bpow.
    generalize (lost_nearest _ Hn G) (lost_nearest _ Hn (generic_format_opp _ _ _ G)) (bpow_gt_0 radix2 k).
    generalize (add_up_sound size (dneg (two_to k))). revert Hs H. generalize lost. clear. intros. by_cases.
  Qed.

  Lemma binade_sound W F : w ∈ W -> round_in c w ∈ F -> lost <= binade d W F.
  Proof.
    intros Hw Hf. assert (Hs := imag_sound _ _ Hw). apply also_sound; [| apply also_sound; [| apply dmin_le]].
    - intros [Hn Hk%Z.leb_le]%andb_prop. now apply power_loss.
    - now apply narrow_loss.
    - apply up_to_sound. compare_dyadics; [rewrite two_to_value in *; lra |].
      generalize (lg_upper (imag W)) (Rle_abs (imag W)). lra.
    - now apply imag_sound, isub_sound.
  Qed.
End Format.
