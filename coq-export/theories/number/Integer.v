(** Rounding to whole numbers. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Digits.
Open Scope R_scope.

Global Instance to_integer_valid m : Valid_rnd (to_integer m).
Proof. destruct m; cbn [to_integer]; auto with typeclass_instances. Qed.

Definition whole (m : mode) (x : R) : R := IZR (to_integer m x).

Lemma whole_le m x y : x <= y -> whole m x <= whole m y.
Proof. intros H. now apply IZR_le, Zrnd_le; auto with typeclass_instances. Qed.

Lemma whole_in_format m p x : Rabs x < bpow radix2 (Zpos p) -> whole m x = round_in (Format p 0 m) x.
Proof.
  intros H. cbn [round_in]. destruct (Req_dec x 0) as [-> | N].
  - rewrite round_0 by auto with typeclass_instances. unfold whole. now rewrite (Zrnd_IZR _ 0).
  - unfold round, scaled_mantissa, cexp, FLT_exp, F2R, whole. apply mag_le_bpow in H; trivial.
    rewrite Z.max_r by lia. cbn. now rewrite !Rmult_1_r.
Qed.

Lemma whole_multiple m x g : (0 <= g)%Z -> multiple x g -> whole m x = x.
Proof.
  intros Hg H. apply (multiple_le _ _ _ Hg) in H as [n ->]. unfold whole, scaled. cbn [bpow].
  now rewrite Rmult_1_r, Zrnd_IZR by auto with typeclass_instances.
Qed.

Lemma dyadic_multiple (x : dyadic) : multiple x (lg x - 61).
Proof.
  exists (fst (parts x)). rewrite <- parts_value at 1.
  destruct x; cbn [parts fst snd lg]; rewrite ?Z.add_simpl_r; trivial. unfold scaled. ring.
Qed.

Definition whole_dyadic (m : mode) (x : dyadic) := if (61 <=? lg x)%Z then x else round_dyadic (Format 62 0 m) x.

Lemma whole_dyadic_value m x : whole_dyadic m x = whole m x :> R.
Proof.
  unfold whole_dyadic. destruct (Z.leb_spec 61 (lg x)).
  - symmetry. apply (whole_multiple _ _ (lg x - 61)); [lia | apply dyadic_multiple].
  - rewrite round_dyadic_value. symmetry. apply whole_in_format.
    eapply Rlt_le_trans; [apply lg_upper | apply bpow_le; lia].
Qed.

Definition whole_interval (m : mode) (i : interval) := Between (whole_dyadic m (lo i)) (whole_dyadic m (hi i)).

Lemma whole_interval_sound m i x : x ∈ i -> whole m x ∈ whole_interval m i.
Proof. intros []. split; cbn [whole_interval lo hi]; rewrite whole_dyadic_value; now apply whole_le. Qed.

Definition whole_offset (m : mode) (i : interval) : interval :=
  match m with
  | NearestEven | NearestAway => around (two_to (-1))
  | ToPositive => Between dzero done
  | ToNegative => Between (dneg done) dzero
  | ToZero => Between (if nonpositive (hi i) then dzero else dneg done) (if nonnegative (lo i) then dzero else done)
  end.

Lemma ceiling_near x : x <= IZR (Zceil x) < x + 1.
Proof. unfold Zceil. rewrite opp_IZR. generalize (Zfloor_lb (- x)) (Zfloor_ub (- x)). lra. Qed.

Lemma nearest_near choice x : - / 2 <= IZR (Znearest choice x) - x <= / 2.
Proof. generalize (Rabs_le_inv _ _ (Znearest_half choice x)). lra. Qed.

Lemma whole_offset_sound m i x : x ∈ i -> whole m x - x ∈ whole_offset m i.
Proof.
  intros H. generalize (ceiling_near x) (Zfloor_lb x) (Zfloor_ub x). intros Hc Hl Hu. unfold whole.
  destruct m; cbn [to_integer whole_offset].
  1, 2: apply around_sound, Rabs_le; rewrite two_to_value; apply nearest_near.
  1, 2: by_cases.
  destruct (Rle_dec x 0) as [N | N]; [destruct (Rle_dec 0 x) as [P | P] |].
  - replace x with 0 by lra. rewrite (Ztrunc_IZR 0). repeat compare_signs; by_cases.
  - rewrite Ztrunc_ceil by lra. repeat compare_signs; by_cases.
  - rewrite Ztrunc_floor by lra. repeat compare_signs; by_cases.
Qed.

(** The two results are whole numbers, at most 1 further apart than the operands. *)
Lemma whole_distance m x y e : Rabs (y - x) <= e -> Rabs (whole m y - whole m x) <= whole ToNegative e + 1.
Proof.
  intros H. assert (D : Rabs (whole m y - whole m x) <= e + 1).
  { generalize (ceiling_near x) (Zfloor_lb x) (Zfloor_ub x) (ceiling_near y) (Zfloor_lb y) (Zfloor_ub y). intros.
    apply Rabs_le_inv in H. apply Rabs_le. unfold whole. destruct m; cbn [to_integer]; try lra.
    1, 2: match goal with |- context [Znearest ?c] => generalize (nearest_near c x) (nearest_near c y); lra end.
    assert (T : forall t, 0 <= t -> 0 <= IZR (Zfloor t)) by (intros t P; apply IZR_le, Zfloor_lub, P).
    assert (C : forall t, t <= 0 -> IZR (Zceil t) <= 0) by (intros t P; apply IZR_le, Zceil_glb, P).
    generalize (T x) (T y) (C x) (C y). unfold Ztrunc. do 2 case Rlt_bool_spec; lra. }
  unfold whole in *. rewrite <- minus_IZR, <- abs_IZR in *. rewrite <- plus_IZR. apply IZR_le.
  apply Z.le_sub_le_add_r, Zfloor_lub. rewrite minus_IZR. lra.
Qed.

Definition digits_whole (d : digits) := Digits (either Z.max (grain d) (Some 0%Z)) (bits d).

Lemma digits_whole_sound m d x : has_digits d x -> has_digits (digits_whole d) (whole m x).
Proof.
  intros H. assert (K : has_digits d (whole m x)).
  { rewrite (whole_in_format m (Z.to_pos (mag radix2 x))); [now apply digits_round |].
    eapply Rlt_le_trans; [apply bpow_mag_gt | apply bpow_le]. destruct (mag_val _ _ _); cbn; lia. }
  split; [| apply K]. apply either_sound; [apply Z.max_dec | apply K |].
  exists (to_integer m x). symmetry. apply Rmult_1_r.
Qed.
