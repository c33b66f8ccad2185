(** Conditions, and the choice between two branches. The two runs may choose differently. *)
From Coq Require Import Lra.
From Fpcert Require Export Form Propagate.

(** For any ratio, value = (value - ratio test) + ratio test. This gives a ratio, and encloses the first part. *)
Definition apart_from (value tested : affine) : dyadic * interval :=
  let r := ratio_to value tested in
  (r, shape_range affine_shape
    (shape_add affine_shape value (shape_mul affine_shape (of_interval affine_shape (ineg (point r))) tested))).

Lemma apart_from_sound eps a b x t : affine_holds eps a x -> affine_holds eps b t ->
  x + - fst (apart_from a b) * t ∈ snd (apart_from a b).
Proof.
  intros Ha Hb. assert (S := affine_shape_sound eps). apply (shape_range_sound _ _ S), (shape_add_sound _ _ S); trivial.
  apply (shape_mul_sound _ _ S); trivial. apply (of_interval_sound _ _ S), ineg_sound, point_sound.
Qed.

Section Branches.
  Variables (states : table state) (values : table (enclosure affine)).

  (** The runs differ on a conjunction only if they do on an operand, and one without error cannot be that. *)
  Definition test_of (operation : option (operation * positive * positive)) : option positive :=
    match operation with
    | Some ((Negative | SignBit), x, _) => Some x
    | Some ((Not | When | And), x, y) =>
        match entry x states, entry y states with
        | Some X, Some Y =>
            if nonpositive (error X) then test Y
            else match test X, test Y with
              | Some s, Some t => if nonpositive (error Y) || (s =? t)%positive then Some s else None
              | _, _ => if nonpositive (error Y) then test X else None
              end
        | _, _ => None
        end
    | _ => None
    end.

  (** Bounds the gap between the branches, at inputs where the runs take different ones. *)
  Definition jump (C : state) (x y : positive) : outcome dyadic :=
    do a <- fetch x values; do b <- fetch y values;
    let gap := eadd affine_shape a (eneg affine_shape b) in
    match test C with
    | None => Found (imag (range gap))
    | Some t =>
        do T <- fetch t states; do tested <- fetch t values;
        let (r, rest) := apart_from (form gap) (form tested) in
        Found (dmin (imag (range gap)) (add_up (imag rest) (mul_up (dabs r) (error T))))
    end.

  (** Where the real run takes a and the other b, w - v = e_b + (v_b - v_a). *)
  Definition parted (A B : state) (gap : dyadic) := dmin (add_up (error B) gap) (imag (isub (F_of B) (V_of A))).

  Definition may_hold (i : interval) : bool := negb (nonpositive (hi i)).
  Definition may_fail (i : interval) : bool := dltb (lo i) done.
  Definition taken (c i j : interval) := hull (if may_hold c then i else j) (if may_fail c then j else i).
  Definition at_least_if (applies : bool) (b bound : dyadic) := if applies then dmax bound b else bound.

  Definition only (x : positive) : outcome carry :=
    do X <- fetch x states; Found (Carry (V_of X) (F_of X) (Same x) (error X) dzero).

  Definition select (c x y : positive) : outcome carry :=
    do C <- fetch c states;
    let Vc := V_of C in let Fc := F_of C in
    if negb (may_fail Vc || may_fail Fc) then only x
    else if negb (may_hold Vc || may_hold Fc) then only y
    else
      do X <- fetch x states; do Y <- fetch y states;
      let alike := at_least_if (may_fail Vc && may_fail Fc) (error Y)
        (at_least_if (may_hold Vc && may_hold Fc) (error X) dzero) in
      let with_bound := flat_carry (taken Vc (V_of X) (V_of Y)) (taken Fc (F_of X) (F_of Y)) in
      if nonpositive (error C) then Found (with_bound alike)
      else do gap <- jump C x y;
        Found (with_bound (at_least_if (may_fail Vc && may_hold Fc) (parted Y X gap)
          (at_least_if (may_hold Vc && may_fail Fc) (parted X Y gap) alike))).

  (** A node's real value, as the narrow ranges of the tested values on which the runs differ bound it. *)
  Definition on_bands (bands : list positive) (id : positive) : outcome interval :=
    do z <- fetch id states; do a <- fetch id values;
    Found (fold_right (fun band known =>
      match entry band values with
      | Some b => let (r, rest) := apart_from (form a) (form b) in meet known (iadd rest (imul (point r) (range b)))
      | None => known
      end) (V_of z) bands).

  Variables (v f : positive -> R) (eps : symbols).
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.
  Let S := affine_shape_sound eps.

  Lemma test_of_sound id operation :
    whenever operation (fun '(o, x, y) => gives o (v x) (v y) (v id) /\ gives o (f x) (f y) (f id)) ->
    whenever (test_of operation) (test_holds v f id).
  Proof.
    destruct operation as [[[o x] y] |]; [| easy]. intros [Hv Hf].
    assert (L : (f id <> v id -> f x <> v x \/ f y <> v y) ->
    whenever (test_of (Some (And, x, y))) (test_holds v f id)).
    { intros D. cbn [test_of]. destruct (entry x states) as [X |] eqn:HX; [| exact I].
      destruct (entry y states) as [Y |] eqn:HY; [| exact I]. apply states_hold in HX, HY.
      generalize (test_of_holds _ _ _ _ HX) (test_of_holds _ _ _ _ HY) (no_error _ _ _ _ HX) (no_error _ _ _ _ HY).
      clear - D. unfold test_holds. destruct (test X) as [s |], (test Y) as [t |]; repeat compare_signs; cbn [orb];
        try destruct (Pos.eqb_spec s t) as [-> |]; cbn [whenever]; tauto. }
    destruct o; try exact I; cbn [gives operate] in Hv, Hf;
      try (apply L; rewrite Hv, Hf; destruct (Req_dec (f x) (v x)) as [-> |], (Req_dec (f y) (v y)) as [-> |]; tauto);
      cbn [test_of whenever]; unfold test_holds; clear - Hv Hf.
    - rewrite Hv, Hf. do 2 case Rlt_bool_spec; intros; by_cases.
    - destruct Hv as [-> | [Zv ->]], Hf as [-> | [Zf ->]]; do 2 try case Rlt_bool_spec; intros; by_cases.
  Qed.

  Lemma jump_sound c C x y : state_holds v f c C ->
    ensures (jump C x y) (fun gap => f c <> v c -> Rabs (v x - v y) <= gap).
  Proof.
    intros HC. step (fetch_sound _ x _ values_hold) as a Ha. step (fetch_sound _ y _ values_hold) as b Hb. cbv zeta.
    destruct (eadd_sound _ _ S _ _ _ _ Ha (eneg_sound _ _ S _ _ Hb)) as [Hr%imag_sound Hg].
    generalize (test_of_holds _ _ _ _ HC). destruct (test C) as [t |]; [| easy]. intros Ht.
    step (fetch_sound _ t _ states_hold) as T HT%error_holds. step (fetch_sound _ t _ values_hold) as d [_ Hd].
    generalize (apart_from_sound _ _ _ _ _ Hg Hd). destruct apart_from as [r rest]. cbn [fst snd]. intros H D%Ht.
    apply dmin_le; trivial. replace (v x - v y) with (v x + - v y + - r * v t + r * v t) by ring.
    apply add_up_abs, mul_up_abs; [now apply imag_sound | rewrite dabs_value; apply Rle_refl | lra].
  Qed.

  Lemma parted_sound a b A B (gap : dyadic) :
    state_holds v f a A -> state_holds v f b B -> Rabs (v b - v a) <= gap -> Rabs (f b - v a) <= parted A B gap.
  Proof.
    intros HA HB H. apply dmin_le; [| eapply imag_sound, isub_sound; [eapply F_holds | eapply V_holds]; eassumption].
    replace (f b - v a) with (f b - v b + (v b - v a)) by ring. apply add_up_abs; [now apply error_holds | easy].
  Qed.

  Lemma choices_sound i t : t ∈ i -> if Rlt_bool 0 t then may_hold i = true else may_fail i = true.
  Proof.
    unfold may_hold, may_fail, inside. intros H. case Rlt_bool_spec; [compare_signs | compare_dyadics]; trivial;
      rewrite ?done_value in *; lra.
  Qed.

  Lemma taken_sound c i j t a b : t ∈ c -> a ∈ i -> b ∈ j -> (if Rlt_bool 0 t then a else b) ∈ taken c i j.
  Proof.
    intros H%choices_sound Ha Hb. unfold taken.
    destruct Rlt_bool; rewrite H; [now apply hull_left | now apply hull_right].
  Qed.

  Lemma at_least_keeps applies b (bound : dyadic) e : e <= bound -> e <= at_least_if applies b bound.
  Proof. destruct applies; trivial. cbn [at_least_if]. rewrite dmax_value. generalize (Rmax_l bound b). lra. Qed.

  Lemma at_least_takes (b bound : dyadic) e : e <= b -> e <= at_least_if true b bound.
  Proof. cbn [at_least_if]. rewrite dmax_value. generalize (Rmax_r bound b). lra. Qed.

  Lemma only_sound id x w : v id = v x -> w = f x -> ensures (only x) (fun k => carry_holds v f id k w).
  Proof.
    intros A B. step (fetch_sound _ x _ states_hold) as X HX.
    split; cbn [real exact slope_of carried second follows first_order]; rewrite ?A, ?B;
      eauto using V_holds, F_holds, error_holds. apply none_left. ring.
  Qed.

  Lemma select_sound id c x y w : acts (Choose c x y) v (v id) -> acts (Choose c x y) f w ->
    ensures (select c x y) (fun k => carry_holds v f id k w).
  Proof.
    cbn [acts]. intros A B. step (fetch_sound _ c _ states_hold) as C HC. cbv zeta.
    assert (Vc := V_holds _ _ _ _ HC). assert (Fc := F_holds _ _ _ _ HC).
    generalize (choices_sound _ _ Vc) (choices_sound _ _ Fc). intros Cv Cf.
    destruct (may_fail _ || may_fail _) eqn:N; [clear N; destruct (may_hold _ || may_hold _) eqn:N |]; cbn [negb].
    2, 3: apply Bool.orb_false_elim in N as [];
      destruct (Rlt_bool 0 (v c)), (Rlt_bool 0 (f c)); try congruence; now apply only_sound.
    step (fetch_sound _ x _ states_hold) as X HX. step (fetch_sound _ y _ states_hold) as Y HY.
    assert (HV := taken_sound _ _ _ _ _ _ Vc (V_holds _ _ _ _ HX) (V_holds _ _ _ _ HY)).
    assert (HW := taken_sound _ _ _ _ _ _ Fc (F_holds _ _ _ _ HX) (F_holds _ _ _ _ HY)). rewrite <- A in HV.
    rewrite <- B in HW. set (alike := at_least_if _ (error Y) _).
    assert (L : Rlt_bool 0 (f c) = Rlt_bool 0 (v c) -> Rabs (w - v id) <= alike).
    { intros E. rewrite E in *. rewrite A, B. unfold alike. destruct (Rlt_bool 0 (v c)); rewrite Cv, Cf;
        [apply at_least_keeps |]; now apply at_least_takes, error_holds. }
    clearbody alike. destruct (nonpositive_spec (error C)) as [E%(no_error _ _ _ _ HC) | _].
    { apply flat_carry_sound, L; trivial. now rewrite E. }
    step (jump_sound _ _ x y HC) as gap G. apply flat_carry_sound; trivial.
    destruct (Rlt_bool 0 (v c)) eqn:Tv, (Rlt_bool 0 (f c)) eqn:Tf; try (now do 2 apply at_least_keeps; apply L);
      rewrite Cv, Cf, A, B; [apply at_least_keeps |]; apply at_least_takes, parted_sound; trivial;
      [rewrite Rabs_minus_sym |]; apply G; congruence.
  Qed.

  Lemma on_bands_sound bands id : ensures (on_bands bands id) (inside (v id)).
  Proof.
    step (fetch_sound _ id _ states_hold) as z Hz%V_holds. step (fetch_sound _ id _ values_hold) as a [_ Ha].
    induction bands as [| band bands IH]; trivial. cbn [ensures fold_right] in *.
    destruct (entry band values) as [b |] eqn:E; trivial. destruct (values_hold _ _ E) as [Hr Hb].
    generalize (apart_from_sound _ _ _ _ _ Ha Hb). destruct apart_from as [r rest]. cbn [fst snd]. intros H.
    apply meet_sound; trivial. replace (v id) with (v id + - r * v band + r * v band) by ring. auto with interval.
  Qed.
End Branches.
