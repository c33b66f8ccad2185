(** Whole numbers as a sign and a machine word, and how shifts and products are cut toward 0 to give them. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Import Arithmetic.
Open Scope R_scope.

Notation word m := (IZR (to_Z m)).
Notation short_word m := (to_Z m < 2 ^ 62)%Z.

Definition signed (minus : bool) (x : R) : R := if minus then - x else x.

Lemma word_nonneg m : 0 <= word m.
Proof. apply IZR_le, word_bounds. Qed.

Lemma signed_size minus m : Rabs (signed minus (word m)) = word m.
Proof. destruct minus; cbn [signed]; rewrite ?Rabs_Ropp; apply Rabs_pos_eq, word_nonneg. Qed.

(** Decides a linear goal about sums and differences of words, which may wrap around. *)
Ltac by_words :=
  rewrite ?add_spec, ?sub_spec, ?add_spec, ?sub_spec in *; change wB with (2 ^ 63)%Z in *;
  change (to_Z 0) with 0%Z in *; change (to_Z 1) with 1%Z in *;
  repeat match goal with m : int |- _ => generalize (word_bounds m); revert dependent m end;
  intros; Z.div_mod_to_equations; lia.

(** A sum that stops at the greatest word. *)
Definition capped (m n : int) : int := (let s := m + n in if s <? m then 0x7fffffffffffffff else s)%uint63.

Lemma capped_value m n : to_Z (capped m n) = Z.min (to_Z m + to_Z n) (2 ^ 63 - 1).
Proof.
  unfold capped. cbv zeta.
  destruct (ltbP (m + n) m); [change (to_Z 0x7fffffffffffffff) with (2 ^ 63 - 1)%Z |]; by_words.
Qed.

(** A whole number, and the most by which it differs from the number that it stands for. *)
Record cut := Cut { minus : bool; units : int; loss : int }.

Definition cut_value (c : cut) : R := signed (minus c) (word (units c)).
Definition near (c : cut) (x : R) : Prop := Rabs (x - cut_value c) <= word (loss c).
Definition ceiling (c : cut) : int := (units c + loss c)%uint63.

Definition truncates (c : cut) (n d : Z) : Prop :=
  (to_Z (units c) * 2 ^ d <= n <= (to_Z (units c) + to_Z (loss c)) * 2 ^ d /\ to_Z (loss c) <= 1)%Z.

Lemma truncates_between c n d : (0 <= d)%Z -> truncates c n d ->
  word (units c) <= IZR n * bpow radix2 (- d) <= word (units c) + word (loss c).
Proof.
  intros Hd [[L H] _]. apply (scaled_le _ _ (- d)) in L, H. rewrite <- scaled_shift, Z.add_opp_diag_l in L, H by easy.
  unfold scaled in *. cbn [bpow] in *. rewrite plus_IZR in H. lra.
Qed.

Lemma truncates_near c n d : (0 <= d)%Z -> truncates c n d -> near c (signed (minus c) (IZR n) * bpow radix2 (- d)).
Proof.
  intros Hd H. apply truncates_between in H; trivial. apply Rabs_le. unfold cut_value.
  destruct minus; cbn [signed]; lra.
Qed.

Lemma truncates_ceiling c n d : (0 <= d)%Z -> truncates c n d -> short_word (units c) ->
  IZR n * bpow radix2 (- d) <= word (ceiling c) /\ (to_Z (ceiling c) <= to_Z (units c) + 1)%Z.
Proof.
  intros Hd H B. destruct (truncates_between _ _ _ Hd H), H as [_ H]. unfold ceiling. rewrite word_add, plus_IZR by lia.
  split; [easy | lia].
Qed.

Definition places (d : Z) : int := if (d <? 63)%Z then of_Z d else 63%uint63.

Definition cut_word (minus : bool) (m r : int) : cut :=
  (let q := m >> r in Cut minus q (if q << r =? m then 0 else 1))%uint63.

Lemma cut_word_truncates s m d : (0 <= d)%Z -> truncates (cut_word s m (places d)) (to_Z m) d.
Proof.
  intros Hd. generalize (word_bounds m) (Z.pow_pos_nonneg 2 d eq_refl Hd). intros Hm Hp.
  assert (Q : to_Z (m >> places d) = (to_Z m / 2 ^ d)%Z /\
    to_Z (m >> places d << places d) = (to_Z m / 2 ^ d * 2 ^ d)%Z).
  { rewrite lsl_spec, lsr_spec. unfold places. destruct (Z.ltb_spec d 63).
    - rewrite word_of_Z by lia. split; trivial. apply Z.mod_small. change wB with (2 ^ 63)%Z.
      generalize (Z.div_pos (to_Z m) (2 ^ d)) (Z.mul_div_le (to_Z m) (2 ^ d)). nia.
    - generalize (Z.pow_le_mono_r 2 63 d). intros. change (to_Z 63) with 63%Z. now rewrite !Z.div_small by lia. }
  unfold truncates, cut_word. cbn [units loss]. destruct Q as [-> Q]. case eqbP; rewrite Q; clear Q;
    change (to_Z 0) with 0%Z; change (to_Z 1) with 1%Z; Z.div_mod_to_equations; lia.
Qed.

Lemma cut_word_small s m d j : (0 <= j <= d)%Z -> (to_Z (units (cut_word s m (places d))) * 2 ^ j <= to_Z m)%Z.
Proof.
  intros H. destruct (cut_word_truncates s m d) as [[L _] _]; [lia |]. eapply Z.le_trans; [| exact L].
  apply Z.mul_le_mono_nonneg_l; [apply word_bounds | apply Z.pow_le_mono_r; lia].
Qed.

Definition add_cuts (a b : cut) : cut :=
  let (s, m, e) := a in let (t, n, f) := b in
  (if (if s then t else if t then false else true) then Cut s (m + n) (e + f)
   else if n <=? m then Cut s (m - n) (e + f) else Cut t (n - m) (e + f))%uint63.

Lemma add_cuts_value a b : short_word (units a) -> short_word (units b) ->
  cut_value (add_cuts a b) = cut_value a + cut_value b /\
  (to_Z (units (add_cuts a b)) <= to_Z (units a) + to_Z (units b))%Z /\ loss (add_cuts a b) = (loss a + loss b)%uint63.
Proof.
  destruct a as [s m e], b as [t n f]. generalize (word_bounds m) (word_bounds n). unfold cut_value.
  cbn [add_cuts units]. intros. destruct s, t; try destruct (lebP n m); cbn [minus units loss signed];
    rewrite ?word_add, ?word_sub, ?plus_IZR, ?minus_IZR by lia; repeat split; lia || lra.
Qed.

(** The most places by which a word can be shifted left and stay short. *)
Definition room (m : int) : int := (head0 m - 1)%uint63.
Definition has_room (most : Z) (k : int) : Prop := (most * 2 ^ to_Z k < 2 ^ 62)%Z.

Lemma room_sound m : (0 < to_Z m < 2 ^ 62)%Z -> has_room (to_Z m) (room m) /\ count_of (room m) = to_Z (room m).
Proof.
  intros Hm. generalize (head0_spec m (proj1 Hm)) (word_bounds (head0 m)).
  change (wB / 2)%Z with (2 ^ 62)%Z. change wB with (2 ^ 63)%Z. intros Hh Hb.
  assert (Hz : to_Z (head0 m) <> 0%Z) by (intros E; rewrite E in Hh; lia).
  assert (Hl : (to_Z (head0 m) < 63)%Z) by (apply (Z.pow_lt_mono_r_iff 2); nia).
  assert (Hk : to_Z (room m) = (to_Z (head0 m) - 1)%Z) by (apply word_sub; change (to_Z 1) with 1%Z; lia).
  replace (to_Z (head0 m)) with (Z.succ (to_Z (room m))) in Hh by lia. rewrite Z.pow_succ_r in Hh by lia.
  split; [unfold has_room | apply count_of_value]; lia.
Qed.

Lemma shifted_value most k m : has_room most k -> (to_Z m <= most)%Z ->
  short_word (m << k) /\ word (m << k) = word m * bpow radix2 (to_Z k).
Proof.
  intros H Hm. generalize (word_bounds m) (proj1 (word_bounds k)). intros Bm Bk.
  assert (0 <= to_Z m * 2 ^ to_Z k < 2 ^ 62)%Z by (generalize (Z.pow_nonneg 2 (to_Z k)); unfold has_room in H; nia).
  rewrite lsl_spec, Z.mod_small by (change wB with (2 ^ 63)%Z; lia). now rewrite mult_IZR, (IZR_Zpower radix2).
Qed.

Section Regrid.
  Variables (most : Z) (k : int) (d : Z) (s : bool) (m : int).
  Hypotheses (Hk : has_room most k) (Hd : (2 <= d)%Z) (Hm : (to_Z m <= most)%Z).
  Let c := cut_word s (m << k) (places d).
  Let factor := bpow radix2 (to_Z k) * bpow radix2 (- d).

  Lemma regrid_sound : near c (signed s (word m) * factor) /\ word m * factor <= word (ceiling c) /\
    (to_Z (units c) < 2 ^ 60 /\ to_Z (loss c) <= 1 /\ to_Z (ceiling c) <= 2 ^ 60)%Z.
  Proof.
    destruct (shifted_value _ _ _ Hk Hm) as [B E]. assert (D : (0 <= d)%Z) by lia.
    generalize (cut_word_truncates s (m << k) d D) (cut_word_small s (m << k) d 2). fold c. intros T U.
    destruct (truncates_ceiling _ _ _ D T) as [C L]; [lia |]. generalize (truncates_near _ _ _ D T).
    rewrite E in *. change (minus c) with s. unfold factor. intros N. destruct T as [_ T].
    split; [| split; [lra | lia]]. revert N. unfold near. now destruct s; cbn [signed];
      rewrite <- ?Ropp_mult_distr_l, Rmult_assoc.
  Qed.
End Regrid.

Lemma add_cuts_near a b x y : near a x -> near b y ->
  short_word (units a) -> short_word (units b) -> short_word (loss a) -> short_word (loss b) ->
  near (add_cuts a b) (x + y).
Proof.
  intros Hx%Rabs_le_inv Hy%Rabs_le_inv A B E F. unfold near. destruct (add_cuts_value a b A B) as (-> & _ & ->).
  rewrite word_add, plus_IZR by lia. apply Rabs_le. lra.
Qed.

(** A number of two words, as [mulc] gives it. *)
Definition wide (w : int * int) : Z := to_Z (fst w) * 2 ^ 63 + to_Z (snd w).

Lemma wide_product m n : wide (mulc m n) = (to_Z m * to_Z n)%Z.
Proof. symmetry. apply mulc_spec. Qed.

Lemma short_product m n : short_word m -> short_word n -> (wide (mulc m n) < 2 ^ 124)%Z.
Proof. rewrite wide_product. generalize (word_bounds m) (word_bounds n). nia. Qed.

Definition wide_add (a b : int * int) : int * int :=
  let (h, l) := a in let (i, m) := b in (let s := l + m in (if s <? l then h + i + 1 else h + i, s))%uint63.

Definition wide_sub (a b : int * int) : int * int :=
  let (h, l) := a in let (i, m) := b in (if l <? m then h - i - 1 else h - i, l - m)%uint63.

Definition wide_ltb (a b : int * int) : bool :=
  let (h, l) := a in let (i, m) := b in (if h =? i then l <? m else h <? i)%uint63.

Lemma wide_add_value a b : (wide a + wide b < 2 ^ 126 -> wide (wide_add a b) = wide a + wide b)%Z.
Proof. destruct a as [h l], b as [i m]. unfold wide. cbn [wide_add fst snd]. case ltbP; by_words. Qed.

Lemma wide_sub_value a b : (wide b <= wide a -> wide (wide_sub a b) = wide a - wide b)%Z.
Proof. destruct a as [h l], b as [i m]. unfold wide. cbn [wide_sub fst snd]. case ltbP; by_words. Qed.

Lemma wide_ltb_sound a b : if wide_ltb a b then (wide a <= wide b)%Z else (wide b <= wide a)%Z.
Proof. destruct a as [h l], b as [i m]. unfold wide. cbn [wide_ltb fst snd]. case eqbP; case ltbP; by_words. Qed.

(** Over 2^64. *)
Definition cut_wide (minus : bool) (w : int * int) : cut :=
  let (h, l) := w in (let q := h >> 1 in Cut minus q (if l =? 0 then h - q - q else 1))%uint63.

Lemma cut_wide_truncates s w : truncates (cut_wide s w) (wide w) 64 /\ short_word (units (cut_wide s w)).
Proof.
  destruct w as [h l]. unfold truncates, wide. cbn [cut_wide units loss fst snd].
  generalize (lsr_spec h 1). change (2 ^ to_Z 1)%Z with 2%Z. generalize (h >> 1)%uint63. intros q. case eqbP; by_words.
Qed.

Lemma cut_wide_near s w x : x = signed s (IZR (wide w)) -> near (cut_wide s w) (x * bpow radix2 (-64)).
Proof. intros ->. generalize (truncates_near _ _ 64 ltac:(easy) (proj1 (cut_wide_truncates s w))). now destruct w. Qed.

Definition cut_sum (s : bool) (a : int * int) (t : bool) (b : int * int) : cut :=
  if (if s then t else if t then false else true) then cut_wide s (wide_add a b)
  else if wide_ltb a b then cut_wide t (wide_sub b a) else cut_wide s (wide_sub a b).

Lemma cut_sum_near s a t b x : (wide a < 2 ^ 124)%Z -> (wide b < 2 ^ 124)%Z ->
  x = signed s (IZR (wide a)) + signed t (IZR (wide b)) -> near (cut_sum s a t b) (x * bpow radix2 (-64)).
Proof.
  intros A B ->. generalize (wide_ltb_sound a b). unfold cut_sum.
  destruct s, t, wide_ltb; intros L; apply cut_wide_near;
    rewrite ?wide_add_value, ?wide_sub_value, ?plus_IZR, ?minus_IZR by lia; cbn [signed]; ring.
Qed.

Definition ceiling_sum (a b c : int * int) : int := ceiling (cut_wide false (wide_add (wide_add a b) c)).

Lemma ceiling_sum_sound a b c : (wide a < 2 ^ 124)%Z -> (wide b < 2 ^ 124)%Z -> (wide c < 2 ^ 124)%Z ->
  (IZR (wide a) + IZR (wide b) + IZR (wide c)) * bpow radix2 (-64) <= word (ceiling_sum a b c).
Proof.
  intros A B C. rewrite <- !plus_IZR, <- (wide_add_value a b), <- wide_add_value by (rewrite ?wide_add_value; lia).
  now apply (truncates_ceiling _ _ 64); try apply cut_wide_truncates.
Qed.

(** x / 2^e, rounded up. *)
Definition units_above (x : dyadic) (e : Z) : cut :=
  match x with
  | dzero => Cut false 0 0
  | Plus m f => Cut false (ceiling (cut_word false (mantissa m) (places (e - f)))) 0
  | Minus m f => Cut true (units (cut_word true (mantissa m) (places (e - f)))) 0
  end.

Lemma units_above_sound (x : dyadic) e : (lg x - 58 <= e)%Z ->
  x <= cut_value (units_above x e) * bpow radix2 e /\ (to_Z (units (units_above x e)) <= 2 ^ 59)%Z.
Proof.
  assert (E : forall m f, magnitude m f = word (mantissa m) * bpow radix2 (- (e - f)) * bpow radix2 e).
  { intros m f. rewrite Rmult_assoc, <- bpow_plus. unfold magnitude, scaled. do 2 f_equal. ring. }
  assert (P := bpow_ge_0 radix2 e). destruct x as [| m f | m f]; unfold cut_value, real_of;
    cbn [lg units_above minus units signed]; intros H; [change (to_Z 0) with 0%Z; split; [lra | easy] | |];
    assert (D : (0 <= e - f)%Z) by lia; assert (B := mantissa_bounds m); rewrite E.
  - assert (U := cut_word_small false (mantissa m) (e - f) 3).
    destruct (truncates_ceiling _ _ _ D (cut_word_truncates false (mantissa m) _ D)); [lia |].
    split; [now apply Rmult_le_compat_r | lia].
  - assert (U := cut_word_small true (mantissa m) (e - f) 3).
    destruct (truncates_between _ _ _ D (cut_word_truncates true (mantissa m) _ D)). split; [| lia].
    rewrite Ropp_mult_distr_l. apply Rmult_le_compat_r; lra.
Qed.

Definition dyadic_of (up : bool) (c : cut) (e : Z) : dyadic :=
  if minus c then dneg (normal (negb up) (units c) e) else normal up (units c) e.

Lemma dyadic_of_sound up c e : directed up (cut_value c * bpow radix2 e) (dyadic_of up c e).
Proof.
  unfold dyadic_of, cut_value. destruct minus; [apply directed_dneg | apply normal_sound]. cbn [signed].
  rewrite Ropp_mult_distr_l, Ropp_involutive. apply normal_sound.
Qed.
