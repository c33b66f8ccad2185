(** How each operation carries its operands' errors, before it rounds. *)
From Coq Require Import Lra.
From Fpcert Require Export State Image.

Lemma root_difference a b : 0 <= a -> 0 <= b -> Rabs (a - b) <= sqrt (Rabs (a * a - b * b)).
Proof.
  intros Ha Hb. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt. unfold Rsqr, Rabs.
  destruct Rcase_abs, (Rle_dec a b); nra.
Qed.

Definition flat_carry (V W : interval) (C : dyadic) := Carry V W Flat C C.

Lemma flat_carry_sound v f id V W (C : dyadic) w :
  v id ∈ V -> w ∈ W -> Rabs (w - v id) <= C -> carry_holds v f id (flat_carry V W C) w.
Proof. split; cbn [flat_carry slope_of first_order follows]; trivial. now rewrite Rminus_0_r. Qed.

Definition span (z : state) : interval := hull (V_of z) (F_of z).

Lemma span_sound v f x X : state_holds v f x X -> v x ∈ span X /\ f x ∈ span X.
Proof. intros H. split; [eapply hull_left, V_holds, H | eapply hull_right, F_holds, H]. Qed.

Section Operation.
  (** [V] and [W] are the operation's images in the two runs. *)
  Variables (x y : positive) (X Y : state) (V W : interval).
  Let Vx := V_of X.
  Let Vy := V_of Y.
  Let Fx := F_of X.
  Let Fy := F_of Y.
  Let Ex := error X.
  Let Ey := error Y.
  Let with_slope := Carry V W.
  Let only_bound := flat_carry V W.

  Definition carry_abs : carry :=
    if nonnegative (lo Vx) && nonnegative (lo Fx) then with_slope (Same x) Ex dzero
    else if nonpositive (hi Vx) && nonpositive (hi Fx) then with_slope (Negated x) Ex dzero
    else only_bound Ex.

  Definition x_below := dleb (hi Vx) (lo Vy) && dleb (hi Fx) (lo Fy).
  Definition y_below := dleb (hi Vy) (lo Vx) && dleb (hi Fy) (lo Fx).

  Definition carry_choice (is_x is_y : bool) : carry :=
    if is_x then with_slope (Same x) Ex dzero else if is_y then with_slope (Same y) Ey dzero
    else only_bound (dmax Ex Ey).

  Definition carry_mul : carry :=
    with_slope (Product x y)
      (add_up (add_up (mul_up (imag Vx) Ey) (mul_up (imag Vy) Ex)) (mul_up Ex Ey)) (mul_up Ex Ey).

  (** w - v = (e_x - v e_y) / f_y, and r = - (w - v) e_y / v_y. *)
  Definition carry_div : carry :=
    let C := div_up (add_up Ex (mul_up (imag V) Ey)) (imig Fy) in
    with_slope (Quotient x y) C (div_up (mul_up C Ey) (imig Vy)).

  (** w - v = e_x / (w + v), and r = - (w - v)^2 / (2 v). *)
  Definition carry_sqrt : carry :=
    let sum := add_down (lo V) (lo W) in
    let C := if nonpositive sum then root_up Ex else dmin (root_up Ex) (div_up Ex sum) in
    if dltb (dshift C 1) (lo V) then with_slope (Root x) C (div_up (mul_up C C) (dshift (lo V) 1)) else only_bound C.

  Definition carry_whole (m : mode) : carry :=
    if nonpositive Ex then
      if coarse (known_digits (after X)) 0 then with_slope (Same x) Ex dzero else with_slope (Stepped m x) dzero dzero
    else let C := add_up (whole_dyadic ToNegative Ex) done in with_slope (Stepped m x) C C.

  Definition carry_function (g : function) : outcome carry :=
    do (C, r) <- function_bounds g (span X) Ex (imag (isub W V));
    Found match r with Some r => with_slope (Applied g x) C r | None => only_bound C end.

  Definition carry_binary (s : slope) (bounds : outcome (option (dyadic * dyadic))) (otherwise : dyadic) :=
    do found <- bounds; Found match found with Some (C, r) => with_slope s C r | None => only_bound otherwise end.

  Definition propagate (o : operation) : outcome carry :=
    match o with
    | Cast => Found (with_slope (Same x) Ex dzero)
    | Neg => Found (with_slope (Negated x) Ex dzero)
    | Abs => Found carry_abs
    | Sqrt => Found carry_sqrt
    | Add => Found (with_slope (Sum x y) (add_up Ex Ey) dzero)
    | Sub => Found (with_slope (Difference x y) (add_up Ex Ey) dzero)
    | Mul => Found carry_mul
    | Div => if has_zero Vy || has_zero Fy then Fault else Found carry_div
    | Min => Found (carry_choice x_below y_below)
    | Max => Found (carry_choice y_below x_below)
    | Negative => Found (only_bound (indicator (negb (nonpositive Ex))))
    | SignBit => Found (only_bound done)
    | Not | When => Found (only_bound Ex)
    | And => Found (only_bound (dmax Ex Ey))
    | Integer m => Found (carry_whole m)
    | Function g => carry_function g
    | Atan2 => carry_binary (Angle x y) (angle_bounds (span X) (span Y) Ex Ey) (imag (isub W V))
    | Pow => carry_binary (Power x y) (power_bounds (span X) (span Y) Ex Ey)
        (if nonpositive (dmax Ex Ey) then dzero else imag (isub W V))
    end.

  Variables (v f : positive -> R) (id : positive) (w : R).
  Hypotheses (X_holds : state_holds v f x X) (Y_holds : state_holds v f y Y) (HV : v id ∈ V) (HW : w ∈ W).
  Let vx : v x ∈ Vx := V_holds _ _ _ _ X_holds.
  Let vy : v y ∈ Vy := V_holds _ _ _ _ Y_holds.
  Let fx : f x ∈ Fx := F_holds _ _ _ _ X_holds.
  Let fy : f y ∈ Fy := F_holds _ _ _ _ Y_holds.
  Let ex : Rabs (f x - v x) <= Ex := error_holds _ _ _ _ X_holds.
  Let ey : Rabs (f y - v y) <= Ey := error_holds _ _ _ _ Y_holds.
  Let holds k := carry_holds v f id k w.

  Ltac fields := split; unfold with_slope; cbn [real exact slope_of carried second follows first_order]; auto.

  Lemma only_bound_sound (C : dyadic) : Rabs (w - v id) <= C -> holds (only_bound C).
  Proof. now apply flat_carry_sound. Qed.

  Lemma same_sound z (E : dyadic) :
    Rabs (f z - v z) <= E -> v id = v z /\ w = f z -> holds (with_slope (Same z) E dzero).
  Proof. intros H [A B]. fields; rewrite A, B; trivial. apply none_left. ring. Qed.

  Lemma negated_sound : v id = - v x /\ w = - f x -> holds (with_slope (Negated x) Ex dzero).
  Proof.
    intros [A B]. fields; rewrite A, B; [| apply none_left; ring].
    rewrite <- Rabs_Ropp. now replace (- (- f x - _)) with (f x - v x) by ring.
  Qed.

  Lemma carry_abs_sound : v id = Rabs (v x) -> w = Rabs (f x) -> holds carry_abs.
  Proof.
    intros A B. unfold carry_abs. generalize vx fx. unfold inside. intros Hv Hf.
    destruct (nonnegative _ && _) eqn:P; [| clear P; destruct (_ && _) eqn:P].
    - apply same_sound; trivial. rewrite A, B. revert P. do 2 (compare_signs; [| easy]). split; apply Rabs_pos_eq; lra.
    - apply negated_sound. rewrite A, B. revert P. do 2 (compare_signs; [| easy]). split; apply Rabs_left1; lra.
    - apply only_bound_sound. rewrite A, B. exact (Rle_trans _ _ _ (Rabs_triang_inv2 _ _) ex).
  Qed.

  Definition moves_no_further (g : R -> R -> R) : Prop :=
    forall a b c d e, Rabs (c - a) <= e -> Rabs (d - b) <= e -> Rabs (g c d - g a b) <= e.

  Lemma extrema_move : moves_no_further Rmin /\ moves_no_further Rmax.
  Proof. clear. split; intros a b c d e ?%Rabs_le_inv ?%Rabs_le_inv; apply Rabs_le; by_cases. Qed.

  Lemma carry_choice_sound g is_x is_y : moves_no_further g -> v id = g (v x) (v y) -> w = g (f x) (f y) ->
    (is_x = true -> g (v x) (v y) = v x /\ g (f x) (f y) = f x) ->
    (is_y = true -> g (v x) (v y) = v y /\ g (f x) (f y) = f y) -> holds (carry_choice is_x is_y).
  Proof.
    intros Hg A B. rewrite <- A, <- B. intros Hx Hy. unfold carry_choice.
    destruct is_x; [| destruct is_y]; auto using same_sound.
    apply only_bound_sound. rewrite A, B, dmax_value. apply Hg; eauto using Rle_trans, Rmax_l, Rmax_r.
  Qed.

  Lemma x_below_sound : x_below = true -> v x <= v y /\ f x <= f y.
  Proof. unfold x_below. do 2 (compare_dyadics; [| easy]). generalize vx vy fx fy. unfold inside. lra. Qed.

  Lemma y_below_sound : y_below = true -> v y <= v x /\ f y <= f x.
  Proof. unfold y_below. do 2 (compare_dyadics; [| easy]). generalize vx vy fx fy. unfold inside. lra. Qed.

  Lemma carry_mul_sound : v id = v x * v y -> w = f x * f y -> holds carry_mul.
  Proof.
    intros A B. unfold carry_mul. fields; rewrite A, B.
    - replace (f x * f y - _) with (v x * (f y - v y) + v y * (f x - v x) + (f x - v x) * (f y - v y)) by ring.
      repeat apply add_up_abs; apply mul_up_abs; auto using imag_sound.
    - replace (f x * f y - _ - _) with ((f x - v x) * (f y - v y)) by ring. now apply mul_up_abs.
  Qed.

  Lemma carry_div_sound :
    has_zero Vy = false -> has_zero Fy = false -> v id = v x / v y -> w = f x / f y -> holds carry_div.
  Proof.
    intros Zv Zf A B. generalize (has_zero_sound _ _ Zv vy) (has_zero_sound _ _ Zf fy). intros Nv Nf.
    unfold carry_div. set (C := div_up _ (imig Fy)). assert (HC : Rabs (w - v id) <= C).
    { replace (w - v id) with ((f x - v x + v id * - (f y - v y)) / f y) by (rewrite A, B; now field).
      apply div_up_abs; [apply add_up_abs, mul_up_abs; rewrite ?Rabs_Ropp |];
        auto using imig_pos, imig_sound with interval. }
    fields. replace (w - v id - _) with ((w - v id) * - (f y - v y) / v y) by (rewrite A, B; now field).
    apply div_up_abs; [apply mul_up_abs; rewrite ?Rabs_Ropp |]; auto using imig_pos, imig_sound.
  Qed.

  Lemma carry_sqrt_sound : 0 <= v x -> 0 <= f x -> v id = sqrt (v x) -> w = sqrt (f x) -> holds carry_sqrt.
  Proof.
    intros Pv Pf A B. unfold carry_sqrt. set (C := if nonpositive _ then _ else _).
    generalize (sqrt_pos (v x)) (sqrt_pos (f x)) HV HW. rewrite <- A, <- B. intros Pa Pb [La _] [Lb _].
    assert (D : f x - v x = w * w - v id * v id) by now rewrite A, B, !sqrt_sqrt.
    assert (HC : Rabs (w - v id) <= C).
    { assert (Rabs (w - v id) <= root_up Ex).
      { eapply Rle_trans; [now apply root_difference |]. rewrite <- D.
        eapply Rle_trans; [apply sqrt_le_1_alt, ex | apply root_up_sound]. }
      unfold C. compare_signs; trivial. apply dmin_le; trivial. generalize (add_down_sound (lo V) (lo W)). intros S.
      replace (w - v id) with ((f x - v x) / (v id + w)) by (rewrite D; field; lra).
      apply div_up_abs; trivial. rewrite Rabs_pos_eq; lra. }
    clearbody C. destruct (dltb_spec (dshift C 1) (lo V)) as [L | _]; [fields | now apply only_bound_sound].
    rewrite dshift_value in L. change (bpow radix2 1) with 2 in L. generalize (Rabs_pos (w - v id)). intros P.
    rewrite D.
    replace (w - v id - _) with ((w - v id) * - (w - v id) / (2 * v id)) by (field; lra).
    apply div_up_abs; [apply mul_up_abs; now rewrite ?Rabs_Ropp |].
    rewrite dshift_value, Rabs_pos_eq; change (bpow radix2 1) with 2; lra.
  Qed.

  Lemma carry_whole_sound m : v id = whole m (v x) -> w = whole m (f x) -> holds (carry_whole m).
  Proof.
    intros A B. assert (S : forall C : dyadic, Rabs (w - v id) <= C -> holds (with_slope (Stepped m x) C C)).
    { intros C H. fields. now rewrite Rminus_0_r. }
    unfold carry_whole. destruct (nonpositive_spec Ex) as [E%(no_error _ _ _ _ X_holds) | _].
    - destruct coarse eqn:G; [apply same_sound; trivial | apply S, none_left; rewrite A, B, E; ring].
      apply (coarse_sound _ _ _ (known_digits_hold _ _ _ _ X_holds)) in G.
      rewrite A, B, <- E. split; now apply (whole_multiple _ _ 0).
    - apply S. rewrite A, B. eapply Rle_trans; [apply whole_distance, ex |].
      apply add_up_le; [rewrite whole_dyadic_value | rewrite done_value]; apply Rle_refl.
  Qed.

  Lemma by_images : Rabs (w - v id) <= imag (isub W V).
  Proof. auto with interval. Qed.

  Lemma propagate_sound o : gives o (v x) (v y) (v id) -> gives o (f x) (f y) w ->
    defined o (v x) (v y) -> defined o (f x) (f y) -> ensures (propagate o) holds.
  Proof.
    destruct (span_sound _ _ _ _ X_holds) as [Sv Sf], (span_sound _ _ _ _ Y_holds) as [Tv Tf], extrema_move.
    intros A B Dv Df. destruct o; cbn [propagate ensures]; cbn [gives operate defined] in A, B, Dv, Df.
    - now apply same_sound.
    - now apply negated_sound.
    - now apply carry_abs_sound.
    - now apply carry_sqrt_sound.
    - fields; rewrite A, B; [| apply none_left; ring]. replace (f x + f y - _) with (f x - v x + (f y - v y)) by ring.
      now apply add_up_abs.
    - fields; rewrite A, B; [| apply none_left; ring]. replace (f x - f y - _) with (f x - v x + - (f y - v y)) by ring.
      apply add_up_abs; now rewrite ?Rabs_Ropp.
    - now apply carry_mul_sound.
    - destruct (has_zero Vy) eqn:Zv, (has_zero Fy) eqn:Zf; try exact I. now apply carry_div_sound.
    - apply (carry_choice_sound Rmin); trivial; [intros []%x_below_sound; now rewrite !Rmin_left |].
      intros []%y_below_sound. now rewrite !Rmin_right.
    - apply (carry_choice_sound Rmax); trivial; [intros []%y_below_sound; now rewrite !Rmax_left |].
      intros []%x_below_sound. now rewrite !Rmax_right.
    - apply only_bound_sound. rewrite A, B. destruct (nonpositive_spec Ex) as [->%(no_error _ _ _ _ X_holds) | _].
      + apply none_left. ring.
      + clear. cbn [negb indicator]. do 2 destruct Rlt_bool; by_cases.
    - apply only_bound_sound. destruct A as [-> | [_ ->]], B as [-> | [_ ->]]; clear;
        do 2 try case Rlt_bool_spec; intros; by_cases.
    - apply only_bound_sound. rewrite <- Rabs_Ropp. now replace (- (w - v id)) with (f x - v x) by lra.
    - now apply (carry_choice_sound Rmin false false).
    - apply only_bound_sound. now rewrite A, B.
    - now apply carry_whole_sound.
    - generalize by_images. rewrite A, B. intros S.
      step (function_bounds_sound g _ _ _ _ _ Sv Sf Dv Df ex S) as [C [r |]] [HC Hr]; cbn [whenever] in Hr;
        rewrite <- A, <- B in *; [fields | now apply only_bound_sound].
    - step (angle_bounds_sound _ _ _ _ _ _ _ _ _ _ Sv Sf Tv Tf ex ey A B) as [[C r] |] K;
        [destruct K; fields | apply only_bound_sound, by_images].
    - step (power_bounds_sound _ _ _ _ _ _ _ _ Sv Sf Tv Tf ex ey) as [[C r] |] K.
      + cbn [whenever] in K. rewrite <- A, <- B in K. destruct K as (Pv & Pf & HC & Hr). unfold real_power in A, B.
        rewrite Rlt_bool_true in A, B by easy. fields.
      + apply only_bound_sound. destruct (nonpositive_spec (dmax Ex Ey)) as [Z | _]; [| apply by_images].
        rewrite dmax_value in Z. apply none_left. rewrite A, B, (no_error _ _ _ _ X_holds), (no_error _ _ _ _ Y_holds).
        * ring.
        * exact (Rle_trans _ _ _ (Rmax_r _ _) Z).
        * exact (Rle_trans _ _ _ (Rmax_l _ _) Z).
  Qed.
End Operation.

(** Takes in better bounds on v, w and their difference. Partial derivatives that leave more than they explain are
    [dropped]. *)
Definition tighten (k : carry) (V W : interval) (C : dyadic) (dropped : bool) : carry :=
  let W := meet W (iadd V (around C)) in
  let C := dmin C (imag (isub W V)) in
  if is_flat (slope_of k) then Carry V W (slope_of k) C C
  else if dropped then flat_carry V W C else Carry V W (slope_of k) C (second k).

Lemma tighten_sound v f id k w V W (C : dyadic) dropped : carry_holds v f id k w ->
  v id ∈ V -> w ∈ W -> Rabs (w - v id) <= C -> carry_holds v f id (tighten k V W C dropped) w.
Proof.
  intros [_ _ Sv Sf _ Hs] HV Hw Hc. unfold tighten. set (W' := meet _ _). set (C' := dmin _ _).
  assert (HW : w ∈ W').
  { apply meet_sound; trivial. replace w with (v id + (w - v id)) by ring. auto with interval. }
  assert (HC : Rabs (w - v id) <= C') by (apply dmin_le; auto with interval).
  destruct is_flat eqn:E; [| destruct dropped; [now apply flat_carry_sound |]]; split; cbn [slope_of second]; auto.
  - now rewrite E.
  - now rewrite flat_order, Rminus_0_r.
Qed.
