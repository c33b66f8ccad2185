(** How a call carries the error of one variable, with all that does not come from that error gathered in a rest. *)
From Coq Require Import Lra.
From Fpcert Require Export State Form.
Open Scope R_scope.

(** A node's error is the variable's times a number in [gain], plus at most [rest] either way. *)
Record drift := Drift { gain : interval; rest : dyadic }.

Definition drift_holds (d : drift) (before after : R) : Prop :=
  exists g, g ∈ gain d /\ Rabs (after - g * before) <= rest d.

Fixpoint add_drifts (drifts : table drift) (l : @shares affine) (sum : drift) : outcome drift :=
  match l with
  | [] => Found sum
  | (x, a) :: l =>
      do d <- fetch x drifts;
      add_drifts drifts l
        (Drift (iadd (gain sum) (imul (range a) (gain d))) (add_up (rest sum) (mul_up (imag (range a)) (rest d))))
  end.

(** For a clamp, and for a choice that both runs make alike, w - v lies between the errors of two operands. *)
Definition between_operands (states : table state) (z : state) : option (positive * positive) :=
  if is_flat (slope_of (before z)) then
    match task_at z with
    | Computed (Operate (Min | Max) x y) _ => Some (x, y)
    | Computed (Choose c x y) _ => if erring states c then None else Some (x, y)
    | _ => None
    end
  else None.

