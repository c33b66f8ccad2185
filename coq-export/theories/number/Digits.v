(** What is known of a value's binary digits, which shows that some operations are exact. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Round.
Open Scope R_scope.

Definition whenever {A} (o : option A) (P : A -> Prop) : Prop := match o with Some a => P a | None => True end.

Definition both {A B} (g : A -> A -> B) (x y : option A) : option B :=
  match x, y with Some a, Some b => Some (g a b) | _, _ => None end.

(** The better of two pieces of knowledge. *)
Definition either {A} (g : A -> A -> A) (x y : option A) : option A :=
  match x, y with Some a, Some b => Some (g a b) | Some _, None => x | None, _ => y end.

Lemma both_sound {A B} (g : A -> A -> B) x y (P Q : A -> Prop) (T : B -> Prop) :
  whenever x P -> whenever y Q -> (forall a b, P a -> Q b -> T (g a b)) -> whenever (both g x y) T.
Proof. destruct x, y; cbn; auto. Qed.

Lemma either_sound {A} (g : A -> A -> A) x y P :
  (forall a b, {g a b = a} + {g a b = b}) -> whenever x P -> whenever y P -> whenever (either g x y) P.
Proof. intros H. destruct x as [a |], y as [b |]; cbn; auto. now destruct (H a b) as [-> | ->]. Qed.

Lemma whenever_weaken {A} o (P Q : A -> Prop) : whenever o P -> (forall a, P a -> Q a) -> whenever o Q.
Proof. destruct o; cbn; auto. Qed.

Record digits := Digits { grain : option Z; bits : option positive }.

Definition multiple (x : R) (g : Z) : Prop := exists m, x = scaled m g.
Definition short (x : R) (b : positive) : Prop := exists m e, x = scaled m e /\ (Z.abs m < 2 ^ Zpos b)%Z.
Definition has_digits (d : digits) (x : R) : Prop := whenever (grain d) (multiple x) /\ whenever (bits d) (short x).

Definition unknown := Digits None None.

Lemma multiple_le x g h : (h <= g)%Z -> multiple x g -> multiple x h.
Proof. intros H [m ->]. exists (m * 2 ^ (g - h))%Z. rewrite <- scaled_shift by lia. f_equal. ring. Qed.

Lemma short_le x a b : (a <= b)%positive -> short x a -> short x b.
Proof.
  intros H (m & e & E & L). exists m, e. generalize (Z.pow_le_mono_r 2 (Zpos a) (Zpos b)). split; [easy | lia].
Qed.

Lemma short_zero b : short 0 b.
Proof. exists 0%Z, 0%Z. split; [symmetry; apply Rmult_0_l | now apply Z.pow_pos_nonneg]. Qed.

Lemma scaled_opp m e : - scaled m e = scaled (- m) e.
Proof. unfold scaled. rewrite opp_IZR. ring. Qed.

Lemma digits_opp d x : has_digits d x -> has_digits d (- x).
Proof.
  intros [Hg Hb]. split; eapply whenever_weaken; try eassumption.
  - intros g [m ->]. exists (- m)%Z. apply scaled_opp.
  - intros b (m & e & -> & H). exists (- m)%Z, e. split; [apply scaled_opp | lia].
Qed.

Fixpoint odd_digits (p : positive) (e : Z) : digits :=
  match p with xO p => odd_digits p (e + 1) | _ => Digits (Some e) (Some (Pos.size p)) end.

Definition digits_of_scaled (m e : Z) : digits :=
  match m with Z0 => Digits (Some 1073741824%Z) (Some 1%positive) | Zpos p | Zneg p => odd_digits p e end.

Lemma digits_of_scaled_sound m e : has_digits (digits_of_scaled m e) (scaled m e).
Proof.
  assert (B : forall p e, has_digits (Digits (Some e) (Some (Pos.size p))) (scaled (Zpos p) e)).
  { intros p k. split; [now exists (Zpos p) | exists (Zpos p), k]. split; trivial.
    rewrite <- Pos2Z.inj_pow. apply Pos.size_gt. }
  assert (H : forall p e, has_digits (odd_digits p e) (scaled (Zpos p) e)).
  { induction p as [p _ | p IH |]; intros k; try apply B. replace (Zpos p~0) with (Zpos p * 2 ^ 1)%Z by lia.
    rewrite <- scaled_shift by easy. apply IH. }
  destruct m as [| p | p]; [| apply H |].
  - unfold scaled. rewrite Rmult_0_l. split; [exists 0%Z; symmetry; apply Rmult_0_l | apply short_zero].
  - rewrite <- (scaled_opp (Zpos p) e : _ = scaled (Zneg p) e). apply digits_opp, H.
Qed.

Definition digits_of_rational (q : bigQ) : digits :=
  let e := match q with BigQ.Qz _ => 0%Z | BigQ.Qq _ d => (- log_size (BigZ.BigZ.Pos d))%Z end in
  let whole := BigQ.red (BigQ.mul q (power_of_two (- e))) in
  match whole with BigQ.Qz m => digits_of_scaled (BigZ.BigZ.to_Z m) e | _ => unknown end.

Lemma digits_of_rational_sound q : has_digits (digits_of_rational q) (rational q).
Proof.
  unfold digits_of_rational. set (e := match q with BigQ.Qz _ => _ | _ => _ end).
  generalize (rational_red (BigQ.mul q (power_of_two (- e)))). destruct BigQ.red as [m |]; [| easy].
  rewrite rational_whole, rational_mul, power_of_two_value, bpow_opp. intros E.
  replace (rational q) with (scaled (BigZ.BigZ.to_Z m) e); [apply digits_of_scaled_sound |].
  unfold scaled. rewrite E. field. apply Rgt_not_eq, bpow_gt_0.
Qed.

Definition digits_sum (same : bool) (x y : digits) :=
  Digits (both Z.min (grain x) (grain y)) (if same then bits x else None).

Lemma multiple_add x y g h : multiple x g -> multiple y h -> multiple (x + y) (Z.min g h).
Proof.
  intros Hx Hy. apply (multiple_le _ _ (Z.min g h)) in Hx as [m ->], Hy as [n ->]; try lia.
  exists (m + n)%Z. unfold scaled. rewrite plus_IZR. ring.
Qed.

Lemma digits_sum_sound same a b x y :
  (same = true -> y = x \/ y = - x) -> has_digits a x -> has_digits b y -> has_digits (digits_sum same a b) (x + y).
Proof.
  intros Hs [Gx Bx] [Gy _]. split; [eapply both_sound; eauto using multiple_add |]. destruct same; [| easy].
  apply (whenever_weaken _ _ _ Bx). intros p (m & e & E & H). destruct Hs as [-> | ->]; trivial.
  - exists m, (e + 1)%Z. split; trivial. rewrite E. unfold scaled. rewrite bpow_plus. cbn. ring.
  - rewrite Rplus_opp_r. apply short_zero.
Qed.

(** A number of one bit is a power of two, or 0. *)
Definition product_bits (a b : positive) := match a, b with xH, _ => b | _, xH => a | _, _ => (a + b)%positive end.

Definition digits_product (x y : digits) :=
  Digits (both Z.add (grain x) (grain y)) (both product_bits (bits x) (bits y)).

Lemma short_mul x y a b : short x a -> short y b -> short (x * y) (product_bits a b).
Proof.
  intros (m & e & -> & Hm) (n & k & -> & Hn). exists (m * n)%Z, (e + k)%Z. split; [apply scaled_mul |].
  rewrite Z.abs_mul. generalize (Z.abs_nonneg m) (Z.abs_nonneg n). revert Hm Hn. generalize (Z.abs m) (Z.abs n).
  intros i j Hi Hj Pi Pj.
  assert (i * j < 2 ^ Zpos (a + b))%Z by (rewrite Pos2Z.inj_add, Z.pow_add_r by easy; now apply Z.mul_lt_mono_nonneg).
  assert (Hone : forall i j t, (0 <= i < 2 ^ 1 -> 0 <= j < t -> i * j < t)%Z) by (clear; nia).
  destruct a, b; trivial; cbn [product_bits]; auto; rewrite Z.mul_comm; auto.
Qed.

Lemma digits_product_sound a b x y : has_digits a x -> has_digits b y -> has_digits (digits_product a b) (x * y).
Proof.
  intros [Gx Bx] [Gy By]. split; eapply both_sound; eauto using short_mul.
  intros g h [m ->] [n ->]. exists (m * n)%Z. apply scaled_mul.
Qed.

Definition digits_quotient (x y : digits) (divisor : interval) :=
  match bits y with Some xH => digits_product x (Digits (Some (- lg (imag divisor))%Z) (bits y)) | _ => unknown end.

Lemma digits_quotient_sound a b i x y :
  y <> 0 -> y ∈ i -> has_digits a x -> has_digits b y -> has_digits (digits_quotient a b i) (x / y).
Proof.
  intros Hz Hi Hx [_ By]. unfold digits_quotient. destruct (bits b) as [[] |]; try easy.
  apply digits_product_sound; trivial. destruct By as (m & e & -> & Hm).
  assert (M : (m = 1 \/ m = -1)%Z).
  { enough (m <> 0%Z) by lia. intros ->. apply Hz, Rmult_0_l. }
  generalize (bpow_gt_0 radix2 e). intros He.
  assert (E : / scaled m e = scaled m (- e)) by (unfold scaled; rewrite bpow_opp; destruct M as [-> | ->]; field; lra).
  rewrite E. split; [| now exists m, (- e)%Z]. apply (multiple_le _ (- e)); [| now exists m].
  enough (e < lg (imag i) + 1)%Z by lia. apply (lt_bpow radix2). apply imag_sound in Hi.
  eapply Rle_lt_trans; [| apply lg_upper]. unfold scaled in Hi. clear E Hz. destruct M as [-> | ->]; by_cases.
Qed.

Definition digits_choice (x y : digits) := Digits (both Z.min (grain x) (grain y)) (both Pos.max (bits x) (bits y)).

Lemma digits_choice_sound a b x y z :
  has_digits a x -> has_digits b y -> z = x \/ z = y -> has_digits (digits_choice a b) z.
Proof.
  intros [Gx Bx] [Gy By] H. split; eapply both_sound; eauto; intros g h Hg Hh; destruct H as [-> | ->];
    eauto using multiple_le, short_le, Z.le_min_l, Z.le_min_r, Pos.le_max_l, Pos.le_max_r.
Qed.

Definition coarse (d : digits) (s : Z) : bool := match grain d with Some g => (s <=? g)%Z | None => false end.
Definition narrow (d : digits) (p : positive) : bool :=
  match bits d with Some b => (b <=? p)%positive | None => false end.
Definition fits (d : digits) p q : bool := coarse d q && narrow d p.

Lemma coarse_sound d s x : has_digits d x -> coarse d s = true -> multiple x s.
Proof. intros [H _]. unfold coarse. destruct grain; [| easy]. rewrite Z.leb_le. eauto using multiple_le. Qed.

Lemma narrow_sound d p x : has_digits d x -> narrow d p = true -> generic_format radix2 (FLX_exp (Zpos p)) x.
Proof.
  intros [_ H]. unfold narrow. destruct bits; [| easy]. rewrite Pos.leb_le. intros L.
  destruct (short_le _ _ _ L H) as (m & e & E & B). apply generic_format_FLX. now exists (Float radix2 m e).
Qed.

Lemma multiple_format fexp x s : multiple x s -> (cexp radix2 fexp x <= s)%Z -> generic_format radix2 fexp x.
Proof. intros [m ->] H. now apply (generic_format_F2R radix2 fexp m s). Qed.

Lemma fits_sound d p q m x : has_digits d x -> fits d p q = true -> in_format (Format p q m) x.
Proof.
  intros H [Hc Hn]%andb_prop. apply (coarse_sound _ _ _ H) in Hc. apply (narrow_sound _ _ _ H) in Hn.
  destruct (Z.le_ge_cases (mag radix2 x - Zpos p) q).
  - apply (multiple_format _ _ _ Hc). unfold cexp, FLT_exp. lia.
  - apply (multiple_format _ _ (cexp radix2 (FLX_exp (Zpos p)) x));
      [eexists; exact Hn | unfold cexp, FLT_exp, FLX_exp; lia].
Qed.

(** What follows from a value's format and range. *)
Definition format_digits (c : context) (i : interval) : digits :=
  match c with
  | Exact => unknown
  | Format p q _ => Digits (Some (if has_zero i then q else spacing p q (lg (imig i)))) (Some p)
  end.

Lemma format_digits_sound c i x : in_format c x -> x ∈ i -> has_digits (format_digits c i) x.
Proof.
  destruct c as [| p q m]; [easy |]. intros H Hi. split.
  - apply (multiple_le _ (cexp radix2 (FLT_exp q (Zpos p)) x)); [| eexists; exact H]. unfold cexp, FLT_exp, spacing.
    destruct has_zero eqn:E; [lia |]. enough (lg (imig i) < mag radix2 x)%Z by lia. apply mag_gt_bpow.
    generalize (imig_pos _ E) (imig_sound _ _ Hi). intros P L.
    eapply Rle_trans; [apply lg_lower; lra | now rewrite Rabs_pos_eq by lra].
  - apply FLT_format_generic in H as [[n e] E B _]; [now exists n, e | exact _].
Qed.

Definition refine (c : context) (i : interval) (d : digits) : digits :=
  if dleb (hi i) (lo i) then let (m, e) := parts (lo i) in digits_of_scaled m e
  else let k := format_digits c i in Digits (either Z.max (grain d) (grain k)) (either Pos.min (bits d) (bits k)).

Lemma refine_sound c i d x : in_format c x -> x ∈ i -> has_digits d x -> has_digits (refine c i d) x.
Proof.
  intros Hc Hi [Hg Hb]. unfold refine. compare_dyadics.
  - replace x with (real_of (lo i)) by (destruct Hi; lra). rewrite <- parts_value. destruct parts.
    apply digits_of_scaled_sound.
  - destruct (format_digits_sound _ _ _ Hc Hi). split; apply either_sound; auto using Z.max_dec, Pos.min_dec.
Qed.

(** Rounding only drops digits. *)
Lemma digits_round c d x : has_digits d x -> has_digits d (round_in c x).
Proof.
  destruct c as [| p q m]; [easy |]. intros [Hg Hb]. split; eapply whenever_weaken; try eassumption.
  - intros g H. assert (F : generic_format radix2 (FIX_exp g) (round_in (Format p q m) x)); [| eexists; exact F].
    apply generic_round_generic; auto with typeclass_instances. now apply (multiple_format _ _ g).
  - intros b (n & e & E & B). assert (F : generic_format radix2 (FLX_exp (Zpos b)) (round_in (Format p q m) x)).
    + apply generic_round_generic; auto with typeclass_instances. apply generic_format_FLX.
      now exists (Float radix2 n e).
    + apply FLX_format_generic in F as [[i k] F L]; [now exists i, k | exact _].
Qed.
