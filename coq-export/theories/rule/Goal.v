(** What a rule bounds: rest + plain + the sum over the terms of weight * |factor|. *)
From Coq Require Import Lra.
From Fpcert Require Export Shape.

(** The term of the constants has no name. *)
Record term (S : Type) := Term { name : option positive; weight : dyadic; factor : enclosure S }.
Arguments Term {S}.
Arguments name {S}.
Arguments weight {S}.
Arguments factor {S}.

Record goal (S : Type) := Goal { rest : dyadic; plain : S; terms : list (term S) }.
Arguments Goal {S}.
Arguments rest {S}.
Arguments plain {S}.
Arguments terms {S}.

Inductive sums {S} (holds : S -> R -> Prop) : list (term S) -> R -> Prop :=
  | sums_nil : sums holds [] 0
  | sums_cons t l x s :
      0 <= weight t -> encloses holds (factor t) x -> sums holds l s -> sums holds (t :: l) (weight t * Rabs x + s).

Definition dominates {S} (holds : S -> R -> Prop) (g : goal S) (x : R) : Prop :=
  exists p s, holds (plain g) p /\ sums holds (terms g) s /\ x <= rest g + p + s.

(** The most by which weight * |factor| exceeds slope * factor. That is convex, so the ends of the range decide. *)
Definition excess {S} (t : term S) (slope : interval) : dyadic :=
  let at_end x := add_up (mul_up (weight t) (dabs x)) (dneg (lo (imul slope (point x)))) in
  dmax (at_end (lo (range (factor t)))) (at_end (hi (range (factor t)))).

Lemma excess_sound {S} (t : term S) slope s x :
  0 <= weight t -> x ∈ range (factor t) -> s ∈ slope -> weight t * Rabs x <= s * x + excess t slope.
Proof.
  intros Hw Hx Hs. unfold excess. rewrite dmax_value.
  set (at_end := fun d => add_up (mul_up (weight t) (dabs d)) (dneg (lo (imul slope (point d))))).
  assert (Hend : forall d : dyadic, weight t * Rabs d - s * d <= at_end d).
  { intros d. apply add_up_le.
    - rewrite <- dabs_value. apply mul_up_sound.
    - rewrite dneg_value. apply Ropp_le_contravar, (imul_sound _ _ _ _ Hs (point_sound d)). }
  destruct (range (factor t)) as [l h]. destruct Hx as [Hl Hh]. cbn [lo hi] in *.
  fold (at_end l) (at_end h).
  generalize (Hend l) (Hend h) (Rmax_l (at_end l) (at_end h)) (Rmax_r (at_end l) (at_end h)).
  destruct (Rle_dec s (weight t)), (Rle_dec (- weight t) s); unfold Rabs; repeat destruct Rcase_abs; nra.
Qed.

(** The sides of a region's box, by input. *)
Definition box := list (positive * (bigQ * bigQ)).

Definition in_box (v : positive -> R) : box -> Prop :=
  Forall (fun side => rational (fst (snd side)) <= v (fst side) <= rational (snd (snd side))).

(** A polynomial rule, set up for one box. [bound] is also given the listed constraints, in their order, each as the
    shape of big - small. *)
Record method (S : Type) := Method {
  method_shape : shape S;
  variable : positive -> option S;
  bound : list S -> goal S -> option dyadic }.
Arguments Method {S}.
Arguments method_shape {S}.
Arguments variable {S}.
Arguments bound {S}.

Record method_sound {S} (m : method S) (v : positive -> R) (holds : S -> R -> Prop) : Prop := {
  method_shape_sound : shape_sound (method_shape m) holds;
  variable_sound : forall id s, variable m id = Some s -> holds s (v id);
  bound_sound : forall generators g b x,
    Forall (fun s => exists y, holds s y /\ 0 <= y) generators ->
    dominates holds g x -> bound m generators g = Some b -> x <= b }.
