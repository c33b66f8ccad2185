(** What a kind of enclosure must offer for power series to be summed in it. Dyadic intervals are one such kind. *)
From Coq Require Import Lra Lia Uint63.
From Fpcert Require Import Round.
From Fpcert Require Export Interval Outcome.

Class numbers (T : Type) := {
  enclosing : interval -> T;
  extent : T -> interval;
  negated : T -> T;
  plus : T -> T -> T;
  times : T -> T -> T;
  over : T -> T -> outcome T;
  squared : T -> T;
  rooted : T -> T;
  accuracy : nat }.

Class numbers_sound {T} (N : numbers T) (holds : T -> R -> Prop) : Prop := {
  enclosing_sound : forall i x, x ∈ i -> holds (enclosing i) x;
  extent_sound : forall a x, holds a x -> x ∈ extent a;
  negated_sound : forall a x, holds a x -> holds (negated a) (- x);
  plus_sound : forall a b x y, holds a x -> holds b y -> holds (plus a b) (x + y);
  times_sound : forall a b x y, holds a x -> holds b y -> holds (times a b) (x * y);
  over_sound : forall a b x y, holds a x -> holds b y -> ensures (over a b) (fun c => holds c (x / y) /\ y <> 0);
  squared_sound : forall a x, holds a x -> holds (squared a) (x * x);
  rooted_sound : forall a x, holds a x -> holds (rooted a) (sqrt x) }.

Definition integer_range (n : Z) : interval :=
  match n with
  | Z0 => point dzero
  | Zpos p => if (n <? 0x4000000000000000)%Z then point (normal true (of_Z (Zpos p)) 0)
              else Between (of_scaled false n 0) (of_scaled true n 0)
  | Zneg p => if (-0x4000000000000000 <? n)%Z then point (dneg (normal true (of_Z (Zpos p)) 0))
              else Between (of_scaled false n 0) (of_scaled true n 0)
  end.

Lemma integer_range_sound n : IZR n ∈ integer_range n.
Proof.
  assert (L : IZR n ∈ Between (of_scaled false n 0) (of_scaled true n 0)).
  { rewrite <- (Rmult_1_r (IZR n)). split; [apply (of_scaled_sound false n 0) | apply (of_scaled_sound true n 0)]. }
  assert (E : forall p, (Zpos p < 2 ^ 62)%Z -> normal true (of_Z (Zpos p)) 0 = IZR (Zpos p) :> R).
  { intros p H. rewrite normal_exact; rewrite word_of_Z; try lia.
    apply Rmult_1_r. }
  destruct n as [| p | p]; [apply zero_inside | |]; unfold integer_range; (case Z.ltb_spec; [intros H | easy]).
  - rewrite <- E by lia. apply point_sound.
  - change (IZR (Zneg p)) with (- IZR (Zpos p)). rewrite <- E, <- dneg_value by lia. apply point_sound.
Qed.

(** Cut toward 0, for a magnitude below 2^62. It only guides choices. *)
Definition truncated (x : dyadic) : Z :=
  let size m e := if (e <? -61)%Z then 0%Z else to_Z (shift_down m (- e)) in
  match x with dzero => 0 | Plus m e => size m e | Minus m e => - size m e end.

Definition integer {T} {N : numbers T} (n : Z) : T := enclosing (integer_range n).
Definition doubling {T} {N : numbers T} (k : Z) : T := enclosing (point (two_to k)).
Definition size_of {T} {N : numbers T} (a : T) : dyadic := imag (extent a).

Infix "⊕" := plus (at level 50, left associativity).
Notation "a ⊖ b" := (plus a (negated b)) (at level 50, left associativity).
Infix "⊗" := times (at level 40, left associativity).
Infix "⊘" := over (at level 40, left associativity).

Section Sound.
  Context {T} {N : numbers T} {holds : T -> R -> Prop} {sound : numbers_sound N holds}.

  Lemma integer_sound n : holds (integer n) (IZR n).
  Proof. apply enclosing_sound, integer_range_sound. Qed.

  Lemma doubling_sound k : holds (doubling k) (bpow radix2 k).
  Proof. rewrite <- two_to_value. apply enclosing_sound, point_sound. Qed.

  Lemma size_of_sound a x : holds a x -> Rabs x <= size_of a.
  Proof. intros. now apply imag_sound, extent_sound. Qed.

  Lemma minus_sound a b x y : holds a x -> holds b y -> holds (a ⊖ b) (x - y).
  Proof. intros. now apply plus_sound, negated_sound. Qed.

  Lemma holds_equal a x y : holds a x -> x = y -> holds a y.
  Proof. now intros H <-. Qed.

  Lemma ensures_equal o x y : ensures o (fun a => holds a x) -> x = y -> ensures o (fun a => holds a y).
  Proof. now intros H <-. Qed.

  Lemma quotient_sound a b x y : holds a x -> holds b y -> ensures (a ⊘ b) (fun c => holds c (x / y)).
  Proof. intros A B. apply (ensures_weaken _ _ _ (over_sound _ _ _ _ A B)). now intros c []. Qed.
End Sound.

(** Follows the form of an expression, to find the real number that it holds. *)
Ltac enclosed :=
  cbv beta;
  lazymatch goal with
  | |- ensures (Found _) _ => cbv beta iota delta [ensures]; enclosed
  | |- ensures (_ ⊘ _) _ => eapply quotient_sound; enclosed
  | |- _ (_ ⊖ _) _ => eapply minus_sound; enclosed
  | |- _ (_ ⊕ _) _ => eapply plus_sound; enclosed
  | |- _ (_ ⊗ _) _ => eapply times_sound; enclosed
  | |- _ (negated _) _ => eapply negated_sound; enclosed
  | |- _ (squared _) _ => eapply squared_sound; enclosed
  | |- _ (rooted _) _ => eapply rooted_sound; enclosed
  | |- _ (integer _) _ => eapply integer_sound
  | |- _ (doubling _) _ => eapply doubling_sound
  | |- _ => cbv beta in *; eassumption
  end.

(** The same, up to an equation that it leaves. *)
Ltac enclosed_as :=
  cbv beta;
  lazymatch goal with
  | |- ensures _ _ => eapply ensures_equal; [enclosed |]
  | |- _ => eapply holds_equal; [enclosed |]
  end.

(** Passes the first [do] of the goal, which divides. *)
Tactic Notation "divide" ident(a) ident(H) :=
  eapply ensures_then; [eapply quotient_sound; enclosed | intros a H; cbv beta in H].

Global Instance intervals : numbers interval := {
  enclosing i := i; extent i := i; negated := ineg; plus := iadd; times := imul;
  over i j := if has_zero j then Fault else Found (idiv i j);
  squared := isquare; rooted := isqrt; accuracy := 62 }.

Definition contains (i : interval) (x : R) : Prop := x ∈ i.

Global Instance intervals_sound : numbers_sound intervals contains.
Proof.
  split; [easy | easy | exact ineg_sound | exact iadd_sound | exact imul_sound | | exact isquare_sound |
    exact isqrt_sound].
  intros i j x y Hx Hy. cbn [over intervals]. destruct has_zero eqn:E; [easy |].
  split; [now apply idiv_sound | now apply (has_zero_sound j)].
Qed.
