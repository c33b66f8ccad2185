(** A node's own rounding error, in either model. *)
From Coq Require Import Lra.
From Fpcert Require Export Certificate State Binade.

Definition absolute_rounding (F : interval) (D : dyadic) (d : digits) := Rounding F D dzero D d.

Lemma absolute_rounding_sound v f id F (D : dyadic) d w :
  f id ∈ F -> Rabs (f id - w) <= D -> has_digits d (f id) -> rounding_holds v f id (absolute_rounding F D d) w.
Proof.
  split; trivial. cbn [absolute_rounding relative unscaled]. rewrite dzero_value. generalize (Rabs_pos (f id - w)). lra.
Qed.

(** A constant's error is known. The simple model forgets it, as far as a relative error can cover it. *)
Definition round_constant (how : model) (c : context) (k : folded) : rounding :=
  let E := imag (error_range k) in
  match how, c with
  | Simple, Format p _ m =>
      let u := unit_roundoff p m in
      Rounding (rounded_range k) E u (dmax (add_up E (dneg (mul_down u (imig (real_range k))))) dzero)
        (constant_digits k)
  | _, _ => absolute_rounding (rounded_range k) E (constant_digits k)
  end.

Lemma round_constant_sound v f id how c k :
  constant_holds v f id k -> rounding_holds v f id (round_constant how c k) (v id).
Proof.
  intros [_ _ Hv%imig_sound Hf He%imag_sound Hd]. destruct how, c as [| p q m]; try now apply absolute_rounding_sound.
  split; trivial. cbn [round_constant relative unscaled]. set (u := unit_roundoff p m).
  assert (0 <= u) by apply loss_pos. split; trivial. rewrite dmax_value. split; [apply Rmax_r |]. set (D := add_up _ _).
  generalize (add_up_sound _ _ : _ <= D) (mul_down_sound u (imig (real_range k))) (Rmax_l D dzero).
  rewrite dneg_value. nra.
Qed.

Section Operation.
  Variables (how : model) (o : operation) (x y : positive) (X Y : state) (k : carry).
  Let dx := known_digits (after X).
  Let dy := known_digits (after Y).

  (** Of the exact result. *)
  Definition exact_digits : digits :=
    match o with
    | Cast | Neg | Abs => dx
    | Sqrt => unknown
    | Add | Sub => digits_sum (x =? y)%positive dx dy
    | Mul => digits_product dx dy
    | Div => digits_quotient dx dy (rounded (after Y))
    | Min | Max =>
        match slope_of k with
        | Same z => if (z =? x)%positive then dx else if (z =? y)%positive then dy else unknown
        | _ => digits_choice dx dy
        end
    end.

  Definition is_sum := match o with Add | Sub => true | _ => false end.
  Definition is_neg := match o with Neg => true | _ => false end.

  (** The nearest float to a sum is no further than an operand that is a float. *)
  Definition round_binade p q m (d : digits) (F : interval) : dyadic :=
    let applies e := nearest m && is_sum && fits e p q in
    also (applies dy) (imag (rounded (after X)))
      (also (applies dx) (imag (rounded (after Y))) (binade p q m d (exact k) F)).

  Definition round_operation (c : context) : rounding :=
    let d := exact_digits in
    let F := round_interval c (exact k) in
    match c, how with
    | Exact, _ => absolute_rounding F dzero d
    | Format p q m, Binade => absolute_rounding F (round_binade p q m d F) d
    | Format p q m, Simple =>
        if is_neg && fits d p q then absolute_rounding F dzero d
        else let u := unit_roundoff p m in
          Rounding F (add_up (mul_up u (imag (exact k))) (loss m q)) u (add_up (mul_up u (carried k)) (loss m q)) d
    end.

  Variables (v f : positive -> R) (id : positive).
  Let w := operate o (f x) (f y).
  Hypotheses (X_holds : state_holds v f x X) (Y_holds : state_holds v f y Y) (k_holds : carry_holds v f id k w).
  Hypothesis is_defined : defined o (f x) (f y).

  Lemma exact_digits_sound : has_digits exact_digits w.
  Proof.
    assert (Hx : has_digits dx (f x)) by apply X_holds. assert (Hy : has_digits dy (f y)) by apply Y_holds.
    assert (C : w = f x \/ w = f y -> has_digits
      match slope_of k with
      | Same z => if (z =? x)%positive then dx else if (z =? y)%positive then dy else unknown
      | _ => digits_choice dx dy
      end w).
    { generalize (exact_follows _ _ _ _ _ k_holds).
      destruct (slope_of k) as [| z | | | | | |]; eauto using digits_choice_sound.
      intros -> _. destruct (Pos.eqb_spec z x) as [-> |]; [| destruct (Pos.eqb_spec z y) as [-> |]]; easy. }
    revert C is_defined. unfold exact_digits, w. case o; cbn [operate defined]; intros C D.
    - exact Hx.
    - now apply digits_opp.
    - unfold Rabs. destruct Rcase_abs; auto using digits_opp.
    - easy.
    - apply digits_sum_sound; trivial. intros <-%Pos.eqb_eq. now left.
    - apply digits_sum_sound; auto using digits_opp. intros <-%Pos.eqb_eq. now right.
    - now apply digits_product_sound.
    - apply digits_quotient_sound; trivial. apply Y_holds.
    - apply C, Rmin_case; auto.
    - apply C, Rmax_case; auto.
  Qed.

  Lemma round_binade_sound p q m F :
    round_in (Format p q m) w ∈ F -> Rabs (round_in (Format p q m) w - w) <= round_binade p q m exact_digits F.
  Proof.
    intros HF. assert (Hx := imag_sound _ _ (rounded_holds _ _ _ _ _ (after_holds _ _ _ _ X_holds))).
    assert (Hy := imag_sound _ _ (rounded_holds _ _ _ _ _ (after_holds _ _ _ _ Y_holds))).
    apply also_sound; [| apply also_sound; [| apply binade_sound; [apply exact_digits_sound | apply k_holds | easy]]];
      intros [[Hn Hs]%andb_prop Hf]%andb_prop.
    - apply (fits_sound _ _ _ m (f y)) in Hf; [| apply Y_holds]. eapply Rle_trans; [| exact Hx].
      revert Hs. unfold is_sum, w. case o; try easy; intros _; cbn [operate].
      + eapply Rle_trans; [apply (lost_nearest _ _ _ _ _ Hn Hf) | clear; by_cases].
      + eapply Rle_trans; [apply (lost_nearest _ _ _ _ _ Hn (generic_format_opp _ _ _ Hf)) | clear; by_cases].
    - apply (fits_sound _ _ _ m (f x)) in Hf; [| apply X_holds]. eapply Rle_trans; [| exact Hy].
      eapply Rle_trans; [apply (lost_nearest _ _ _ _ _ Hn Hf) |].
      revert Hs. unfold is_sum, w. case o; try easy; cbn [operate]; clear; intros _; by_cases.
  Qed.

  Lemma round_operation_sound c : f id = round_in c w -> rounding_holds v f id (round_operation c) w.
  Proof.
    intros E. assert (HF := round_interval_sound c _ _ (exact_holds _ _ _ _ _ k_holds)).
    assert (Hd := digits_round c _ _ exact_digits_sound). rewrite <- E in HF, Hd.
    assert (Z : in_format c w -> Rabs (f id - w) <= dzero).
    { intros H. rewrite E, round_in_fixed, Rminus_diag_eq, Rabs_R0 by easy. apply Rle_refl. }
    destruct c as [| p q m]; [now apply absolute_rounding_sound, Hd; [| apply Z] |]. unfold round_operation.
    case how; [| destruct (is_neg && _) eqn:N].
    - apply absolute_rounding_sound; trivial. rewrite E in *. now apply round_binade_sound.
    - apply absolute_rounding_sound; trivial. apply andb_prop in N.
      apply Z, (fits_sound _ _ _ _ _ exact_digits_sound), N.
    - assert (L := lost_simple p q m w). cbv zeta in L. rewrite <- E in L. set (u := unit_roundoff p m) in *.
      assert (U : 0 <= u) by apply loss_pos. split; trivial; cbn [own relative unscaled].
      + eapply Rle_trans; [exact L |]. apply add_up_le, Rle_refl. apply mul_up_le; [lra |].
        split; [apply Rabs_pos | apply imag_sound, k_holds].
      + generalize (add_up_sound (mul_up u (carried k)) (loss m q)) (mul_up_sound u (carried k)).
        generalize (carried_holds _ _ _ _ _ k_holds) (Rabs_triang_inv w (v id)) (Rabs_pos (w - v id)) (loss_pos m q).
        repeat split; nra.
  Qed.
End Operation.
