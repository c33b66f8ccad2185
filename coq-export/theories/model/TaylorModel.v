(** Taylor models of any order. They can show a kernel to be much nearer to its function than a dyadic's last place. *)
From Coq Require Import Lra Lia.
From Bignums Require Import BigZ.
From Fpcert Require Import Calculus Numbers Polynomial PolynomialShape Precise Segment Coefficient Smooth Shape.
Local Open Scope R_scope.

Definition is_smooth (h : curve) (X : interval) : bool :=
  match h with
  | Inverse => negb (has_zero X)
  | SquareRoot => negb (nonpositive (lo X))
  | Named g => match derivatives g X with Found _ => true | _ => false end
  end.

Lemma is_smooth_sound h X x : is_smooth h X = true -> x ∈ X -> curve_smooth h x.
Proof.
  intros E H. revert E. destruct h as [| | g]; cbn [is_smooth curve_smooth].
  - intros Z%Bool.negb_true_iff. now apply (has_zero_sound X).
  - compare_signs; [easy | destruct H; lra].
  - generalize (derivatives_at g X x H). destruct derivatives as [| | [[z s] b]]; try discriminate. now intros [].
Qed.

(** Any centre would do. That of 1 + tiny is 1, where a logarithm is exact, and that of tiny is 0, where exp is. *)
Definition centre (h : curve) (X : interval) : dyadic :=
  match h, (lg (imag X) <? -24)%Z with
  | Named Exp, true => dzero
  | _, _ => round_dyadic (Format 58 (-1048576) NearestEven) (middle X)
  end.

Fixpoint times_power (size reach : dyadic) (n : nat) : dyadic :=
  match n with O => size | S n => mul_up (times_power size reach n) reach end.

Lemma times_power_sound a d (size reach : dyadic) n :
  Rabs a <= size -> Rabs d <= reach -> Rabs (a * d ^ n) <= times_power size reach n.
Proof.
  intros A D. induction n as [| n IH]; cbn [pow times_power]; [now rewrite Rmult_1_r |].
  rewrite (Rmult_comm d), <- Rmult_assoc. now apply mul_up_abs.
Qed.

(** Taylor's coefficients at a point: of 272 bits if they are to be [long], and otherwise from dyadics. *)
Definition coefficients_at {bits : Poly.precision} (long : bool) (h : curve) (m : dyadic) (n : nat) :=
  if long then taylor_coefficients (N := precise 272%bigZ) (precise_image 272%bigZ) h (polynomial_of_dyadic m) n
  else do c <- taylor_coefficients function_image h (point m) n; Found (fun i => polynomial_of_interval (c i)).

Lemma dyadic_coefficients_sound h X x n : x ∈ X -> ensures (taylor_coefficients function_image h X n)
  (fun c => forall i, (i <= n)%nat -> taylor_coefficient h i x ∈ c i).
Proof.
  apply (taylor_coefficients_sound (holds := contains) function_image). intros g i t H.
  apply (ensures_weaken _ _ _ (function_image_sound g i t H)). now intros j [].
Qed.

Lemma coefficients_at_sound {bits : Poly.precision} y long h (m : dyadic) n : (forall i, Rabs (y i) <= 1) ->
  ensures (coefficients_at long h m n)
    (fun c => forall i, (i <= n)%nat -> Poly.holds y (c i) (taylor_coefficient h i m)).
Proof.
  intros bounded. unfold coefficients_at. destruct long.
  - apply (taylor_coefficients_sound (sound := precise_sound y bounded _) _ (precise_image_sound y bounded _)).
    apply polynomial_of_dyadic_sound.
  - step (dyadic_coefficients_sound h _ _ n (point_sound m)) as c C. intros i L.
    now apply polynomial_of_interval_sound, C.
Qed.

Section Model.
  Variables (long : bool) (order : nat).
  Context {bits : Poly.precision}.

  Fixpoint nested (c : nat -> Poly.t) (offset : Poly.t) (n : nat) (sum : Poly.t) : Poly.t :=
    match n with O => sum | S k => nested c offset k (Poly.add (Poly.mul order sum offset) (c k)) end.

  (** f x = c_0 + ... + c_n (x - m)^n + c_(n+1)(t) (x - m)^(n+1), for some t between m and x. *)
  Definition taylor_model (h : curve) (a : enclosure Poly.t) : outcome (enclosure Poly.t) :=
    let m := centre h (range a) in let span := hull (range a) (point m) in
    let offset := Poly.add (form a) (Poly.opp (polynomial_of_dyadic m)) in
    let reach := dmin (imag (isub (range a) (point m))) (imag (polynomial_range offset)) in
    if is_smooth h span then
      do wide <- taylor_coefficients function_image h span (S order);
      do c <- coefficients_at long h m order;
      let remainder := around (times_power (imag (wide (S order))) reach (S order)) in
      Found (Enclosure (wide O)
        (Poly.add (nested c offset (S order) Poly.zero) (polynomial_of_interval remainder)))
    else Fault.

  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).

  Lemma nested_sound c d offset x m n : holds offset (x - m) -> (forall i, (i < n)%nat -> holds (c i) (d i m)) ->
    forall sum s, holds sum s -> holds (nested c offset n sum) (taylor_sum d x n m + s * (x - m) ^ n).
  Proof.
    intros O. induction n as [| n IH]; intros C sum s H; cbn [nested taylor_sum pow].
    - now rewrite Rplus_0_l, Rmult_1_r.
    - replace (_ + _ + _) with (taylor_sum d x n m + (s * (x - m) + d n m) * (x - m) ^ n) by ring.
      apply IH; auto. apply Poly.add_correct; auto. now apply Poly.mul_correct.
  Qed.

  Theorem taylor_model_sound h a x : encloses holds a x ->
    ensures (taylor_model h a) (fun b => encloses holds b (curve_value h x)).
  Proof.
    intros [X F]. unfold taylor_model. generalize (centre h (range a)). intros m.
    destruct is_smooth eqn:E; [| exact I]. assert (M := point_sound m). assert (Hx := hull_left _ (point m) _ X).
    assert (A := fun t => amid_inside _ m x t (hull_right _ _ _ M) Hx).
    destruct (taylor (taylor_coefficient h) m x order) as (t & T & Q).
    { intros k t _ T. apply taylor_coefficient_derives, (is_smooth_sound _ _ _ E), A, T. }
    assert (W := fun t => dyadic_coefficients_sound h (hull (range a) (point m)) t (S order)).
    generalize (W x Hx) (W t (A t T)). clear W. destruct taylor_coefficients as [| | wide]; trivial. intros Wx Wt.
    step (coefficients_at_sound (bits := bits) y long h m order bounded) as c C.
    assert (O := Poly.add_correct (bits := bits) y bounded _ _ _ _ F
      (Poly.opp_correct y _ _ (polynomial_of_dyadic_sound y m))).
    split; [apply (Wx 0%nat); lia |]. change (curve_value h x) with (taylor_coefficient h 0 x). rewrite Q. cbn [form].
    apply Poly.add_correct; trivial.
    - replace (taylor_sum _ _ _ _)
        with (taylor_sum (taylor_coefficient h) x (S order) m + 0 * (x - m) ^ S order) by ring.
      apply nested_sound; [exact O | intros; apply C; lia | apply Poly.zero_correct].
    - apply polynomial_of_interval_sound, around_sound, times_power_sound; [easy | now apply imag_sound, Wt |].
      apply dmin_le; apply imag_sound; [now apply isub_sound | now apply (polynomial_range_sound y)].
  Qed.
End Model.
