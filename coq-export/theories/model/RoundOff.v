(** A node's own rounding error, in either model. *)
From Coq Require Import Lra.
From Fpcert Require Export Certificate State Spacing.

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
  constant_holds k (v id) (f id) -> rounding_holds v f id (round_constant how c k) (v id).
Proof.
  intros [_ _ _ Hv%imig_sound Hf He%imag_sound Hd].
  destruct how, c as [| p q m]; try now apply absolute_rounding_sound.
  split; trivial. cbn [round_constant relative unscaled]. set (u := unit_roundoff p m).
  assert (0 <= u) by apply loss_pos. split; trivial. rewrite dmax_value. split; [apply Rmax_r |]. set (D := add_up _ _).
  generalize (add_up_sound _ _ : _ <= D) (mul_down_sound u (imig (real_range k))) (Rmax_l D dzero).
  rewrite dneg_value. nra.
Qed.

Section Action.
  Variables (states : table state) (a : action) (k : carry).

  Definition digits_at (x : positive) : digits :=
    match entry x states with Some X => known_digits (after X) | None => unknown end.

  (** Of the exact result. *)
  Definition exact_digits : digits :=
    match slope_of k, a with
    | Same x, _ | Negated x, _ => digits_at x
    | _, Operate Abs x _ => digits_at x
    | _, Operate (Integer _) x _ => digits_whole (digits_at x)
    | _, Operate (Add | Sub) x y => digits_sum (x =? y)%positive (digits_at x) (digits_at y)
    | _, Operate Mul x y => digits_product (digits_at x) (digits_at y)
    | _, Operate Div x y =>
        match entry y states with Some Y => digits_quotient (digits_at x) (digits_at y) (F_of Y) | None => unknown end
    | _, Operate (Min | Max) x y | _, Choose _ x y => digits_choice (digits_at x) (digits_at y)
    | _, _ => unknown
    end.

  (** The nearest float to a sum is no further than an operand that is a float. *)
  Definition round_binade p q m (d : digits) (F : interval) : dyadic :=
    let bound := binade p q m d (exact k) F in
    match a with
    | Operate (Add | Sub) x y =>
        match entry x states, entry y states with
        | Some X, Some Y =>
            let applies z := nearest m && fits (digits_at z) p q in
            also (applies y) (imag (F_of X)) (also (applies x) (imag (F_of Y)) bound)
        | _, _ => bound
        end
    | _ => bound
    end.

  Definition round_simple (how : manner) p q m (F : interval) (d : digits) : rounding :=
    let u := unit_of how p m in let least := dshift (spacings how m) q in
    Rounding F (add_up (mul_up u (imag (exact k))) least) u (add_up (mul_up u (carried k)) least) d.

  (** A reading, or a library's result, is any value of the format that is near enough. *)
  Definition near_enough (c : context) (D : dyadic) := floats_in c (iadd (exact k) (around D)).

  Definition is_neg := match a with Operate Neg _ _ => true | _ => false end.

  Definition round_action (by_model : model) (how : manner) (c : context) : rounding :=
    match how, c with
    | Misread u, _ => let D := of_rational true (number_rational u) in absolute_rounding (near_enough c D) D unknown
    | _, Exact => absolute_rounding (exact k) dzero exact_digits
    | Library _, Format p q m =>
        match by_model with
        | Binade =>
            let D := dshift (spacings how m) (spacing p q (lg (imag (exact k)))) in
            absolute_rounding (near_enough c D) D unknown
        | Simple => round_simple how p q m (near_enough c (own (round_simple how p q m (exact k) unknown))) unknown
        end
    | _, Format p q m =>
        let d := exact_digits in
        let F := round_interval c (exact k) in
        let all := match how with Fused => hull F (exact k) | _ => F end in
        match by_model with
        | Binade => absolute_rounding all (round_binade p q m d F) d
        | Simple => if is_neg && fits d p q then absolute_rounding all dzero d else round_simple how p q m all d
        end
    end.

  Variables (v f : positive -> R) (id : positive) (w : R).
  Hypotheses (states_hold : each_entry (state_holds v f) states) (k_holds : carry_holds v f id k w).
  Hypotheses (w_acts : acts a f w) (w_allowed : allowed a f).

  Lemma digits_at_sound x : has_digits (digits_at x) (f x).
  Proof. unfold digits_at. destruct entry eqn:E; [exact (known_digits_hold _ _ _ _ (states_hold _ _ E)) | easy]. Qed.

  Lemma exact_digits_sound : has_digits exact_digits w.
  Proof.
    assert (D := digits_at_sound). generalize (exact_follows _ _ _ _ _ k_holds). unfold exact_digits.
    match goal with |- _ -> has_digits (match _ with Flat => ?d | _ => _ end) w => assert (has_digits d w) end.
    { destruct a as [o x y | c x y | |]; [destruct o | | |]; try (split; exact I); cbn in w_acts; rewrite w_acts.
      - unfold Rabs. destruct Rcase_abs; auto using digits_opp.
      - apply digits_sum_sound; trivial. intros <-%Pos.eqb_eq. now left.
      - apply digits_sum_sound; auto using digits_opp. intros <-%Pos.eqb_eq. now right.
      - now apply digits_product_sound.
      - destruct entry eqn:E; [| easy]. apply digits_quotient_sound; trivial.
        exact (F_holds _ _ _ _ (states_hold _ _ E)).
      - apply (digits_choice_sound _ _ _ _ _ (D x) (D y)), Rmin_case; auto.
      - apply (digits_choice_sound _ _ _ _ _ (D x) (D y)), Rmax_case; auto.
      - now apply digits_whole_sound.
      - apply (digits_choice_sound _ _ _ _ _ (D x) (D y)). destruct Rlt_bool; auto. }
    destruct (slope_of k); trivial; intros E; rewrite (E eq_refl); auto using digits_opp.
  Qed.

  Lemma round_binade_sound p q m F :
    round_in (Format p q m) w ∈ F -> Rabs (round_in (Format p q m) w - w) <= round_binade p q m exact_digits F.
  Proof.
    intros HF. assert (B := binade_sound p q m _ _ exact_digits_sound _ _ (exact_holds _ _ _ _ _ k_holds) HF).
    assert (N : forall z g, nearest m && fits (digits_at z) p q = true -> g = f z \/ g = - f z ->
      Rabs (round_in (Format p q m) w - w) <= Rabs (g - w)).
    { intros z g [Hn Hf%(fits_sound _ _ _ m _ (digits_at_sound z))]%andb_prop [-> | ->]; apply lost_nearest; trivial.
      now apply generic_format_opp. }
    unfold round_binade. revert B. generalize (binade p q m exact_digits (exact k) F). intros bound B.
    destruct a as [[] x y | | |]; trivial; cbn in w_acts;
      (destruct (entry x states) eqn:HX; trivial); (destruct (entry y states) eqn:HY; trivial);
      apply states_hold, F_holds, imag_sound in HX, HY; (apply also_sound; [| apply also_sound; trivial]); intros A.
    - apply (Rle_trans _ _ _ (N _ _ A (or_introl eq_refl))). clear - HX w_acts. by_cases.
    - apply (Rle_trans _ _ _ (N _ _ A (or_introl eq_refl))). clear - HY w_acts. by_cases.
    - apply (Rle_trans _ _ _ (N _ _ A (or_intror eq_refl))). clear - HX w_acts. by_cases.
    - apply (Rle_trans _ _ _ (N _ _ A (or_introl eq_refl))). clear - HY w_acts. by_cases.
  Qed.

  Lemma round_simple_own how p q m F d : is_misread how = false -> rounds how (Format p q m) w (f id) ->
    Rabs (f id - w) <= own (round_simple how p q m F d).
  Proof.
    intros N H. apply (Rle_trans _ _ _ (within_simple _ _ _ _ _ _ N H)), add_up_le, Rle_refl.
    apply mul_up_le; split; [apply shifted_spacings_pos | apply Rle_refl | apply Rabs_pos | apply imag_sound, k_holds].
  Qed.

  Lemma round_simple_sound how p q m F d : is_misread how = false -> rounds how (Format p q m) w (f id) ->
    f id ∈ F -> has_digits d (f id) -> rounding_holds v f id (round_simple how p q m F d) w.
  Proof.
    intros N H HF Hd. split; auto using round_simple_own. cbn [round_simple relative unscaled].
    generalize (within_simple _ _ _ _ _ _ N H) (shifted_spacings_pos how m q) (shifted_spacings_pos how m (1 - Zpos p)).
    fold (unit_of how p m). generalize (unit_of how p m) (dshift (spacings how m) q). intros u least.
    generalize (add_up_sound (mul_up u (carried k)) least) (mul_up_sound u (carried k)).
    generalize (carried_holds _ _ _ _ _ k_holds) (Rabs_triang_inv w (v id)) (Rabs_pos (w - v id)). clear.
    repeat split; nra.
  Qed.

  Lemma near_enough_sound c (D : dyadic) : in_format c (f id) -> Rabs (f id - w) <= D -> f id ∈ near_enough c D.
  Proof.
    intros Hc H. apply floats_in_sound; trivial. replace (f id) with (w + (f id - w)) by ring.
    apply iadd_sound; [apply k_holds | now apply around_sound].
  Qed.

  Lemma round_action_sound by_model how c :
    rounds how c w (f id) -> rounding_holds v f id (round_action by_model how c) w.
  Proof.
    intros H. assert (HW := exact_holds _ _ _ _ _ k_holds). assert (Hd := exact_digits_sound).
    assert (U : has_digits unknown (f id)) by easy.
    assert (E : f id = w -> rounding_holds v f id (absolute_rounding (exact k) dzero exact_digits) w).
    { intros E. apply absolute_rounding_sound; rewrite E; trivial. apply none_left. ring. }
    assert (C : forall p q m all, c = Format p q m -> is_misread how = false ->
      f id = round_in c w \/ f id = w -> f id ∈ all -> rounding_holds v f id match by_model with
        | Binade => absolute_rounding all (round_binade p q m exact_digits (round_interval c (exact k))) exact_digits
        | Simple => if is_neg && fits exact_digits p q then absolute_rounding all dzero exact_digits
                    else round_simple how p q m all exact_digits
        end w).
    { intros p q m all -> N K HF.
      assert (has_digits exact_digits (f id)) by (destruct K as [-> | ->]; auto using digits_round).
      case by_model; [| destruct (is_neg && _) eqn:Z; [| now apply round_simple_sound]];
        apply absolute_rounding_sound; trivial.
      - generalize (round_binade_sound p q m _ (round_interval_sound _ _ _ HW)). destruct K as [-> | ->]; trivial.
        rewrite (Rminus_diag_eq w), Rabs_R0 by easy. apply Rle_trans, Rabs_pos.
      - apply andb_prop in Z as [_ Z%(fits_sound _ _ _ m _ Hd)]. rewrite round_in_fixed in K by easy.
        apply none_left. lra. }
    destruct how as [| | n | u]; cbn [round_action].
    - destruct c; [now apply E | apply C; auto]. rewrite H. now apply round_interval_sound.
    - destruct c; [apply E; now destruct H | apply C; auto].
      destruct H as [-> | ->]; [now apply hull_left, round_interval_sound | now apply hull_right].
    - destruct c as [| p q m]; [apply E; destruct H as [_ H]; clear - H; cbn in H; by_cases |].
      assert (B := within_binade (Library n) _ _ _ _ _ eq_refl H _ HW). case by_model.
      + apply absolute_rounding_sound, U; trivial. apply near_enough_sound, B. apply H.
      + apply round_simple_sound, U; trivial. apply near_enough_sound, round_simple_own; trivial. apply H.
    - assert (Rabs (f id - w) <= of_rational true (number_rational u)).
      { apply (Rle_trans _ _ _ (proj2 H)). rewrite <- number_rational_value. apply (of_rational_sound true). }
      apply absolute_rounding_sound, U; trivial. apply near_enough_sound; trivial. apply H.
  Qed.
End Action.
