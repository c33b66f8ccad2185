(** Prepares a program once, for all its leaves: nodes that depend on no input get their exact values. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Digits.
Open Scope bool_scope.
Open Scope R_scope.

Record folded := Constant {
  exact_real : bigQ; exact_error : bigQ;
  real_range : interval; rounded_range : interval; error_range : interval;
  constant_digits : digits }.

Inductive task :=
  | Given
  | Known (k : folded)
  | Perturbed (uncertainty : dyadic) (x : positive)
  | Computed (o : operation) (x y : positive).

Definition steps := list (positive * context * task).

Definition bit_size (q : bigQ) : Z :=
  match q with BigQ.Qz n => log_size n + 2 | BigQ.Qq n d => log_size n + log_size (BigZ.BigZ.Pos d) + 2 end.

(** The gcd of two long numbers is slow, so a long fraction is reduced only if it would otherwise be too long. *)
Definition reduced (q : bigQ) : bigQ :=
  let size := bit_size q in if (size <=? 300)%Z || (8192 <? size)%Z then BigQ.red q else q.

Lemma reduced_value q : rational (reduced q) = rational q.
Proof. unfold reduced. destruct orb; auto using rational_red. Qed.

Lemma rational_mul_norm p q : rational (BigQ.mul_norm p q) = rational p * rational q.
Proof. unfold rational. rewrite <- Qreals.Q2R_mult. apply Qreals.Qeq_eqR, BigQ.spec_mul_norm. Qed.

Definition denominator (q : bigQ) := match q with BigQ.Qz _ => BigN.BigN.one | BigQ.Qq _ d => d end.

(** Over the least common denominator, which is quick to find where two denominators share most of their factors. *)
Definition exact_sum (x y : bigQ) : bigQ :=
  let common := BigQ.Qz (BigZ.BigZ.Pos (BigN.BigN.lcm (denominator x) (denominator y))) in
  if rational_leb common BigQ.zero then BigQ.add x y
  else BigQ.div (BigQ.add (BigQ.mul_norm common x) (BigQ.mul_norm common y)) common.

Lemma exact_sum_value x y : rational (exact_sum x y) = rational x + rational y.
Proof.
  unfold exact_sum. set (common := BigQ.Qz _). destruct (rational_leb_spec common BigQ.zero) as [| H].
  - apply rational_add.
  - rewrite rational_zero in H. rewrite rational_div, rational_add, !rational_mul_norm. field. lra.
Qed.

Definition constant_of (real rounded : bigQ) : folded :=
  let error := BigQ.sub rounded real in
  let error := if (bit_size error <=? 8192)%Z then reduced error else error in
  Constant real error (enclose_rational real) (enclose_rational rounded) (enclose_rational error)
    (digits_of_rational rounded).

Definition operate_exactly (o : operation) (x y : bigQ) : option bigQ :=
  match o with
  | Cast => Some x
  | Neg => Some (BigQ.opp x)
  | Abs => Some (if rational_leb BigQ.zero x then x else BigQ.opp x)
  | Sqrt => None
  | Add => Some (exact_sum x y)
  | Sub => Some (exact_sum x (BigQ.opp y))
  | Mul => Some (BigQ.mul_norm x y)
  | Div => match BigQ.compare y BigQ.zero with Eq => None | _ => Some (BigQ.mul_norm x (BigQ.inv y)) end
  | Min => Some (if rational_leb x y then x else y)
  | Max => Some (if rational_leb x y then y else x)
  end.

Lemma operate_exactly_sound o x y : whenever (operate_exactly o x y)
  (fun z => rational z = operate o (rational x) (rational y) /\ defined o (rational x) (rational y)).
Proof.
  destruct o; cbn [operate_exactly whenever operate defined];
    rewrite ?exact_sum_value, ?rational_mul_norm, ?rational_opp; auto.
  - split; trivial. destruct (rational_leb_spec BigQ.zero x); rewrite rational_zero, ?rational_opp in *; by_cases.
  - rewrite rational_compare, rational_zero. destruct (Rcompare_spec (rational y) 0); [| easy |];
      (split; [now rewrite rational_mul_norm, rational_inv | lra]).
  - split; trivial. destruct (rational_leb_spec x y); by_cases.
  - split; trivial. destruct (rational_leb_spec x y); by_cases.
Qed.

(** A constant's real value, and its floating-point value before it is rounded. *)
Definition fold_node (values : table (bigQ * bigQ)) (n : node) : option (bigQ * bigQ) :=
  match n with
  | Literal _ n => let q := BigQ.red (number_rational n) in Some (q, q)
  | Apply o _ x y =>
      match both pair (entry x values) (entry y values) with
      | Some ((vx, fx), (vy, fy)) =>
          match both pair (operate_exactly o vx vy) (operate_exactly o fx fy) with
          | Some (real, exact) =>
              let real := reduced real in let exact := reduced exact in
              if (Z.max (bit_size real) (bit_size exact) <=? 8192)%Z then Some (real, exact) else None
          | None => None
          end
      | None => None
      end
  | _ => None
  end.

Definition context_of (n : node) : context :=
  match n with Input c | Literal c _ | Perturb c _ _ | Apply _ c _ _ => c end.

Definition task_of (n : node) : outcome task :=
  match n with
  | Input _ => Found Given
  | Literal _ _ => Fault
  | Perturb _ u x => Found (Perturbed (of_rational true (number_rational u)) x)
  | Apply o _ x y => Found (Computed o x y)
  end.

Fixpoint prepare (values : table (bigQ * bigQ)) (p : program) : outcome steps :=
  match p with
  | [] => Found []
  | (id, n) :: p =>
      match fold_node values n with
      | Some (real, exact) =>
          do rounded <- round_rational (context_of n) exact;
          let rounded := BigQ.red rounded in
          do later <- prepare (enter id (real, rounded) values) p;
          Found ((id, context_of n, Known (constant_of real rounded)) :: later)
      | None => do t <- task_of n; do later <- prepare values p; Found ((id, context_of n, t) :: later)
      end
  end.

Section Meaning.
  Variables v f : positive -> R.

  Record constant_holds (id : positive) (k : folded) : Prop := {
    exact_real_holds : rational (exact_real k) = v id;
    exact_error_holds : rational (exact_error k) = f id - v id;
    real_range_holds : v id ∈ real_range k;
    rounded_range_holds : f id ∈ rounded_range k;
    error_range_holds : f id - v id ∈ error_range k;
    constant_digits_hold : has_digits (constant_digits k) (f id) }.

  Definition step_holds (s : positive * context * task) : Prop :=
    let '(id, c, t) := s in
    in_format c (f id) /\
    match t with
    | Given => f id = v id
    | Known k => constant_holds id k
    | Perturbed u x => v id = v x /\ Rabs (f id - f x) <= u
    | Computed o x y => v id = operate o (v x) (v y) /\ f id = round_in c (operate o (f x) (f y))
    end.

  Definition task_defined (t : task) : Prop :=
    match t with Computed o x y => defined o (v x) (v y) /\ defined o (f x) (f y) | _ => True end.

  Definition step_safe (s : positive * context * task) : Prop :=
    let '(id, c, t) := s in (t = Given \/ finite c (f id)) /\ task_defined t.

  Let values_hold := each_entry (fun id (q : bigQ * bigQ) => rational (fst q) = v id /\ rational (snd q) = f id).

  Lemma constant_of_sound id real rounded :
    rational real = v id -> rational rounded = f id -> constant_holds id (constant_of real rounded).
  Proof.
    intros Hv Hf. assert (E : rational (exact_error (constant_of real rounded)) = f id - v id).
    { cbn [constant_of exact_error]. destruct Z.leb; now rewrite ?reduced_value, rational_sub, Hv, Hf. }
    split; trivial; [rewrite <- Hv | rewrite <- Hf | rewrite <- E | rewrite <- Hf; apply digits_of_rational_sound];
      apply enclose_rational_sound.
  Qed.

  Lemma fold_node_sound values id n : values_hold values -> obeys v f id n ->
    whenever (fold_node values n) (fun '(real, exact) =>
      rational real = v id /\ f id = round_in (context_of n) (rational exact) /\
      (finite (context_of n) (f id) -> node_safe v f id n)).
  Proof.
    intros Ht. destruct n as [| c n | | o c x y]; try easy; intros [Hv Hf]; cbn [fold_node].
    - cbn [whenever]. now rewrite rational_red, number_rational_value.
    - generalize (Ht x) (Ht y). destruct (entry x) as [[vx fx] |], (entry y) as [[vy fy] |]; try easy.
      intros Hx Hy. destruct (Hx _ eq_refl) as [Vx Fx], (Hy _ eq_refl) as [Vy Fy]. cbn [fst snd both] in *.
      generalize (operate_exactly_sound o vx vy) (operate_exactly_sound o fx fy). rewrite Vx, Fx, Vy, Fy.
      destruct (operate_exactly o vx), (operate_exactly o fx); try easy. intros [Er Dr] [Ee De]. cbn [both].
      destruct Z.leb; [| easy]. cbn [whenever node_safe context_of]. now rewrite !reduced_value, Er, Ee.
  Qed.

  Lemma task_of_sound id n : obeys v f id n ->
    ensures (task_of n) (fun t =>
      step_holds (id, context_of n, t) /\ (step_safe (id, context_of n, t) -> node_safe v f id n)).
  Proof.
    destruct n as [c | | c u x | o c x y];
      cbn [obeys task_of ensures step_holds step_safe node_safe context_of task_defined].
    - now intros [-> H].
    - easy.
    - generalize (of_rational_sound true (number_rational u)). rewrite number_rational_value. unfold directed.
      intuition (try easy; lra).
    - intros [Hv Hf]. generalize (round_in_format c (operate o (f x) (f y))). rewrite <- Hf. now intuition idtac.
  Qed.

  Lemma prepare_sound p : forall values, values_hold values -> runs v f p ->
    ensures (prepare values p) (fun l => Forall step_holds l /\ (Forall step_safe l -> safe v f p)).
  Proof.
    induction p as [| [id n] p IH]; intros values Ht; [now repeat constructor |]. intros [Hn Hp]. cbn [prepare].
    generalize (fold_node_sound _ _ _ Ht Hn). destruct fold_node as [[real exact] |].
    - intros (Hv & Hf & Hs). step round_rational_sound as rounded Hr. rewrite <- Hf, <- rational_red in Hr.
      eapply ensures_then; [apply IH; [apply enter_sound |]; easy |]. intros later [Hl Sl]. split.
      + constructor; trivial. split; [rewrite Hf; apply round_in_format | now apply constant_of_sound].
      + intros [[[H | H] _] S]%Forall_cons_iff; [easy | split; auto].
    - intros _. step task_of_sound as t [Hh Hs]. step IH as later [Hl Sl].
      split; [now constructor | intros []%Forall_cons_iff; split; auto].
  Qed.
End Meaning.
