(** Errors in proportion to their values, as far as an operation carries them. That holds where a value may be 0. *)
From Coq Require Import Lra.
From Fpcert Require Export Ratio Scaling.

Definition plain_proportion (bound : dyadic) := Proportion dzero bound.

Lemma plain_proportion_sound (bound : dyadic) x e : Rabs e <= bound -> in_proportion (plain_proportion bound) x e.
Proof. unfold in_proportion. cbn [plain_proportion ratio offset]. rewrite dzero_value. generalize (Rabs_pos e). lra.
Qed.

Lemma split_bound y a b : 0 <= a -> 0 <= b -> Rabs y <= a + b -> exists p q, y = p + q /\ Rabs p <= a /\ Rabs q <= b.
Proof.
  intros Ha Hb H%Rabs_le_inv. destruct (Rlt_dec a y); [exists a, (y - a) | destruct (Rlt_dec y (- a));
    [exists (- a), (y + a) | exists y, 0]]; (split; [| split; apply Rabs_le]); lra.
Qed.

(** The floating-point value is near a number that has only a relative error. *)
Lemma proportion_parts p x y : in_proportion p x (y - x) -> exists t, close x t (ratio p) /\ Rabs (y - t) <= offset p.
Proof.
  intros (Hr & Ho & H). destruct (split_bound _ _ _ (Rmult_le_pos _ _ Hr (Rabs_pos x)) Ho H) as (a & b & E & Ha & Hb).
  exists (x + a). split; [apply bound_close; trivial; now replace (x + a - x) with a by ring |].
  now replace (y - (x + a)) with b by lra.
Qed.

Lemma parts_proportion (r o : dyadic) x y t : close x t r -> Rabs (y - t) <= o ->
in_proportion (Proportion r o) x (y - x).
Proof. intros [Hr H]%close_bound Ho. unfold in_proportion. cbn [ratio offset]. repeat split; by_cases. Qed.

(** Takes the proportion, unless the plain bound on the same error says as much. Each may then improve the other. *)
Definition settle (found : option proportion) (V : interval) (bound : dyadic) : proportion * dyadic :=
  let useful := match found with Some p => if dltb (ratio p) done && dltb (offset p) bound then found else None
                                | None => None end in
  let p := match useful with Some p => p | None => plain_proportion bound end in
  let bound := dmin bound (add_up (mul_up (ratio p) (imag V)) (offset p)) in
  if has_zero V then (p, bound)
  else let r := div_up bound (imig V) in
    (if dltb r (if useful then ratio p else done) then Proportion r dzero else p, bound).

Lemma settle_sound found V (bound : dyadic) x e : whenever found (fun p => in_proportion p x e) -> x ∈ V ->
  Rabs e <= bound -> in_proportion (fst (settle found V bound)) x e /\ Rabs e <= snd (settle found V bound).
Proof.
  intros Hf HV H. unfold settle. set (useful := match found with Some _ => _ | None => _ end).
  set (p := match useful with Some _ => _ | None => _ end). assert (Hp : in_proportion p x e).
  { unfold p, useful. destruct found; [destruct andb |]; trivial; now apply plain_proportion_sound. }
  clearbody p useful. set (b := dmin _ _). assert (Hb : Rabs e <= b).
  { apply dmin_le; trivial. destruct Hp as (Hr & _ & L). apply (Rle_trans _ _ _ L), add_up_le, Rle_refl.
    apply mul_up_le; auto using Rle_refl, Rabs_pos, imag_sound. }
  clearbody b. destruct has_zero eqn:Z; [now split |]. split; trivial. cbn [fst]. destruct dltb; trivial.
  assert (Q := div_up_abs _ _ _ _ Hb (conj (imig_pos _ Z) (imig_sound _ _ HV))). assert (N := has_zero_sound _ _ Z HV).
  replace e with (x + e - x) by ring. apply (parts_proportion _ _ _ _ (x + e)); [| apply none_left; ring].
  eexists. split; [exact Q | now field].
Qed.

Definition greater_of (p q : proportion) := Proportion (dmax (ratio p) (ratio q)) (dmax (offset p) (offset q)).

Lemma greater_of_sound p q x e : 0 <= ratio p /\ 0 <= offset p ->
  in_proportion p x e \/ in_proportion q x e -> in_proportion (greater_of p q) x e.
