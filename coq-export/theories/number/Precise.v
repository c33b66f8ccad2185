(** Constant polynomials as numbers of any precision, and the elementary functions on them. *)
From Coq Require Import Lra.
From Bignums Require Import BigZ.
From Fpcert Require Import Operation Identities Numbers Series PolynomialHorner Polynomial PolynomialConstant.
Local Open Scope bool_scope.
Local Open Scope R_scope.

(** A guess s, and sqrt x - s = (x - s^2) / (s + sqrt x), for which dyadics are enough. *)
Definition precise_root {bits : Poly.precision} (p : Poly.t) : Poly.t :=
  let k := BigZ.sub (BigZ.div (Poly.exponent p) BigZ.two) bits in
  let wide := BigZ.shiftl (Horner.constant (Poly.terms p)) (BigZ.sub (Poly.exponent p) (BigZ.add k k)) in
  let s := Poly.dyadic (BigZ.sqrt wide) k in
  let i := polynomial_range p in let sum := iadd (polynomial_range s) (isqrt i) in
  if nonnegative (lo i) && negb (has_zero sum)
  then Poly.add s (polynomial_of_interval (idiv (polynomial_range (Poly.add p (Poly.opp (Poly.mul 0 s s)))) sum))
  else polynomial_of_interval (isqrt i).

Definition precise (bits : Poly.precision) : numbers Poly.t := {|
  enclosing := polynomial_of_interval;
  extent := polynomial_range;
  negated := Poly.opp;
  plus := Poly.add;
  times := Poly.mul 0;
  over p q :=
    if has_zero (polynomial_range q) then Fault
    else match constant_reciprocal q with Some r => Found (Poly.mul 0 p r) | None => Fault end;
  squared p := Poly.mul 0 p p;
  rooted := precise_root;
  accuracy := Z.to_nat (BigZ.to_Z bits) |}.

(** The constants have 320 bits. *)
Definition long : numbers Poly.t := precise 320%bigZ.
Definition or_zero (o : outcome Poly.t) : Poly.t := match o with Found p => p | _ => Poly.zero end.
Definition sum_half_pi := let _ := long in do a <- atan_at (integer 1); Found (integer 2 ⊗ a).
Definition sum_log_two := let _ := long in log_near_one (integer 2).
Definition precise_half_pi : Poly.t := Eval vm_compute in or_zero sum_half_pi.
Definition precise_log_two : Poly.t := Eval vm_compute in or_zero sum_log_two.

Definition precise_image (bits : Poly.precision) (g : function) (x : Poly.t) : outcome Poly.t :=
  let N := precise bits in
  match g with
  | Exp => exp_at precise_log_two x
  | Log => log_at precise_log_two x
  | Sin => wave_at precise_half_pi 0 x
  | Cos => wave_at precise_half_pi 1 x
  | Tan => tan_at precise_half_pi x
  | Asin => asin_at atan_at x
  | Acos => acos_at precise_half_pi atan_at x
  | Atan => atan_at x
  | Tanh => tanh_at precise_log_two x
  | Erf => Fault
  end.

Section Sound.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).

  Lemma precise_root_sound {bits : Poly.precision} p x : holds p x -> holds (precise_root p) (sqrt x).
  Proof.
    intros H. assert (I := polynomial_range_sound y bounded _ _ H). cbv beta zeta delta [precise_root].
    set (s := Poly.dyadic _ _). assert (exists r, holds s r) as [r S] by (eexists; apply Poly.dyadic_correct).
    clearbody s. assert (Sum := iadd_sound _ _ _ _ (polynomial_range_sound y bounded _ _ S) (isqrt_sound _ _ I)).
    destruct andb eqn:E; [| now apply polynomial_of_interval_sound, isqrt_sound].
    apply andb_prop in E as [P Z%Bool.negb_true_iff]. revert P. compare_signs; [intros _ | easy].
    replace (sqrt x) with (r + (x + - (r * r)) / (r + sqrt x)).
    - apply Poly.add_correct, polynomial_of_interval_sound, idiv_sound; trivial.
      apply (polynomial_range_sound y bounded), Poly.add_correct, Poly.opp_correct, Poly.mul_correct; trivial.
    - rewrite <- (sqrt_sqrt x) at 1 by (destruct I; lra). field. apply (has_zero_sound _ _ Z Sum).
  Qed.

  Lemma precise_sound bits : numbers_sound (precise bits) holds.
  Proof.
    split; cbn [precise enclosing extent negated plus times over squared rooted];
      auto using polynomial_of_interval_sound, Poly.opp_correct, Poly.add_correct, Poly.mul_correct, precise_root_sound.
    - now apply polynomial_range_sound.
    - intros p q a b A B. destruct has_zero eqn:Z; [easy |]. destruct constant_reciprocal eqn:E; [| easy]. split.
      + apply Poly.mul_correct; trivial. now apply (constant_reciprocal_sound y bounded q).
      + now apply (has_zero_sound _ _ Z), (polynomial_range_sound y).
  Qed.

  Lemma by_sum o p x : o = Found p -> ensures o (fun a => holds a x) -> holds p x.
  Proof. now intros ->. Qed.

  Lemma precise_half_pi_sound : holds precise_half_pi (PI / 2).
  Proof.
    apply (by_sum sum_half_pi); [now vm_compute |]. assert (S : numbers_sound long holds) by apply precise_sound.
    unfold sum_half_pi. revert S. generalize long. intros N S. step (atan_at_sound _ _ (integer_sound 1)) as a A.
    enclosed_as. rewrite atan_1. field.
  Qed.

  Lemma precise_log_two_sound : holds precise_log_two (ln 2).
  Proof.
    apply (by_sum sum_log_two); [now vm_compute |]. assert (S : numbers_sound long holds) by apply precise_sound.
    unfold sum_log_two. revert S. generalize long. intros N S. apply log_near_one_sound; [lra | enclosed].
  Qed.

  Lemma precise_image_sound bits g p x :
    holds p x -> ensures (precise_image bits g p) (fun q => holds q (function_value g x)).
  Proof.
    generalize (precise_sound bits) precise_half_pi_sound precise_log_two_sound. unfold precise_image.
    generalize (precise bits) precise_half_pi precise_log_two. intros N half_pi log_two S P L H.
    destruct g; cbn [function_value]; rewrite <- ?wave_sin, <- ?wave_cos;
      [apply exp_at_sound | apply log_at_sound | apply wave_at_sound | apply wave_at_sound | apply tan_at_sound
      | apply asin_at_sound | apply acos_at_sound | apply atan_at_sound | apply tanh_at_sound | exact I];
      auto using atan_at_sound.
  Qed.
End Sound.
