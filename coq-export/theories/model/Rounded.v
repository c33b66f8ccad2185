(** A node's error in proportion to its value, once it is rounded. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export RoundOff Proportion.
Open Scope R_scope.

Section Rounded.
  Variables (states : table state) (a : action) (how : manner) (k : carry) (D : dyadic).

  Definition is_nearest_float := match how with Correct | Fused => true | _ => false end.

  (** The nearest float is no further than the operand, if that is a float: |d| <= |w - f_x| = |1 - 1 / slope| |w|. *)
  Definition by_operand p q m : option dyadic :=
    match a with
    | Operate (Function g) x _ =>
        match entry x states with
        | Some X =>
            if is_nearest_float && nearest m && fits (known_digits (after X)) p q
            then option_map (fun s => imag (isub (point done) (idiv (point done) s))) (slopes_from_zero g (span X))
            else None
        | None => None
        end
    | _ => None
    end.

  (** A ratio and an offset for d, in proportion to w. Only a subnormal w needs an offset. *)
  Definition rounding_proportion (c : context) : proportion :=
    match c with
    | Exact => plain_proportion D
    | Format p q m =>
        let u := unit_of how p m in
        if nonpositive D || is_misread how then plain_proportion D
        else if is_normal p q (exact k) then Proportion (dmin u (div_up D (imig (exact k)))) dzero
        else if is_nearest_float && coarse (exact_digits states a k) q then Proportion u dzero
        else let otherwise := Proportion u (dmin D (dshift (spacings how m) q)) in
          match by_operand p q m with Some r => if dltb r u then Proportion r dzero
          else otherwise | None => otherwise end
    end.

  Variables (v f : positive -> R) (id : positive) (w : R).
  Hypotheses (states_hold : each_entry (state_holds v f) states) (k_holds : carry_holds v f id k w).
  Hypotheses (w_acts : acts a f w) (w_allowed : allowed a f) (D_holds : Rabs (f id - w) <= D).

  Lemma no_further c : is_nearest_float = true -> rounds how c w (f id) -> Rabs (f id - w) <= Rabs (round_in c w - w).
  Proof.
    unfold is_nearest_float.
    destruct how; try discriminate; intros _; [intros -> | intros [-> | ->]]; try apply Rle_refl.
    rewrite Rminus_diag_eq, Rabs_R0 by easy. apply Rabs_pos.
  Qed.

  Lemma by_operand_sound p q m : rounds how (Format p q m) w (f id) -> whenever (by_operand p q m) (close w (f id)).
  Proof.
    intros H. unfold by_operand. destruct a as [[] x y | | |]; try exact I. destruct entry as [X |] eqn:HX; [| exact I].
    apply states_hold in HX. destruct andb eqn:E; [| exact I]. apply andb_prop in E as [[C N]%andb_prop F].
    apply (fits_sound _ _ _ m _ (known_digits_hold _ _ _ _ HX)) in F. destruct (span_sound _ _ _ _ HX) as [_ Sf].
    generalize (slopes_from_zero_sound g _ _ _ Sf Sf). destruct slopes_from_zero as [slopes |]; [| easy].
    intros (Z & (s & Hs & E) & _). cbn in w_acts. rewrite <- w_acts in E.
    assert (B := imag_sound _ _ (isub_sound _ _ _ _ one_inside (idiv_sound _ _ _ _ Z one_inside Hs))).
    apply bound_close; [exact (Rle_trans _ _ _ (Rabs_pos _) B) |].
    apply (Rle_trans _ _ _ (no_further _ C H)), (Rle_trans _ _ _ (lost_nearest _ _ _ _ _ N F)).
    rewrite Rabs_minus_sym.
    replace (w - f x) with ((1 - 1 / s) * w) by (rewrite E; field; now apply (has_zero_sound slopes)).
    rewrite Rabs_mult. apply Rmult_le_compat_r, B. apply Rabs_pos.
  Qed.

  Lemma only_ratio r : close w (f id) r -> in_proportion (Proportion r dzero) w (f id - w).
  Proof. intros H. apply (parts_proportion _ _ _ _ _ H), none_left. ring. Qed.

  Lemma rounding_proportion_sound c : rounds how c w (f id) -> in_proportion (rounding_proportion c) w (f id - w).
  Proof.
    intros H. assert (P := plain_proportion_sound _ w _ D_holds). destruct c as [| p q m]; trivial.
    cbn [rounding_proportion]. destruct orb eqn:M; trivial. apply Bool.orb_false_elim in M as [_ M].
    assert (U : 0 <= unit_of how p m) by apply shifted_spacings_pos. assert (HW := exact_holds _ _ _ _ _ k_holds).
    assert (N := within_unit _ _ _ _ _ _ M H). assert (L := within_least _ _ _ _ _ _ M H).
    assert (Z := Rmult_le_pos _ _ U (Rabs_pos w)). destruct is_normal eqn:E; [| destruct andb eqn:G].
    - apply only_ratio. unfold dmin. destruct dleb; [eauto using bound_close, is_normal_sound |].
      assert (0 < imig (exact k)).
      { revert E. unfold is_normal. compare_dyadics; [| easy]. rewrite two_to_value in *.
        generalize (bpow_gt_0 radix2 (q + Zpos p - 1)). lra. }
      assert (S := imig_sound _ _ HW). exists ((f id - w) / w). split; [now apply div_up_abs |].
      field. intros ->. rewrite Rabs_R0 in S. lra.
    - apply only_ratio, bound_close; trivial. destruct (Rle_lt_dec (bpow radix2 (q + Zpos p - 1)) (Rabs w)); auto.
      apply andb_prop in G as [C G]. apply (Rle_trans _ _ _ (no_further _ C H)).
      eapply Rle_trans; [apply
        (spaced_sound p q m w _ (exact_digits_sound _ _ _ _ _ _ _ states_hold k_holds w_acts w_allowed) _ q r) |].
      + unfold FLT_exp. lia.
      + unfold spaced. now rewrite G.
    - assert (O : in_proportion (Proportion (unit_of how p m) (dmin D (dshift (spacings how m) q))) w (f id - w)).
      { unfold in_proportion. cbn [ratio offset].
        assert (0 <= dmin D (dshift (spacings how m) q)) by (apply dmin_le; [apply P | apply shifted_spacings_pos]).
        destruct (Rle_lt_dec (bpow radix2 (q + Zpos p - 1)) (Rabs w)) as [K%N | K%L%(dmin_le _ _ _ D_holds)]; lra. }
      generalize (by_operand_sound _ _ _ H). destruct by_operand; trivial. destruct dltb; auto using only_ratio.
  Qed.
End Rounded.

(** |e| <= |w - v| + |d|, and |w| <= |v| + |w - v|. *)
Definition then_rounded (p r : proportion) : proportion :=
  Proportion (add_up (ratio p) (mul_up (ratio r) (add_up done (ratio p))))
    (add_up (mul_up (offset p) (add_up done (ratio r))) (offset r)).

Lemma then_rounded_sound p r x w y :
  in_proportion p x (w - x) -> in_proportion r w (y - w) -> in_proportion (then_rounded p r) x (y - x).
Proof.
  intros (s & (a & Ha & Es) & Hs)%proportion_parts (t & (b & Hb & Et) & Ht)%proportion_parts.
  assert (O : Rabs 1 <= done) by (rewrite Rabs_R1, done_value; apply Rle_refl).
  apply (parts_proportion _ _ _ _ (s * (1 + b))).
  - exists (a + b * (1 + a)). split; [auto using add_up_abs, mul_up_abs | rewrite Es; ring].
  - replace (y - _) with ((w - s) * (1 + b) + (y - t)) by (rewrite Et; ring). auto using add_up_abs, mul_up_abs.
Qed.