Proof.
  unfold in_proportion. cbn [greater_of ratio offset]. rewrite !dmax_value.
  generalize (Rmax_l (ratio p) (ratio q)) (Rmax_r (ratio p) (ratio q)) (Rabs_pos x).
  generalize (Rmax_l (offset p) (offset q)) (Rmax_r (offset p) (offset q)). nra.
Qed.

(** With a ratio of at most 1, both ends of the allowed range rise with the value. *)
Lemma extremum_proportion p a b c d : ratio p < 1 -> in_proportion p a (c - a) -> in_proportion p b (d - b) ->
  in_proportion p (Rmin a b) (Rmin c d - Rmin a b) /\ in_proportion p (Rmax a b) (Rmax c d - Rmax a b).
Proof.
  intros L (Hr & Ho & Ha%Rabs_le_inv) (_ & _ & Hb%Rabs_le_inv).
  assert (M : Rabs (ratio p * Rabs a - ratio p * Rabs b) <= Rabs (a - b)).
  { rewrite <- Rmult_minus_distr_l, Rabs_mult, (Rabs_pos_eq _ Hr).
    generalize (Rabs_triang_inv2 a b) (Rabs_pos (Rabs a - Rabs b)). nra. }
  apply Rabs_le_inv in M. unfold in_proportion, Rmin, Rmax. revert M. unfold Rabs at 1 6.
  destruct (Rle_dec a b), (Rle_dec c d), (Rcase_abs (a - b)); repeat split; trivial; apply Rabs_le; lra.
Qed.

