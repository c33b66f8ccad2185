(** From an interval for an operation's result back to intervals for its operands. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Image.
Open Scope R_scope.

(** The x whose magnitude is in [size], of those in [i]. *)
Definition with_magnitude (size i : interval) : interval :=
  let above := meet i size in let below := meet i (ineg size) in
  if empty above then below else if empty below then above else hull above below.

Lemma with_magnitude_sound size i x : Rabs x ∈ size -> x ∈ i -> x ∈ with_magnitude size i.
Proof.
  intros H Hx. unfold with_magnitude, Rabs in *. destruct Rcase_abs.
  - apply ineg_sound in H. rewrite Ropp_involutive in H. apply (meet_sound _ _ _ Hx) in H.
    rewrite (empty_sound _ _ H). destruct (empty (meet i size)); auto using hull_right.
  - apply (meet_sound _ _ _ Hx) in H. rewrite (empty_sound _ _ H). destruct empty; auto using hull_left.
Qed.

(** The result is in [r], and the operands are in [i] and [j]. [same]: they are one node. *)
Definition first_operand (o : operation) (same : bool) (r i j : interval) : interval :=
  match o with
  | Cast => r
  | Neg => ineg r
  | Abs => with_magnitude r i
  | Sqrt => isquare r
  | Add => isub r j
  | Sub => iadd r j
  | Mul => if same then with_magnitude (isqrt r) i else if has_zero j then i else idiv r j
  | Div => imul r j
  | Min | And => Between (lo r) (if dltb (hi r) (lo j) then hi r else hi i)
  | Max => Between (if dltb (hi j) (lo r) then lo r else lo i) (hi r)
  | Not => isub (point done) r
  | Negative | SignBit =>
    Between (if dltb (hi r) done then dzero else lo i) (if nonpositive (lo r) then hi i else dzero)
  | Integer m => isub r (whole_offset m i)
  | _ => i
  end.

Definition second_operand (o : operation) (same : bool) (r i j : interval) : interval :=
  match o with
  | Sub => isub i r
  | Div => if has_zero r then j else idiv i r
  | Add | Mul | Min | Max | And => first_operand o same r j i
  | _ => j
  end.

Lemma first_operand_sound o same r i j x y z : z ∈ r -> x ∈ i -> y ∈ j -> (same = true -> y = x) ->
  gives o x y z -> defined o x y -> x ∈ first_operand o same r i j.
Proof.
  intros Hz Hx Hy Hs H D. destruct o; trivial; cbn [gives operate defined first_operand] in *.
  - now rewrite <- H.
  - replace x with (- z) by lra. auto with interval.
  - apply with_magnitude_sound; trivial. now rewrite <- H.
  - rewrite <- (sqrt_sqrt _ D), <- H. now apply isquare_sound.
  - replace x with (z - y) by lra. auto with interval.
  - replace x with (z + y) by lra. auto with interval.
  - destruct same; [| destruct has_zero eqn:Z; trivial].
    + apply with_magnitude_sound; trivial. rewrite Hs in H by easy. rewrite <- sqrt_Rsqr_abs. unfold Rsqr. rewrite <- H.
      auto with interval.
    + replace x with (z / y) by (rewrite H; field; now apply (has_zero_sound j)). auto with interval.
  - replace x with (z * y) by (rewrite H; now field). auto with interval.
  - compare_dyadics; by_cases.
  - compare_dyadics; by_cases.
  - revert H. case Rlt_bool_spec; compare_dyadics; compare_signs; intros; by_cases.
  - revert H. case Rlt_bool_spec; compare_dyadics; compare_signs; intros; by_cases.
  - replace x with (1 - z) by lra. auto with interval.
  - compare_dyadics; by_cases.
  - replace x with (z - (whole m x - x)) by (unfold whole; lra). now apply isub_sound, whole_offset_sound.
Qed.

Lemma second_operand_sound o same r i j x y z : z ∈ r -> x ∈ i -> y ∈ j -> (same = true -> y = x) ->
  gives o x y z -> defined o x y -> y ∈ second_operand o same r i j.
Proof.
  intros Hz Hx Hy Hs H D. assert (S : same = true -> x = y) by (symmetry; auto).
  destruct o; trivial; cbn [second_operand];
    try (apply (first_operand_sound _ _ _ _ _ y x z); trivial; cbn [gives operate] in *; rewrite H;
      auto using Rplus_comm, Rmult_comm, Rmin_comm, Rmax_comm); cbn [gives operate defined] in *.
  - replace y with (x - z) by lra. auto with interval.
  - destruct has_zero eqn:Z; trivial. assert (N := has_zero_sound _ _ Z Hz).
    replace y with (x / z); [auto with interval |]. replace x with (z * y) at 1 by (rewrite H; now field). now field.
Qed.

(** A number below the dyadic [h] that has no more digits than a dyadic is at most the dyadic before it. *)
Definition least_quantum : Z := -524288.

Definition just_below (h : dyadic) : dyadic :=
  match h with
  | dzero => dneg (two_to least_quantum)
  | _ =>
      let near := Between (add_down h (dneg (two_to (lg h - 61)))) h in
      if has_zero near then h else add_up h (dneg (two_to (Z.min (lg h) (lg (imig near)) - 61)))
  end.

Lemma multiples_apart a b k : multiple a k -> multiple b k -> a < b -> a <= b - bpow radix2 k.
Proof.
  intros [m ->] [n ->] H. assert (m < n)%Z by (apply Z.nle_gt; intros L%(scaled_le _ _ k); lra).
  apply Rle_trans with (scaled (n - 1) k); [apply scaled_le; lia | unfold scaled; rewrite minus_IZR; lra].
Qed.

Lemma short_multiple a k : short a 62 -> bpow radix2 k <= Rabs a -> multiple a (k - 61).
Proof.
  intros (m & e & -> & Hm) H. apply (multiple_le _ e); [| now exists m].
  assert (k < e + 62)%Z; [| lia]. apply (lt_bpow radix2), (Rle_lt_trans _ _ _ H).
  rewrite <- scaled_one, scaled_shift by lia. unfold scaled at 1.
  rewrite Rabs_mult, <- abs_IZR, (Rabs_pos_eq (bpow _ _)) by apply bpow_ge_0. now apply scaled_lt.
Qed.

Lemma just_below_sound d a (h : dyadic) : has_digits d a -> fits d 62 least_quantum = true -> a < h ->
a <= just_below h.
Proof.
  intros Hd [Hq%(coarse_sound _ _ _ Hd) Hn]%andb_prop L.
  assert (Hs : short a 62).
  { destruct Hd as [_ Hb]. unfold narrow in Hn. destruct (bits d); [| easy]. now apply Pos.leb_le, (short_le a) in Hn. }
  set (near := Between (add_down h (dneg (two_to (lg h - 61)))) h).
  assert (a <= real_of (if has_zero near then h else add_up h (dneg (two_to (Z.min (lg h) (lg (imig near)) - 61))))).
  { destruct has_zero eqn:Z; [lra |]. eapply Rle_trans; [| apply add_up_sound]. rewrite dneg_value, two_to_value.
    destruct (Rle_lt_dec (lo near) a) as [N | N].
    - apply multiples_apart; trivial; eapply multiple_le;
        [| apply (short_multiple _ (lg (imig near)) Hs) | | apply dyadic_multiple];
        try lia.
      generalize (imig_pos _ Z) (imig_sound near a (conj N (Rlt_le _ _ L))). intros P S.
      eapply Rle_trans; [apply lg_lower; lra | rewrite Rabs_pos_eq; lra].
    - generalize (add_down_sound h (dneg (two_to (lg h - 61)))). rewrite dneg_value, two_to_value.
      assert (bpow radix2 (Z.min (lg h) (lg (imig near)) - 61) <= bpow radix2 (lg h - 61)) by (apply bpow_le; lia).
      change (lo near) with (add_down h (dneg (two_to (lg h - 61)))) in N. lra. }
  destruct h; trivial. cbn [just_below]. rewrite dneg_value, two_to_value, <- Rminus_0_l.
  apply multiples_apart; trivial. exists 0%Z. symmetry. apply Rmult_0_l.
Qed.
