(** Exact rationals, and the dyadics on either side of them. *)
From Coq Require Import QArith Qreals Lia Lra.
From Bignums Require Import BigN BigZ.
From Bignums Require Export BigQ.
From Fpcert Require Export Interval.
Open Scope bool_scope.
Open Scope R_scope.

Definition rational (q : bigQ) : R := Q2R (BigQ.to_Q q).

Lemma rational_add p q : rational (BigQ.add p q) = rational p + rational q.
Proof. unfold rational. rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add. Qed.

Lemma rational_mul p q : rational (BigQ.mul p q) = rational p * rational q.
Proof. unfold rational. rewrite <- Q2R_mult. apply Qeq_eqR, BigQ.spec_mul. Qed.

Lemma rational_opp q : rational (BigQ.opp q) = - rational q.
Proof. unfold rational. rewrite <- Q2R_opp. apply Qeq_eqR, BigQ.spec_opp. Qed.

Lemma rational_sub p q : rational (BigQ.sub p q) = rational p - rational q.
Proof. unfold BigQ.sub. now rewrite rational_add, rational_opp. Qed.

Lemma rational_red q : rational (BigQ.red q) = rational q.
Proof. apply Qeq_eqR, BigQ.spec_red. Qed.

Lemma rational_inv q : rational (BigQ.inv q) = / rational q.
Proof.
  unfold rational. rewrite (Qeq_eqR _ _ (BigQ.spec_inv q)). destruct (Qeq_dec (BigQ.to_Q q) 0) as [H | H].
  - rewrite H. change (/ 0)%Q with 0%Q. now rewrite RMicromega.Q2R_0, Rinv_0.
  - now apply Q2R_inv.
Qed.

Lemma rational_div p q : rational (BigQ.div p q) = rational p / rational q.
Proof. unfold BigQ.div. now rewrite rational_mul, rational_inv. Qed.

Lemma rational_whole n : rational (BigQ.Qz n) = IZR (BigZ.to_Z n).
Proof. unfold rational, Q2R. cbn [BigQ.to_Q inject_Z Qnum Qden]. field. Qed.

Lemma rational_zero : rational BigQ.zero = 0.
Proof. apply rational_whole. Qed.

Lemma rational_of_Q q : rational (BigQ.of_Q q) = Q2R q.
Proof. apply Qeq_eqR, BigQ.spec_of_Q. Qed.

Lemma rational_compare p q : BigQ.compare p q = Rcompare (rational p) (rational q).
Proof.
  rewrite BigQ.spec_compare. symmetry. destruct (Qcompare_spec (BigQ.to_Q p) (BigQ.to_Q q)).
  - now apply Rcompare_Eq, Qeq_eqR.
  - now apply Rcompare_Lt, Qlt_Rlt.
  - now apply Rcompare_Gt, Qlt_Rlt.
Qed.

Definition rational_leb (p q : bigQ) : bool := match BigQ.compare p q with Gt => false | _ => true end.

Lemma rational_leb_spec p q : Bool.reflect (rational p <= rational q) (rational_leb p q).
Proof.
  apply Bool.iff_reflect. unfold rational_leb. rewrite rational_compare.
  destruct (Rcompare_spec (rational p) (rational q)); split; try easy; lra.
Qed.

Definition power_of_two (e : Z) : bigQ :=
  let size := BigQ.Qz (BigZ.shiftl BigZ.one (BigZ.of_Z (Z.abs e))) in if (0 <=? e)%Z then size else BigQ.inv size.

Lemma power_of_two_value e : rational (power_of_two e) = bpow radix2 e.
Proof.
  unfold power_of_two. destruct (Z.leb_spec 0 e);
    rewrite ?rational_inv, rational_whole, BigZ.spec_shiftl, BigZ.spec_of_Z, BigZ.spec_1, Z.shiftl_1_l,
      (IZR_Zpower radix2), <- ?bpow_opp by lia; f_equal; lia.
Qed.

