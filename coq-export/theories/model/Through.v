(** Enclosures of an elementary function of an enclosure, and of its derivative. *)
From Coq Require Import Lra.
From Fpcert Require Import Numbers FunctionImage Segment.
From Fpcert Require Export Enclosure Smooth.

Section Operations.
  Context {S : Type} (ops : shape S).

  (** f x = f m + f' m (x - m) + f'' t (x - m)^2 / 2, for some t between x and the middle m. *)
  Definition through (g : function) (a : enclosure S) : outcome (enclosure S) :=
    if flat ops (form a) then do image <- function_image g (range a); Found (enclose ops image) else
    let m := point (middle (range a)) in
    do (image, _, curvature) <- derivatives g (hull (range a) m);
    do (value, slope, _) <- derivatives g m;
    let bend := imul (imul curvature (isquare (isub (range a) m))) (point (two_to (-1))) in
    let tangent := shape_mul ops (of_interval ops slope) (shape_add ops (form a) (of_interval ops (ineg m))) in
    Found (join ops image (shape_add ops tangent (of_interval ops (iadd value bend)))).

  Definition one_plus_square (sign : Z) (a : enclosure S) : enclosure S :=
    let s := integer_range sign in
    join ops (iadd (point done) (imul s (isquare (range a))))
      (shape_add ops (of_interval ops (point done))
        (shape_mul ops (of_interval ops s) (shape_mul ops (form a) (form a)))).

  (** Given the operand and the function's value. *)
  Definition function_partial (g : function) (a z : enclosure S) : outcome (enclosure S) :=
    match g with
    | Exp => Found z
    | Log => reciprocal ops a
    | Sin => through Cos a
    | Cos => do s <- through Sin a; Found (eneg ops s)
    | Tan => Found (one_plus_square 1 z)
    | Tanh => Found (one_plus_square (-1) z)
    | Atan => reciprocal ops (one_plus_square 1 a)
    | Asin => do r <- root ops (one_plus_square (-1) a); reciprocal ops r
    | Acos => do r <- root ops (one_plus_square (-1) a); do s <- reciprocal ops r; Found (eneg ops s)
    | Erf => do s <- erf_slope (range a); Found (enclose ops s)
    end.

  (** 1 / (x^2 + y^2), for atan2. *)
  Definition over_norm (a b : enclosure S) : outcome (enclosure S) :=
    reciprocal ops (join ops (iadd (isquare (range a)) (isquare (range b)))
      (shape_add ops (shape_mul ops (form a) (form a)) (shape_mul ops (form b) (form b)))).

  Context (holds : S -> R -> Prop) (sound : shape_sound ops holds).

  Theorem through_sound g a x : encloses holds a x ->
    ensures (through g a) (fun b => encloses holds b (function_value g x)).
  Proof.
    intros [X F]. unfold through. destruct flat.
    { step function_image_sound as image [H _]. now apply enclose_sound. }
    generalize (middle (range a)). intros m. assert (M := point_sound m). assert (Hx := hull_left _ (point m) _ X).
    step (derivatives_sound g _ x Hx) as [[image s] curvature] K.
    step (derivatives_at g _ _ M) as [[value slope] c] (_ & V & Sl & _).
    assert (L := fun t H => K t (amid_inside _ m x t (hull_right _ _ _ M) Hx H)).
    apply join_sound; [easy | now apply K |]. destruct (function_tangent g m x) as (t & T & E); [apply L |].
    replace (function_value g x) with
      (derivative g m * (x - m) + (function_value g m + second_derivative g t * ((x - m) * (x - m)) * / 2)) by lra.
    apply sound; [apply sound; apply sound; trivial; now apply sound, ineg_sound |].
    apply sound, iadd_sound, imul_sound;
      [easy | apply imul_sound; [now apply L | now apply isquare_sound, isub_sound] |].
    rewrite <- (two_to_value (-1) : _ = / 2). apply point_sound.
  Qed.

  Lemma one_plus_square_sound sign a x : encloses holds a x ->
    encloses holds (one_plus_square sign a) (1 + IZR sign * (x * x)).
  Proof.
    intros [X F]. assert (H := integer_range_sound sign). apply join_sound; trivial.
    - apply iadd_sound, imul_sound, isquare_sound; auto using one_inside.
    - apply sound; apply sound; [apply one_inside | now apply sound ..].
  Qed.

  Theorem function_partial_sound g a z x : encloses holds a x -> encloses holds z (function_value g x) ->
    ensures (function_partial g a z) (fun b => encloses holds b (derivative g x)).
  Proof.
    intros A Z.
    assert (P : forall b y, encloses holds b y -> encloses holds (one_plus_square 1 b) (1 + y * y) /\
      encloses holds (one_plus_square (-1) b) (1 - y * y)).
    { intros b y B. rewrite <- (Rmult_1_l (y * y)) at 1. replace (1 - y * y) with (1 + -1 * (y * y)) by ring.
      split; now apply one_plus_square_sound. }
    destruct (P _ _ A) as [Plus Minus].
    destruct g; cbn [function_partial derivative ensures]; unfold Rdiv; rewrite ?Rmult_1_l.
    - exact Z.
    - now apply reciprocal_sound.
    - now apply (through_sound Cos).
    - step (through_sound Sin) as s H. now apply eneg_sound.
    - apply (P _ _ Z).
    - step (root_sound ops holds sound _ _ Minus) as r R. now apply reciprocal_sound.
    - step (root_sound ops holds sound _ _ Minus) as r R. step (reciprocal_sound ops holds sound _ _ R) as s H.
      now apply eneg_sound.
    - now apply reciprocal_sound.
    - apply (P _ _ Z).
    - step (erf_slope_sound _ _ (proj1 A)) as s H. now apply enclose_sound.
  Qed.

  Theorem over_norm_sound a b x y : encloses holds a x -> encloses holds b y ->
    ensures (over_norm a b) (fun r => encloses holds r (/ (x * x + y * y))).
  Proof.
    intros [] []. apply reciprocal_sound, join_sound; trivial.
    - apply iadd_sound; now apply isquare_sound.
    - apply sound; now apply sound.
  Qed.
End Operations.
