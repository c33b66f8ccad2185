(** Numbers of 62 significant bits, on machine integers: their values, their order, and how they are made. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Export Context Word.
Open Scope R_scope.

Inductive dyadic := dzero | Plus (m : int) (e : Z) | Minus (m : int) (e : Z).

Notation least_mantissa := 0x2000000000000000%uint63.
Notation mantissa_limit := 0x4000000000000000%uint63.

(** A mantissa is read through this, so that no invariant has to be carried around. *)
Definition mantissa (m : int) : int := if (m >> 61 =? 1)%uint63 then m else least_mantissa.

Definition magnitude (m : int) (e : Z) : R := scaled (to_Z (mantissa m)) e.

Definition real_of (x : dyadic) : R :=
  match x with dzero => 0 | Plus m e => magnitude m e | Minus m e => - magnitude m e end.
Coercion real_of : dyadic >-> R.

Lemma mantissa_cases m :
  (2 ^ 61 <= to_Z m < 2 ^ 62 /\ mantissa m = m \/ ~ 2 ^ 61 <= to_Z m < 2 ^ 62 /\ mantissa m = least_mantissa)%Z.
Proof.
  unfold mantissa. destruct (eqbP (m >> 61) 1) as [H | H]; [left | right]; split; trivial; revert H;
    rewrite lsr_spec; change (to_Z 61) with 61%Z; change (to_Z 1) with 1%Z; Z.div_mod_to_equations; lia.
Qed.

Lemma mantissa_bounds m : (2 ^ 61 <= to_Z (mantissa m) < 2 ^ 62)%Z.
Proof. now destruct (mantissa_cases m) as [[H ->] | [H ->]]. Qed.

Lemma magnitude_normal m e : (2 ^ 61 <= to_Z m < 2 ^ 62)%Z -> magnitude m e = scaled (to_Z m) e.
Proof. intros H. unfold magnitude. now destruct (mantissa_cases m) as [[_ ->] | [Hn _]]. Qed.

Lemma magnitude_binade m e : bpow radix2 (e + 61) <= magnitude m e < bpow radix2 (e + 62).
Proof.
  generalize (mantissa_bounds m). intros H. rewrite <- !scaled_one, !scaled_shift by easy.
  split; [apply scaled_le | apply scaled_lt]; lia.
Qed.

Lemma magnitude_pos m e : 0 < magnitude m e.
Proof. generalize (magnitude_binade m e) (bpow_gt_0 radix2 (e + 61)). lra. Qed.

Definition two_to (e : Z) : dyadic := Plus least_mantissa (e - 61).
Definition done : dyadic := Plus least_mantissa (-61).
Definition dneg (x : dyadic) := match x with dzero => dzero | Plus m e => Minus m e | Minus m e => Plus m e end.
Definition dabs (x : dyadic) := match x with Minus m e => Plus m e | _ => x end.
Definition dshift (x : dyadic) (k : Z) :=
  match x with dzero => dzero | Plus m e => Plus m (e + k) | Minus m e => Minus m (e + k) end.

Lemma two_to_value e : two_to e = bpow radix2 e :> R.
Proof.
  rewrite <- scaled_one. replace e with (e - 61 + 61)%Z at 2 by ring. now rewrite scaled_shift.
Qed.

Lemma done_value : done = 1 :> R.
Proof. apply (two_to_value 0). Qed.

Lemma dzero_value : dzero = 0 :> R.
Proof. reflexivity. Qed.

Lemma dneg_value x : dneg x = - x :> R.
Proof. destruct x; cbn; ring. Qed.

Lemma dabs_value x : dabs x = Rabs x :> R.
Proof.
  destruct x; cbn; rewrite ?Rabs_Ropp, Rabs_pos_eq; trivial; try apply Rlt_le, magnitude_pos. apply Rle_refl.
Qed.

Lemma dshift_value x k : dshift x k = x * bpow radix2 k :> R.
Proof. destruct x; cbn; unfold magnitude, scaled; rewrite ?bpow_plus; ring. Qed.

Definition magnitude_leb m e n f : bool :=
  match (e ?= f)%Z with Lt => true | Gt => false | Eq => (mantissa m <=? mantissa n)%uint63 end.

Lemma magnitude_leb_spec m e n f : Bool.reflect (magnitude m e <= magnitude n f) (magnitude_leb m e n f).
Proof.
  generalize (magnitude_binade m e) (magnitude_binade n f). intros Hm Hn.
  apply Bool.iff_reflect. unfold magnitude_leb. destruct (Z.compare_spec e f) as [-> | H | H].
  - rewrite leb_spec. split; [| apply scaled_le]. intros H. apply Z.nlt_ge. intros L.
    now apply (scaled_lt _ _ f), Rlt_not_le in L.
  - assert (bpow radix2 (e + 62) <= bpow radix2 (f + 61)) by (apply bpow_le; lia). split; [easy | lra].
  - assert (bpow radix2 (f + 62) <= bpow radix2 (e + 61)) by (apply bpow_le; lia). split; [lra | easy].
Qed.

Definition dleb (x y : dyadic) : bool :=
  match x, y with
  | Plus m e, Plus n f => magnitude_leb m e n f
  | Minus m e, Minus n f => magnitude_leb n f m e
  | Plus _ _, _ | dzero, Minus _ _ => false
  | _, _ => true
  end.
Definition dltb (x y : dyadic) : bool := negb (dleb y x).
Definition deqb (x y : dyadic) : bool := if dleb x y then dleb y x else false.
Definition dmax (x y : dyadic) := if dleb x y then y else x.
Definition dmin (x y : dyadic) := if dleb x y then x else y.

Lemma dleb_spec (x y : dyadic) : Bool.reflect (x <= y) (dleb x y).
Proof.
  destruct x as [| m e | m e], y as [| n f | n f]; cbn;
    try generalize (magnitude_pos m e); try generalize (magnitude_pos n f); intros;
    try match goal with |- context [magnitude_leb ?a ?b ?c ?d] => destruct (magnitude_leb_spec a b c d) end;
    constructor; lra.
Qed.

Lemma dltb_spec (x y : dyadic) : Bool.reflect (x < y) (dltb x y).
Proof. unfold dltb. destruct (dleb_spec y x); constructor; lra. Qed.

Lemma deqb_spec (x y : dyadic) : Bool.reflect (x = y :> R) (deqb x y).
Proof. unfold deqb. destruct (dleb_spec x y), (dleb_spec y x); constructor; lra. Qed.

Lemma dmax_value x y : dmax x y = Rmax x y :> R.
Proof. unfold dmax, Rmax. now destruct (dleb_spec x y), Rle_dec. Qed.

Lemma dmin_value x y : dmin x y = Rmin x y :> R.
Proof. unfold dmin, Rmin. now destruct (dleb_spec x y), Rle_dec. Qed.

(** The floor of the logarithm of the magnitude. That of 0 is below every format's. *)
Definition lg (x : dyadic) : Z := match x with dzero => -4194304 | Plus _ e | Minus _ e => e + 61 end.

Lemma lg_upper (x : dyadic) : Rabs x < bpow radix2 (lg x + 1).
Proof.
  rewrite <- dabs_value. destruct x; [apply bpow_gt_0 | |]; cbn [lg]; rewrite <- Z.add_assoc; apply magnitude_binade.
Qed.

Lemma lg_lower (x : dyadic) : x <> 0 :> R -> bpow radix2 (lg x) <= Rabs x.
Proof. rewrite <- dabs_value. destruct x; [easy | |]; intros _; apply magnitude_binade. Qed.

Definition parts (x : dyadic) : Z * Z :=
  match x with dzero => (0, 0) | Plus m e => (to_Z (mantissa m), e) | Minus m e => (- to_Z (mantissa m), e) end%Z.

Lemma parts_value (x : dyadic) : scaled (fst (parts x)) (snd (parts x)) = x.
Proof. destruct x; cbn [parts fst snd real_of]; unfold magnitude, scaled; rewrite ?opp_IZR; ring. Qed.

(** m * 2^e, to 62 bits. *)
Definition normal (up : bool) (m : int) (e : Z) : dyadic :=
  if (m <? least_mantissa)%uint63 then
    if (m =? 0)%uint63 then dzero else let k := (head0 m - 1)%uint63 in Plus (m << k) (e - count_of k)
  else if (m <? mantissa_limit)%uint63 then Plus m e
  else let half := (if up then (m - 1) >> 1 + 1 else m >> 1)%uint63 in
    if (half <? mantissa_limit)%uint63 then Plus half (e + 1) else Plus least_mantissa (e + 2).

Lemma widened_value m e : (0 < to_Z m < 2 ^ 61)%Z ->
  magnitude (m << (head0 m - 1)) (e - count_of (head0 m - 1)) = scaled (to_Z m) e.
Proof.
  intros Hm. generalize (head0_spec m (proj1 Hm)) (word_bounds (head0 m)).
  change (wB / 2)%Z with (2 ^ 62)%Z. change wB with (2 ^ 63)%Z. intros Hh Hb.
  assert (Hz : to_Z (head0 m) <> 0%Z) by (intros E; rewrite E in Hh; lia).
  assert (Hl : (to_Z (head0 m) < 63)%Z) by (apply (Z.pow_lt_mono_r_iff 2); nia).
  assert (Hk : to_Z (head0 m - 1) = (to_Z (head0 m) - 1)%Z) by (apply word_sub; change (to_Z 1) with 1%Z; lia).
  set (k := (head0 m - 1)%uint63) in *. replace (to_Z (head0 m)) with (Z.succ (to_Z k)) in Hh by lia.
  rewrite Z.pow_succ_r in Hh by lia.
  assert (Hs : to_Z (m << k) = (to_Z m * 2 ^ to_Z k)%Z).
  { rewrite lsl_spec. apply Z.mod_small. change wB with (2 ^ 63)%Z. lia. }
  rewrite count_of_value, magnitude_normal, Hs, <- scaled_shift by lia. f_equal. ring.
Qed.

Lemma normal_sound up m e : directed up (scaled (to_Z m) e) (normal up m e).
Proof.
  generalize (word_bounds m). intros Hm. unfold normal.
  assert (Hr : forall x y, y = x -> directed up x y) by (intros x y ->; destruct up; apply Rle_refl).
  change (if up then (m - 1) >> 1 + 1 else m >> 1)%uint63 with (shift_right up m 1). cbv zeta.
  destruct (ltbP m least_mantissa) as [H1 | H1]; change (to_Z least_mantissa) with (2 ^ 61)%Z in H1.
  - destruct (eqbP m 0) as [H0 | H0]; change (to_Z 0) with 0%Z in H0; apply Hr.
    + rewrite H0. symmetry. apply Rmult_0_l.
    + apply widened_value. lia.
  - destruct (ltbP m mantissa_limit) as [H2 | H2]; change (to_Z mantissa_limit) with (2 ^ 62)%Z in H2.
    { apply Hr, magnitude_normal. lia. }
    assert (Hh : (2 ^ 61 <= to_Z (shift_right up m 1) <= 2 ^ 62)%Z).
    { rewrite shift_right_value by lia. destruct up; Z.div_mod_to_equations; lia. }
    eapply directed_trans; [apply (shift_right_sound up m 1); lia | apply Hr].
    destruct (ltbP (shift_right up m 1) mantissa_limit) as [H3 | H3]; change (to_Z mantissa_limit) with (2 ^ 62)%Z in
    H3.
    + apply magnitude_normal. lia.
    + replace (to_Z (shift_right up m 1)) with (2 ^ 61 * 2 ^ 1)%Z by lia.
      now rewrite <- scaled_shift, <- Z.add_assoc.
Qed.

Lemma directed_dneg up x (y : dyadic) : directed (negb up) (- x) y -> directed up x (dneg y).
Proof. rewrite dneg_value. destruct up; cbn; lra. Qed.

Definition of_natural (up : bool) (m e : Z) : dyadic :=
  let d := Z.max 0 (Z.log2 m - 61) in
  let q := (if up then Z.shiftr (m - 1) d + 1 else Z.shiftr m d)%Z in normal up (of_Z q) (e + d).

Lemma of_natural_sound up m e : (0 < m)%Z -> directed up (scaled m e) (of_natural up m e).
Proof.
  intros Hm. eapply directed_trans; [| apply normal_sound]. set (d := Z.max 0 _).
  assert (Hp : (0 < 2 ^ d)%Z) by (apply Z.pow_pos_nonneg; lia).
  assert (Hl : (m < 2 ^ d * 2 ^ 62)%Z) by (rewrite <- Z.pow_add_r by lia; apply Z.log2_lt_pow2; lia).
  rewrite !Z.shiftr_div_pow2, scaled_shift by lia. apply directed_scaled.
  destruct up; rewrite word_of_Z; clearbody d; Z.div_mod_to_equations; nia.
Qed.

Definition of_scaled (up : bool) (m e : Z) : dyadic :=
  match m with Z0 => dzero | Zpos _ => of_natural up m e | Zneg p => dneg (of_natural (negb up) (Zpos p) e) end.

Lemma of_scaled_sound up m e : directed up (scaled m e) (of_scaled up m e).
Proof.
  destruct m as [| p | p].
  - unfold scaled. destruct up; cbn; lra.
  - now apply of_natural_sound.
  - apply directed_dneg. replace (- scaled (Zneg p) e) with (scaled (Zpos p) e); [now apply of_natural_sound |].
    unfold scaled. change (Zneg p) with (- Zpos p)%Z. rewrite opp_IZR. ring.
Qed.

Global Arguments real_of : simpl never.
Global Hint Rewrite two_to_value done_value dzero_value dneg_value dabs_value dshift_value dmax_value dmin_value :
  dyadic.

(** Splits the goal on its first comparison of dyadics. *)
Ltac compare_dyadics :=
  match goal with
  | |- context [dleb ?x ?y] => destruct (dleb_spec x y)
  | |- context [dltb ?x ?y] => destruct (dltb_spec x y)
  | |- context [deqb ?x ?y] => destruct (deqb_spec x y)
  end.