Section Drift.
  Variables (states : table state) (values : table (enclosure affine)) (variable : positive).

  Definition drift_of (drifts : table drift) (id : positive) (z : state) : outcome drift :=
    if (id =? variable)%positive then Found (Drift (point done) dzero) else
    match between_operands states z with
    | Some (x, y) =>
        do a <- fetch x drifts; do b <- fetch y drifts;
        Found (Drift (hull (gain a) (gain b)) (add_up (dmax (rest a) (rest b)) (own (after z))))
    | None =>
        do l <- passes affine_shape values (fun _ => true) id (slope_of (before z)) (enclose affine_shape (point done));
        add_drifts drifts l (Drift (point dzero) (local z))
    end.

  Fixpoint drift_to (next : positive) (drifts : table drift) (l : steps) : outcome drift :=
    match l with
    | [] => Fault
    | s :: l =>
        match entry (step_id s) states with
        | None => drift_to next drifts l
        | Some z =>
            do d <- drift_of drifts (step_id s) z;
            if (step_id s =? next)%positive then Found d else drift_to next (enter (step_id s) d drifts) l
        end
    end.

  Variables (v f : positive -> R) (eps : symbols).
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Hypothesis values_hold : each_entry (fun id a => encloses (affine_holds eps) a (v id)) values.

  Let e (id : positive) : R := f id - v id.
  Let drifts_hold := each_entry (fun id d => drift_holds d (e variable) (e id)).

  Lemma add_drifts_sound drifts l t : drifts_hold drifts -> weighs (affine_holds eps) v f l t ->
    forall sum s, drift_holds sum (e variable) s ->
    ensures (add_drifts drifts l sum) (fun d => drift_holds d (e variable) (s + t)).
  Proof.
    intros H. induction 1 as [t -> | x a l p u t [Ha _] _ IH ->]; intros sum s Hs; [now rewrite Rplus_0_r |].
    cbn [add_drifts]. step (fetch_sound _ x _ H) as d (g & Hg & Hr). rewrite <- Rplus_assoc. apply IH.
    destruct Hs as (h & Hh & Hs). exists (h + p * g). cbn [gain rest]. split; [auto with interval |]. fold (e x).
    replace (_ - _) with (s - h * e variable + p * (e x - g * e variable)) by ring. apply add_up_abs; trivial.
    rewrite Rabs_mult. eapply Rle_trans; [| apply mul_up_sound]. apply Rmult_le_compat; auto using Rabs_pos, imag_sound.
  Qed.

  Lemma between_operands_sound id z w : state_with v f id z w ->
    whenever (between_operands states z) (fun '(x, y) => e x <= w - v id <= e y \/ e y <= w - v id <= e x).
  Proof.
    intros H. generalize (state_task _ _ _ _ _ H) (state_unrounded _ _ _ _ _ H). clear H. unfold between_operands, e.
    destruct is_flat; [| easy]. destruct (task_at z) as [| | [[] x y | c x y | |] m | |]; try (intros; exact I);
      intros [V _] [F _]; cbn [acts gives operate] in V, F; rewrite V, F.
    1, 2: cbn [whenever]; unfold Rmin, Rmax; do 2 destruct Rle_dec; lra.
    destruct erring eqn:E; [easy |]. rewrite (erring_sound _ _ _ states_hold _ E). cbn [whenever]. case Rlt_bool; lra.
  Qed.

  Lemma drift_between a b x y t : drift_holds a (e variable) x -> drift_holds b (e variable) y ->
    x <= t <= y \/ y <= t <= x -> drift_holds (Drift (hull (gain a) (gain b)) (dmax (rest a) (rest b))) (e variable) t.
  Proof.
    intros (g & Hg%(hull_left _ (gain b)) & A) (h & Hh%(hull_right (gain a)) & B) T.
    assert (exists k, 0 <= k <= 1 /\ t = x + k * (y - x)) as (k & K & ->).
    { destruct (Req_dec x y); [exists 0; lra |]. exists ((t - x) / (y - x)).
      assert (E : t = x + (t - x) / (y - x) * (y - x)) by (field; lra). split; trivial.
      revert E. generalize ((t - x) / (y - x)). clear - T H. intros k ->. nra. }
    assert (C : forall l u p q, l <= p <= u -> l <= q <= u -> l <= p + k * (q - p) <= u) by (clear - K; intros; nra).
    exists (g + k * (h - g)). cbn [gain rest]. split; [now apply C |]. rewrite dmax_value.
    replace (_ - _ * _) with (x - g * e variable + k * (y - h * e variable - (x - g * e variable))) by ring.
    apply Rabs_le, C; apply Rabs_le_inv; eauto using Rle_trans, Rmax_l, Rmax_r.
  Qed.

  Lemma drift_of_sound drifts id z : drifts_hold drifts -> state_holds v f id z ->
    ensures (drift_of drifts id z) (fun d => drift_holds d (e variable) (e id)).
  Proof.
    intros H Hz. unfold drift_of. destruct (Pos.eqb_spec id variable) as [-> | _].
    { exists 1. split; [apply one_inside | apply none_left; ring]. }
    destruct (Hz) as [w Hw]. generalize (between_operands_sound _ _ _ Hw).
    destruct between_operands as [[x y] |]; intros B.
    - step (fetch_sound _ x _ H) as a Ha. step (fetch_sound _ y _ H) as b Hb.
      destruct (drift_between _ _ _ _ _ Ha Hb B) as (g & Hg & Hr). exists g. split; trivial.
      replace (e id - _) with (w - v id - g * e variable + (f id - w)) by (unfold e; ring).
      apply add_up_abs; [exact Hr | apply Hw].
    - assert (S := affine_shape_sound eps). eapply ensures_then.
      { apply (passes_sound _ _ _ _ S v f values_hold); [easy | exact (slope_holds _ _ _ _ Hz) |].
        apply (enclose_sound _ _ S), one_inside. }
      intros l Hl. set (t := first_order v f id (slope_of (before z))) in *.
      replace (e id) with (e id - t + 1 * t) by ring. apply (add_drifts_sound _ _ _ H Hl).
      exists 0. split; [apply zero_inside |]. rewrite Rmult_0_l, Rminus_0_r. exact (local_sound _ _ _ _ Hz).
  Qed.

  Theorem drift_to_sound next l : forall drifts, drifts_hold drifts ->
    ensures (drift_to next drifts l) (fun d => drift_holds d (f variable - v variable) (f next - v next)).
  Proof.
    induction l as [| s l IH]; intros drifts H; [easy |]. cbn [drift_to]. destruct entry as [z |] eqn:E; auto.
    step (drift_of_sound _ _ _ H (states_hold _ _ E)) as d Hd.
    destruct (Pos.eqb_spec (step_id s) next) as [<- | _]; [exact Hd | now apply IH, enter_sound].
  Qed.
End Drift.

(** The most that a call adds to the magnitude of an error that is at most [bound]. *)
Definition growth (d : drift) (bound : dyadic) : dyadic :=
  add_up (rest d) (mul_up (dmax (add_up (imag (gain d)) (dneg done)) dzero) bound).

Lemma growth_sound d (bound : dyadic) x y : drift_holds d x y -> Rabs x <= bound -> Rabs y - Rabs x <= growth d bound.
Proof.
  intros (g & Hg%imag_sound & Hr) B. unfold growth. eapply Rle_trans; [| apply add_up_sound].
  eapply Rle_trans; [| apply Rplus_le_compat_l, mul_up_sound]. rewrite dmax_value, dzero_value.
  generalize (add_up_sound (imag (gain d)) (dneg done)). rewrite dneg_value, done_value.
  generalize (add_up (imag (gain d)) (dneg done)). intros m M.
  generalize (Rmax_l m 0) (Rmax_r m 0) (Rabs_pos x) (Rabs_triang_inv y (g * x)). rewrite Rabs_mult. intros.
  assert ((Rabs g - 1) * Rabs x <= Rmax m 0 * Rabs x) by (apply Rmult_le_compat_r; lra).
  assert (Rmax m 0 * Rabs x <= Rmax m 0 * bound) by now apply Rmult_le_compat_l. lra.
Qed.

Lemma total_growth (x : nat -> R) b n : (forall j, (j < n)%nat -> x (S j) - x j <= b) -> x n - x O <= INR n * b.
Proof.
  induction n as [| n IH]; intros H; [cbn; lra |]. rewrite S_INR.
  generalize (H n (le_n _)) (IH (fun j L => H j (le_S _ _ L))). lra.
Qed.

Lemma total_move (x : nat -> R) move count n : (0 < n)%nat -> INR n ∈ count ->
  (forall j, (j < n)%nat -> x (S j) - x j ∈ move) -> x n - x O ∈ imul count move.
Proof.
  intros N%lt_0_INR C H. replace (x n - x O) with (INR n * ((x n - x O) / INR n)) by (field; lra).
  apply imul_sound; trivial. assert (U := total_growth x (hi move) n (fun j L => proj2 (H j L))).
  assert (L : - x n - - x O <= INR n * - lo move) by (apply (total_growth (fun j => - x j)); intros j []%H; lra).
  split; apply (Rmult_le_reg_l (INR n)); trivial;
    replace (INR n * ((x n - x O) / INR n)) with (x n - x O) by (field; lra); lra.
Qed.