Definition scaled_rational (m e : Z) : bigQ := BigQ.mul (BigQ.Qz (BigZ.of_Z m)) (power_of_two e).

Lemma scaled_rational_value m e : rational (scaled_rational m e) = scaled m e.
Proof. unfold scaled_rational. now rewrite rational_mul, rational_whole, BigZ.spec_of_Z, power_of_two_value. Qed.

Definition rational_of (x : dyadic) : bigQ := let (m, e) := parts x in scaled_rational m e.

Lemma rational_of_value x : rational (rational_of x) = x.
Proof. rewrite <- parts_value. unfold rational_of. destruct parts. apply scaled_rational_value. Qed.

Definition number_rational (n : number) : bigQ :=
  match n with
  | Whole n => BigQ.Qz (BigZ.of_Z n)
  | Ratio n d => BigQ.of_Q (n # d)
  | Decimal q => BigQ.of_Q q
  | Scaled m e => scaled_rational m e
  end.

Lemma number_rational_value n : rational (number_rational n) = number_value n.
Proof.
  destruct n; cbn [number_rational].
  - now rewrite rational_whole, BigZ.spec_of_Z.
  - apply rational_of_Q.
  - apply rational_of_Q.
  - apply scaled_rational_value.
Qed.

Definition rational_floor (q : bigQ) : Z :=
  match q with BigQ.Qz n => BigZ.to_Z n | BigQ.Qq n d => BigZ.to_Z (BigZ.div n (BigZ.Pos d)) end.

Lemma rational_floor_value q : rational_floor q = Zfloor (rational q).
Proof.
  destruct q as [n | n d]; cbn [rational_floor].
  - now rewrite rational_whole, Zfloor_IZR.
  - rewrite BigZ.spec_div. unfold rational, BigQ.to_Q. rewrite BigN.spec_eqb, BigN.spec_0. cbn [BigZ.to_Z].
    generalize (BigN.spec_pos d). destruct (BigN.to_Z d) as [| p | p]; intros H; [| | easy].
    + rewrite Zdiv.Zdiv_0_r. cbn [Z.eqb]. now rewrite RMicromega.Q2R_0, Zfloor_IZR.
    + symmetry. now apply Zfloor_div.
Qed.

Definition log_size (n : bigZ) : Z := BigZ.to_Z (BigZ.log2 (BigZ.abs n)).

(** The floor of the logarithm of the magnitude, or one more. *)
Definition rough_lg (q : bigQ) : Z :=
  match q with BigQ.Qz n => log_size n | BigQ.Qq n d => log_size n - log_size (BigZ.Pos d) end.

Definition rational_below (q : bigQ) : dyadic :=
  let e := (rough_lg q - 62)%Z in of_scaled false (rational_floor (BigQ.mul q (power_of_two (- e)))) e.

Lemma rational_below_sound q : rational_below q <= rational q.
Proof.
  unfold rational_below. set (e := (rough_lg q - 62)%Z). eapply Rle_trans; [apply (of_scaled_sound false) |].
  rewrite rational_floor_value, rational_mul, power_of_two_value, bpow_opp. generalize (bpow_gt_0 radix2 e). intros H.
  eapply Rle_trans; [apply Rmult_le_compat_r; [lra | apply Zfloor_lb] |]. right. field. lra.
Qed.

Definition of_rational (up : bool) (q : bigQ) : dyadic :=
  if up then dneg (rational_below (BigQ.opp q)) else rational_below q.

Lemma of_rational_sound up q : directed up (rational q) (of_rational up q).
Proof.
  destruct up; [| apply rational_below_sound]. apply directed_dneg. rewrite <- rational_opp. apply rational_below_sound.
Qed.

Definition enclose_rational (q : bigQ) : interval := Between (of_rational false q) (of_rational true q).

Lemma enclose_rational_sound q : rational q ∈ enclose_rational q.
Proof. split; [apply (of_rational_sound false) | apply (of_rational_sound true)]. Qed.
