(** Sums, products, quotients and roots of dyadics, rounded up or down. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Export Dyadic.
Open Scope R_scope.

Definition doubled (m : int) : int := let m := mantissa m in (m + m)%uint63.

Lemma doubled_value m : to_Z (doubled m) = (2 * to_Z (mantissa m))%Z.
Proof. generalize (mantissa_bounds m). intros. unfold doubled. rewrite word_add; lia. Qed.

Lemma doubled_magnitude m e : magnitude m e = scaled (to_Z (doubled m)) (e - 1).
Proof. rewrite doubled_value, Z.mul_comm, <- (scaled_shift _ 1) by easy. unfold magnitude. f_equal. ring. Qed.

(** For f <= e. *)
Definition add_ordered up m e n f := normal up (mantissa m + shift_right up (mantissa n) (e - f)) e.

Lemma add_ordered_sound up m e n f : (f <= e)%Z -> directed up (magnitude m e + magnitude n f) (add_ordered up m e n f).
Proof.
  intros H. eapply directed_trans; [| apply normal_sound]. generalize (mantissa_bounds m) (mantissa_bounds n). intros.
  destruct (shift_right_sound up (mantissa n) (e - f) f) as [Hl Hd]; try lia.
  rewrite Zplus_minus in Hd. rewrite word_add by lia. revert Hd. unfold magnitude, scaled. rewrite plus_IZR.
  destruct up; unfold directed; lra.
Qed.

Definition add_magnitudes up m e n f := if (f <=? e)%Z then add_ordered up m e n f else add_ordered up n f m e.

Lemma add_magnitudes_sound up m e n f : directed up (magnitude m e + magnitude n f) (add_magnitudes up m e n f).
Proof. unfold add_magnitudes. destruct (Z.leb_spec f e); [| rewrite Rplus_comm]; apply add_ordered_sound; lia. Qed.

(** For a first magnitude that is the greater. With one guard bit, a difference that cancels is exact. *)
Definition sub_ordered up m e n f := normal up (doubled m - shift_right (negb up) (doubled n) (e - f)) (e - 1).

Lemma sub_ordered_sound up m e n f :
  magnitude n f <= magnitude m e -> directed up (magnitude m e - magnitude n f) (sub_ordered up m e n f).
Proof.
  intros H. eapply directed_trans; [| apply normal_sound].
  generalize (mantissa_bounds m) (mantissa_bounds n) (doubled_value m) (doubled_value n). intros Bm Bn Dm Dn.
  assert (Hf : (f < e \/ f = e /\ to_Z (mantissa n) <= to_Z (mantissa m))%Z).
  { generalize (Bool.reflect_iff _ _ (magnitude_leb_spec n f m e)). unfold magnitude_leb.
    destruct (Z.compare_spec f e); rewrite ?leb_spec; intuition discriminate. }
  destruct (shift_right_sound (negb up) (doubled n) (e - f) (f - 1)) as [Hl Hd]; try lia.
  replace (f - 1 + (e - f))%Z with (e - 1)%Z in Hd by ring. rewrite word_sub.
  - revert Hd. rewrite !doubled_magnitude. unfold scaled. rewrite minus_IZR. destruct up; unfold directed, negb; lra.
  - destruct Hf as [Hf | Hf]; [| lia]. rewrite shift_right_value by lia.
    generalize (Z.pow_le_mono_r 2 1 (e - f)). intros Hp.
    assert (forall a, 0 <= a < 2 ^ 63 -> a / 2 ^ (e - f) < 2 ^ 62)%Z as Hq by (intros; apply Z.div_lt_upper_bound; lia).
    generalize (Hq (to_Z (doubled n))) (Hq (to_Z (doubled n) - 1)%Z). destruct (negb up); lia.
Qed.

Definition sub_magnitudes up m e n f :=
  if magnitude_leb n f m e then sub_ordered up m e n f else dneg (sub_ordered (negb up) n f m e).

Lemma sub_magnitudes_sound up m e n f : directed up (magnitude m e - magnitude n f) (sub_magnitudes up m e n f).
Proof.
  unfold sub_magnitudes. destruct (magnitude_leb_spec n f m e).
  - now apply sub_ordered_sound.
  - apply directed_dneg. rewrite Ropp_minus_distr. apply sub_ordered_sound. lra.
Qed.

Definition dadd (up : bool) (x y : dyadic) : dyadic :=
  match x, y with
  | dzero, _ => y
  | _, dzero => x
  | Plus m e, Plus n f => add_magnitudes up m e n f
  | Plus m e, Minus n f => sub_magnitudes up m e n f
  | Minus m e, Plus n f => sub_magnitudes up n f m e
  | Minus m e, Minus n f => dneg (add_magnitudes (negb up) m e n f)
  end.

Lemma directed_equal up x y z : directed up y z -> x = y -> directed up x z.
Proof. now intros H ->. Qed.

Lemma directed_refl up x : directed up x x.
Proof. destruct up; apply Rle_refl. Qed.

Lemma dadd_sound up (x y : dyadic) : directed up (x + y) (dadd up x y).
Proof.
  destruct x, y; cbn [dadd]; try apply directed_dneg;
    (eapply directed_equal;
      [lazymatch goal with
       | |- context [add_magnitudes] => apply add_magnitudes_sound
       | |- context [sub_magnitudes] => apply sub_magnitudes_sound
       | _ => apply directed_refl
       end | unfold real_of; ring]).
Qed.

(** The whole part of a result, and what is over over. *)
Definition inexact (up : bool) (split : int * int) (e : Z) : dyadic :=
  let (whole, over) := split in normal up (if up then if over =? 0 then whole else whole + 1 else whole)%uint63 e.

Lemma inexact_sound up split e x d :
  (to_Z (snd split) < d)%Z -> (to_Z (fst split) + 1 < 2 ^ 63)%Z ->
  x * IZR d = scaled (to_Z (fst split) * d + to_Z (snd split)) e -> directed up x (inexact up split e).
Proof.
  destruct split as [q r]. cbn [fst snd]. intros Hr Hq Hx. eapply directed_trans; [| apply normal_sound].
  generalize (word_bounds r). intros Br. assert (Hd : 0 < IZR d) by (apply IZR_lt; lia).
  assert (Hs : forall k, scaled k e * IZR d = scaled (k * d) e) by (intros; unfold scaled; rewrite mult_IZR; ring).
  destruct up; apply (Rmult_le_reg_r _ _ _ Hd); rewrite Hx, Hs; apply scaled_le; [| lia].
  destruct (eqbP r 0) as [E | _]; [change (to_Z 0) with 0%Z in E; lia |].
  rewrite word_add by exact Hq. change (to_Z 1) with 1%Z. lia.
Qed.

Definition mul_magnitudes up m e n f := inexact up (mulc (doubled m) (doubled n)) (e + f + 61).

Lemma mul_magnitudes_sound up m e n f : directed up (magnitude m e * magnitude n f) (mul_magnitudes up m e n f).
Proof.
  generalize (mulc_spec (doubled m) (doubled n)) (mantissa_bounds m) (mantissa_bounds n).
  generalize (word_bounds (snd (mulc (doubled m) (doubled n)))).
  rewrite !doubled_value. change wB with (2 ^ 63)%Z. intros Bl H Bm Bn.
  assert (to_Z (mantissa m) * to_Z (mantissa n) <= (2 ^ 62 - 1) * (2 ^ 62 - 1))%Z by (apply Z.mul_le_mono_nonneg; lia).
  apply inexact_sound with (d := (2 ^ 63)%Z); try lia.
  rewrite <- H, scaled_shift by easy. unfold magnitude. rewrite scaled_mul. unfold scaled.
  rewrite Rmult_comm, <- Rmult_assoc, <- mult_IZR. do 2 f_equal. lia.
Qed.

Definition div_magnitudes up m e n f := inexact up (diveucl_21 (mantissa m) 0 (doubled n)) (e - f - 62).

Lemma div_magnitudes_sound up m e n f : directed up (magnitude m e / magnitude n f) (div_magnitudes up m e n f).
Proof.
  unfold div_magnitudes.
  generalize (diveucl_21_spec (mantissa m) 0 (doubled n)) (mantissa_bounds m) (mantissa_bounds n).
  generalize (Z_div_mod (to_Z (mantissa m) * wB + to_Z 0) (to_Z (doubled n))).
  destruct diveucl_21 as [q r], Z.div_eucl as [a b]. rewrite doubled_value. change wB with (2 ^ 63)%Z.
  change (to_Z 0) with 0%Z. intros Hd H Bm Bn. destruct H as [<- <-]; [lia |]. destruct Hd as [Hd Hr]; [lia |].
  apply inexact_sound with (d := (2 * to_Z (mantissa n))%Z); cbn [fst snd]; [lia | nia |].
  replace (to_Z q * _ + _)%Z with (2 * to_Z (mantissa m) * 2 ^ 62)%Z by lia.
  rewrite <- scaled_shift, Z.sub_add by easy. unfold magnitude, scaled, Z.sub. rewrite bpow_plus, bpow_opp, !mult_IZR.
  field. split; apply Rgt_not_eq; [apply bpow_gt_0 | apply IZR_lt; lia].
Qed.

Definition with_signs (op : bool -> int -> Z -> int -> Z -> dyadic) (up : bool) (x y : dyadic) : dyadic :=
  match x, y with
  | dzero, _ | _, dzero => dzero
  | Plus m e, Plus n f | Minus m e, Minus n f => op up m e n f
  | Plus m e, Minus n f | Minus m e, Plus n f => dneg (op (negb up) m e n f)
  end.
Definition dmul := Eval cbv beta delta [with_signs] in with_signs mul_magnitudes.
Definition ddiv := Eval cbv beta delta [with_signs] in with_signs div_magnitudes.

Lemma dmul_sound up (x y : dyadic) : directed up (x * y) (dmul up x y).
Proof.
  destruct x, y; cbn [dmul]; try lazymatch goal with |- context [dneg] => apply directed_dneg end;
    (eapply directed_equal;
      [lazymatch goal with |- context [mul_magnitudes] => apply mul_magnitudes_sound | _ => apply directed_refl end
      | unfold real_of; ring]).
Qed.

Lemma ddiv_sound up (x y : dyadic) : directed up (x / y) (ddiv up x y).
Proof.
  destruct x, y; cbn [ddiv]; try lazymatch goal with |- context [dneg] => apply directed_dneg end;
    (eapply directed_equal;
      [lazymatch goal with |- context [div_magnitudes] => apply div_magnitudes_sound | _ => apply directed_refl end
      | unfold real_of, Rdiv; rewrite ?Rinv_0, ?Rinv_opp; ring]).
Qed.

Definition add_up x y := dadd true x y.
Definition add_down x y := dadd false x y.
Definition mul_up x y := dmul true x y.
Definition mul_down x y := dmul false x y.
Definition div_up x y := ddiv true x y.
Definition div_down x y := ddiv false x y.

Section Bounds.
  Variables (a b : R) (x y : dyadic).

  Lemma add_up_sound : x + y <= add_up x y.
  Proof. apply (dadd_sound true). Qed.
  Lemma add_down_sound : add_down x y <= x + y.
  Proof. apply (dadd_sound false). Qed.
  Lemma mul_up_sound : x * y <= mul_up x y.
  Proof. apply (dmul_sound true). Qed.
  Lemma mul_down_sound : mul_down x y <= x * y.
  Proof. apply (dmul_sound false). Qed.
  Lemma div_up_sound : x / y <= div_up x y.
  Proof. apply (ddiv_sound true). Qed.
  Lemma div_down_sound : div_down x y <= x / y.
  Proof. apply (ddiv_sound false). Qed.

  Lemma add_up_le : a <= x -> b <= y -> a + b <= add_up x y.
  Proof. generalize add_up_sound. lra. Qed.
  Lemma mul_up_le : 0 <= a <= x -> 0 <= b <= y -> a * b <= mul_up x y.
  Proof. generalize mul_up_sound. nra. Qed.

  Lemma add_up_abs : Rabs a <= x -> Rabs b <= y -> Rabs (a + b) <= add_up x y.
  Proof. generalize add_up_sound (Rabs_triang a b). lra. Qed.
  Lemma mul_up_abs : Rabs a <= x -> Rabs b <= y -> Rabs (a * b) <= mul_up x y.
  Proof. intros. rewrite Rabs_mult. generalize mul_up_sound (Rabs_pos a) (Rabs_pos b). nra. Qed.
  Lemma div_up_abs : Rabs a <= x -> 0 < y <= Rabs b -> Rabs (a / b) <= div_up x y.
  Proof.
    intros Ha Hb. eapply Rle_trans; [| apply div_up_sound]. unfold Rdiv. rewrite Rabs_mult.
    apply Rmult_le_compat; trivial using Rabs_pos. rewrite Rabs_inv. now apply Rinv_le.
  Qed.
  Lemma dmin_le : a <= x -> a <= y -> a <= dmin x y.
  Proof. rewrite dmin_value. apply Rmin_glb. Qed.
End Bounds.

(** The machine's root is only a guess, which is then squared. *)
Definition guess_root (up : bool) (x : dyadic) : dyadic :=
  match x with
  | Plus m e =>
      let (s, over) := sqrt2 (if Z.even e then doubled m else mantissa m) 0 in
      inexact up (s, match over with C0 r => r | _ => 1%uint63 end) (Z.div2 (e - 63))
  | _ => dzero
  end.

Definition root_up (x : dyadic) : dyadic :=
  let s := dabs (guess_root true x) in if dleb x (mul_down s s) then s else dmax x done.

Definition root_down (x : dyadic) : dyadic :=
  let s := guess_root false x in if dleb (mul_up s s) x then s else dzero.

Lemma root_up_sound (x : dyadic) : sqrt x <= root_up x.
Proof.
  assert (H : forall s, 0 <= s -> x <= s * s -> sqrt x <= s).
  { intros s Hs Hx. rewrite <- (sqrt_square s Hs). now apply sqrt_le_1_alt. }
  unfold root_up. compare_dyadics.
  - apply H; [rewrite dabs_value; apply Rabs_pos | eapply Rle_trans; [eassumption | apply mul_down_sound]].
  - rewrite dmax_value, done_value. generalize (Rmax_l x 1) (Rmax_r x 1). intros. apply H; nra.
Qed.

Lemma root_down_sound (x : dyadic) : root_down x <= sqrt x.
Proof.
  unfold root_down. set (s := guess_root false x). compare_dyadics; [| apply sqrt_pos].
  eapply Rle_trans; [apply Rle_abs |]. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt.
  eapply Rle_trans; [apply mul_up_sound | assumption].
Qed.
