(** The rule [gap]: the distance from a program's real value to its reference, by Bernstein coefficients of Taylor
    models. *)
From Coq Require Import Lra.
From Bignums Require Import BigZ.
From Fpcert Require Import Polynomial PolynomialShape Precise Coefficient TaylorModel BernsteinBasis BernsteinRatio.
From Fpcert Require Export Goal Certificate State.
Local Open Scope R_scope.

Section Values.
  Variables (long : bool) (order : nat) (b : box).
  Context {bits : Poly.precision}.
  Let ops := @polynomials bits order.
  Let model := @taylor_model long order bits.

  (** As [value_of], but by Taylor models. *)
  Definition precise_value (values : table (enclosure Poly.t)) (s : slope) (known : interval) : outcome Poly.t :=
    match s with
    | Quotient x y =>
        do p <- fetch x values; do q <- fetch y values;
        match exact_reciprocal ops (form q) with
        | Some r => Found (shape_mul ops (form p) r)
        | None => do r <- model Inverse q; Found (shape_mul ops (form p) (form r))
        end
    | Root x => do p <- fetch x values; do r <- model SquareRoot p; Found (form r)
    | Applied g x =>
        if match g with Erf => true | _ => false end then value_of ops values s known
        else do p <- fetch x values; do r <- model (Named g) p; Found (form r)
    | Power x y =>
        do p <- fetch x values; do q <- fetch y values; do l <- model (Named Log) p;
        do r <- model (Named Exp) (Enclosure (imul (range q) (range l)) (shape_mul ops (form q) (form l)));
        Found (form r)
    | _ => value_of ops values s known
    end.

  Definition precise_node (values : table (enclosure Poly.t)) (id : positive) (z : state) : outcome Poly.t :=
    match task_at z with
    | Given => Found match @input_polynomial bits b id with Some p => p | None => of_interval ops (V_of z) end
    | Known k => Found (@polynomial_of_rational bits (exact_real k))
    | Computed Pi _ => Found (shape_add ops precise_half_pi precise_half_pi)
    | _ => precise_value values (slope_of (before z)) (V_of z)
    end.

  Fixpoint precise_values (visited : list (positive * state)) : outcome (table (enclosure Poly.t)) :=
    match visited with
    | [] => Found no_entries
    | (id, z) :: earlier =>
        do values <- precise_values earlier; do p <- precise_node values id z;
        Found (enter id (Enclosure (V_of z) p) values)
    end.

  Variables v f : positive -> R.
  Hypothesis inside_box : in_box v b.
  Let bounded := position_bounded v b inside_box.
  Notation holds := (Poly.holds (position v b)).
  Notation values_hold := (each_entry (fun id a => encloses holds a (v id))).
  Let sound : shape_sound ops holds := polynomials_sound (bits := bits) _ bounded order.
  Let model_sound := taylor_model_sound long order (bits := bits) _ bounded.

  Lemma precise_value_sound values s known z : values_hold values -> follows s v z -> z ∈ known ->
    ensures (precise_value values s known) (fun p => holds p z).
  Proof.
    intros V F K. assert (Plain := value_of_sound ops values _ sound v V s known z F K).
    assert (get := fun id => fetch_sound _ id _ V).
    destruct s; try exact Plain; cbn [precise_value follows] in *.
    - step (get x) as p [_ P]. step (get y) as q Q. rewrite (proj1 F). destruct exact_reciprocal eqn:E.
      + apply (shape_mul_sound _ _ sound); trivial. apply (exact_reciprocal_sound _ _ sound _ _ _ E), Q.
      + step (model_sound Inverse _ _ Q) as r [_ R]. apply (shape_mul_sound _ _ sound); trivial.
        now rewrite <- (Rmult_1_l (/ _)).
    - step (get x) as p P. step (model_sound SquareRoot _ _ P) as r [_ R]. now rewrite (proj1 F).
    - destruct (match g with Erf => true | _ => false end); [exact Plain |].
      step (get x) as p P. step (model_sound (Named g) _ _ P) as r [_ R]. now rewrite F.
    - step (get x) as p P. step (get y) as q [Q Q']. step (model_sound (Named Log) _ _ P) as l [L L'].
      eapply ensures_then; [apply (model_sound (Named Exp) _ (v y * ln (v x))) | intros r [_ R]; now rewrite F].
      split; [now apply imul_sound | now apply (shape_mul_sound _ _ sound)].
  Qed.

  Lemma precise_node_sound values id z : values_hold values -> state_holds v f id z ->
    ensures (precise_node values id z) (fun p => holds p (v id)).
  Proof.
    intros V H. assert (K := V_holds _ _ _ _ H). generalize (task_at_holds _ _ _ _ H).
    assert (P := precise_value_sound _ _ _ _ V (slope_holds _ _ _ _ H) K). unfold precise_node.
    destruct (task_at z) as [| k | [] m | |]; try exact (fun _ => P); cbn [ensures task_holds].
    - intros _. destruct input_polynomial eqn:E; [apply (input_polynomial_sound _ _ _ _ inside_box E) |].
      now apply (of_interval_sound _ _ sound).
    - intros [[<- _ _ _ _ _ _] _]. now apply polynomial_of_rational_sound.
    - intros [E _]. replace (v id) with (PI / 2 + PI / 2) by (cbn [acts] in E; lra).
      apply (shape_add_sound _ _ sound); now apply precise_half_pi_sound.
  Qed.

  Lemma precise_values_sound visited : Forall (fun s => state_holds v f (fst s) (snd s)) visited ->
    ensures (precise_values visited) values_hold.
  Proof.
    induction 1 as [| [id z] earlier H _ IH]; [apply no_entries_sound |]. cbn [precise_values fst snd] in *.
    step IH as values V. step precise_node_sound as p P. apply enter_sound; trivial.
    split; [apply (V_holds _ _ _ _ H) | exact P].
  Qed.
