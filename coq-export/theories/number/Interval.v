(** Closed intervals with dyadic ends. *)
From Coq Require Import Lra.
From Fpcert Require Export Arithmetic.

Record interval := Between { lo : dyadic; hi : dyadic }.

Definition inside (x : R) (i : interval) : Prop := lo i <= x <= hi i.
Notation "x ∈ i" := (inside x i) (at level 70).

Definition nonnegative (x : dyadic) : bool := match x with Minus _ _ => false | _ => true end.
Definition nonpositive (x : dyadic) : bool := match x with Plus _ _ => false | _ => true end.

Lemma nonnegative_spec (x : dyadic) : Bool.reflect (0 <= x) (nonnegative x).
Proof. generalize (dleb_spec dzero x). now destruct x. Qed.

Lemma nonpositive_spec (x : dyadic) : Bool.reflect (x <= 0) (nonpositive x).
Proof. generalize (dleb_spec x dzero). now destruct x. Qed.

Ltac compare_signs :=
  match goal with
  | |- context [nonnegative ?x] => destruct (nonnegative_spec x)
  | |- context [nonpositive ?x] => destruct (nonpositive_spec x)
  end.

Definition point (x : dyadic) := Between x x.
Definition around (r : dyadic) := Between (dneg r) r.
Definition empty (i : interval) : bool := dltb (hi i) (lo i).
Definition has_zero (i : interval) : bool := nonpositive (lo i) && nonnegative (hi i).
Definition imag (i : interval) := dmax (dneg (lo i)) (hi i).
Definition imig (i : interval) := if has_zero i then dzero else dmax (lo i) (dneg (hi i)).
Definition ineg (i : interval) := Between (dneg (hi i)) (dneg (lo i)).
Definition iadd (i j : interval) := Between (add_down (lo i) (lo j)) (add_up (hi i) (hi j)).
Definition isub (i j : interval) := iadd i (ineg j).
Definition iabs (i : interval) := Between (imig i) (imag i).
Definition imin (i j : interval) := Between (dmin (lo i) (lo j)) (dmin (hi i) (hi j)).
Definition imax (i j : interval) := Between (dmax (lo i) (lo j)) (dmax (hi i) (hi j)).
Definition hull (i j : interval) := Between (dmin (lo i) (lo j)) (dmax (hi i) (hi j)).
Definition meet (i j : interval) := Between (dmax (lo i) (lo j)) (dmin (hi i) (hi j)).
Definition isqrt (i : interval) := Between (root_down (lo i)) (root_up (hi i)).
Definition middle (i : interval) := dshift (add_up (lo i) (hi i)) (-1).

Definition times_nonnegative (i j : interval) :=
  Between (mul_down (lo i) (if nonnegative (lo i) then lo j else hi j))
          (mul_up (hi i) (if nonnegative (hi i) then hi j else lo j)).

Definition imul (i j : interval) :=
  if nonnegative (lo j) then times_nonnegative i j
  else if nonpositive (hi j) then times_nonnegative (ineg i) (ineg j)
  else hull (times_nonnegative i (Between dzero (hi j))) (times_nonnegative (ineg i) (Between dzero (dneg (lo j)))).

Definition isquare (i : interval) := let a := iabs i in times_nonnegative a a.

Definition over_positive (i j : interval) :=
  Between (div_down (lo i) (if nonnegative (lo i) then hi j else lo j))
          (div_up (hi i) (if nonnegative (hi i) then lo j else hi j)).

(** For a divisor without 0. *)
Definition idiv (i j : interval) := if nonnegative (hi j) then over_positive i j else over_positive (ineg i) (ineg j).

(** Decides a goal that is linear but for magnitudes, minima and maxima. *)
Ltac by_cases :=
  unfold inside in *; cbn [lo hi] in *; autorewrite with dyadic in *; unfold Rabs, Rmin, Rmax in *;
  repeat match goal with
  | |- context [Rcase_abs ?x] => destruct (Rcase_abs x)
  | |- context [Rle_dec ?x ?y] => destruct (Rle_dec x y)
  | H : context [Rcase_abs ?x] |- _ => destruct (Rcase_abs x)
  | H : context [Rle_dec ?x ?y] |- _ => destruct (Rle_dec x y)
  end; lra.

Lemma point_sound (x : dyadic) : x ∈ point x.
Proof. split; apply Rle_refl. Qed.

Lemma zero_inside : 0 ∈ point dzero.
Proof. apply (point_sound dzero). Qed.

Lemma one_inside : 1 ∈ point done.
Proof. rewrite <- done_value. apply point_sound. Qed.

Lemma around_sound (r : dyadic) x : Rabs x <= r -> x ∈ around r.
Proof. unfold around. intros. by_cases. Qed.

Lemma empty_sound i x : x ∈ i -> empty i = false.
Proof. unfold empty, inside. compare_dyadics; [lra | easy]. Qed.

Lemma has_zero_false i : has_zero i = false -> 0 < lo i \/ hi i < 0.
Proof. unfold has_zero. repeat compare_signs; try easy; lra. Qed.

Lemma imag_sound i x : x ∈ i -> Rabs x <= imag i.
Proof. unfold imag. intros. by_cases. Qed.

Lemma imig_sound i x : x ∈ i -> imig i <= Rabs x.
Proof. unfold imig. intros. destruct has_zero; by_cases. Qed.

