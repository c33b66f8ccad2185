(** Affine forms: a centre, plus multiples of symbols that range over [-1, 1], plus at most a radius either way.
    The centre and the coefficients are intervals, only as wide as rounding makes them. *)
From Coq Require Import Lia Lra.
From Fpcert Require Export Shape.

(** By falling symbol, so that a new one goes first. *)
Definition row := list (positive * interval).

Record affine := Affine { centre : interval; coefficients : row; spread : dyadic; radius : dyadic }.

Fixpoint row_size (l : row) : dyadic := match l with [] => dzero | (_, a) :: l => add_up (imag a) (row_size l) end.

Definition affine_of (c : interval) (l : row) (r : dyadic) := Affine c l (row_size l) r.

Definition row_neg (l : row) : row := map (fun t => (fst t, ineg (snd t))) l.

Definition row_scale (c : interval) (l : row) : row :=
  match c with Between dzero dzero => [] | _ => map (fun t => (fst t, imul (snd t) c)) l end.

Fixpoint row_add (l : row) : row -> row :=
  match l with
  | [] => fun m => m
  | (i, a) :: l_rest => fix with_row m :=
      match m with
      | [] => l
      | (j, b) :: m_rest =>
          match (i ?= j)%positive with
          | Gt => (i, a) :: row_add l_rest m
          | Lt => (j, b) :: with_row m_rest
          | Eq => (i, iadd a b) :: row_add l_rest m_rest
          end
      end
  end.

Definition affine_interval (i : interval) : affine :=
  let c := point (middle i) in Affine c [] dzero (imag (isub i c)).

Definition affine_neg (a : affine) := Affine (ineg (centre a)) (row_neg (coefficients a)) (spread a) (radius a).

Definition affine_add (a b : affine) :=
  affine_of (iadd (centre a) (centre b)) (row_add (coefficients a) (coefficients b)) (add_up (radius a) (radius b)).

Definition reach (a : affine) := add_up (spread a) (radius a).

Definition affine_mul (a b : affine) :=
  affine_of (imul (centre a) (centre b))
    (row_add (row_scale (centre b) (coefficients a)) (row_scale (centre a) (coefficients b)))
    (add_up (add_up (mul_up (imag (centre a)) (radius b)) (mul_up (imag (centre b)) (radius a)))
       (mul_up (reach a) (reach b))).

Definition affine_range (a : affine) := iadd (centre a) (around (reach a)).

Definition affine_shape : shape affine := {|
  of_interval := affine_interval;
  of_constant := fun _ => affine_interval;
  shape_neg := affine_neg;
  shape_add := affine_add;
  shape_mul := affine_mul;
  shape_range := affine_range;
  exact_reciprocal := fun _ => None;
  shape_radius := radius;
  flat := fun a => nonpositive (spread a);
  order := 1 |}.

Definition width (i : interval) := add_up (hi i) (dneg (lo i)).

(** Makes each coefficient a point, drops those below 2^least, and bounds what that changes. *)
Fixpoint settle (least : Z) (l : row) : row * dyadic :=
  match l with
  | [] => ([], dzero)
  | (k, a) :: l =>
      let (kept, lost) := settle least l in
      if (lg (imag a) <? least)%Z then (kept, add_up (imag a) lost)
      else ((k, point (lo a)) :: kept, add_up (width a) lost)
  end.

(** The radius, with all the widths, becomes the coefficient of a new symbol. *)
Definition named (symbol : positive) (a : affine) : affine :=
  let (kept, lost) := settle (lg (imag (affine_range a)) - 62) (coefficients a) in
  let r := add_up (add_up (width (centre a)) lost) (radius a) in
  affine_of (point (lo (centre a))) (if nonpositive r then kept else (symbol, point r) :: kept) dzero.

(** The values of the symbols that have been named so far. *)
Definition symbols := positive -> option R.

