(** How each operation carries its operands' errors, before it rounds. *)
From Coq Require Import Lra.
From Fpcert Require Export State.

Lemma root_difference a b : 0 <= a -> 0 <= b -> Rabs (a - b) <= sqrt (Rabs (a * a - b * b)).
Proof.
  intros Ha Hb. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt. unfold Rsqr, Rabs.
  destruct Rcase_abs, (Rle_dec a b); nra.
Qed.

Section Operation.
  Variables (x y : positive) (X Y : state).
  Let Vx := real (before X).
  Let Vy := real (before Y).
  Let Fx := rounded (after X).
  Let Fy := rounded (after Y).
  Let Ex := error X.
  Let Ey := error Y.

  Definition carry_abs : carry :=
    let with_slope s r := Carry (iabs Vx) (iabs Fx) s Ex r in
    if nonnegative (lo Vx) && nonnegative (lo Fx) then with_slope (Same x) dzero
    else if nonpositive (hi Vx) && nonpositive (hi Fx) then with_slope (Negated x) dzero
    else with_slope Flat Ex.

  Definition x_below := dleb (hi Vx) (lo Vy) && dleb (hi Fx) (lo Fy).
  Definition y_below := dleb (hi Vy) (lo Vx) && dleb (hi Fy) (lo Fx).

  Definition carry_choice (image : interval -> interval -> interval) (is_x is_y : bool) : carry :=
    let with_slope := Carry (image Vx Vy) (image Fx Fy) in
    if is_x then with_slope (Same x) Ex dzero
    else if is_y then with_slope (Same y) Ey dzero
    else with_slope Flat (dmax Ex Ey) (dmax Ex Ey).

  Definition carry_mul : carry :=
    let image i j := if (x =? y)%positive then isquare i else imul i j in
    Carry (image Vx Vy) (image Fx Fy) (Product x y)
      (add_up (add_up (mul_up (imag Vx) Ey) (mul_up (imag Vy) Ex)) (mul_up Ex Ey)) (mul_up Ex Ey).

  (** w - v = (e_x - v e_y) / f_y, and r = - (w - v) e_y / v_y. *)
  Definition carry_div : carry :=
    let V := idiv Vx Vy in
    let C := div_up (add_up Ex (mul_up (imag V) Ey)) (imig Fy) in
    Carry V (idiv Fx Fy) (Quotient x y) C (div_up (mul_up C Ey) (imig Vy)).

  (** w - v = e_x / (w + v), and r = - (w - v)^2 / (2 v). *)
  Definition carry_sqrt : carry :=
    let V := isqrt Vx in let W := isqrt Fx in
    let sum := add_down (lo V) (lo W) in
    let C := if nonpositive sum then root_up Ex else dmin (root_up Ex) (div_up Ex sum) in
    if dltb (dshift C 1) (lo V) then Carry V W (Root x) C (div_up (mul_up C C) (dshift (lo V) 1))
    else Carry V W Flat C C.

  Definition propagate (o : operation) : outcome carry :=
    match o with
    | Cast => Found (Carry Vx Fx (Same x) Ex dzero)
    | Neg => Found (Carry (ineg Vx) (ineg Fx) (Negated x) Ex dzero)
    | Abs => Found carry_abs
    | Sqrt => if nonnegative (lo Vx) && nonnegative (lo Fx) then Found carry_sqrt else Fault
    | Add => Found (Carry (iadd Vx Vy) (iadd Fx Fy) (Sum x y) (add_up Ex Ey) dzero)
    | Sub => Found (Carry (isub Vx Vy) (isub Fx Fy) (Difference x y) (add_up Ex Ey) dzero)
    | Mul => Found carry_mul
    | Div => if has_zero Vy || has_zero Fy then Fault else Found carry_div
    | Min => Found (carry_choice imin x_below y_below)
    | Max => Found (carry_choice imax y_below x_below)
    end.

  Variables (v f : positive -> R) (id : positive).
  Hypotheses (X_holds : state_holds v f x X) (Y_holds : state_holds v f y Y).
  Let vx : v x ∈ Vx := real_holds _ _ _ _ _ (before_holds _ _ _ _ X_holds).
  Let vy : v y ∈ Vy := real_holds _ _ _ _ _ (before_holds _ _ _ _ Y_holds).
  Let fx : f x ∈ Fx := rounded_holds _ _ _ _ _ (after_holds _ _ _ _ X_holds).
  Let fy : f y ∈ Fy := rounded_holds _ _ _ _ _ (after_holds _ _ _ _ Y_holds).
  Let ex : Rabs (f x - v x) <= Ex := error_holds _ _ _ _ X_holds.
  Let ey : Rabs (f y - v y) <= Ey := error_holds _ _ _ _ Y_holds.

  Ltac fields E := split; cbn [real exact slope_of carried second follows first_order]; rewrite ?E; auto with interval.

  Lemma none_left a : a = 0 -> Rabs a <= dzero.
  Proof. intros ->. rewrite Rabs_R0. apply Rle_refl. Qed.

  Lemma carry_abs_sound : v id = Rabs (v x) -> carry_holds v f id carry_abs (Rabs (f x)).
  Proof.
    intros E. assert (D := Rle_trans _ _ _ (Rabs_triang_inv2 (f x) (v x)) ex). unfold carry_abs.
    destruct (nonnegative _ && _) eqn:P; [| clear P; destruct (_ && _) eqn:P].
    - assert (Rabs (v x) = v x /\ Rabs (f x) = f x) as [A B].
      { revert P. do 2 (compare_signs; [| easy]). generalize vx fx. unfold inside. split; apply Rabs_pos_eq; lra. }
      fields E. rewrite A, B. apply none_left. ring.
    - assert (Rabs (v x) = - v x /\ Rabs (f x) = - f x) as [A B].
      { revert P. do 2 (compare_signs; [| easy]). generalize vx fx. unfold inside. split; apply Rabs_left1; lra. }
      fields E. rewrite A, B. apply none_left. ring.
    - fields E. now rewrite Rminus_0_r.
  Qed.

  Lemma carry_choice_sound (g : R -> R -> R) image is_x is_y :
    (forall i j a b, a ∈ i -> b ∈ j -> g a b ∈ image i j) ->
    (is_x = true -> g (v x) (v y) = v x /\ g (f x) (f y) = f x) ->
    (is_y = true -> g (v x) (v y) = v y /\ g (f x) (f y) = f y) ->
    (forall a b c d e, Rabs (c - a) <= e -> Rabs (d - b) <= e -> Rabs (g c d - g a b) <= e) ->
    v id = g (v x) (v y) -> carry_holds v f id (carry_choice image is_x is_y) (g (f x) (f y)).
  Proof.
    intros Hi Hx Hy Hg E. unfold carry_choice. destruct is_x; [| destruct is_y].
    - destruct Hx as [A B]; trivial. fields E; rewrite A, B; trivial. apply none_left. ring.
    - destruct Hy as [A B]; trivial. fields E; rewrite A, B; trivial. apply none_left. ring.
    - fields E; rewrite ?Rminus_0_r, dmax_value; apply Hg; eauto using Rle_trans, Rmax_l, Rmax_r.
  Qed.

  Lemma x_below_sound : x_below = true -> v x <= v y /\ f x <= f y.
  Proof. unfold x_below. do 2 (compare_dyadics; [| easy]). generalize vx vy fx fy. unfold inside. lra. Qed.

  Lemma y_below_sound : y_below = true -> v y <= v x /\ f y <= f x.
  Proof. unfold y_below. do 2 (compare_dyadics; [| easy]). generalize vx vy fx fy. unfold inside. lra. Qed.

  Lemma carry_mul_sound : v id = v x * v y -> carry_holds v f id carry_mul (f x * f y).
  Proof.
    intros E. unfold carry_mul. fields E.
    - destruct (Pos.eqb_spec x y) as [S | _]; [rewrite <- S; now apply isquare_sound | now apply imul_sound].
    - destruct (Pos.eqb_spec x y) as [S | _]; [rewrite <- S; now apply isquare_sound | now apply imul_sound].
    - replace (f x * f y - _) with (v x * (f y - v y) + v y * (f x - v x) + (f x - v x) * (f y - v y)) by ring.
      repeat apply add_up_abs; apply mul_up_abs; auto using imag_sound.
    - replace (f x * f y - _ - _) with ((f x - v x) * (f y - v y)) by ring. now apply mul_up_abs.
  Qed.

  Lemma carry_div_sound :
    has_zero Vy = false -> has_zero Fy = false -> v id = v x / v y -> carry_holds v f id carry_div (f x / f y).
  Proof.
    intros Zv Zf E. generalize (has_zero_sound _ _ Zv vy) (has_zero_sound _ _ Zf fy). intros Nv Nf.
    unfold carry_div. set (C := div_up _ (imig Fy)). assert (HC : Rabs (f x / f y - v x / v y) <= C).
    { replace (f x / f y - _) with ((f x - v x + v x / v y * - (f y - v y)) / f y) by now field.
      apply div_up_abs; [apply add_up_abs, mul_up_abs; rewrite ?Rabs_Ropp |];
        auto using imig_pos, imig_sound with interval. }
    fields E. replace (f x / f y - _ - _) with ((f x / f y - v x / v y) * - (f y - v y) / v y) by now field.
    apply div_up_abs; [apply mul_up_abs; rewrite ?Rabs_Ropp |]; auto using imig_pos, imig_sound.
  Qed.

  Lemma carry_sqrt_sound : 0 <= v x -> 0 <= f x -> v id = sqrt (v x) -> carry_holds v f id carry_sqrt (sqrt (f x)).
  Proof.
    intros Pv Pf E. unfold carry_sqrt. set (C := if nonpositive _ then _ else _).
    generalize (isqrt_sound _ _ vx) (isqrt_sound _ _ fx) (sqrt_pos (v x)) (sqrt_pos (f x)). intros Ia Ib Pa Pb.
    assert (D : f x - v x = sqrt (f x) * sqrt (f x) - sqrt (v x) * sqrt (v x)) by now rewrite !sqrt_sqrt.
    assert (HC : Rabs (sqrt (f x) - sqrt (v x)) <= C).
    { assert (Rabs (sqrt (f x) - sqrt (v x)) <= root_up Ex).
      { eapply Rle_trans; [now apply root_difference |]. rewrite <- D.
        eapply Rle_trans; [apply sqrt_le_1_alt, ex | apply root_up_sound]. }
      unfold C. compare_signs; trivial. apply dmin_le; trivial.
      generalize (add_down_sound (lo (isqrt Vx)) (lo (isqrt Fx))). destruct Ia, Ib. intros S.
      replace (sqrt (f x) - _) with ((f x - v x) / (sqrt (v x) + sqrt (f x))) by (rewrite D; field; lra).
      apply div_up_abs; trivial. rewrite Rabs_pos_eq; lra. }
    clearbody C. destruct (dltb_spec (dshift C 1) (lo (isqrt Vx))) as [L | _]; fields E; [| now rewrite Rminus_0_r].
    rewrite dshift_value in L. change (bpow radix2 1) with 2 in L. destruct Ia.
    generalize (Rabs_pos (sqrt (f x) - sqrt (v x))). intros P. rewrite D.
    replace (sqrt (f x) - _ - _) with ((sqrt (f x) - sqrt (v x)) * - (sqrt (f x) - sqrt (v x)) / (2 * sqrt (v x)))
      by (field; lra).
    apply div_up_abs; [apply mul_up_abs; now rewrite ?Rabs_Ropp |].
    rewrite dshift_value, Rabs_pos_eq; change (bpow radix2 1) with 2; lra.
  Qed.

  Lemma propagate_sound o : v id = operate o (v x) (v y) -> ensures (propagate o) (fun k =>
    carry_holds v f id k (operate o (f x) (f y)) /\ defined o (v x) (v y) /\ defined o (f x) (f y)).
  Proof.
    intros E. destruct o; cbn [propagate operate defined ensures] in *; try (split; [| easy]).
    - fields E. apply none_left. ring.
    - fields E; [| apply none_left; ring]. rewrite <- Rabs_Ropp. now replace (- (- f x - _)) with (f x - v x) by ring.
    - now apply carry_abs_sound.
    - do 2 (compare_signs; [| easy]). assert (0 <= v x /\ 0 <= f x) by (generalize vx fx; unfold inside; lra).
      split; [now apply carry_sqrt_sound | easy].
    - fields E; [| apply none_left; ring]. replace (f x + f y - _) with (f x - v x + (f y - v y)) by ring.
      now apply add_up_abs.
    - fields E; [| apply none_left; ring]. replace (f x - f y - _) with (f x - v x + - (f y - v y)) by ring.
      apply add_up_abs; now rewrite ?Rabs_Ropp.
    - now apply carry_mul_sound.
    - destruct (has_zero Vy) eqn:Zv, (has_zero Fy) eqn:Zf; try easy.
      split; [now apply carry_div_sound | split; [apply (has_zero_sound Vy) | apply (has_zero_sound Fy)]; easy].
    - apply carry_choice_sound; auto using imin_sound.
      + intros []%x_below_sound. now rewrite !Rmin_left.
      + intros []%y_below_sound. now rewrite !Rmin_right.
      + clear. intros a b c d e ?%Rabs_le_inv ?%Rabs_le_inv. apply Rabs_le. by_cases.
    - apply carry_choice_sound; auto using imax_sound.
      + intros []%y_below_sound. now rewrite !Rmax_left.
      + intros []%x_below_sound. now rewrite !Rmax_right.
      + clear. intros a b c d e ?%Rabs_le_inv ?%Rabs_le_inv. apply Rabs_le. by_cases.
  Qed.
End Operation.

(** Takes in a better interval for the real value. *)
Definition tighten (k : carry) (V : interval) : carry :=
  let W := meet (exact k) (iadd V (around (carried k))) in
  let C := dmin (carried k) (imag (isub W V)) in
  Carry V W (slope_of k) C (match slope_of k with Flat => C | _ => second k end).

Lemma tighten_sound v f id k w V : carry_holds v f id k w -> v id ∈ V -> carry_holds v f id (tighten k V) w.
Proof.
  intros [_ Hw Sv Sf Hc Hs] HV. unfold tighten. set (W := meet _ _). set (C := dmin _ _).
  assert (HW : w ∈ W).
  { apply meet_sound; trivial. replace w with (v id + (w - v id)) by ring. auto with interval. }
  assert (HC : Rabs (w - v id) <= C) by (apply dmin_le; auto with interval).
  split; trivial. cbn [slope_of second]. destruct (slope_of k); trivial. cbn [first_order]. now rewrite Rminus_0_r.
Qed.