End Values.

(** A polynomial has one grid. That must resolve both ends of a range, both operands of a sum, and a function's
    argument beside 1. *)
Definition extra_bits (visited : list (positive * state)) : Z :=
  let sizes := fold_left (fun t s => enter (fst s) (imag (V_of (snd s))) t) visited no_entries in
  let size x := match entry x sizes with Some d => d | None => dzero end in
  let apart x y := match x, y with dzero, _ | _, dzero => 0%Z | _, _ => Z.abs (lg x - lg y) end in
  let needed z := Z.max (apart (lo (V_of z)) (hi (V_of z)))
    match slope_of (before z) with
    | Sum x y | Difference x y => apart (size x) (size y)
    | Applied _ x | Power _ x => apart (dmin (size x) done) done
    | _ => 0%Z
    end in
  Z.min 2200 (fold_left (fun most s => Z.max most (needed (snd s))) visited 0%Z).

(** A term that is too small for the grid is lost, and with it some degree. This restores that, if it is cheap. *)
Definition raised_degrees (order : nat) (degrees : list nat) : list nat :=
  let raised := List.map (fun d => match d with O => O | _ => Nat.max d order end) degrees in
  if (fold_left (fun size d => size * Z.of_nat (S d)) raised 1 <=? 1000)%Z then raised else degrees.

(** [visited] has the last node first. With [Some keep] this bounds the gap over the reference, which is negated unless
    [keep]. *)
Definition gap_by_basis (r : gap_rule) (b : box) (visited : list (positive * state)) (gap reference : positive)
    (over : option bool) : outcome dyadic :=
  let bits := BigZ.of_Z ((if gap_wide r then 312 else 84) + extra_bits visited) in
  do values <- @precise_values (gap_wide r) (gap_order r) b bits visited;
  do g <- fetch gap values;
  do divisor <- match over with
    | Some keep => do a <- fetch reference values; Found (if keep then form a else Poly.opp (form a))
    | None => Found (polynomial_of_dyadic done)
    end;
  let found := Basis.max_degrees (Basis.degrees (Poly.terms (form g))) (Basis.degrees (Poly.terms divisor)) in
  bernstein_ratio (Basis.max_degrees (gap_degree r) (raised_degrees (gap_order r) found)) (form g) divisor.

Theorem gap_by_basis_sound v f r b visited gap reference over : in_box v b ->
  Forall (fun s => state_holds v f (fst s) (snd s)) visited ->
  ensures (gap_by_basis r b visited gap reference over) (fun d : dyadic =>
    Rabs (v gap) <= d * if over then Rabs (v reference) else 1).
Proof.
  intros B H. cbv beta zeta delta [gap_by_basis].
  eapply ensures_then; [apply (precise_values_sound _ _ _ v f B), H | intros values V].
  step (fetch_sound _ gap _ V) as g [_ G].
  apply ensures_then with (P := fun p => exists d, Poly.holds (position v b) p d /\
    Rabs d = if over then Rabs (v reference) else 1).
  - destruct over as [keep |].
    + step (fetch_sound _ reference _ V) as a [_ A]. destruct keep; eexists; eauto using Poly.opp_correct, Rabs_Ropp.
    + exists done. split; [apply polynomial_of_dyadic_sound | rewrite done_value; apply Rabs_R1].
  - intros p (d & D & <-). now apply (bernstein_ratio_sound _ (position_bounded v b B)).
Qed.
