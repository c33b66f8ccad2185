(** Nodes that depend on no input get their exact values. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Integer Program.
Open Scope bool_scope.
Open Scope R_scope.

Record folded := Constant {
  exact_real : bigQ; exact_rounded : bigQ; exact_error : bigQ;
  real_range : interval; rounded_range : interval; error_range : interval;
  constant_digits : digits }.

(** The constant has the real value [v] and the floating-point value [f]. *)
Record constant_holds (k : folded) (v f : R) : Prop := {
  exact_real_holds : rational (exact_real k) = v;
  exact_rounded_holds : rational (exact_rounded k) = f;
  exact_error_holds : rational (exact_error k) = f - v;
  real_range_holds : v ∈ real_range k;
  rounded_range_holds : f ∈ rounded_range k;
  error_range_holds : f - v ∈ error_range k;
  constant_digits_hold : has_digits (constant_digits k) f }.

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
  Constant real rounded error (enclose_rational real) (enclose_rational rounded) (enclose_rational error)
    (digits_of_rational rounded).

Lemma constant_of_sound real rounded : constant_holds (constant_of real rounded) (rational real) (rational rounded).
Proof.
  assert (E : rational (exact_error (constant_of real rounded)) = rational rounded - rational real).
  { cbn [constant_of exact_error]. destruct Z.leb; now rewrite ?reduced_value, rational_sub. }
  split; trivial; [| | rewrite <- E | apply digits_of_rational_sound]; apply enclose_rational_sound.
Qed.

Definition rounded_constant (c : context) (real exact : bigQ) : outcome folded :=
  do rounded <- round_rational c exact; Found (constant_of real (BigQ.red rounded)).

Lemma rounded_constant_sound c real exact :
  ensures (rounded_constant c real exact) (fun k => constant_holds k (rational real) (round_in c (rational exact))).
Proof. step round_rational_sound as r <-. rewrite <- (rational_red r). apply constant_of_sound. Qed.

Definition whole_number (n : Z) : bigQ := number_rational (Whole n).

Lemma whole_number_value n : rational (whole_number n) = IZR n.
Proof. apply number_rational_value. Qed.

Definition whole_rational (m : mode) (x : bigQ) : option bigQ :=
  let p := Z.to_pos (rough_lg x + 2) in
  let limit := power_of_two (Zpos p) in
  if rational_leb limit x || rational_leb x (BigQ.opp limit) then None
  else match round_rational (Format p 0 m) x with Found y => Some y | _ => None end.

Lemma whole_rational_sound m x : whenever (whole_rational m x) (fun y => rational y = whole m (rational x)).
Proof.
  unfold whole_rational. generalize (Z.to_pos (rough_lg x + 2)). intros p.
  destruct (rational_leb_spec (power_of_two (Zpos p)) x) as [| H]; [easy |].
  destruct (rational_leb_spec x (BigQ.opp (power_of_two (Zpos p)))) as [| L]; [easy |].
  rewrite rational_opp in L. rewrite power_of_two_value in *.
  rewrite (whole_in_format m p) by (apply Rabs_lt; lra). generalize (round_rational_sound (Format p 0 m) x).
  now destruct round_rational.
Qed.

Definition rational_eqb (x y : bigQ) : bool := match BigQ.compare x y with Eq => true | _ => false end.

Lemma rational_eqb_spec x y : Bool.reflect (rational x = rational y) (rational_eqb x y).
Proof. apply Bool.iff_reflect. unfold rational_eqb. rewrite rational_compare. case Rcompare_spec; split; easy || lra.
Qed.

(** Only a whole power of 2. *)
Definition exact_power (x y : bigQ) : option bigQ :=
  let n := rational_floor y in
  if rational_eqb x (whole_number 2) && rational_eqb y (whole_number n) && (Z.abs n <=? 8192)%Z
  then Some (power_of_two n) else None.

Lemma exact_power_sound x y : whenever (exact_power x y)
  (fun z => rational z = real_power (rational x) (rational y) /\ defined Pow (rational x) (rational y)).
Proof.
  unfold exact_power. generalize (rational_floor y). intros n.
  case rational_eqb_spec; [intros -> | easy]. case rational_eqb_spec; [intros -> | easy]. destruct Z.leb; [| easy].
  cbn [andb whenever defined]. rewrite !whole_number_value, power_of_two_value. split; [| lra].
  unfold real_power. rewrite Rlt_bool_true by lra. apply bpow_exp.
Qed.

Definition operate_exactly (o : operation) (x y : bigQ) : option bigQ :=
  match o with
  | Cast => Some x
  | Neg => Some (BigQ.opp x)
  | Abs => Some (if rational_leb BigQ.zero x then x else BigQ.opp x)
  | Add => Some (exact_sum x y)
  | Sub => Some (exact_sum x (BigQ.opp y))
  | Mul => Some (BigQ.mul_norm x y)
  | Div => if rational_eqb y BigQ.zero then None else Some (BigQ.mul_norm x (BigQ.inv y))
  | Min | And => Some (if rational_leb x y then x else y)
  | Max => Some (if rational_leb x y then y else x)
  | Negative => Some (whole_number (if rational_leb BigQ.zero x then 0 else 1))
  | Not => Some (exact_sum (whole_number 1) (BigQ.opp x))
  | Integer m => whole_rational m x
  | Pow => exact_power x y
  | _ => None
  end.

Lemma operate_exactly_sound o x y z : gives o (rational x) (rational y) z ->
  whenever (operate_exactly o x y) (fun q => rational q = z /\ defined o (rational x) (rational y)).
Proof.
  destruct o; try easy; intros ->; cbn [operate_exactly whenever operate defined];
    rewrite ?exact_sum_value, ?rational_mul_norm, ?rational_opp, ?whole_number_value; auto.
  - split; trivial. destruct (rational_leb_spec BigQ.zero x); rewrite rational_zero, ?rational_opp in *; by_cases.
  - case rational_eqb_spec; [easy |]. rewrite rational_zero. split; trivial.
    now rewrite rational_mul_norm, rational_inv.
  - split; trivial. destruct (rational_leb_spec x y); by_cases.
  - split; trivial. destruct (rational_leb_spec x y); by_cases.
  - split; trivial. case rational_leb_spec; rewrite rational_zero; case Rlt_bool_spec; lra.
  - split; trivial. destruct (rational_leb_spec x y); by_cases.
  - apply (whenever_weaken _ _ _ (whole_rational_sound m x)). now split.
  - apply exact_power_sound.
Qed.

(** The result in one run, given the values of the constants in it. *)
Definition act_exactly (value : positive -> option bigQ) (a : action) : option bigQ :=
  match a with
  | Operate o x y => match both pair (value x) (value y) with Some (p, q) => operate_exactly o p q | None => None end
  | Choose c x y =>
      match value c with
      | Some t => both (fun p q => if rational_leb t BigQ.zero then q else p) (value x) (value y)
      | None => None
      end
  | _ => None
  end.

Lemma act_exactly_sound value run a z : (forall x, whenever (value x) (fun q => rational q = run x)) -> acts a run z ->
  whenever (act_exactly value a) (fun q => rational q = z /\ allowed a run).
Proof.
  intros H. destruct a as [o x y | c x y | |]; try easy; cbn [acts act_exactly allowed].
  - generalize (H x) (H y). destruct (value x), (value y); try easy. cbn [both whenever]. intros <- <-.
    apply operate_exactly_sound.
  - generalize (H c) (H x) (H y). destruct (value c), (value x), (value y); try easy. intros <- <- <- ->.
    split; trivial.
    case rational_leb_spec; rewrite rational_zero; case Rlt_bool_spec; lra.
Qed.

Definition is_rounded_power (a : action) (c : context) : bool :=
  match a, c with Operate Pow _ _, Format _ _ _ => true | _, _ => false end.

(** The constant that a correctly rounded action comes to, if its operands are constants and it is not too long. *)
Definition fold_action (constant : positive -> option folded) (a : action) (c : context) : option folded :=
  if is_rounded_power a c then None else
  match act_exactly (fun x => option_map exact_real (constant x)) a with
  | None => None
  | Some real =>
      match act_exactly (fun x => option_map exact_rounded (constant x)) a with
      | None => None
      | Some exact =>
          let real := reduced real in let exact := reduced exact in
          if (8192 <? Z.max (bit_size real) (bit_size exact))%Z then None
          else match rounded_constant c real exact with Found k => Some k | _ => None end
      end
  end.

Lemma fold_action_sound v f constant id a c :
  (forall x, whenever (constant x) (fun k => constant_holds k (v x) (f x))) -> computes v f id a Correct c ->
  whenever (fold_action constant a c) (fun k => constant_holds k (v id) (f id) /\ allowed a v /\ allowed a f).
Proof.
  intros H (Hv & w & Hw & Hf).
  apply (act_exactly_sound (fun x => option_map exact_real (constant x))) in Hv.
  2: { intros x. generalize (H x). destruct constant; [apply exact_real_holds | easy]. }
  apply (act_exactly_sound (fun x => option_map exact_rounded (constant x))) in Hw.
  2: { intros x. generalize (H x). destruct constant; [apply exact_rounded_holds | easy]. }
  unfold fold_action. destruct is_rounded_power; [easy |]. revert Hv Hw.
  destruct act_exactly as [real |]; [| easy]. destruct act_exactly as [exact |]; [| easy]. intros [<- Av] [<- Af].
  cbv zeta. destruct Z.ltb; [easy |]. generalize (rounded_constant_sound c (reduced real) (reduced exact)).
  rewrite !reduced_value, Hf. now destruct rounded_constant.
Qed.