Section Meaning.
  Variable eps : symbols.

  Inductive row_holds : row -> R -> Prop :=
    | row_nil s : s = 0 -> row_holds [] s
    | row_cons k i l a t s x :
        eps k = Some t -> Rabs t <= 1 -> a ∈ i -> row_holds l s -> x = a * t + s -> row_holds ((k, i) :: l) x.

  Definition affine_holds (a : affine) (x : R) : Prop :=
    exists c s, c ∈ centre a /\ row_holds (coefficients a) s /\ Rabs s <= spread a /\ Rabs (x - c - s) <= radius a.

  Lemma symbol_bound a t (b : R) : Rabs a <= b -> Rabs t <= 1 -> Rabs (a * t) <= b.
  Proof. rewrite Rabs_mult. generalize (Rabs_pos a). nra. Qed.

  Lemma row_size_sound l s : row_holds l s -> Rabs s <= row_size l.
  Proof.
    induction 1; subst; [rewrite Rabs_R0; apply Rle_refl |]. apply add_up_abs; auto using symbol_bound, imag_sound.
  Qed.

  Lemma affine_of_sound i l (r : dyadic) c s x :
    c ∈ i -> row_holds l s -> Rabs (x - c - s) <= r -> affine_holds (affine_of i l r) x.
  Proof. intros Hc Hl Hr. exists c, s. generalize (row_size_sound _ _ Hl). auto. Qed.

  Lemma row_map_sound (g : interval -> interval) c l s :
    (forall a i, a ∈ i -> a * c ∈ g i) -> row_holds l s -> row_holds (map (fun t => (fst t, g (snd t))) l) (s * c).
  Proof. intros Hg. induction 1; subst; econstructor; eauto; ring. Qed.

  Lemma row_scale_sound i c l s : c ∈ i -> row_holds l s -> row_holds (row_scale i l) (s * c).
  Proof.
    intros Hc Hl. assert (H := row_map_sound (fun j => imul j i) c l s (fun a j Ha => imul_sound _ _ _ _ Ha Hc) Hl).
    destruct i as [[] []]; try exact H. constructor. replace c with 0 by by_cases. ring.
  Qed.

  Lemma row_add_sound l s : row_holds l s -> forall m u x, row_holds m u -> x = s + u -> row_holds (row_add l m) x.
  Proof.
    induction 1 as [s -> | k i l a t s y Hk Ht Ha Hl IH ->]; intros m u x Hm.
    - rewrite Rplus_0_l. now intros ->.
    - revert x. induction Hm as [u -> | n j m b w u z Hn Hw Hb Hm IHm ->]; intros x ->; cbn [row_add].
      + econstructor; eauto. ring.
      + destruct (Pos.compare_spec k n) as [-> | _ | _].
        * replace w with t by congruence. apply (row_cons _ _ _ (a + b) t (s + u)); eauto using iadd_sound. ring.
        * apply (row_cons _ _ _ b w (a * t + s + u)); trivial; [now apply IHm | ring].
        * apply (row_cons _ _ _ a t (s + (b * w + u))); trivial; [| ring]. eapply IH; [| easy]. econstructor; eauto.
  Qed.

  Lemma affine_interval_sound i x : x ∈ i -> affine_holds (affine_interval i) x.
  Proof.
    intros H. apply (affine_of_sound _ [] _ (middle i) 0); [apply point_sound | now constructor |].
    rewrite Rminus_0_r. auto with interval.
  Qed.

  Lemma reach_sound a x c s : Rabs s <= spread a -> Rabs (x - c - s) <= radius a -> Rabs (x - c) <= reach a.
  Proof. intros. replace (x - c) with (s + (x - c - s)) by ring. now apply add_up_abs. Qed.

  Lemma affine_shape_sound : shape_sound affine_shape affine_holds.
  Proof.
    split; cbn [affine_shape of_interval of_constant shape_neg shape_add shape_mul shape_range exact_reciprocal].
    - exact affine_interval_sound.
    - intros q i. apply affine_interval_sound.
    - intros a x (c & s & Hc & Hl & Hs & Hr). exists (- c), (s * -1).
      cbn [affine_neg centre coefficients spread radius].
      split; [now apply ineg_sound | split; [| clear Hc; split; by_cases]].
      apply row_map_sound; trivial. intros b i Hb. replace (b * -1) with (- b) by ring. now apply ineg_sound.
    - intros a b x y (c & s & Hc & Hl & Hs & Hr) (d & u & Hd & Hm & Hu & Hq).
      apply (affine_of_sound _ _ _ (c + d) (s + u)); eauto using iadd_sound, row_add_sound.
      replace (x + y - _ - _) with (x - c - s + (y - d - u)) by ring. now apply add_up_abs.
    - intros a b x y (c & s & Hc & Hl & Hs & Hr) (d & u & Hd & Hm & Hu & Hq).
      apply (affine_of_sound _ _ _ (c * d) (s * d + u * c)); [now apply imul_sound | |].
      + eapply row_add_sound; [apply row_scale_sound; eassumption .. | easy].
      + replace (x * y - _ - _) with (c * (y - d - u) + d * (x - c - s) + (x - c) * (y - d)) by ring.
        repeat apply add_up_abs; apply mul_up_abs; eauto using imag_sound, reach_sound.
    - intros a x (c & s & Hc & Hl & Hs & Hr). replace x with (c + (x - c)) by ring.
      apply iadd_sound, around_sound; eauto using reach_sound.
    - easy.
  Qed.

  Lemma width_sound i x : x ∈ i -> Rabs (x - lo i) <= width i.
  Proof. generalize (add_up_sound (hi i) (dneg (lo i))). unfold width. intros. by_cases. Qed.

  Lemma settle_sound least l s :
    row_holds l s -> exists u, row_holds (fst (settle least l)) u /\ Rabs (s - u) <= snd (settle least l).
  Proof.
    induction 1 as [s -> | k i l a t s y Hk Ht Ha Hl (u & Hu & Hd) ->]; cbn [settle].
    - exists 0. split; [now constructor | cbn [snd]; by_cases].
    - destruct settle as [kept lost], Z.ltb; cbn [fst snd] in *.
      + exists u. split; trivial. replace (a * t + s - u) with (a * t + (s - u)) by ring.
        apply add_up_abs; auto using symbol_bound, imag_sound.
      + exists (lo i * t + u). split; [econstructor; eauto using point_sound |].
        replace (a * t + s - _) with ((a - lo i) * t + (s - u)) by ring.
        apply add_up_abs; auto using symbol_bound, width_sound.
  Qed.
