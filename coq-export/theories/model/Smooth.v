(** How the elementary functions carry their operands' errors: a bound C on the change, and R on what the first order
    leaves of it. X and Y are spans: each holds both values of an operand. *)
From Coq Require Import Lra.
From Fpcert Require Import Calculus Identities Numbers FunctionImage Segment.
From Fpcert Require Export Derivative Elementary Digits.
Local Open Scope bool_scope.
Local Open Scope R_scope.

(** A function's value and its first two derivatives. *)
Definition derivatives (g : function) (X : interval) : outcome (interval * interval * interval) :=
  do z <- function_image g X;
  match g with
  | Exp => Found (z, z, z)
  | Log => do s <- integer 1 ⊘ X; Found (z, s, negated (squared s))
  | Sin => do c <- function_image Cos X; Found (z, c, negated z)
  | Cos => do s <- function_image Sin X; Found (z, negated s, negated z)
  | Tan => let s := integer 1 ⊕ squared z in Found (z, s, integer 2 ⊗ z ⊗ s)
  | Tanh => let s := integer 1 ⊖ squared z in Found (z, s, integer (-2) ⊗ z ⊗ s)
  | Asin | Acos =>
      do s <- integer 1 ⊘ rooted (integer 1 ⊖ squared X);
      let s := match g with Acos => negated s | _ => s end in Found (z, s, X ⊗ s ⊗ squared s)
  | Atan =>
      let norm := integer 1 ⊕ squared X in
      do s <- integer 1 ⊘ norm; do b <- integer (-2) ⊗ X ⊘ squared norm; Found (z, s, b)
  | Erf => do s <- erf_slope X; Found (z, s, integer (-2) ⊗ X ⊗ s)
  end.

Lemma inside_unit_circle x : sqrt (1 - x * x) <> 0 -> -1 < x < 1.
Proof. intros H. destruct (Rle_dec (1 - x * x) 0); [now destruct H; apply sqrt_neg_0 | nra]. Qed.

Definition derivatives_hold g x (d : interval * interval * interval) : Prop :=
  let '(z, s, b) := d in
  smooth_at g x /\ contains z (function_value g x) /\ contains s (derivative g x) /\ contains b (second_derivative g x).

Lemma derivatives_at g X x : contains X x -> ensures (derivatives g X) (derivatives_hold g x).
Proof.
  intros H. step (function_image_sound g) as z [Z D]. change (contains z (function_value g x)) in Z.
  destruct g; cbv zeta.
  2: divide s S. 3: step (function_image_sound Cos) as s [S _]. 4: step (function_image_sound Sin) as s [S _].
  6, 7: eapply ensures_then; [eapply over_sound; enclosed | intros s [S U%inside_unit_circle]].
  8: divide s S; divide b B. 10: step erf_slope_sound as s S.
  all: (split; [assumption |]); (split; [exact Z |]); cbv beta iota zeta delta [second_derivative derivative];
    split; enclosed.
Qed.

(** One run of [derivatives] serves every point of the span. *)
Lemma derivatives_sound g X a : a ∈ X -> ensures (derivatives g X) (fun d => forall x, x ∈ X -> derivatives_hold g x d).
Proof. generalize (derivatives_at g X). destruct derivatives; cbn [ensures]; eauto. Qed.

Lemma half_up_le a (d : dyadic) : a <= d -> a / 2 <= dshift d (-1).
Proof. rewrite dshift_value. change (bpow radix2 (-1)) with (/ 2). lra. Qed.

Lemma half_up_abs a (d : dyadic) : Rabs a <= d -> Rabs (a / 2) <= dshift d (-1).
Proof. intros H%half_up_le. unfold Rdiv in *. now rewrite Rabs_mult, (Rabs_pos_eq (/ 2)) by lra. Qed.

Definition smooth_bounds g X (e start : dyadic) : outcome (dyadic * option dyadic) :=
  do (_, s, b) <- derivatives g X;
  Found (dmin start (mul_up (imag s) e), Some (dshift (mul_up (mul_up (imag b) e) e) (-1))).

(** [start] already bounds the change. *)
Definition function_bounds (g : function) (X : interval) (e start : dyadic) : outcome (dyadic * option dyadic) :=
  match g with
  | Asin | Acos =>
      let start := dmin start (mul_up (hi (integer_range 3)) (root_up e)) in
      if dltb (hi (isquare X)) done then smooth_bounds g X e start else Found (start, None)
  | _ => smooth_bounds g X e start
  end.

Theorem function_bounds_sound g X (e start : dyadic) a b : a ∈ X -> b ∈ X -> in_domain g a -> in_domain g b ->
  Rabs (b - a) <= e -> Rabs (function_value g b - function_value g a) <= start ->
  ensures (function_bounds g X e start) (fun '(c, r) => Rabs (function_value g b - function_value g a) <= real_of c /\
    whenever r (fun r : dyadic => Rabs (function_value g b - function_value g a - derivative g a * (b - a)) <= r)).
Proof.
  intros A B Da Db E Start. set (P := fun '(c, r) => _).
  assert (S : forall d : dyadic, Rabs (function_value g b - function_value g a) <= d ->
    ensures (smooth_bounds g X e d) P).
  { intros d Hd. step (derivatives_sound g X a) as [[z s] c] K.
    assert (L := fun t H => K t (amid_inside X a b t A B H)). split.
    - apply dmin_le; trivial. destruct (function_mean_value g a b) as (t & T & ->); [apply L |].
      apply mul_up_abs, E. now apply imag_sound, L.
    - destruct (function_tangent g a b) as (t & T & Q); [apply L |]. cbn [whenever]. rewrite Q, <- Rmult_assoc.
      apply half_up_abs, mul_up_abs, E. apply mul_up_abs, E. now apply imag_sound, L. }
  assert (R : -1 <= a <= 1 -> -1 <= b <= 1 -> Rabs (asin b - asin a) <= mul_up (hi (integer_range 3)) (root_up e)).
  { intros Ha Hb. apply (Rle_trans _ _ _ (asin_change a b e Ha Hb E)).
    apply mul_up_le; split; [lra | apply (integer_range_sound 3) | apply sqrt_pos | apply root_up_sound]. }
  destruct g; try exact (S _ Start); cbv beta iota zeta delta [function_bounds];
    (destruct dltb; [apply S | split; [| exact I]]); apply dmin_le; auto.
  all: cbn [function_value]; rewrite !acos_asin, Rabs_minus_sym by easy;
    replace (_ - _ - _) with (asin b - asin a) by ring; auto.
Qed.

Definition angle_bounds (X Y : interval) (ex ey : dyadic) : outcome (option (dyadic * dyadic)) :=
  if has_zero X && nonpositive (lo Y) then Found None else
  let norm := lo (iadd (isquare X) (isquare Y)) in let step := add_up ex ey in
  if nonpositive norm then Fault else
  Found (Some (div_up (add_up (mul_up (imag Y) ex) (mul_up (imag X) ey)) norm,
               dshift (div_up (mul_up step step) norm) (-1))).

Lemma div_up_le a (x y : dyadic) : a <= x -> 0 < y -> a / y <= div_up x y.
Proof. intros H P%Rinv_0_lt_compat. eapply Rle_trans; [| apply div_up_sound]. apply Rmult_le_compat_r; lra. Qed.

Theorem angle_bounds_sound X Y (ex ey : dyadic) x y x' y' z z' : x ∈ X -> x' ∈ X -> y ∈ Y -> y' ∈ Y ->
  Rabs (x' - x) <= ex -> Rabs (y' - y) <= ey -> gives Atan2 x y z -> gives Atan2 x' y' z' ->
  ensures (angle_bounds X Y ex ey) (fun o => whenever o (fun '(c, r) => Rabs (z' - z) <= real_of c /\
    Rabs (z' - z - (y * / (x * x + y * y) * (x' - x) + - x * / (x * x + y * y) * (y' - y))) <= real_of r)).
Proof.
  intros Hx Hx' Hy Hy' Ex Ey G G'. unfold angle_bounds. destruct andb eqn:Cut; [easy |].
  set (n := lo (iadd _ _)). destruct (nonpositive_spec n) as [| P%Rnot_le_lt]; [easy |].
  assert (N : forall p q, p ∈ X -> q ∈ Y -> 0 < n <= p * p + q * q).
  { intros p q Hp Hq. split; trivial. apply iadd_sound; now apply isquare_sound. }
  clearbody n. cbn [ensures whenever]. set (linear := _ * (x' - x) + _).
  enough (Rabs (z' - z) <= (imag Y * ex + imag X * ey) / n /\ Rabs (z' - z - linear) <= (ex + ey) * (ex + ey) / n / 2)
    as [C R].
  { split; [apply (Rle_trans _ _ _ C) | apply (Rle_trans _ _ _ R), half_up_le]; apply div_up_le; trivial.
    - apply add_up_le; apply mul_up_sound.
    - generalize (add_up_sound ex ey) (Rabs_pos (x' - x)) (Rabs_pos (y' - y)). intros. apply mul_up_le; lra. }
  revert Cut. destruct (nonpositive_spec (lo Y)) as [_ | L]; [rewrite Bool.andb_true_r; intros Z | intros _].
  - replace (z' - z) with (- (atan (y' / x') - atan (y / x))).
    + destruct (angle_change Y X y x y' x' ey ex n) as [C%Rabs_le_inv R%Rabs_le_inv]; trivial.
      { intros q p Hq Hp. rewrite Rplus_comm. auto. }
      rewrite (Rplus_comm (y * y)) in R. unfold linear. split; apply Rabs_le; lra.
    + destruct (has_zero_false _ Z), Hx, Hx';
        [rewrite (angle_above _ _ _ G), (angle_above _ _ _ G') | rewrite (angle_below _ _ _ G), (angle_below _ _ _ G')];
        lra.
  - rewrite (angle_right _ _ _ G), (angle_right _ _ _ G') by (destruct Hy, Hy'; lra).
    replace linear with ((y * (x' - x) - x * (y' - y)) / (x * x + y * y)) by (unfold linear, Rdiv; ring).
    apply angle_change; trivial. unfold has_zero. now destruct (nonpositive_spec (lo Y)).
Qed.

Definition power_bounds (X Y : interval) (ex ey : dyadic) : outcome (option (dyadic * dyadic)) :=
  if nonpositive (lo X) then Found None else
  do logarithm <- function_image Log X; do size <- function_image Exp (imul Y logarithm);
  let t := div_up ex (lo X) in let along := mul_up (imag Y) t in
  let slope := add_up along (mul_up (imag logarithm) ey) in
  let bend := mul_up t (add_up along (dshift ey 1)) in
  Found (Some (mul_up (hi size) slope, dshift (mul_up (hi size) (add_up (mul_up slope slope) bend)) (-1))).

Lemma image_everywhere g X a : a ∈ X ->
  ensures (function_image g X) (fun z => forall x, x ∈ X -> function_value g x ∈ z).
Proof.
  generalize (function_image_sound g X). destruct function_image; cbn [ensures]; eauto. intros H _ x Hx. now apply H.
Qed.

Theorem power_bounds_sound X Y (ex ey : dyadic) x y x' y' : x ∈ X -> x' ∈ X -> y ∈ Y -> y' ∈ Y ->
  Rabs (x' - x) <= ex -> Rabs (y' - y) <= ey ->
  ensures (power_bounds X Y ex ey) (fun o => whenever o (fun '(c, r) => 0 < x /\ 0 < x' /\
    Rabs (real_power x' y' - real_power x y) <= real_of c /\
    Rabs (real_power x' y' - real_power x y -
      (real_power x y * (y * / x) * (x' - x) + real_power x y * ln x * (y' - y))) <= real_of r)).
Proof.
  intros Hx Hx' Hy Hy' Ex Ey. unfold power_bounds. destruct (nonpositive_spec (lo X)) as [| P%Rnot_le_lt]; [easy |].
  step (image_everywhere Log X x) as l L. step (image_everywhere Exp _ _ (imul_sound _ _ _ _ Hy (L x Hx))) as size S.
  assert (Size : forall p q, p ∈ X -> q ∈ Y -> Rpower p q <= hi size) by (intros; apply S, imul_sound, L; trivial).
  assert (0 < x /\ 0 < x') as [Px Px'] by (destruct Hx, Hx'; lra). do 2 (split; trivial).
  set (t := div_up ex _). set (slope := add_up _ (mul_up (imag l) ey)). set (bend := mul_up t _).
  assert (T : Rabs ((x' - x) / lo X) <= t) by (apply div_up_abs; [| rewrite Rabs_pos_eq]; lra).
  assert (Pt := Rle_trans _ _ _ (Rabs_pos _) T).
  destruct (power_change X Y x y x' y' ex ey (hi size) (imag l) Hx Hx' Hy Hy' P Ex Ey Size) with t slope bend as [C R].
  - intros p Hp. now apply imag_sound, L.
  - apply div_up_sound.
  - apply add_up_le; apply mul_up_sound.
  - eapply Rle_trans; [| apply mul_up_sound]. apply Rmult_le_compat_l, add_up_le; [easy | apply mul_up_sound |].
    rewrite dshift_value. change (bpow radix2 1) with 2. lra.
  - unfold real_power. rewrite !Rlt_bool_true by easy. split; [apply (Rle_trans _ _ _ C), mul_up_sound |].
    eapply Rle_trans; [| eapply Rle_trans; [exact R | apply half_up_le]]; [right; f_equal; unfold Rdiv; ring |].
    eapply Rle_trans; [| apply mul_up_sound]. apply Rmult_le_compat_l, add_up_le, Rle_refl; [| apply mul_up_sound].
    apply Rle_trans with (Rpower x y); [apply Rlt_le, exp_pos | auto].
Qed.

(** For a function that is 0 at 0, its slopes between 0 and the span, if they have one sign. *)
Definition slopes_from_zero (g : function) (X : interval) : option interval :=
  match g with
  | Sin | Tan | Asin | Atan | Tanh =>
      let reach := hull (point dzero) X in
      if dltb (imag reach) done then
        match derivatives g reach with Found (_, s, _) => if has_zero s then None else Some s | _ => None end
      else None
  | _ => None
  end.

Theorem slopes_from_zero_sound g X a b : a ∈ X -> b ∈ X -> whenever (slopes_from_zero g X) (fun S =>
  has_zero S = false /\ (exists s, s ∈ S /\ function_value g a = s * a) /\
  (exists s, s ∈ S /\ function_value g b - function_value g a = s * (b - a))).
Proof.
  intros A%(hull_right (point dzero)) B%(hull_right (point dzero)). assert (Z := hull_left _ X _ zero_inside).
  set (P := fun S => _ /\ _). enough (function_value g 0 = 0 -> whenever
    match derivatives g (hull (point dzero) X) with
    | Found (_, s, _) => if has_zero s then None else Some s
    | _ => None
    end P) as K.
  { destruct g; try exact I; cbv beta iota zeta delta [slopes_from_zero]; (destruct dltb; [apply K | exact I]);
      [apply sin_0 | apply tan_0 | apply asin_0 | apply atan_0 |].
    cbn [function_value]. unfold tanh. rewrite sinh_0. apply Rmult_0_l. }
  intros F. generalize (derivatives_sound g _ a A). destruct derivatives as [| | [[z s] c]]; try exact (fun _ => I).
  intros K. destruct has_zero eqn:E; [exact I |].
  assert (M : forall u w, u ∈ hull (point dzero) X -> w ∈ hull (point dzero) X ->
    exists d, d ∈ s /\ function_value g w - function_value g u = d * (w - u)).
  { intros u w U W. assert (L := fun t H => K t (amid_inside _ u w t U W H)).
    destruct (function_mean_value g u w) as (t & T & Q); [apply L |]. exists (derivative g t).
    split; [now apply L | easy]. }
  split; [easy | split; auto]. specialize (M 0 a Z A). now rewrite F, !Rminus_0_r in M.
Qed.
