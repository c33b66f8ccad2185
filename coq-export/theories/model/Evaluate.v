(** The forward pass at one node: the operation, the real value, and the rounding. *)
From Coq Require Import Lra.
From Fpcert Require Export Setting Difference Rounded.

Section Node.
  (** [reals] and [floats] are the region's facts on the two runs. *)
  Variables (s : setting) (reals floats : facts) (states : table state) (values : table (enclosure affine)).
  Variables (id : positive) (c : context).

  Definition without_error (V : interval) := flat_carry V V dzero.

  Definition start_operation (o : operation) (x y : positive) : outcome carry :=
    do X <- fetch x states; do Y <- fetch y states;
    do V <- image o (x =? y)%positive (V_of X) (V_of Y); do W <- image o (x =? y)%positive (F_of X) (F_of Y);
    match match o with Sub => if extended s then related states x y X Y else None | _ => None end with
    | Some (i, j) => propagate x y X Y (meet V i) (meet W j) o
    | None => propagate x y X Y V W o
    end.

  Definition start (t : task) : outcome carry :=
    match t with
    | Given => do i <- side reals id; Found (without_error (floats_in c i))
    | Known k => Found (without_error (real_range k))
    | Computed (Operate o x y) _ => start_operation o x y
    | Computed (Choose t x y) _ => select states values t x y
    | Computed Pi _ => Found (without_error pi_range)
    | Computed Invalid _ => Fault
    | Ideal x => do X <- fetch x states; Found (Carry (V_of X) (V_of X) (Copied x) dzero dzero)
    | Lost x =>
        do X <- fetch x states; do V <- on_bands states values (bands s) x;
        Found (flat_carry V (point dzero) (imag (V_of X)))
    end.

  Definition real_value (k : carry) : outcome (scaling * enclosure affine) :=
    do V <- inhabited (restrict reals id (real k));
    do (found, V) <- if extended s then find_base states id (slope_of k) V else Found (unscaled_base id, V);
    do V <- inhabited (relate s states id V);
    match slope_of k with
    | Flat => Found (found, enclose affine_shape V)
    | by_slope =>
        do p <- value_of affine_shape values by_slope V; do V <- inhabited (meet V (shape_range affine_shape p));
        Found (found, join affine_shape V p)
    end.

  Definition ordered (t : task) (V W : interval) : outcome interval :=
    match t with
    | Computed (Operate Sub x y) _ => do X <- fetch x states; do Y <- fetch y states; Found (keep_order X Y V W)
    | _ => Found W
    end.

  (** With the final interval of v: the carry, and a proportion for w - v. *)
  Definition before_round (t : task) (k : carry) (V : interval) : outcome (carry * proportion) :=
    if extended s then
      do found <- match t, nonpositive (carried k) with
        | Computed a _, false => carry_proportion states a (slope_of k)
        | _, _ => Found None
        end;
      let (p, C) := settle found V (carried k) in
      do W <- ordered t V (exact k); Found (tighten k V W C (dltb C (second k)), p)
    else Found (tighten k V (exact k) (carried k) false, plain_proportion (carried k)).

  Definition round_off (t : task) (k : carry) : rounding :=
    match t with
    | Known a => round_constant (by_model s) c a
    | Computed a how => round_action states a k (by_model s) how c
    | _ => absolute_rounding (exact k) dzero unknown
    end.

  (** The format of which f is a value. *)
  Definition format_of (t : task) : context := match t with Computed _ Fused => Exact | _ => c end.

  Definition error_proportion (t : task) (k : carry) (r : rounding) (p : proportion) (E : dyadic) :=
    if extended s then
      settle match t, nonpositive E with
        | Computed a how, false => Some (then_rounded p (rounding_proportion states a how k (own r) c))
        | Lost _, false => Some (then_rounded p (plain_proportion (own r)))
        | _, _ => None
        end (real k) E
    else (plain_proportion E, E).

  Definition finish (t : task) (k : carry) (found : scaling) (p : proportion) : outcome state :=
    let r := round_off t k in
    do F <- if extended s then inhabited (floats_in (format_of t) (restrict floats id (rounded r)))
    else Found (rounded r);
    let (q, E) := error_proportion t k r p (dmin (add_up (carried k) (own r)) (imag (isub F (real k)))) in
    let with_test := State c t k
      (Rounding F (own r) (relative r) (unscaled r) (refine (format_of t) F (known_digits r))) E found q in
    Found (with_test (test_of states (exactly (with_test None)))).

  Definition evaluate (t : task) : outcome (state * enclosure affine) :=
    do k <- start t;
    do (found, a) <- real_value k;
    do (k, p) <- before_round t k (range a);
    do _ <- inhabited (exact k);
    do z <- finish t k found p;
    Found (z, a).

  Variables (v f : positive -> R) (eps : symbols).
  Hypotheses (s_holds : setting_holds v s) (reals_hold : facts_hold v reals) (floats_hold : facts_hold f floats).
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.
  Let fetched x := fetch_sound _ x _ states_hold.

  Lemma without_error_sound V : v id ∈ V -> carry_holds v f id (without_error V) (v id).
  Proof. intros H. apply flat_carry_sound, none_left; trivial. ring. Qed.

  Lemma start_operation_sound o x y w : gives o (v x) (v y) (v id) -> gives o (f x) (f y) w ->
    ensures (start_operation o x y) (fun k => carry_holds v f id k w /\ defined o (v x) (v y) /\ defined o (f x) (f y)).
  Proof.
    intros A B. step (fetched x) as X HX. step (fetched y) as Y HY.
    assert (E : forall run : positive -> R, (x =? y)%positive = true -> run y = run x) by now intros run ->%Pos.eqb_eq.
    step (image_sound _ _ _ _ _ _ _ (V_holds _ _ _ _ HX) (V_holds _ _ _ _ HY) (E v) A) as V [HV Dv].
    step (image_sound _ _ _ _ _ _ _ (F_holds _ _ _ _ HX) (F_holds _ _ _ _ HY) (E f) B) as W [HW Df].
    set (found := match o with Sub => _ | _ => _ end). assert (K : whenever found (fun r => v id ∈ fst r /\ w ∈ snd r)).
    { unfold found. destruct o; try exact I. destruct extended; [| exact I]. rewrite A, B. now apply related_sound. }
    destruct found as [[i j] |]; [destruct K |];
      (eapply ensures_weaken; [apply (propagate_sound _ _ _ _ _ _ v f id w); auto using meet_sound | auto]).
  Qed.

  Section Task.
    Variables (t : task) (w : R).
    Hypotheses (t_holds : task_holds v f id c t) (w_is : unrounded v f id c t w).

    Lemma start_sound : ensures (start t) (fun k => carry_holds v f id k w /\ task_allowed t v /\ task_allowed t f).
    Proof.
      destruct t as [| k | [o x y | u x y | |] m | x | x]; cbn [start task_allowed allowed unrounded] in *; try exact I.
      - step (side_sound _ _ id reals_hold) as i Hi. split; [| easy]. rewrite w_is. destruct t_holds as [E H].
        apply without_error_sound, floats_in_sound; congruence.
      - split; [rewrite w_is; apply without_error_sound, t_holds | easy].
      - apply start_operation_sound; [apply t_holds | apply w_is].
      - eapply ensures_weaken; [eapply select_sound; try eassumption; [apply t_holds | apply w_is] | easy].
      - split; [| easy]. destruct t_holds as [A _], w_is as [B _]. cbn [acts] in *. rewrite B, <- A.
        apply without_error_sound. rewrite A. apply pi_inside.
      - step (fetched x) as X HX%V_holds. split; [| easy]. destruct t_holds as (A & B & _). rewrite w_is, B, <- A in *.
        split; try easy; apply none_left; cbn [slope_of first_order]; ring.
      - step (fetched x) as X HX%V_holds%imag_sound. step (on_bands_sound _ _ _ _ _ states_hold values_hold) as V HV.
        split; [| easy]. destruct t_holds as (A & B & _). apply flat_carry_sound; rewrite ?w_is, ?A, ?B; trivial.
        + apply zero_inside.
        + now rewrite Rminus_0_l, Rabs_Ropp.
    Qed.

    Lemma real_value_sound k : carry_holds v f id k w ->
      ensures (real_value k) (fun r => scaling_holds v id (fst r) /\ encloses (affine_holds eps) (snd r) (v id)).
    Proof.
      intros [Hv _ Hs _ _ _]. assert (S := affine_shape_sound eps).
      step (inhabited_sound _ _ (restrict_sound _ _ _ reals_hold _ Hv)) as U HU.
      apply (ensures_then _ _ (fun r => scaling_holds v id (fst r) /\ v id ∈ snd r)).
      { destruct extended; [now apply (find_base_sound _ _ v f) | split; [apply unscaled_base_sound | easy]]. }
      intros [found V] [Hf HV]. step (inhabited_sound _ _ (relate_sound _ _ _ _ _ s_holds states_hold _ HV)) as K HK.
      destruct (slope_of k); [split; [easy | now apply enclose_sound] | ..];
        step (value_of_sound _ _ _ S _ values_hold _ _ _ Hs HK) as p Hp;
        step (inhabited_sound _ _ (meet_sound _ _ _ HK (shape_range_sound _ _ S _ _ Hp))) as L HL;
        (split; [exact Hf | now apply join_sound]).
    Qed.

    Lemma ordered_sound V W : v id ∈ V -> w ∈ W -> ensures (ordered t V W) (inside w).
    Proof.
      intros HV HW. destruct t as [| | [[] x y | | |] m | |]; trivial. step (fetched x) as X HX.
      step (fetched y) as Y HY.
      destruct t_holds as [A _], w_is as [B _]. cbn in A, B. rewrite A, B in *. now apply (keep_order_sound v).
    Qed.

    Hypothesis t_allowed : task_allowed t v /\ task_allowed t f.

    Lemma before_round_sound k V : carry_holds v f id k w -> v id ∈ V ->
      ensures (before_round t k V) (fun r => carry_holds v f id (fst r) w /\ in_proportion (snd r) (v id) (w - v id)).
    Proof.
      intros Hk HV. unfold before_round. destruct extended.
      2: { split; [apply tighten_sound | apply plain_proportion_sound]; trivial; apply Hk. }
      apply (ensures_then _ _ (fun o => whenever o (fun p => in_proportion p (v id) (w - v id)))).
      { destruct t; try exact I. destruct nonpositive; [exact I |].
        apply (carry_proportion_sound v f); trivial; [apply t_holds | apply w_is | apply t_allowed ..]. }
      intros found Hf. destruct (settle_sound _ _ _ _ _ Hf HV (carried_holds _ _ _ _ _ Hk)) as [Hp HC].
      destruct settle as [p C]. step (ordered_sound _ _ HV (exact_holds _ _ _ _ _ Hk)) as W HW.
      split; [now apply tighten_sound | easy].
    Qed.

    Lemma round_off_sound k : carry_holds v f id k w -> rounding_holds v f id (round_off t k) w.
    Proof.
      intros Hk. assert (E : f id = w -> rounding_holds v f id (absolute_rounding (exact k) dzero unknown) w).
      { intros E. apply absolute_rounding_sound; [rewrite E; apply Hk | apply none_left; lra | easy]. }
      destruct t; cbn [round_off unrounded] in *; auto.
      - apply E. rewrite w_is. apply t_holds.
      - rewrite w_is. apply round_constant_sound, t_holds.
      - apply round_action_sound; trivial; [apply w_is | apply t_allowed | apply w_is].
    Qed.

    Lemma format_of_sound : in_format (format_of t) (f id).
    Proof.
      destruct t as [| | a [] | |]; cbn [format_of]; try apply t_holds; try apply w_is; try exact I.
      - rewrite (proj2 w_is). apply round_in_format.
      - now destruct t_holds as (_ & _ & ->).
      - now destruct t_holds as (_ & _ & ->).
    Qed.

    Lemma error_proportion_sound k r p (E : dyadic) : carry_holds v f id k w -> Rabs (f id - w) <= own r ->
      in_proportion p (v id) (w - v id) -> Rabs (f id - v id) <= E ->
      in_proportion (fst (error_proportion t k r p E)) (v id) (f id - v id) /\
      Rabs (f id - v id) <= snd (error_proportion t k r p E).
    Proof.
      intros Hk Hr Hp HE. unfold error_proportion. destruct extended; [| now split; [apply plain_proportion_sound |]].
      apply settle_sound; [| apply Hk | easy].
      destruct t; try exact I; (destruct nonpositive; [exact I |]); apply (then_rounded_sound _ _ _ _ _ Hp).
      - apply (rounding_proportion_sound _ _ _ _ _ v); trivial; [apply w_is | apply t_allowed | apply w_is].
      - now apply plain_proportion_sound.
    Qed.

    Lemma finish_sound k found p : carry_holds v f id k w -> scaling_holds v id found ->
      in_proportion p (v id) (w - v id) -> ensures (finish t k found p) (state_holds v f id).
    Proof.
      intros Hk Hs Hp. destruct (round_off_sound _ Hk) as [HF Ho Hr Hd]. unfold finish.
      apply (ensures_then _ _ (inside (f id))).
      { destruct extended; trivial.
        now apply inhabited_sound, floats_in_sound, restrict_sound; [apply format_of_sound | ..]. }
      clear HF. intros F HF. set (E := dmin _ _). assert (HE : Rabs (f id - v id) <= E).
      { apply dmin_le; [| apply imag_sound, isub_sound; [easy | apply Hk]].
        replace (f id - v id) with (w - v id + (f id - w)) by ring. apply add_up_abs; [apply Hk | easy]. }
      destruct (error_proportion_sound _ _ _ _ Hk Ho Hp HE) as [Hq HB]. destruct error_proportion as [q B].
      cbv zeta. set (with_test := State _ _ _ _ _ _ _).
      assert (T : forall o, whenever o (test_holds v f id) -> state_holds v f id (with_test o)).
      { exists w. split; trivial. split; trivial. apply refine_sound; auto using format_of_sound. }
      apply T, test_of_sound; trivial. apply (whenever_weaken _ _ _ (exactly_sound _ _ _ _ (T None I))).
      now intros [[o x] y].
    Qed.
  End Task.

  Lemma evaluate_sound t : task_holds v f id c t -> ensures (evaluate t) (fun r =>
    state_holds v f id (fst r) /\ encloses (affine_holds eps) (snd r) (v id) /\ task_allowed t v /\ task_allowed t f).
  Proof.
    intros Ht. destruct (unrounded_exists _ _ _ _ _ Ht) as [w Hw]. step (start_sound _ _ Ht Hw) as k [Hk D].
    step (real_value_sound _ _ Hk) as [found a] [Hf Ha].
    step (before_round_sound _ _ Ht Hw D _ _ Hk (proj1 Ha)) as [l p] [Hl Hp].
    step (inhabited_sound _ _ (exact_holds _ _ _ _ _ Hl)) as W _.
    step (finish_sound _ _ Ht Hw D _ _ _ Hl Hf Hp) as z Hz.
    now split.
  Qed.
End Node.
