(** Relative errors of products, quotients, roots and sums. *)
From Coq Require Import Lra.
From Fpcert Require Export Digits.

(** [y] is [x] with a relative error of at most [q]. *)
Definition close (x y : R) (q : dyadic) : Prop := exists d, Rabs d <= q /\ y = x * (1 + d).

Lemma close_bound x y (q : dyadic) : close x y q -> 0 <= q /\ Rabs (y - x) <= q * Rabs x.
Proof.
  intros (d & H & ->). replace (x * (1 + d) - x) with (d * x) by ring. rewrite Rabs_mult.
  generalize (Rabs_pos d) (Rabs_pos x). nra.
Qed.

Lemma bound_close x y (q : dyadic) : 0 <= q -> Rabs (y - x) <= q * Rabs x -> close x y q.
Proof.
  intros Hq H. destruct (Req_dec x 0) as [-> | N].
  - exists 0. rewrite Rabs_R0 in *. split; [easy | by_cases].
  - exists ((y - x) / x). split; [| now field]. apply (Rmult_le_reg_r (Rabs x)); [now apply Rabs_pos_lt |].
    rewrite <- Rabs_mult. now replace ((y - x) / x * x) with (y - x) by now field.
Qed.

Definition compose (p q : dyadic) := add_up (add_up p q) (mul_up p q).

Lemma compose_sound (p q : dyadic) a b : Rabs a <= p -> Rabs b <= q -> Rabs (a + b + a * b) <= compose p q.
Proof. intros. apply add_up_abs; [now apply add_up_abs | now apply mul_up_abs]. Qed.

(** From a bound on the absolute error, and an interval for the reference. *)
Definition by_size (e : dyadic) (i : interval) : option dyadic :=
  if nonpositive e then Some dzero else if has_zero i then None else Some (div_up e (imig i)).

Lemma by_size_sound (e : dyadic) i x y : Rabs (y - x) <= e -> x ∈ i -> whenever (by_size e i) (close x y).
Proof.
  intros He Hi. unfold by_size. compare_signs; [exists 0; clear Hi; split; by_cases |].
  destruct has_zero eqn:Z; [easy |].
  exists ((y - x) / x).
  split; [apply div_up_abs; auto using imig_pos, imig_sound | field; eapply has_zero_sound; eauto].
Qed.

Definition of_sum (i j : interval) (p q : option dyadic) : option dyadic :=
  let all := hull i j in if nonnegative (lo all) || nonpositive (hi all) then both dmax p q else None.

Lemma of_sum_sound i j p q x y a b : x ∈ i -> y ∈ j -> whenever p (close x a) -> whenever q (close y b) ->
  whenever (of_sum i j p q) (close (x + y) (a + b)).
Proof.
  intros Hx%(hull_left _ j) Hy%(hull_right i) Hp Hq. unfold of_sum. destruct orb eqn:S; [| easy].
  assert (E : Rabs (x + y) = Rabs x + Rabs y).
  { revert S Hx Hy. generalize (hull i j). clear. intros all. repeat compare_signs; try easy; intros; by_cases. }
  apply (both_sound _ _ _ _ _ _ Hp Hq). intros s t [Ps Hs]%close_bound [Pt Ht]%close_bound.
  generalize (Rmax_l s t) (Rmax_r s t) (Rabs_pos x) (Rabs_pos y) (Rabs_triang (a - x) (b - y)). intros.
  apply bound_close; rewrite dmax_value; [lra |]. replace (a + b - _) with (a - x + (b - y)) by ring. rewrite E. nra.
Qed.

Definition below_one (q : option dyadic) := match q with Some d => if dltb d done then q else None | None => None end.

Lemma below_one_sound q (P : dyadic -> Prop) : whenever q P -> whenever (below_one q) (fun d => P d /\ d < 1).
Proof. destruct q; [| easy]. unfold below_one. compare_dyadics; [| easy]. now rewrite done_value in *. Qed.

(** [n / (c - q)], or nothing. *)
Definition over_less (n c q : dyadic) : option dyadic :=
  let d := add_down c (dneg q) in if nonpositive d then None else Some (div_up n d).

Lemma over_less_sound (n c q : dyadic) a b (P : dyadic -> Prop) : Rabs a <= n -> c - q <= b ->
  (forall r : dyadic, 0 < b -> Rabs (a / b) <= r -> P r) -> whenever (over_less n c q) P.
Proof.
  intros Ha Hb H. generalize (add_down_sound c (dneg q)). rewrite dneg_value. intros L. unfold over_less.
  compare_signs; [easy |]. apply H, div_up_abs; trivial; rewrite ?Rabs_pos_eq; lra.
Qed.

Definition of_quotient (p q : option dyadic) :=
  match p, q with Some p, Some q => over_less (add_up p q) done q | _, _ => None end.

Lemma of_quotient_sound p q x y a b :
  y <> 0 -> whenever p (close x a) -> whenever q (close y b) -> whenever (of_quotient p q) (close (x / y) (a / b)).
Proof.
  destruct p as [p |], q as [q |]; try easy. intros N (s & Hs & ->) (t & Ht & ->).
  apply (over_less_sound _ _ _ (s + - t) (1 + t)); [apply add_up_abs; now rewrite ?Rabs_Ropp | clear Hs; by_cases |].
  intros r P H. eexists. split; [exact H | field; split; lra].
Qed.

Definition of_root (p : option dyadic) := match below_one p with Some p => over_less p (two_to 1) p | None => None end.

Lemma of_root_sound p x a : 0 <= x -> whenever p (close x a) -> whenever (of_root p) (close (sqrt x) (sqrt a)).
Proof.
  intros Hx H%below_one_sound. unfold of_root. destruct below_one as [q |]; [| easy]. destruct H as [(d & Hd & ->) L].
  assert (B := Rabs_le_inv _ _ Hd). rewrite sqrt_mult by lra.
  generalize (sqrt_pos (1 + d)) (sqrt_sqrt (1 + d)). generalize (sqrt (1 + d)). intros s Ps Es.
  assert (E : d = s * s - 1) by lra. apply (over_less_sound _ _ _ d (1 + s)); trivial.
  - rewrite two_to_value. change (bpow radix2 1) with 2. destruct (Rle_dec s 1); nra.
  - intros r P H. eexists. split; [exact H | rewrite E; field; lra].
Qed.

Lemma dmin_either a b : {dmin a b = a} + {dmin a b = b}.
Proof. unfold dmin. destruct dleb; auto. Qed.
