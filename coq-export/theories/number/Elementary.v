(** Enclosures of pi and of the elementary functions, which show too that their arguments are in their domains. *)
From Coq Require Import Lra.
From Fpcert Require Import Gauss Derivative Identities Numbers Series FunctionImage.
From Fpcert Require Export Interval Outcome Operation.

Definition pi_range : interval := Eval cbv delta [pi_range] in pi_range.

Lemma pi_inside : PI ∈ pi_range.
Proof. exact pi_inside. Qed.

Definition domain_holds (g : function) (i : interval) : bool :=
  match g with
  | Log => negb (nonpositive (lo i))
  | Tan => match wave_image 1 i with Found c => negb (has_zero c) | _ => false end
  | Asin | Acos => dleb (imag i) done
  | _ => true
  end.

Lemma domain_holds_sound g i : domain_holds g i = true -> forall x, x ∈ i -> in_domain g x.
Proof.
  intros D x H. revert D. destruct g; cbn [domain_holds in_domain]; trivial.
  3, 4: compare_dyadics; [intros _ | easy]; apply imag_sound, Rabs_le_inv in H; rewrite done_value in *; lra.
  - compare_signs; [easy | destruct H; lra].
  - generalize (wave_image_sound 1 i x H). rewrite wave_cos. destruct wave_image; try easy.
    intros C Z%Bool.negb_true_iff. now apply (has_zero_sound _ _ Z).
Qed.

Definition function_image (g : function) (i : interval) : outcome interval :=
  if domain_holds g i then
    match g with
    | Exp => exp_image i
    | Log => rising (log_at log_two) i
    | Sin => wave_image 0 i
    | Cos => wave_image 1 i
    | Tan => rising (fun j => do s <- wave_image 0 j; do c <- wave_image 1 j; s ⊘ c) i
    | Asin => rising (asin_at atan_image) i
    | Acos => acos_image i
    | Atan => atan_image i
    | Tanh => do j <- rising (tanh_at log_two) i; Found (meet j unit_range)
    | Erf => do j <- rising erf_at i; Found (meet j unit_range)
    end
  else Fault.

Theorem function_image_sound g i x : x ∈ i ->
  ensures (function_image g i) (fun j => function_value g x ∈ j /\ in_domain g x).
Proof.
  intros H. unfold function_image. destruct domain_holds eqn:E; [| easy]. assert (D := domain_holds_sound g i E).
  apply ensures_weaken with (P := fun j => contains j (function_value g x)); [| auto]. clear E. destruct g.
  - now apply exp_image_sound.
  - apply rising_sound; trivial. apply (log_at_sound _ log_two_inside).
  - cbn [function_value]. rewrite <- wave_sin. now apply wave_image_sound.
  - cbn [function_value]. rewrite <- wave_cos. now apply wave_image_sound.
  - apply rising_sound; trivial. intros j t T. cbn [function_value]. unfold tan.
    rewrite <- wave_sin, <- wave_cos. step wave_image_sound as s S. step wave_image_sound as c C. enclosed.
  - apply rising_sound; trivial. apply (asin_at_sound _ atan_image_sound).
  - now apply acos_image_sound.
  - now apply atan_image_sound.
  - step (rising_sound Tanh _ i x I (tanh_at_sound _ log_two_inside)) as j J.
    apply meet_sound, unit_range_sound, tanh_bounds. exact J.
  - step (rising_sound Erf _ i x I erf_at_sound) as j J. apply meet_sound, unit_range_sound; [exact J |].
    cbn [function_value]. generalize (proj2 (erf_square x)). clear. nra.
Qed.

(** The angle of the point (j, i). In the upper and lower half planes it is measured from the vertical. *)
Definition angle_image (i j : interval) : outcome interval :=
  if nonpositive (lo j) then
    if has_zero i then if has_zero j then Fault else Found (around (hi pi_range))
    else do t <- j ⊘ i; do a <- atan_image t; Found ((if nonpositive (lo i) then negated half_pi else half_pi) ⊖ a)
  else do t <- i ⊘ j; atan_image t.

Theorem angle_image_sound i j x y z : x ∈ i -> y ∈ j -> gives Atan2 x y z ->
  ensures (angle_image i j) (fun r => z ∈ r /\ defined Atan2 x y).
Proof.
  intros X Y G. unfold angle_image. assert (P := half_pi_inside). cbn [defined].
  compare_signs; [destruct (has_zero i) eqn:Zi; [destruct (has_zero j) eqn:Zj; [easy |] |] |].
  - split; [| right; now apply (has_zero_sound j)].
    apply around_sound, (Rle_trans _ _ _ (angle_bound _ _ _ G)), pi_inside.
  - step (over_sound (holds := contains) _ _ _ _ Y X) as t [T Nx]. step atan_image_sound as a A. split; auto.
    apply has_zero_false in Zi. destruct X. change (z ∈ ?r) with (contains r z).
    compare_signs; [rewrite (angle_below _ _ _ G) by lra | rewrite (angle_above _ _ _ G) by lra]; enclosed.
  - step (over_sound (holds := contains) _ _ _ _ X Y) as t [T Ny]. rewrite (angle_right _ _ _ G) by (destruct Y; lra).
    apply (ensures_weaken _ _ _ (atan_image_sound _ _ T)). auto.
Qed.

Definition positive_power (i j : interval) : outcome interval := do l <- function_image Log i; exp_image (imul j l).

Lemma positive_power_sound i j x y : x ∈ i -> y ∈ j -> ensures (positive_power i j) (fun r => Rpower x y ∈ r /\ 0 < x).
Proof.
  intros X Y. step (function_image_sound Log) as l [L P].
  apply (ensures_weaken _ _ _ (exp_image_sound _ _ (imul_sound _ _ _ _ Y L))). now split.
Qed.

(** For y > 0, x^y increases with x from 0^y = 0. *)
Definition power_image (i j : interval) : outcome interval :=
  match lo i with
  | Plus _ _ => positive_power i j
  | Minus _ _ => Fault
  | dzero =>
      if nonpositive (lo j) then Fault else if nonpositive (hi i) then Found (point dzero)
      else do r <- positive_power (point (hi i)) j; Found (Between dzero (hi r))
  end.

Theorem power_image_sound i j x y : x ∈ i -> y ∈ j ->
  ensures (power_image i j) (fun r => real_power x y ∈ r /\ defined Pow x y).
Proof.
  intros X Y. unfold power_image, real_power. cbn [defined]. destruct (lo i) eqn:E; [| | easy].
  - destruct X as [L H]. rewrite E, dzero_value in L. compare_signs; [easy |]. assert (0 < y) by (destruct Y; lra).
    compare_signs; [rewrite Rlt_bool_false by lra; split; [apply zero_inside | lra] |].
    step (positive_power_sound _ _ _ _ (point_sound (hi i)) Y) as r [[_ R] _]. split; [| lra].
    generalize (exp_pos (y * ln x) : 0 < Rpower x y) (exp_pos (y * ln (hi i)) : 0 < Rpower (hi i) y)
      (Rle_Rpower_l x (hi i) y).
    unfold inside. cbn [lo hi]. rewrite dzero_value. case Rlt_bool_spec; lra.
  - apply (ensures_weaken _ _ _ (positive_power_sound _ _ _ _ X Y)). intros r [R P]. rewrite Rlt_bool_true; auto.
Qed.
