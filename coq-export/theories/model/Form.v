(** Affine forms: a centre, plus multiples of symbols that range over [-1, 1], plus at most a radius either way.
    The numbers of a form are whole multiples of 2^grid, and are those that checker/src/model/affine.hpp computes. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Import Cut Row.
From Fpcert Require Export Shape.
Open Scope R_scope.

Record affine := Affine {
  form_grid : Z; centre_minus : bool; centre_units : int;
  form_row : row; form_length : int; form_spread : int; form_radius : int }.

Ltac form_fields := cbn [form_grid centre_minus centre_units form_row form_spread form_radius fst snd] in *.

Definition symbols := valuation.

Definition affine_zero := Affine 0 false 0 Stop 0 0 0.
Definition form_reach (a : affine) : int := (form_spread a + form_radius a)%uint63.
Definition form_total (a : affine) : int := (centre_units a + form_reach a)%uint63.

(** The ends are rounded outward to multiples of twice the grid, so their middle and half their distance are on it. *)
Definition affine_interval (i : interval) : affine :=
  let e := (Z.max (lg (dneg (lo i))) (lg (hi i)) - 58)%Z in
  let below := units_above (dneg (lo i)) e in let above := units_above (hi i) e in
  let c := add_cuts above (Cut (negb (minus below)) (units below) 0) in
  Affine (e - 1) (minus c) (units c) Stop 0 0 (units (add_cuts above below)).

Definition affine_range (a : affine) : interval :=
  let at_end up := dyadic_of up (add_cuts (Cut (centre_minus a) (centre_units a) 0) (Cut (negb up) (form_reach a) 0)) in
  Between (at_end false (form_grid a)) (at_end true (form_grid a)).

Definition affine_radius (a : affine) : dyadic := normal true (form_radius a) (form_grid a).

Definition affine_neg (a : affine) : affine :=
  let (e, s, c, l, n, w, r) := a in Affine e (negb s) c (row_neg l) n w r.

(** No form is made whose total is not short. It would take a row of about 2^61 terms. *)
Definition assemble (e : Z) (c : cut) (t : tally) (r : int) : option affine :=
  let (l, n, w, lost) := t in let r := capped (capped r (loss c)) lost in
  if (capped (capped (units c) w) r <? mantissa_limit)%uint63 then Some (Affine e (minus c) (units c) l n w r)
  else None.

(** Both operations first shift each form left until its total has 62 bits. *)
Definition form_sum (a b : affine) : option affine :=
  let j := room (form_total a) in let k := room (form_total b) in
  let ea := (form_grid a - count_of j)%Z in let eb := (form_grid b - count_of k)%Z in
  let e := (Z.max ea eb + 2)%Z in let p := places (e - ea) in let q := places (e - eb) in
  let first s m := cut_word s (m << j) p in let second t n := cut_word t (n << k) q in
  let shared s m t n := add_cuts (cut_word s (m << j) p) (cut_word t (n << k) q) in
  assemble e (shared (centre_minus a) (centre_units a) (centre_minus b) (centre_units b))
    (merge first second shared (form_row a) (form_row b))
    (ceiling (first false (form_radius a)) + ceiling (second false (form_radius b))).

(** (c + s + r) (c' + s' + r') = c c' + (c' s + c s') + (c r' + c' r + (s + r) (s' + r')). The last is the radius. *)
Definition form_product (a b : affine) : option affine :=
  let j := room (form_total a) in let k := room (form_total b) in
  let c := (centre_units a << j)%uint63 in let d := (centre_units b << k)%uint63 in
  let sc := centre_minus a in let sd := centre_minus b in
  let first s m := cut_wide (xorb s sd) (mulc (m << j) d) in
  let second t n := cut_wide (xorb t sc) (mulc (n << k) c) in
  let shared s m t n := cut_sum (xorb s sd) (mulc (m << j) d) (xorb t sc) (mulc (n << k) c) in
  assemble (form_grid a - count_of j + (form_grid b - count_of k) + 64) (first sc (centre_units a))
    (merge first second shared (form_row a) (form_row b))
    (ceiling_sum (mulc c (form_radius b << k)) (mulc d (form_radius a << j))
      (mulc (form_reach a << j) (form_reach b << k))).

Definition affine_add (a b : affine) : affine :=
  if (form_total a =? 0)%uint63 then b else if (form_total b =? 0)%uint63 then a
  else match form_sum a b with Some c => c | None => affine_interval (iadd (affine_range a) (affine_range b)) end.

Definition affine_mul (a b : affine) : affine :=
  if (form_total a =? 0)%uint63 then affine_zero else if (form_total b =? 0)%uint63 then affine_zero
  else match form_product a b with Some c => c | None => affine_interval (imul (affine_range a) (affine_range b)) end.

Definition affine_shape : shape affine := {|
  of_interval := affine_interval;
  of_constant := fun _ => affine_interval;
  shape_neg := affine_neg;
  shape_add := affine_add;
  shape_mul := affine_mul;
  shape_range := affine_range;
  exact_reciprocal := fun _ => None;
  shape_radius := affine_radius;
  flat := fun a => match form_row a with Stop => true | _ => false end;
  order := 1 |}.

(** a's coefficient over b's, at the first symbol where b's is largest; 0 if there is none. *)
Definition ratio_to (a b : affine) : dyadic :=
  let symbol := leading (form_row b) 0 0 in
  let at_symbol c := dyadic_of true (coefficient_of symbol (form_row c)) (form_grid c) in
  div_up (at_symbol a) (at_symbol b).

Definition shed_radius (a : affine) : affine * dyadic :=
  let (e, s, c, l, n, w, _) := a in (Affine e s c l n w 0, affine_radius a).

Section Meaning.
  Variable eps : symbols.

  (** In units of the grid, the terms come to [y], and [z] is within the radius. *)
  Inductive affine_holds (a : affine) (x : R) : Prop :=
    form_holds y z : row_holds eps (form_row a) y -> row_weight (form_row a) = to_Z (form_spread a) ->
      (to_Z (centre_units a) + to_Z (form_spread a) + to_Z (form_radius a) < 2 ^ 62)%Z ->
      Rabs z <= word (form_radius a) ->
      x = (signed (centre_minus a) (word (centre_units a)) + y + z) * bpow radix2 (form_grid a) -> affine_holds a x.

  Lemma form_sizes a x : affine_holds a x -> let total := to_Z (form_total a) in
    (to_Z (form_reach a) = to_Z (form_spread a) + to_Z (form_radius a) /\ total < 2 ^ 62 /\
     to_Z (centre_units a) <= total /\ row_weight (form_row a) <= total /\ to_Z (form_radius a) <= total /\
     to_Z (form_reach a) <= total)%Z.
  Proof.
    intros [y z _ -> B _ _]. generalize (word_bounds (centre_units a)) (word_bounds (form_spread a)).
    generalize (word_bounds (form_radius a)). intros ? ? ?. unfold form_total, form_reach. cbv zeta.
    rewrite !word_add; rewrite ?word_add; lia.
  Qed.

  Lemma reach_sound a x y z : affine_holds a x -> row_holds eps (form_row a) y -> Rabs z <= word (form_radius a) ->
    Rabs (y + z) <= word (form_reach a).
  Proof.
    intros H Hy%row_bound Hz. destruct (form_sizes _ _ H) as [-> _], H as [_ _ _ <- _ _ _]. rewrite plus_IZR.
    generalize (Rabs_triang y z). lra.
  Qed.

  Lemma affine_zero_sound : affine_holds affine_zero 0.
  Proof. apply (form_holds _ _ 0 0); try easy; [now constructor | rewrite Rabs_R0; apply Rle_refl | cbn; ring]. Qed.

  Lemma no_total a x : affine_holds a x -> to_Z (form_total a) = to_Z 0 -> x = 0.
  Proof.
    intros H E. destruct (form_sizes _ _ H) as (_ & _ & C%IZR_le & _ & _ & S%IZR_le). rewrite E in C, S.
    change (to_Z 0) with 0%Z in *. inversion H as [y z Hy _ _ Hz ->]. apply Rmult_eq_0_compat_r.
    generalize (Rabs_le_inv _ _ (reach_sound _ _ _ _ H Hy Hz)) (word_nonneg (centre_units a)).
    destruct centre_minus; cbn [signed]; lra.
  Qed.

  Lemma affine_interval_sound i x : x ∈ i -> affine_holds (affine_interval i) x.
  Proof.
    intros [L H]. unfold affine_interval. set (e := (_ - 58)%Z).
    destruct (units_above_sound (dneg (lo i)) e) as [Hb Sb]; [lia |].
    destruct (units_above_sound (hi i) e) as [Ha Sa]; [lia |]. rewrite dneg_value in Hb.
    set (b := units_above (dneg _) e) in *. set (a := units_above (hi i) e) in *. clearbody a b e. cbv zeta.
    destruct (add_cuts_value a b) as (R & Sr & _); [lia .. |].
    destruct (add_cuts_value a (Cut (negb (minus b)) (units b) 0)) as (C & Sc & _); cbn [units] in *; [lia .. |].
    replace (cut_value (Cut _ _ _)) with (- cut_value b) in C by (unfold cut_value; destruct (minus b); cbn; ring).
    assert (P := bpow_gt_0 radix2 (e - 1)). replace e with (e - 1 + 1)%Z in Ha, Hb by ring.
    rewrite bpow_plus in Ha, Hb. change (bpow radix2 1) with 2 in *. set (u := x / bpow radix2 (e - 1)).
    assert (E : x = u * bpow radix2 (e - 1)) by (unfold u; field; lra). clearbody u.
    apply (form_holds _ _ 0 (u - (cut_value a + - cut_value b))); form_fields;
      [now constructor | easy | change (to_Z 0) with 0%Z; lia | | rewrite <- C, E; unfold cut_value; cbn -[bpow]; ring].
    rewrite <- (signed_size (minus (add_cuts a b))). eapply Rle_trans; [| apply Rle_abs].
    fold (cut_value (add_cuts a b)). rewrite R. clear R C. apply Rabs_le. nra.
  Qed.

  Lemma affine_range_sound a x : affine_holds a x -> x ∈ affine_range a.
  Proof.
    intros H. destruct (form_sizes _ _ H) as (_ & T & C & _ & _ & S). inversion H as [y z Hy _ _ Hz E].
    generalize (Rabs_le_inv _ _ (reach_sound _ _ _ _ H Hy Hz)). intros B. rewrite E.
    split;
      (eapply Rle_trans; [apply (dyadic_of_sound false) |]) || (eapply Rle_trans; [| apply (dyadic_of_sound true)]).
    all: apply Rmult_le_compat_r; [apply bpow_ge_0 |].
    all: rewrite (fun a b A B => proj1 (add_cuts_value a b A B)) by (cbn [units]; lia).
    all: unfold cut_value; cbn [minus units negb signed]; lra.
  Qed.

  Lemma affine_neg_sound a x : affine_holds a x -> affine_holds (affine_neg a) (- x).
  Proof.
    intros [y z Hy W B Hz ->]. destruct a as [e s c l n w r].
    apply (form_holds _ _ (- y) (- z)); unfold affine_neg; form_fields;
      rewrite ?row_neg_weight, ?Rabs_Ropp; auto using row_neg_sound. destruct s; cbn [negb signed]; ring.
  Qed.

  Lemma assemble_sound e c t r a u y z x : assemble e c t r = Some a ->
    near c u -> tallies eps t y -> Rabs z <= word r -> x = (u + y + z) * bpow radix2 e -> affine_holds a x.
  Proof.
    destruct t as [l n w lost]. unfold assemble, tallies. cbn [tally_row tally_weight tally_loss].
    case ltbP; [| easy]. change (to_Z mantissa_limit) with (2 ^ 62)%Z.
    intros B [= <-] Hc%Rabs_le_inv Ht Hz%Rabs_le_inv ->.
    assert (E : to_Z (capped (capped r (loss c)) lost) = (to_Z r + to_Z (loss c) + to_Z lost)%Z /\
      (to_Z (units c) + to_Z w + (to_Z r + to_Z (loss c) + to_Z lost) < 2 ^ 62)%Z /\ short_word w /\ short_word lost).
    { revert B. clear. rewrite !capped_value. generalize (units c) (loss c). intros m k. by_words. }
    clear B. destruct E as (E & B & W & L), (Ht W L) as (y' & Hy & Hw & Hl%Rabs_le_inv).
    apply (form_holds _ _ y' (u - cut_value c + (y - y') + z)); form_fields; rewrite ?E; trivial.
    - rewrite !plus_IZR. apply Rabs_le. lra.
    - unfold cut_value. ring.
  Qed.

  Lemma form_room a x : affine_holds a x -> to_Z (form_total a) <> to_Z 0 -> let k := room (form_total a) in
    has_room (to_Z (form_total a)) k /\ count_of k = to_Z k.
  Proof.
    intros (_ & T & _)%form_sizes N. apply room_sound. generalize (word_bounds (form_total a)).
    change (to_Z 0) with 0%Z in N. lia.
  Qed.

  Section Operands.
    Variables (a b c : affine) (x x' : R).
    Hypotheses (Ha : affine_holds a x) (Hb : affine_holds b x').
    Hypotheses (Na : to_Z (form_total a) <> to_Z 0) (Nb : to_Z (form_total b) <> to_Z 0).

    Lemma form_sum_sound : form_sum a b = Some c -> affine_holds c (x + x').
    Proof.
      destruct (form_sizes _ _ Ha) as (_ & _ & Ca & Wa & Ra & _), (form_sizes _ _ Hb) as (_ & _ & Cb & Wb & Rb & _).
      unfold form_sum. cbv zeta. destruct (form_room _ _ Ha Na) as [J ->], (form_room _ _ Hb Nb) as [K ->].
      set (j := room (form_total a)) in *. set (k := room (form_total b)) in *. set (e := (_ + 2)%Z).
      assert (F := fun s m => regrid_sound _ j (e - (form_grid a - to_Z j)) s m J ltac:(lia)).
      assert (G := fun s m => regrid_sound _ k (e - (form_grid b - to_Z k)) s m K ltac:(lia)). clearbody e j k.
      set (p := bpow radix2 (to_Z j) * _) in F. set (q := bpow radix2 (to_Z k) * _) in G.
      assert (P : bpow radix2 (form_grid a) = p * bpow radix2 e) by (unfold p; rewrite <- !bpow_plus; f_equal; ring).
      assert (Q : bpow radix2 (form_grid b) = q * bpow radix2 e) by (unfold q; rewrite <- !bpow_plus; f_equal; ring).
      assert (0 <= p /\ 0 <= q) as [Pp Pq] by (split; apply Rmult_le_pos; apply bpow_ge_0). clearbody p q.
      destruct Ha as [y z Hy _ _ Hz ->], Hb as [y' z' Hy' _ _ Hz' ->]. intros E.
      eapply (assemble_sound _ _ _ _ _ _ (y * p + y' * q) (z * p + z' * q) _ E); clear E.
      - destruct (F (centre_minus a) _ Ca) as (N & _ & ?), (G (centre_minus b) _ Cb) as (N' & _ & ?).
        apply (add_cuts_near _ _ _ _ N N'); lia.
      - apply (merge_sound _ _ _ _ (to_Z (form_total a)) (to_Z (form_total b))); trivial;
          [intros s m H; now apply F | intros s m H; now apply G |].
        intros s m t n (N & _ & ?)%(F s) (N' & _ & ?)%(G t). apply (add_cuts_near _ _ _ _ N N'); lia.
      - destruct (F false _ Ra) as (_ & A & ?), (G false _ Rb) as (_ & B & ?). rewrite word_add, plus_IZR by lia.
        eapply Rle_trans; [apply Rabs_triang |]. rewrite !Rabs_mult, (Rabs_pos_eq p), (Rabs_pos_eq q) by easy.
        apply Rplus_le_compat; (eapply Rle_trans; [apply Rmult_le_compat_r |]; eassumption).
      - rewrite P, Q. ring.
    Qed.

    Lemma form_product_sound : form_product a b = Some c -> affine_holds c (x * x').
    Proof.
      destruct (form_sizes _ _ Ha) as (_ & _ & Ca & Wa & Ra & Sa), (form_sizes _ _ Hb) as (_ & _ & Cb & Wb & Rb & Sb).
      unfold form_product. cbv zeta. destruct (form_room _ _ Ha Na) as [J ->], (form_room _ _ Hb Nb) as [K ->].
      revert J K. generalize (room (form_total a)) (room (form_total b)). intros j k J K.
      assert (F := fun m H => proj2 (shifted_value _ j m J H)).
      assert (F' := fun m H => proj1 (shifted_value _ j m J H)).
      assert (G := fun m H => proj2 (shifted_value _ k m K H)).
      assert (G' := fun m H => proj1 (shifted_value _ k m K H)).
      inversion Ha as [y z Hy _ _ Hz X]. inversion Hb as [y' z' Hy' _ _ Hz' X'].
      assert (Y := reach_sound _ _ _ _ Ha Hy Hz). assert (Y' := reach_sound _ _ _ _ Hb Hy' Hz').
      set (u := signed (centre_minus a) _) in X. set (u' := signed (centre_minus b) _) in X'.
      set (g := bpow radix2 (to_Z j) * bpow radix2 (to_Z k)). set (h := bpow radix2 (-64)).
      assert (U : forall s m, (to_Z m <= to_Z (form_total a))%Z -> signed s (word m) * (u' * g) =
        signed (xorb s (centre_minus b)) (IZR (wide (mulc (m << j) (centre_units b << k))))).
      { intros s m H. rewrite wide_product, mult_IZR, F, G by easy. unfold u', g.
        destruct s, (centre_minus b); cbn [xorb signed]; ring. }
      assert (V : forall s m, (to_Z m <= to_Z (form_total b))%Z -> signed s (word m) * (u * g) =
        signed (xorb s (centre_minus a)) (IZR (wide (mulc (m << k) (centre_units a << j))))).
      { intros s m H. rewrite wide_product, mult_IZR, F, G by easy. unfold u, g.
        destruct s, (centre_minus a); cbn [xorb signed]; ring. }
      intros E. apply (assemble_sound _ _ _ _ _ (u * (u' * g) * h) (y * (u' * g * h) + y' * (u * g * h))
        ((u * z' + u' * z + (y + z) * (y' + z')) * g * h) _ E); clear E.
      - now apply cut_wide_near, U.
      - apply (merge_sound _ _ _ _ (to_Z (form_total a)) (to_Z (form_total b))); trivial; intros s m; intros;
          rewrite <- !(Rmult_assoc _ _ h); [now apply cut_wide_near, U | now apply cut_wide_near, V |].
        rewrite <- Rmult_plus_distr_r. apply cut_sum_near; auto using short_product. now rewrite U, V.
      - eapply Rle_trans; [| apply ceiling_sum_sound; apply short_product; auto].
        rewrite !wide_product, !mult_IZR, !F, !G, Rabs_mult, (Rabs_pos_eq h) by (trivial; apply bpow_ge_0).
        apply Rmult_le_compat_r; [apply bpow_ge_0 |].
        assert (M : forall s t m n, Rabs s <= m -> Rabs t <= n -> - (m * n * g) <= s * t * g <= m * n * g).
        { intros s t m n S T. apply Rabs_le_inv. assert (0 <= g) by (apply Rmult_le_pos; apply bpow_ge_0).
          rewrite !Rabs_mult, (Rabs_pos_eq g) by easy. apply Rmult_le_compat_r, Rmult_le_compat; auto using Rabs_pos. }
        generalize (M u _ _ _ (Req_le _ _ (signed_size _ _)) Hz') (M u' _ _ _ (Req_le _ _ (signed_size _ _)) Hz).
        generalize (M _ _ _ _ Y Y'). unfold g. clear. intros. apply Rabs_le. lra.
      - assert (E : bpow radix2 (form_grid a) * bpow radix2 (form_grid b) =
          g * h * bpow radix2 (form_grid a - to_Z j + (form_grid b - to_Z k) + 64)).
        { unfold g, h. rewrite <- !bpow_plus. f_equal. ring. }
        rewrite X, X'. ring [E].
    Qed.
  End Operands.

  Lemma affine_add_sound a b x y : affine_holds a x -> affine_holds b y -> affine_holds (affine_add a b) (x + y).
  Proof.
    intros Ha Hb. unfold affine_add. case eqbP; intros Na; [now rewrite (no_total _ _ Ha Na), Rplus_0_l |].
    case eqbP; intros Nb; [now rewrite (no_total _ _ Hb Nb), Rplus_0_r |].
    destruct form_sum eqn:E; [now apply (form_sum_sound a b) |].
    apply affine_interval_sound, iadd_sound; now apply affine_range_sound.
  Qed.

  Lemma affine_mul_sound a b x y : affine_holds a x -> affine_holds b y -> affine_holds (affine_mul a b) (x * y).
  Proof.
    intros Ha Hb. generalize affine_zero_sound. intros Z. unfold affine_mul.
    case eqbP; intros Na; [now rewrite (no_total _ _ Ha Na), Rmult_0_l |].
    case eqbP; intros Nb; [now rewrite (no_total _ _ Hb Nb), Rmult_0_r |].
    destruct form_product eqn:E; [now apply (form_product_sound a b) |].
    apply affine_interval_sound, imul_sound; now apply affine_range_sound.
  Qed.

  Lemma affine_shape_sound : shape_sound affine_shape affine_holds.
  Proof.
    split; cbn [affine_shape of_interval of_constant shape_neg shape_add shape_mul shape_range exact_reciprocal];
      auto using affine_interval_sound, affine_neg_sound, affine_add_sound, affine_mul_sound, affine_range_sound.
    discriminate.
  Qed.

  Lemma shed_radius_sound a x : affine_holds a x ->
    exists y, affine_holds (fst (shed_radius a)) y /\ Rabs (x - y) <= snd (shed_radius a).
  Proof.
    intros [y z Hy W B Hz ->]. destruct a as [e s c l n w r]. unfold shed_radius, affine_radius.
    form_fields. exists ((signed s (word c) + y + 0) * bpow radix2 e). split.
    - apply (form_holds _ _ y 0); trivial; [| rewrite Rabs_R0; apply Rle_refl].
      form_fields. generalize (word_bounds r). change (to_Z 0) with 0%Z. lia.
    - eapply Rle_trans; [| apply (normal_sound true)]. replace (_ - _) with (z * bpow radix2 e) by ring.
      rewrite Rabs_mult, (Rabs_pos_eq (bpow _ _)) by apply bpow_ge_0. apply Rmult_le_compat_r, Hz. apply bpow_ge_0.
  Qed.
End Meaning.