Section Operands.
  Variables X Y : state.
  Let p := proportion_of X.
  Let q := proportion_of Y.

  (** The operands' errors add. Nothing is lost if nothing cancels, or if they have a common base. *)
  Definition proportion_sum (negated : bool) : option proportion :=
    let M := sum_multiples negated X Y in
    let by_base :=
      if same_base X Y && negb (has_zero M) then
        Some (div_up (add_up (mul_up (ratio p) (imag (multiples (scaling_of X))))
          (mul_up (ratio q) (imag (multiples (scaling_of Y))))) (imig M))
      else None in
    option_map (fun r => Proportion r (add_up (offset p) (offset q)))
      (either dmin by_base (of_sum (V_of X) (sign_of negated (V_of Y)) (Some (ratio p)) (Some (ratio q)))).

  Definition proportion_product : proportion :=
    Proportion (compose (ratio p) (ratio q))
      (add_up (mul_up (offset p) (imag (F_of Y))) (mul_up (mul_up (offset q) (imag (V_of X))) (add_up done (ratio p)))).

  (** A divisor is not 0, so its offset can go into its ratio. *)
  Definition proportion_quotient : option proportion :=
    if has_zero (V_of Y) || has_zero (F_of Y) then None
    else option_map (fun r => Proportion r (div_up (offset p) (imig (F_of Y))))
      (of_quotient (Some (ratio p)) (Some (add_up (ratio q) (div_up (offset q) (imig (V_of Y)))))).

  Definition proportion_root : option proportion :=
    option_map (fun r => Proportion r (root_up (offset p))) (of_root (Some (ratio p))).

  Definition proportion_function (g : function) : option proportion :=
    option_map (fun s => Proportion (div_up (mul_up (ratio p) (imag s)) (imig s)) (mul_up (offset p) (imag s)))
      (slopes_from_zero g (span X)).

  Definition proportion_of_operation (o : operation) : option proportion :=
    match o with
    | Abs => Some p
    | Sqrt => proportion_root
    | Add => proportion_sum false
    | Sub => proportion_sum true
    | Mul => Some proportion_product
    | Div => proportion_quotient
    | Min | Max => let r := greater_of p q in if dltb (ratio r) done then Some r else None
    | Function g => proportion_function g
    | _ => None
    end.

  Variables (v f : positive -> R) (x y : positive).
  Hypotheses (HX : state_holds v f x X) (HY : state_holds v f y Y).
  Let Hp : in_proportion p (v x) (f x - v x) := proportion_holds _ _ _ _ HX.
  Let Hq : in_proportion q (v y) (f y - v y) := proportion_holds _ _ _ _ HY.
  Let gives_both (o : option proportion) (a b : R) := whenever o (fun r => in_proportion r a (b - a)).

  Lemma with_offset (o : dyadic) found a b t :
    whenever found (close a t) -> Rabs (b - t) <= o -> gives_both (option_map (fun r => Proportion r o) found) a b.
  Proof. destruct found; [apply parts_proportion | easy]. Qed.

  Lemma proportion_sum_sound negated :
    gives_both (proportion_sum negated) (v x + signed_by negated (v y)) (f x + signed_by negated (f y)).
  Proof.
    destruct (proportion_parts _ _ _ Hp) as (s & Cs & Os), (proportion_parts _ _ _ Hq) as (t & Ct & Ot).
    apply (with_offset _ _ _ _ (s + signed_by negated t)); [apply either_sound; [apply dmin_either | |] |].
    - unfold same_base. case Pos.eqb_spec; [intros B | easy]. destruct has_zero eqn:Z; [easy |].
      destruct (scaling_of_holds _ _ _ _ HX) as (m & Hm & Ex), (scaling_of_holds _ _ _ _ HY) as (n & Hn & Ey).
      destruct Cs as (a & Ha & ->), Ct as (b & Hb & ->).
      assert (K := iadd_sound _ _ _ _ Hm (sign_of_sound negated _ _ Hn)).
      exists ((a * m + signed_by negated b * n) / (m + signed_by negated n)). split.
      + apply div_up_abs; [apply add_up_abs; apply mul_up_abs |]; auto using imag_sound, imig_pos, imig_sound.
        destruct negated; cbn [signed_by]; now rewrite ?Rabs_Ropp.
      + generalize (has_zero_sound _ _ Z K). rewrite Ex, Ey, B. destruct negated; cbn [signed_by]; intros N; now field.
    - apply of_sum_sound; eauto using sign_of_sound, V_holds. destruct negated; trivial.
      destruct Ct as (b & Hb & ->). exists b. split; trivial. cbn [signed_by]. ring.
    - replace (f x + _ - _) with (f x - s + signed_by negated (f y - t)) by (destruct negated; cbn [signed_by]; ring).
      apply add_up_abs; trivial. destruct negated; cbn [signed_by]; now rewrite ?Rabs_Ropp.
  Qed.

  Lemma proportion_product_sound : in_proportion proportion_product (v x * v y) (f x * f y - v x * v y).
  Proof.
    destruct (proportion_parts _ _ _ Hp) as (s & (a & Ha & Es) & Os).
    destruct (proportion_parts _ _ _ Hq) as (t & (b & Hb & Et) & Ot). apply (parts_proportion _ _ _ _ (s * t)).
    - eexists. split; [apply compose_sound; eassumption | rewrite Es, Et; ring].
    - replace (f x * f y - s * t) with ((f x - s) * f y + (f y - t) * v x * (1 + a)) by (rewrite Es; ring).
      apply add_up_abs; repeat apply mul_up_abs; eauto using imag_sound, V_holds, F_holds.
      apply add_up_abs; trivial. rewrite Rabs_R1, done_value. apply Rle_refl.
  Qed.

  Lemma proportion_quotient_sound : gives_both proportion_quotient (v x / v y) (f x / f y).
  Proof.
    unfold proportion_quotient. destruct has_zero eqn:Zv; [easy |]. destruct (has_zero (F_of Y)) eqn:Zf; [easy |].
    generalize (V_holds _ _ _ _ HY) (F_holds _ _ _ _ HY). intros Vy Fy. assert (N := has_zero_sound _ _ Zv Vy).
    destruct (proportion_parts _ _ _ Hp) as (s & Cs & Os), (proportion_parts _ _ _ Hq) as (t & (b & Hb & Et) & Ot).
    apply (with_offset _ _ _ _ (s / f y)); [apply of_quotient_sound; trivial |].
    - exists (b + (f y - t) / v y). split; [| rewrite Et; now field].
      apply add_up_abs, div_up_abs; auto using imig_pos, imig_sound.
    - replace (f x / f y - s / f y) with ((f x - s) / f y) by (unfold Rdiv; ring).
      apply div_up_abs; auto using imig_pos, imig_sound.
  Qed.

  Lemma proportion_root_sound : 0 <= v x -> 0 <= f x -> gives_both proportion_root (sqrt (v x)) (sqrt (f x)).
  Proof.
    intros Pv Pf. destruct (proportion_parts _ _ _ Hp) as (s & Cs & Os).
    apply (with_offset _ _ _ _ (sqrt s)); [now apply of_root_sound |].
    eapply Rle_trans; [apply root_difference; apply sqrt_pos |]. eapply Rle_trans; [| apply root_up_sound].
    apply sqrt_le_1_alt. destruct (Rle_dec 0 s); [now rewrite !sqrt_sqrt |].
    rewrite (sqrt_neg_0 s), sqrt_sqrt by lra. clear - Os Pf n. by_cases.
  Qed.

  Lemma proportion_function_sound g :
    gives_both (proportion_function g) (function_value g (v x)) (function_value g (f x)).
  Proof.
    destruct (span_sound _ _ _ _ HX) as [Sv Sf]. generalize (slopes_from_zero_sound g _ _ _ Sv Sf).
    unfold proportion_function. destruct slopes_from_zero as [slopes |]; [| easy].
    intros (Z & (m & Hm & Ev) & (n & Hn & Ef)). destruct (proportion_parts _ _ _ Hp) as (s & (a & Ha & Es) & Os).
    assert (N := has_zero_sound _ _ Z Hm). apply (parts_proportion _ _ _ _ (m * v x + n * (s - v x))).
    - exists (a * n / m). split; [| rewrite Ev, Es; now field].
      apply div_up_abs; [apply mul_up_abs |]; auto using imag_sound, imig_pos, imig_sound.
    - replace (function_value g (f x) - _) with ((f x - s) * n) by lra. apply mul_up_abs; auto using imag_sound.
  Qed.

  Lemma greater_of_both :
    in_proportion (greater_of p q) (v x) (f x - v x) /\ in_proportion (greater_of p q) (v y) (f y - v y).
  Proof. split; apply greater_of_sound; auto; split; apply Hp. Qed.

  Lemma proportion_of_operation_sound o a b : gives o (v x) (v y) a -> gives o (f x) (f y) b ->
    defined o (v x) (v y) -> defined o (f x) (f y) -> gives_both (proportion_of_operation o) a b.
  Proof.
    destruct greater_of_both as [Gx Gy].
    destruct o; try (intros; exact I); cbn [gives operate defined proportion_of_operation]; intros -> -> Dv Df.
    - destruct Hp as (Hr & Ho & H). repeat split; trivial. rewrite Rabs_Rabsolu.
      exact (Rle_trans _ _ _ (Rabs_triang_inv2 _ _) H).
    - now apply proportion_root_sound.
    - apply (proportion_sum_sound false).
    - apply (proportion_sum_sound true).
    - apply proportion_product_sound.
    - apply proportion_quotient_sound.
    - compare_dyadics; [| exact I]. apply extremum_proportion; trivial. now rewrite <- done_value.
    - compare_dyadics; [| exact I]. apply extremum_proportion; trivial. now rewrite <- done_value.
    - apply proportion_function_sound.
  Qed.
End Operands.

(** A proportion for w - v. *)
Definition carry_proportion (states : table state) (a : action) (s : slope) : outcome (option proportion) :=
  match s, a with
  | Same x, _ | Negated x, _ => do X <- fetch x states; Found (Some (proportion_of X))
  | _, Operate o x y => do X <- fetch x states; do Y <- fetch y states; Found (proportion_of_operation X Y o)
  | _, Choose c x y =>
      do X <- fetch x states; do Y <- fetch y states;
      Found (if erring states c then None else Some (greater_of (proportion_of X) (proportion_of Y)))
  | _, _ => Found None
  end.

Lemma carry_proportion_sound v f states id a k w : each_entry (state_holds v f) states -> carry_holds v f id k w ->
  acts a v (v id) -> acts a f w -> allowed a v -> allowed a f ->
  ensures (carry_proportion states a (slope_of k)) (fun o => whenever o (fun p => in_proportion p (v id) (w - v id))).
Proof.
  intros Hs [_ _ Sv Sf _ _] Av Af Dv Df.
  assert (G : ensures (carry_proportion states a Flat) (fun o =>
    whenever o (fun p => in_proportion p (v id) (w - v id)))).
  { destruct a as [o x y | c x y | |]; try exact I; cbn [carry_proportion];
      step (fetch_sound _ x _ Hs) as X HX; step (fetch_sound _ y _ Hs) as Y HY.
    - now apply (proportion_of_operation_sound X Y v f x y).
    - destruct erring eqn:E; [exact I |]. cbn [acts] in *. rewrite Av, Af, (erring_sound _ _ _ Hs _ E).
      destruct Rlt_bool; apply (greater_of_both X Y v f x y HX HY). }
  destruct (slope_of k); try exact G; cbn [carry_proportion]; step (fetch_sound _ x _ Hs) as X HX%proportion_holds;
    rewrite Sv, (Sf eq_refl); trivial.
  unfold in_proportion in *. cbn [ensures whenever]. replace (- f x - - v x) with (- (f x - v x)) by ring.
  now rewrite !Rabs_Ropp.
Qed.
