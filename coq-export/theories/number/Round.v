(** Flocq's [round], computed exactly for dyadics and for rationals. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Export Rational Outcome.
Open Scope R_scope.

Global Instance precision_positive p : Prec_gt_0 (Zpos p) := eq_refl.

Global Instance to_integer_valid m : Valid_rnd (to_integer m).
Proof. destruct m; cbn [to_integer]; auto with typeclass_instances. Qed.

Lemma round_in_le c x y : x <= y -> round_in c x <= round_in c y.
Proof. destruct c; [easy | apply round_le; auto with typeclass_instances]. Qed.

Lemma round_in_format c x : in_format c (round_in c x).
Proof. destruct c; [easy | apply generic_format_round; auto with typeclass_instances]. Qed.

Lemma round_in_fixed c x : in_format c x -> round_in c x = x.
Proof. destruct c; [easy | apply round_generic; auto with typeclass_instances]. Qed.

Lemma round_in_zero c : round_in c 0 = 0.
Proof. destruct c; [easy | apply round_0; auto with typeclass_instances]. Qed.

Definition mirror (m : mode) := match m with ToPositive => ToNegative | ToNegative => ToPositive | _ => m end.

Lemma round_in_opp p q m x : round_in (Format p q m) (- x) = - round_in (Format p q (mirror m)) x.
Proof.
  destruct m; [apply round_NE_opp | apply round_NA_opp | apply round_UP_opp | apply round_DN_opp | apply round_ZR_opp].
Qed.

(** For a positive number strictly between two integers. [side] is its side of their midpoint. *)
Definition rounds_up (m : mode) (lower_is_even : bool) (side : comparison) : bool :=
  match m, side with
  | ToPositive, _ => true
  | (ToNegative | ToZero), _ | _, Lt => false
  | NearestEven, Eq => negb lower_is_even
  | _, _ => true
  end.

Lemma to_integer_between m n x : (0 <= n)%Z -> IZR n < x < IZR n + 1 ->
  to_integer m x = if rounds_up m (Z.even n) (Rcompare (x - IZR n) (/ 2)) then (n + 1)%Z else n.
Proof.
  intros Hn Hx. assert (Hf : Zfloor x = n) by (apply Zfloor_imp; rewrite plus_IZR; lra).
  assert (Hc : Zceil x = (n + 1)%Z) by (rewrite Zceil_floor_neq; rewrite Hf; [easy | lra]).
  destruct m; cbn [to_integer rounds_up]; trivial.
  - unfold Znearest. rewrite Hf, Hc. now destruct Rcompare.
  - unfold Znearest. rewrite Hf, Hc, (proj2 (Z.leb_le 0 n) Hn). now destruct Rcompare.
  - apply IZR_le in Hn. rewrite Ztrunc_floor; [easy | lra].
Qed.

(** The exponent of the spacing of floats from 2^k to 2^(k + 1). *)
Definition spacing (p : positive) (q k : Z) : Z := Z.max (k + 1 - Zpos p) q.

Lemma round_in_binade p q m x k : bpow radix2 k <= x < bpow radix2 (k + 1) ->
  round_in (Format p q m) x = scaled (to_integer m (x * bpow radix2 (- spacing p q k))) (spacing p q k).
Proof.
  intros H. unfold round_in, round, scaled_mantissa, cexp. rewrite (mag_unique_pos radix2 x (k + 1)); [easy |].
  now rewrite Z.add_simpl_r.
Qed.

(** a / 2^d, rounded to an integer, for d > 0. *)
Definition round_word (m : mode) (a : int) (d : Z) : int :=
  if (d <? 63)%Z then
    let one := (1 << of_Z d)%uint63 in let n := (a / one)%uint63 in let over := (a mod one)%uint63 in
    if (over =? 0)%uint63 then n
    else if rounds_up m (is_even n) (Uint63.compare (over + over) one) then (n + 1)%uint63 else n
  else if rounds_up m true Lt then 1%uint63 else 0%uint63.

Lemma to_integer_quotient m n r d : (0 <= n)%Z -> (0 < r < d)%Z ->
  to_integer m (IZR (d * n + r) / IZR d) = if rounds_up m (Z.even n) (r + r ?= d)%Z then (n + 1)%Z else n.
Proof.
  intros Hn [Hr Hd]. apply IZR_lt in Hr, Hd. rewrite <- Rcompare_IZR.
  assert (E : IZR (d * n + r) / IZR d = IZR n + IZR r / IZR d) by (rewrite plus_IZR, mult_IZR; field; lra).
  assert (T : IZR r = IZR r / IZR d * IZR d) by (field; lra). rewrite E. set (t := IZR r / IZR d) in *.
  rewrite (to_integer_between m n) by (trivial; nra).
  rewrite <- (Rcompare_mult_r (2 * IZR d)), plus_IZR by lra.
  replace ((IZR n + t - IZR n) * _) with (IZR r + IZR r) by lra. now replace (/ 2 * _) with (IZR d) by lra.
Qed.

Lemma round_word_value m a d : (0 < to_Z a < 2 ^ 62)%Z -> (0 < d)%Z ->
  (to_Z (round_word m a d) < 2 ^ 62)%Z /\ to_Z (round_word m a d) = to_integer m (IZR (to_Z a) / IZR (2 ^ d)).
Proof.
  intros Ha Hd. unfold round_word. destruct (Z.ltb_spec d 63) as [H | H].
  - generalize (Z.pow_le_mono_r 2 1 d) (Z.pow_le_mono_r 2 d 62). intros Hl Hh.
    assert (Ho : to_Z (1 << of_Z d) = (2 ^ d)%Z).
    { rewrite lsl_spec, word_of_Z, Z.mul_1_l by lia. apply Z.mod_small. change wB with (2 ^ 63)%Z. lia. }
    cbv zeta. set (one := (1 << of_Z d)%uint63) in *. rewrite <- Ho.
    generalize (Z.div_mod (to_Z a) (to_Z one)) (Z.mod_pos_bound (to_Z a) (to_Z one)) (word_bounds (a / one)).
    rewrite <- div_spec, <- mod_spec. set (n := (a / one)%uint63). set (r := (a mod one)%uint63). intros E Hr Hn.
    assert (to_Z n < 2 ^ 61)%Z by nia. rewrite E by lia.
    destruct (eqbP r 0) as [Z0 | Z0]; change (to_Z 0) with 0%Z in Z0.
    + split; [lia |]. rewrite Z0, Z.add_0_r, mult_IZR, <- (Zrnd_IZR (to_integer m) (to_Z n)) at 1. f_equal.
      field. apply not_0_IZR. lia.
    + rewrite to_integer_quotient, Uint63.compare_spec, (word_add r r) by lia.
      replace (is_even n) with (Z.even (to_Z n))
        by (generalize (is_even_spec n); rewrite Zmod_even; now destruct is_even, Z.even).
      destruct rounds_up; [rewrite word_add |]; change (to_Z 1) with 1%Z; lia.
  - generalize (Z.pow_le_mono_r 2 63 d). intros Hl. replace (to_Z a) with (2 ^ d * 0 + to_Z a)%Z by ring.
    rewrite to_integer_quotient, (proj2 (Z.compare_lt_iff _ _)) by lia. cbn [Z.even]. now destruct rounds_up.
Qed.

Lemma normal_exact m e : (to_Z m < 2 ^ 62)%Z -> normal true m e = scaled (to_Z m) e :> R.
Proof.
  intros H. apply Rle_antisym; [| apply (normal_sound true)].
  replace (normal true m e) with (normal false m e); [apply (normal_sound false) |].
  unfold normal. now rewrite (proj2 (ltb_spec m mantissa_limit) H).
Qed.

Definition round_magnitude p q (m : mode) (a : int) (e : Z) : dyadic :=
  let s := spacing p q (e + 61) in if (s <=? e)%Z then Plus a e else normal true (round_word m (mantissa a) (s - e)) s.

Lemma round_magnitude_value p q m a e : round_magnitude p q m a e = round_in (Format p q m) (magnitude a e) :> R.
Proof.
  rewrite (round_in_binade _ _ _ _ (e + 61)) by (rewrite <- Z.add_assoc; apply magnitude_binade).
  unfold round_magnitude. set (s := spacing p q (e + 61)). destruct (Z.leb_spec s e) as [H | H].
  - unfold real_of, magnitude. replace e with (s + (e - s))%Z by ring. rewrite scaled_shift by lia.
    unfold scaled at 3. now rewrite Rmult_assoc, <- bpow_plus, Z.add_opp_diag_r, Rmult_1_r, Zrnd_IZR by exact _.
  - generalize (mantissa_bounds a). intros Ha. destruct (round_word_value m (mantissa a) (s - e)) as [Hb Hv]; try lia.
    rewrite normal_exact, Hv by exact Hb. do 2 f_equal. unfold magnitude, scaled, Rdiv.
    rewrite (IZR_Zpower radix2), <- bpow_opp, Rmult_assoc, <- bpow_plus by lia. do 2 f_equal. ring.
Qed.

Definition round_dyadic (c : context) (x : dyadic) : dyadic :=
  match c, x with
  | Format p q m, Plus a e => round_magnitude p q m a e
  | Format p q m, Minus a e => dneg (round_magnitude p q (mirror m) a e)
  | _, _ => x
  end.

Lemma round_dyadic_value c x : round_dyadic c x = round_in c x :> R.
Proof.
  destruct c; [easy |]. destruct x; cbn [round_dyadic].
  - symmetry. apply round_in_zero.
  - apply round_magnitude_value.
  - now rewrite dneg_value, round_magnitude_value, <- round_in_opp.
Qed.

Definition round_interval (c : context) (i : interval) := Between (round_dyadic c (lo i)) (round_dyadic c (hi i)).

Lemma round_interval_sound c i x : x ∈ i -> round_in c x ∈ round_interval c i.
Proof. intros [Hl Hh]. split; cbn [round_interval lo hi]; rewrite round_dyadic_value; now apply round_in_le. Qed.

Definition toward (m : mode) (c : context) := match c with Exact => Exact | Format p q _ => Format p q m end.

Definition floats_in (c : context) (i : interval) :=
  Between (round_dyadic (toward ToPositive c) (lo i)) (round_dyadic (toward ToNegative c) (hi i)).

Lemma floats_in_sound c i x : in_format c x -> x ∈ i -> x ∈ floats_in c i.
Proof.
  intros H Hx. assert (E : forall m, round_in (toward m c) x = x) by (intros; apply round_in_fixed; now destruct c).
  generalize (round_interval_sound (toward ToPositive c) i x Hx) (round_interval_sound (toward ToNegative c) i x Hx).
  rewrite !E. now intros [Hl _] [_ Hh].
Qed.

(** x, which is not negative, rounded to an integer. *)
Definition round_to_integer (m : mode) (x : bigQ) : Z :=
  let n := rational_floor x in
  let over := BigQ.sub x (scaled_rational n 0) in
  if rational_leb over BigQ.zero then n
  else if rounds_up m (Z.even n) (BigQ.compare over (power_of_two (-1))) then (n + 1)%Z else n.

Lemma round_to_integer_value m x : 0 <= rational x -> round_to_integer m x = to_integer m (rational x).
Proof.
  intros H. unfold round_to_integer. rewrite rational_floor_value, rational_compare, power_of_two_value.
  generalize (Zfloor_lb (rational x)) (Zfloor_ub (rational x)) (Zfloor_lub 0 _ H). set (n := Zfloor _). intros Hl Hh Hn.
  destruct (rational_leb_spec (BigQ.sub x (scaled_rational n 0)) BigQ.zero) as [E | E]; revert E;
    rewrite rational_sub, scaled_rational_value, rational_zero; unfold scaled; rewrite Rmult_1_r; intros E.
  - replace (rational x) with (IZR n) by lra. now rewrite Zrnd_IZR by exact _.
  - symmetry. apply to_integer_between; [easy | lra].
Qed.

Definition round_positive p q (m : mode) (x : bigQ) : outcome bigQ :=
  let k := if rational_leb (power_of_two (rough_lg x)) x then rough_lg x else (rough_lg x - 1)%Z in
  if rational_leb (power_of_two k) x && negb (rational_leb (power_of_two (k + 1)) x) then
    let s := spacing p q k in Found (scaled_rational (round_to_integer m (BigQ.mul x (power_of_two (- s)))) s)
  else Fault.

Lemma round_positive_sound p q m x :
  ensures (round_positive p q m x) (fun y => rational y = round_in (Format p q m) (rational x)).
Proof.
  unfold round_positive. set (k := if rational_leb _ x then rough_lg x else _).
  destruct (rational_leb_spec (power_of_two k) x) as [Hl |]; [| easy].
  destruct (rational_leb_spec (power_of_two (k + 1)) x) as [| Hh]; [easy |].
  rewrite power_of_two_value in *. cbn [andb negb ensures]. rewrite (round_in_binade _ _ _ _ k) by lra.
  rewrite scaled_rational_value, round_to_integer_value; rewrite rational_mul, power_of_two_value; [easy |].
  apply Rmult_le_pos; [generalize (bpow_ge_0 radix2 k); lra | apply bpow_ge_0].
Qed.

Definition round_rational (c : context) (x : bigQ) : outcome bigQ :=
  match c, BigQ.compare x BigQ.zero with
  | Exact, _ | _, Eq => Found x
  | Format p q m, Gt => round_positive p q m x
  | Format p q m, Lt => do y <- round_positive p q (mirror m) (BigQ.opp x); Found (BigQ.opp y)
  end.

Lemma round_rational_sound c x : ensures (round_rational c x) (fun y => rational y = round_in c (rational x)).
Proof.
  destruct c; [easy |]. unfold round_rational. rewrite rational_compare, rational_zero.
  destruct (Rcompare_spec (rational x) 0) as [H | H | H].
  - step round_positive_sound as y Hy. cbn [ensures].
    now rewrite rational_opp, Hy, <- round_in_opp, rational_opp, Ropp_involutive.
  - cbn [ensures]. now rewrite H, round_in_zero.
  - apply round_positive_sound.
Qed.
