(** Shifts of machine integers, rounded either way. *)
From Coq Require Import ZArith Reals Lia Lra Uint63 List.
From Flocq Require Import Core.
Open Scope Z_scope.

Definition directed (up : bool) (exact bound : R) : Prop := if up then (exact <= bound)%R else (bound <= exact)%R.

Definition scaled (m e : Z) : R := (IZR m * bpow radix2 e)%R.

Lemma scaled_shift m d e : 0 <= d -> scaled m (e + d) = scaled (m * 2 ^ d) e.
Proof. intros H. unfold scaled. rewrite bpow_plus, mult_IZR, (IZR_Zpower radix2) by exact H. ring. Qed.

Lemma scaled_le m n e : m <= n -> (scaled m e <= scaled n e)%R.
Proof. intros H. apply Rmult_le_compat_r; [apply bpow_ge_0 | now apply IZR_le]. Qed.

Lemma scaled_lt m n e : m < n -> (scaled m e < scaled n e)%R.
Proof. intros H. apply Rmult_lt_compat_r; [apply bpow_gt_0 | now apply IZR_lt]. Qed.

Lemma scaled_mul m n e f : (scaled m e * scaled n f)%R = scaled (m * n) (e + f).
Proof. unfold scaled. rewrite bpow_plus, mult_IZR. ring. Qed.

Lemma scaled_one e : scaled 1 e = bpow radix2 e.
Proof. apply Rmult_1_l. Qed.

Lemma directed_trans up x y z : directed up x y -> directed up y z -> directed up x z.
Proof. destruct up; cbn; lra. Qed.

Lemma directed_scaled (up : bool) m n e : (if up then m <= n else n <= m) -> directed up (scaled m e) (scaled n e).
Proof. destruct up; apply scaled_le. Qed.

Lemma word_bounds i : 0 <= to_Z i < 2 ^ 63.
Proof. apply to_Z_bounded. Qed.

Lemma word_add i j : to_Z i + to_Z j < 2 ^ 63 -> to_Z (i + j) = to_Z i + to_Z j.
Proof.
  generalize (word_bounds i) (word_bounds j). rewrite add_spec. intros. apply Z.mod_small. change wB with (2 ^ 63). lia.
Qed.

Lemma word_sub i j : to_Z j <= to_Z i -> to_Z (i - j) = to_Z i - to_Z j.
Proof.
  generalize (word_bounds i) (word_bounds j). rewrite sub_spec. intros. apply Z.mod_small. change wB with (2 ^ 63). lia.
Qed.

Lemma word_of_Z z : 0 <= z < 2 ^ 63 -> to_Z (of_Z z) = z.
Proof. intros H. rewrite of_Z_spec. now apply Z.mod_small. Qed.

(** [to_Z] looks at all 63 bits. *)
Definition count_of (i : int) : Z := to_Z_rec 6 i.

Lemma count_of_value i : to_Z i < 64 -> count_of i = to_Z i.
Proof.
  intros H. generalize (word_bounds i). intros Hi. rewrite <- (of_to_Z i) at 1. rewrite <- (Z2Nat.id (to_Z i)) by lia.
  apply Z.eqb_eq.
  apply (proj1 (forallb_forall (fun n => count_of (of_Z (Z.of_nat n)) =? Z.of_nat n) (seq 0 64)) eq_refl).
  apply in_seq. lia.
Qed.

Definition shift_down (m : int) (d : Z) : int := if d <? 63 then (m >> of_Z d)%uint63 else 0%uint63.

Lemma shift_down_value m d : 0 <= d -> to_Z (shift_down m d) = to_Z m / 2 ^ d.
Proof.
  intros Hd. unfold shift_down. destruct (Z.ltb_spec d 63) as [H | H].
  - now rewrite lsr_spec, word_of_Z by lia.
  - generalize (word_bounds m) (Z.pow_le_mono_r 2 63 d). intros. rewrite Z.div_small; [easy | lia].
Qed.

(** m / 2^d, for m > 0. *)
Definition shift_right (up : bool) (m : int) (d : Z) : int :=
  if up then (shift_down (m - 1) d + 1)%uint63 else shift_down m d.

Lemma shift_right_value up m d :
  0 < to_Z m -> 0 <= d -> to_Z (shift_right up m d) = if up then (to_Z m - 1) / 2 ^ d + 1 else to_Z m / 2 ^ d.
Proof.
  intros Hm Hd. destruct up; [| now apply shift_down_value]. unfold shift_right.
  assert (Hp : 0 < 2 ^ d) by now apply Z.pow_pos_nonneg.
  assert ((to_Z m - 1) / 2 ^ d <= to_Z m - 1) by (apply Z.div_le_upper_bound; nia).
  generalize (word_bounds m). intros.
  rewrite word_add; rewrite shift_down_value, word_sub; change (to_Z 1) with 1; lia.
Qed.

Lemma shift_right_sound up m d e : 0 < to_Z m -> 0 <= d ->
  to_Z (shift_right up m d) <= to_Z m /\ directed up (scaled (to_Z m) e) (scaled (to_Z (shift_right up m d)) (e + d)).
Proof.
  intros Hm Hd. rewrite scaled_shift, shift_right_value by easy.
  assert (Hp : 0 < 2 ^ d) by now apply Z.pow_pos_nonneg.
  split; [| apply directed_scaled]; destruct up; Z.div_mod_to_equations; nia.
Qed.