End Meaning.

Definition unused_from (next : positive) (eps : symbols) : Prop := forall k, (next <= k)%positive -> eps k = None.

Definition define (eps : symbols) (symbol : positive) (t : R) : symbols :=
  fun k => if (k =? symbol)%positive then Some t else eps k.

Lemma define_unused eps next t : unused_from next eps -> unused_from (Pos.succ next) (define eps next t).
Proof. intros H k Hk. unfold define. destruct (Pos.eqb_spec k next); [| apply H]; lia. Qed.

Lemma define_row eps next t l s : unused_from next eps -> row_holds eps l s -> row_holds (define eps next t) l s.
Proof.
  intros H. induction 1 as [| k i l a w s x Hk]; econstructor; eauto.
  unfold define. destruct (Pos.eqb_spec k next) as [-> |]; trivial. now rewrite H in Hk by lia.
Qed.

Lemma define_affine eps next t a x :
  unused_from next eps -> affine_holds eps a x -> affine_holds (define eps next t) a x.
Proof. intros H (c & s & Hc & Hl & Hr). exists c, s. auto using define_row. Qed.

Lemma named_sound eps next a x :
  unused_from next eps -> affine_holds eps a x -> exists t, affine_holds (define eps next t) (named next a) x.
Proof.
  intros H (c & s & Hc & Hl & _ & Hr). unfold named.
  destruct (settle_sound eps (lg (imag (affine_range a)) - 62) _ _ Hl) as (u & Hu & Hd).
  destruct settle as [kept lost]. cbn [fst snd] in *. set (r := add_up _ (radius a)). set (d := x - lo (centre a) - u).
  assert (Hb : Rabs d <= r).
  { replace d with (c - lo (centre a) + (s - u) + (x - c - s)) by (unfold d; ring).
    apply add_up_abs; [apply add_up_abs |]; auto using width_sound. }
  clearbody r. exists (d / r). apply (define_row _ next (d / r)) in Hu; trivial. compare_signs.
  - apply (affine_of_sound _ _ _ _ _ u _ (point_sound _) Hu). fold d. rewrite dzero_value. lra.
  - apply (affine_of_sound _ _ _ _ _ (d + u) _ (point_sound _)); [| unfold d; clear; by_cases].
    apply (row_cons _ _ _ _ r (d / r) u); auto using point_sound.
    + unfold define. now rewrite Pos.eqb_refl.
    + assert (E : d = d / r * r) by (field; lra). apply Rabs_le_inv in Hb. apply Rabs_le. nra.
    + field. lra.
Qed.