Lemma imig_pos i : has_zero i = false -> 0 < imig i.
Proof. intros H. unfold imig. rewrite H. apply has_zero_false in H. by_cases. Qed.

Lemma imig_nonneg i : 0 <= imig i.
Proof. destruct (has_zero i) eqn:H; [unfold imig; rewrite H; apply Rle_refl | now apply Rlt_le, imig_pos]. Qed.

Lemma has_zero_sound i x : has_zero i = false -> x ∈ i -> x <> 0.
Proof. intros H [Hl Hh]. apply has_zero_false in H. lra. Qed.

Lemma ineg_sound i x : x ∈ i -> - x ∈ ineg i.
Proof. unfold ineg. intros. by_cases. Qed.

Lemma iadd_sound i j x y : x ∈ i -> y ∈ j -> x + y ∈ iadd i j.
Proof. generalize (add_down_sound (lo i) (lo j)) (add_up_sound (hi i) (hi j)). unfold iadd. intros. by_cases. Qed.

Lemma isub_sound i j x y : x ∈ i -> y ∈ j -> x - y ∈ isub i j.
Proof. intros. now apply iadd_sound, ineg_sound. Qed.

Lemma iabs_sound i x : x ∈ i -> Rabs x ∈ iabs i.
Proof. split; [now apply imig_sound | now apply imag_sound]. Qed.

Lemma imin_sound i j x y : x ∈ i -> y ∈ j -> Rmin x y ∈ imin i j.
Proof. unfold imin. intros. by_cases. Qed.

Lemma imax_sound i j x y : x ∈ i -> y ∈ j -> Rmax x y ∈ imax i j.
Proof. unfold imax. intros. by_cases. Qed.

Lemma hull_left i j x : x ∈ i -> x ∈ hull i j.
Proof. unfold hull. intros. by_cases. Qed.

Lemma hull_right i j x : x ∈ j -> x ∈ hull i j.
Proof. unfold hull. intros. by_cases. Qed.

Lemma meet_sound i j x : x ∈ i -> x ∈ j -> x ∈ meet i j.
Proof. unfold meet. intros. by_cases. Qed.

Lemma isqrt_sound i x : x ∈ i -> sqrt x ∈ isqrt i.
Proof.
  intros [Hl Hh]. apply sqrt_le_1_alt in Hl, Hh. generalize (root_down_sound (lo i)) (root_up_sound (hi i)).
  unfold inside, isqrt. cbn [lo hi]. lra.
Qed.

Lemma times_nonnegative_sound i j x y : 0 <= y -> x ∈ i -> y ∈ j -> x * y ∈ times_nonnegative i j.
Proof.
  intros H [Hl Hh] [Kl Kh]. split; cbn [times_nonnegative lo hi].
  - eapply Rle_trans; [apply mul_down_sound |]. compare_signs; nra.
  - eapply Rle_trans; [| apply mul_up_sound]. compare_signs; nra.
Qed.

Lemma imul_sound i j x y : x ∈ i -> y ∈ j -> x * y ∈ imul i j.
Proof.
  intros Hx Hy. generalize (ineg_sound _ _ Hx) (ineg_sound _ _ Hy). intros Nx Ny. unfold imul. repeat compare_signs.
  - apply times_nonnegative_sound; trivial. destruct Hy. lra.
  - rewrite <- Rmult_opp_opp. apply times_nonnegative_sound; trivial. destruct Hy. lra.
  - destruct (Rle_dec 0 y); [apply hull_left | apply hull_right; rewrite <- Rmult_opp_opp];
      apply times_nonnegative_sound; trivial; clear Hx Nx Ny; by_cases.
Qed.

Lemma isquare_sound i x : x ∈ i -> x * x ∈ isquare i.
Proof.
  intros H. rewrite (Rsqr_abs x : x * x = _). apply times_nonnegative_sound; auto using Rabs_pos, iabs_sound.
Qed.

Lemma over_positive_sound i j x y : 0 < lo j -> x ∈ i -> y ∈ j -> x / y ∈ over_positive i j.
Proof.
  intros H [Hl Hh] [Kl Kh].
  assert (0 < / y) by (apply Rinv_0_lt_compat; lra). assert (/ y <= / lo j) by (apply Rinv_le; lra).
  assert (/ hi j <= / y) by (apply Rinv_le; lra). split; cbn [over_positive lo hi].
  - eapply Rle_trans; [apply div_down_sound |]. unfold Rdiv. compare_signs; nra.
  - eapply Rle_trans; [| apply div_up_sound]. unfold Rdiv. compare_signs; nra.
Qed.

Lemma idiv_sound i j x y : has_zero j = false -> x ∈ i -> y ∈ j -> x / y ∈ idiv i j.
Proof.
  intros H Hx Hy. apply has_zero_false in H. unfold idiv. compare_signs.
  - apply over_positive_sound; trivial. lra.
  - replace (x / y) with (- x / - y) by (unfold Rdiv; rewrite Rinv_opp; ring).
    apply over_positive_sound; auto using ineg_sound. cbn [ineg lo]. rewrite dneg_value. lra.
Qed.

Create HintDb interval discriminated.
Global Hint Opaque iadd isub imul ineg idiv isqrt iabs imin imax meet around point isquare imag imig inside : interval.
Global Hint Resolve point_sound zero_inside one_inside around_sound imag_sound imig_sound ineg_sound iadd_sound
  isub_sound
  iabs_sound imin_sound imax_sound meet_sound isqrt_sound imul_sound idiv_sound : interval.
