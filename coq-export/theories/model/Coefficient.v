(** Taylor's coefficients of any order. Each recurrence comes from a differential equation. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Operation Calculus Derivative Numbers.

Inductive curve := Inverse | SquareRoot | Named (g : function).

Definition curve_value (h : curve) : R -> R :=
  match h with Inverse => fun x => 1 / x | SquareRoot => sqrt | Named g => function_value g end.

Definition curve_slope (h : curve) : R -> R :=
  match h with
  | Inverse => fun x => - (1 / x) / x
  | SquareRoot => fun x => sqrt x / (2 * x)
  | Named g => derivative g
  end.

Definition curve_smooth (h : curve) (x : R) : Prop :=
  match h with Inverse => x <> 0 | SquareRoot => 0 < x | Named g => smooth_at g x end.

(** (p0 + p1 x + p2 x^2) f'' + (q0 + q1 x) f' + r f = 0, or f' = 1 + sign f^2. *)
Inductive equation := Linear (p0 p1 p2 q0 q1 r : Z) | Riccati (sign : Z).

Definition equation_of (h : curve) : equation :=
  match h with
  | Inverse => Linear 0 1 0 2 0 0
  | SquareRoot => Linear 0 2 0 1 0 0
  | Named Exp => Linear 1 0 0 (-1) 0 0
  | Named Log => Linear 0 1 0 1 0 0
  | Named (Sin | Cos) => Linear 1 0 0 0 0 1
  | Named (Asin | Acos) => Linear 1 0 (-1) 0 (-1) 0
  | Named Atan => Linear 1 0 1 0 2 0
  | Named Erf => Linear 1 0 0 0 2 0
  | Named Tan => Riccati 1
  | Named Tanh => Riccati (-1)
  end.

(** Coefficient k + 2, from those before it. *)
Definition recurrence (e : equation) (k : nat) (c : nat -> R) (x : R) : R :=
  let n := INR k in
  match e with
  | Linear p0 p1 p2 q0 q1 r =>
      - ((((n + 1) * (n * IZR p1 + IZR q0) + (n + 1) * (2 * n * IZR p2 + IZR q1) * x) * c (S k) +
          (n * (n - 1) * IZR p2 + n * IZR q1 + IZR r) * c k)) /
      ((n + 2) * (n + 1) * (IZR p0 + IZR p1 * x + IZR p2 * (x * x)))
  | Riccati sign => IZR sign * sum_f_R0 (fun i => c i * c (S k - i)%nat) (S k) / (n + 2)
  end.

Fixpoint first_coefficients (h : curve) (x : R) (n i : nat) : R :=
  match n with
  | O => curve_value h x
  | S m => if (i <=? m)%nat then first_coefficients h x m i
           else match m with O => curve_slope h x | S k => recurrence (equation_of h) k (first_coefficients h x m) x end
  end.

Definition taylor_coefficient (h : curve) (n : nat) (x : R) : R := first_coefficients h x n n.

Lemma taylor_coefficient_next h k x :
  taylor_coefficient h (S (S k)) x = recurrence (equation_of h) k (fun i => taylor_coefficient h i x) x.
Proof.
  assert (E : forall n i, (i <= n)%nat -> first_coefficients h x n i = taylor_coefficient h i x).
  { induction 1 as [| n L IH]; trivial. cbn [first_coefficients]. now rewrite (proj2 (Nat.leb_le _ _) L). }
  transitivity (if (S (S k) <=? S k)%nat then first_coefficients h x (S k) (S (S k))
    else recurrence (equation_of h) k (first_coefficients h x (S k)) x); [reflexivity |].
  rewrite (proj2 (Nat.leb_gt _ _)) by lia. destruct (equation_of h); cbv beta iota zeta delta [recurrence].
  - now rewrite !E by lia.
  - do 2 f_equal. apply sum_eq. intros i L. now rewrite !E by lia.
Qed.

Lemma curve_derives h x : curve_smooth h x ->
  derives (curve_value h) x (curve_slope h x) /\ derives (curve_slope h) x (2 * taylor_coefficient h 2 x) /\
  match equation_of h with Linear p0 p1 p2 _ _ _ => IZR p0 + IZR p1 * x + IZR p2 * (x * x) <> 0 | _ => True end.
Proof.
  intros H. destruct h as [| | g]; cbn [curve_smooth curve_value curve_slope] in *.
  - cbn. split; [| split; [| lra]]; derive; trivial; now field.
  - assert (P := sqrt_lt_R0 _ H). assert (E := sqrt_sqrt x (Rlt_le _ _ H)). cbn.
    split; [| split; [| lra]]; derive; try lra; revert P E; generalize (sqrt x); intros s P <-; field; lra.
  - split; [now apply function_derives |]. split.
    + eapply derives_equal; [now apply derivative_derives |]. assert (P := sqrt_lt_R0 _ PI_RGT_0).
      destruct g; cbn in *; try (field; nra).
      all: assert (Q : 0 < 1 - x * x) by nra; assert (E := sqrt_sqrt _ (Rlt_le _ _ Q)); apply sqrt_lt_R0 in Q;
        replace (1 + 0 * x + -1 * (x * x)) with (sqrt (1 - x * x) * sqrt (1 - x * x)) by lra; field; lra.
    + destruct g; cbn in *; trivial; nra.
Qed.

Lemma convolution_derives (c : nat -> R -> R) n x :
  (forall i, (i <= n)%nat -> derives (c i) x (INR (S i) * c (S i) x)) ->
  derives (fun t => sum_f_R0 (fun i => c i t * c (n - i)%nat t) n) x
    (INR (S n) * sum_f_R0 (fun i => c i x * c (S n - i)%nat x) (S n)).
Proof.
  intros D. enough (H : forall j, (j <= n)%nat -> derives (fun t => sum_f_R0 (fun i => c i t * c (n - i)%nat t) j) x
    (INR (S n) * sum_f_R0 (fun i => c i x * c (S n - i)%nat x) j + INR (S j) * c (S j) x * c (n - j)%nat x)).
  { eapply derives_equal; [now apply H |]. cbn [sum_f_R0]. rewrite !Nat.sub_diag. ring. }
  induction j as [| j IH]; intros L; cbn [sum_f_R0].
  - rewrite !Nat.sub_0_r. assert (A := D O L). assert (B := D n (le_n _)). clear D. derive. ring.
  - assert (A := D (S j) L). assert (B := D (n - S j)%nat (Nat.le_sub_l _ _)).
    eapply derives_equal; [apply (derivable_pt_lim_plus (fun t => sum_f_R0 _ j) (fun t => c _ t * c _ t));
      [apply IH; lia | apply (derivable_pt_lim_mult _ _ _ _ _ A B)] |].
    replace (S (n - S j)) with (n - j)%nat by lia. change (S n - S j)%nat with (n - j)%nat.
    rewrite minus_INR, !S_INR by lia. ring.
Qed.

Theorem taylor_coefficient_derives h x : curve_smooth h x ->
  forall n, derives (taylor_coefficient h n) x (INR (S n) * taylor_coefficient h (S n) x).
Proof.
  intros (D0 & D1 & P)%curve_derives n. induction n as [[| [| k]] IH] using Wf_nat.lt_wf_ind.
  - eapply derives_equal; [exact D0 | symmetry; apply Rmult_1_l].
  - eapply derives_equal; [exact D1 | cbn [INR]; ring].
  - clear D0 D1. eapply derives_alike; [intros t; symmetry; apply taylor_coefficient_next |].
    generalize (taylor_coefficient_next h k x) (taylor_coefficient_next h (S k) x) (pos_INR k).
    revert IH. generalize (taylor_coefficient h). intros c IH E2 -> K.
    destruct (equation_of h); cbv beta iota zeta delta [recurrence] in *.
    + assert (A := IH k ltac:(lia)). assert (B := IH (S k) ltac:(lia)). clear IH. derive.
      * repeat apply Rmult_integral_contrapositive_currified; lra.
      * rewrite E2, !S_INR. field. lra.
    + assert (C := convolution_derives c (S k) x (fun i L => IH i (le_n_S _ _ L))).
      set (sum := fun t => sum_f_R0 _ _) in C.
      apply (derives_alike (fun t => IZR sign * sum t / (INR k + 2))); [easy |].
      clearbody sum. clear IH. derive. rewrite !S_INR. field. lra.
Qed.

Section Computed.
  Context {T} {N : numbers T} (image : function -> T -> outcome T).

  Definition value_at (h : curve) (x : T) : outcome T :=
    match h with Inverse => integer 1 ⊘ x | SquareRoot => Found (rooted x) | Named g => image g x end.

  Definition slope_at (h : curve) (x z : T) : outcome T :=
    match h with
    | Inverse => negated z ⊘ x
    | SquareRoot => z ⊘ (integer 2 ⊗ x)
    | Named Exp => Found z
    | Named Log => integer 1 ⊘ x
    | Named Sin => image Cos x
    | Named Cos => do s <- image Sin x; Found (negated s)
    | Named Tan => Found (integer 1 ⊕ squared z)
    | Named Asin => integer 1 ⊘ rooted (integer 1 ⊖ squared x)
    | Named Acos => do s <- integer 1 ⊘ rooted (integer 1 ⊖ squared x); Found (negated s)
    | Named Atan => integer 1 ⊘ (integer 1 ⊕ squared x)
    | Named Tanh => Found (integer 1 ⊖ squared z)
    | Named Erf => Fault
    end.

  Fixpoint convolution (c : nat -> T) (n j : nat) : T :=
    match j with O => c O ⊗ c (n - 0)%nat | S i => convolution c n i ⊕ c j ⊗ c (n - j)%nat end.

  Definition recur (e : equation) (k : nat) (c : nat -> T) (x : T) : outcome T :=
    let n := Z.of_nat k in
    match e with
    | Linear p0 p1 p2 q0 q1 r =>
        negated ((integer ((n + 1) * (n * p1 + q0)) ⊕ integer ((n + 1) * (2 * n * p2 + q1)) ⊗ x) ⊗ c (S k) ⊕
                 integer (n * (n - 1) * p2 + n * q1 + r) ⊗ c k) ⊘
        (integer ((n + 2) * (n + 1)) ⊗ (integer p0 ⊕ integer p1 ⊗ x ⊕ integer p2 ⊗ squared x))
    | Riccati sign => integer sign ⊗ convolution c (S k) (S k) ⊘ integer (n + 2)
    end.

  (** Those up to the n-th, at any point of x. *)
  Fixpoint taylor_coefficients (h : curve) (x : T) (n : nat) : outcome (nat -> T) :=
    match n with
    | O => do z <- value_at h x; Found (fun _ => z)
    | S m =>
        do c <- taylor_coefficients h x m;
        do next <- match m with O => slope_at h x (c O) | S k => recur (equation_of h) k c x end;
        Found (fun i => if (i <=? m)%nat then c i else next)
    end.

  Context {holds : T -> R -> Prop} {sound : numbers_sound N holds}.
  Hypothesis image_sound : forall g a x, holds a x -> ensures (image g a) (fun b => holds b (function_value g x)).

  Lemma recur_sound e k c d a x : holds a x -> (forall i, (i <= S k)%nat -> holds (c i) (d i)) ->
    ensures (recur e k c a) (fun b => holds b (recurrence e k d x)).
  Proof.
    intros X C. destruct e; cbv beta iota zeta delta [recur recurrence]; rewrite INR_IZR_INZ.
    - assert (A := C k ltac:(lia)). assert (B := C _ (le_n _)). enclosed_as.
      now repeat (rewrite plus_IZR || rewrite minus_IZR || rewrite mult_IZR).
    - assert (H : forall j, (j <= S k)%nat ->
        holds (convolution c (S k) j) (sum_f_R0 (fun i => d i * d (S k - i)%nat) j)).
      { induction j as [| j IH]; intros L; cbn [convolution sum_f_R0]; [| apply plus_sound; [apply IH; lia |]];
          apply times_sound; apply C; lia. }
      specialize (H _ (le_n _)). enclosed_as. now rewrite plus_IZR.
  Qed.

  Theorem taylor_coefficients_sound h a x n : holds a x ->
    ensures (taylor_coefficients h a n) (fun c => forall i, (i <= n)%nat -> holds (c i) (taylor_coefficient h i x)).
  Proof.
    intros X. induction n as [| m IH]; cbn [taylor_coefficients].
    - apply ensures_then with (P := fun z => holds z (curve_value h x)); [| now intros z Z i ->%Nat.le_0_r].
      destruct h; cbn [value_at curve_value]; [enclosed | enclosed | now apply image_sound].
    - step IH as c C. apply ensures_then with (P := fun z => holds z (taylor_coefficient h (S m) x)).
      + destruct m as [| k]; [| rewrite taylor_coefficient_next; now apply recur_sound].
        assert (Z : holds (c O) (curve_value h x)) by now apply (C O).
        change (taylor_coefficient h 1 x) with (curve_slope h x).
        destruct h as [| | []]; cbn [slope_at curve_value curve_slope derivative function_value] in *; try enclosed.
        * now apply (image_sound Cos).
        * step (image_sound Sin) as s S. enclosed.
        * divide s S. enclosed.
        * exact I.
      + intros z Z i L. destruct (Nat.leb_spec i m); [now apply C | now replace i with (S m) by lia].
  Qed.
End Computed.
