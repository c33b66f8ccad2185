(** The rule [bernstein], of Rocca, Magron and Dang. The weighted factors are put on one grid, and their greatest
    coefficient is computed, so the list of coefficients in a certificate is not needed. *)
From Coq Require Import Lra.
From Bignums Require Import BigZ.
From Fpcert Require Import Goal PolynomialHorner Polynomial PolynomialShape BernsteinBasis.
Import Horner (real, real_add).
Local Open Scope R_scope.

(** How many of a polynomial's bits the conversion does without, so that its numbers stay within two words. *)
Definition spared_bits : bigZ := 80%bigZ.

Definition common_grid (parts : list Poly.t) : bigZ :=
  let grid_of p := Poly.finest (Poly.total p) (Poly.exponent p) in
  match List.map grid_of (filter (fun p => negb (Horner.is_zero (Poly.total p))) parts) with
  | [] => BigZ.zero
  | e :: others => BigZ.add (fold_left BigZ.max others e) spared_bits
  end.

Definition weighted (order : nat) (t : term Poly.t) : Poly.t :=
  Poly.mul order (polynomial_of_dyadic (weight t)) (form (factor t)).

Definition radii (start : bigZ) (parts : list Poly.t) : bigZ :=
  fold_right (fun p => BigZ.add (Poly.radius p)) start parts.

(** The degree is the stated one, or the least that will do where that is more. *)
Definition bernstein (order : nat) (stated : list nat) (g : goal Poly.t) : dyadic :=
  let degrees := fold_left (fun found p => Basis.max_degrees found (Basis.degrees (Poly.terms p)))
                           (plain g :: List.map (fun t => form (factor t)) (terms g)) stated in
  let parts := List.map (weighted order) (terms g) in
  let e := common_grid (plain g :: parts) in
  let signed := Poly.regrid e (plain g) in
  let parts := List.map (Poly.regrid e) parts in
  let greatest := Basis.greatest degrees (Poly.terms signed) (List.map Poly.terms parts) in
  add_up (rest g) (dyadic_above (BigZ.add greatest (radii (Poly.radius signed) parts)) e).

Section Sound.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.

  Lemma sums_on_grid order e start l s : sums (Poly.holds y) l s ->
    let parts := List.map (Poly.regrid e) (List.map (weighted order) l) in
    s <= (Basis.magnitudes (Horner.eval y 0) (List.map Poly.terms parts) + real (radii start parts) - real start)
         * Poly.grid e.
  Proof.
    unfold Basis.magnitudes, radii. induction 1 as [|t l x s Hw [_ Hx] _ IH]; cbn [List.map fold_right]; [lra|].
    apply (Poly.mul_correct y bounded order _ _ _ _ (polynomial_of_dyadic_sound y (weight t))) in Hx.
    fold (weighted order t) in Hx. destruct (Poly.regrid_correct y bounded e _ _ Hx) as (u & Hu & Hnear).
    rewrite Poly.regrid_exponent in Hu. pose proof (Rlt_le _ _ (Poly.grid_positive e)) as He.
    rewrite <- (Rabs_pos_eq _ Hw), <- Rabs_mult, Hu, Rabs_mult, (Rabs_pos_eq _ He), real_add.
    apply (Rle_trans _ _ _ (Rabs_triang_inv _ _)), (Rmult_le_compat_r _ _ _ He) in Hnear. cbv zeta in IH. lra.
  Qed.

  Theorem bernstein_sound order stated g x : dominates (Poly.holds y) g x -> x <= bernstein order stated g.
  Proof.
    intros (p & s & Hp & Hs & Hx). unfold bernstein.
    generalize (common_grid (plain g :: List.map (weighted order) (terms g))).
    intros e. apply (Rle_trans _ _ _ Hx). rewrite Rplus_assoc. apply add_up_le; [apply Rle_refl|].
    eapply Rle_trans; [|apply dyadic_above_sound]. rewrite real_add.
    apply (sums_on_grid order e (Poly.radius (Poly.regrid e (plain g)))) in Hs.
    destruct (Poly.regrid_correct y bounded e _ _ Hp) as (u & -> & Hu%Rabs_le_inv). rewrite Poly.regrid_exponent.
    eapply Rle_trans; [apply Rplus_le_compat_l, Hs|]. rewrite <- Rmult_plus_distr_r.
    apply Rmult_le_compat_r; [apply Rlt_le, Poly.grid_positive|].
    eapply Rle_trans; [|apply Rplus_le_compat_r, (Basis.greatest_correct y bounded)]. lra.
  Qed.
End Sound.
