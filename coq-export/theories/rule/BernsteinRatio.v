(** The greatest quotient of Bernstein coefficients, which bounds a magnitude over a positive polynomial. Both sides
    are averages of their coefficients with the same weights, so the binomials cancel. *)
From Coq Require Import Lra Lia.
From Bignums Require Import BigZ.
From Fpcert Require Import Outcome Interval PolynomialHorner Polynomial PolynomialConstant BernsteinBasis.
Import Horner (real, eval).
Local Open Scope R_scope.

Fixpoint over_entries (visit : Horner.t -> Horner.t -> Horner.t -> outcome dyadic) (k : nat)
    (plain part divisor : list Horner.t) : outcome dyadic :=
  do q <- visit (hd Horner.zero plain) (hd Horner.zero part) (hd Horner.zero divisor);
  match k with
  | O => Found q
  | S less => do r <- over_entries visit less (tl plain) (tl part) (tl divisor); Found (dmax q r)
  end.

(** Of plain + |part| to the divisor. A degree that is too small is raised. *)
Fixpoint greatest_ratio (degrees : list nat) (plain part divisor : Horner.t) : outcome dyadic :=
  match degrees with
  | [] =>
      let least := dneg (dyadic_above (BigZ.sub (Horner.swing divisor) (Horner.constant divisor)) BigZ.zero) in
      if nonpositive least then Fault
      else Found (dabs (div_up (dyadic_above (Basis.by_norms plain [part]) BigZ.zero) least))
  | stated :: later =>
      let k := Nat.max (Nat.max stated (Basis.degree plain)) (Nat.max (Basis.degree part) (Basis.degree divisor)) in
      let form := Basis.to_form k (Basis.pascal k) in
      over_entries (greatest_ratio later) k (form plain) (form part) (form divisor)
  end.

Definition bernstein_ratio (degrees : list nat) (p divisor : Poly.t) : outcome dyadic :=
  do q <- greatest_ratio degrees (Horner.Const (Poly.radius p)) (Poly.terms p)
    (Horner.sub (Poly.terms divisor) (Horner.Const (Poly.radius divisor)));
  Found (dshift q (BigZ.to_Z (Poly.exponent p) - BigZ.to_Z (Poly.exponent divisor))).

Definition in_ratio (plain part divisor : R) (q : dyadic) : Prop :=
  0 <= q /\ 0 <= divisor /\ plain + part <= q * divisor /\ plain - part <= q * divisor.

Lemma in_ratio_scaled s a b d q : 0 <= s -> in_ratio a b d q -> in_ratio (s * a) (s * b) (s * d) q.
Proof. unfold in_ratio. intros S (Q & D & A & B). repeat split; nra. Qed.

Lemma in_ratio_sum a b d q a' b' d' r :
  in_ratio a b d q -> in_ratio a' b' d' r -> in_ratio (a + a') (b + b') (d + d') (dmax q r).
Proof.
  unfold in_ratio. intros (Q & D & A & B) (Q' & D' & A' & B'). rewrite dmax_value.
  generalize (Rmult_le_compat_r _ _ _ D (Rmax_l q r)) (Rmult_le_compat_r _ _ _ D' (Rmax_r q r)) (Rmax_l q r). lra.
Qed.

Section Sound.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.

  Lemma over_entries_sound visit value t s : 0 <= t -> 0 <= s ->
    (forall a b d, ensures (visit a b d) (in_ratio (value a) (value b) (value d))) ->
    forall k a b d, let of_form := Basis.form_value Horner.zero value t s k in
    ensures (over_entries visit k a b d) (in_ratio (of_form a) (of_form b) (of_form d)).
  Proof.
    intros T S V. induction k as [| k IH]; intros a b d; cbn [over_entries Basis.form_value]; step V as q Q.
    - rewrite !Rplus_0_r. apply in_ratio_scaled; auto using pow_le.
    - step IH as r R. apply in_ratio_sum; apply in_ratio_scaled; auto using pow_le.
  Qed.

  Lemma greatest_ratio_sound degrees : forall i a b d,
    ensures (greatest_ratio degrees a b d) (in_ratio (eval y i a) (eval y i b) (eval y i d)).
  Proof.
    induction degrees as [| stated later IH]; intros i a b d; cbn [greatest_ratio].
    - set (least := dneg _). set (top := dyadic_above (Basis.by_norms _ _) _).
      assert (Above : forall c, real c <= dyadic_above c BigZ.zero).
      { intros c. rewrite <- (Rmult_1_r (real c)). apply (dyadic_above_sound c BigZ.zero). }
      assert (L : least <= eval y i d).
      { generalize (Above (BigZ.sub (Horner.swing d) (Horner.constant d)))
          (Rabs_le_inv _ _ (Horner.swing_correct y bounded d i)).
        unfold least. rewrite dneg_value, Horner.real_sub. lra. }
      assert (H : eval y i a + (Rabs (eval y i b) + 0) <= top)
        by apply (Rle_trans _ _ _ (Basis.by_norms_correct y bounded i a [b])), Above.
      clearbody least top. destruct (nonpositive_spec least); [easy |]. unfold ensures, in_ratio. rewrite dabs_value.
      generalize (Rle_trans _ _ _ (div_up_sound top least) (Rle_abs _)) (Rabs_pos (div_up top least)).
      generalize (Rabs (div_up top least)). intros q Q P. assert (top = top / least * least :> R) by (field; lra).
      assert (top <= q * eval y i d) by nra. generalize (Rabs_le_inv _ _ (Rle_refl (Rabs (eval y i b)))). lra.
    - set (k := Nat.max _ _). destruct (Basis.ends_not_negative y bounded i) as [T S].
      rewrite <- (Basis.to_form_correct y i k a), <- (Basis.to_form_correct y i k b), <- (Basis.to_form_correct y i k d)
        by (unfold k; lia).
      now apply over_entries_sound.
  Qed.

  Theorem bernstein_ratio_sound degrees p divisor x d : Poly.holds y p x -> Poly.holds y divisor d ->
    ensures (bernstein_ratio degrees p divisor) (fun q : dyadic => Rabs x <= q * Rabs d).
  Proof.
    intros (u & -> & U%Rabs_le_inv) (w & -> & W%Rabs_le_inv).
    step (greatest_ratio_sound degrees O) as q (Q & D & A & B).
    rewrite Horner.eval_sub in *. cbn [eval ensures] in *. rewrite dshift_value, !Rabs_mult. unfold Poly.grid, Z.sub.
    rewrite !(Rabs_pos_eq (bpow _ _)), bpow_plus, bpow_opp, (Rabs_pos_eq w) by (apply bpow_ge_0 || lra).
    assert (H : Rabs u <= q * w) by (apply Rabs_le; split; nra).
    eapply Rle_trans; [apply Rmult_le_compat_r, H; apply bpow_ge_0 |]. right. field. apply Rgt_not_eq, bpow_gt_0.
  Qed.
End Sound.
