(** Shapes follow how a value varies over a region. Affine forms and polynomials are the two kinds. *)
From Fpcert Require Export Interval Rational.

Record shape (S : Type) := {
  of_interval : interval -> S;
  (** A constant, given both exactly and as an interval. *)
  of_constant : bigQ -> interval -> S;
  shape_neg : S -> S;
  shape_add : S -> S -> S;
  shape_mul : S -> S -> S;
  shape_range : S -> interval;
  (** The reciprocal of a shape that is an exact constant, if the kind of shape can hold it. *)
  exact_reciprocal : S -> option S;
  (** The rest only guide choices, so nothing is asked of them. *)
  shape_radius : S -> dyadic;
  flat : S -> bool;
  order : nat }.
Arguments of_interval {S}.
Arguments of_constant {S}.
Arguments shape_neg {S}.
Arguments shape_add {S}.
Arguments shape_mul {S}.
Arguments shape_range {S}.
Arguments exact_reciprocal {S}.
Arguments shape_radius {S}.
Arguments flat {S}.
Arguments order {S}.

(** [holds s x]: at the input in question, the shape [s] allows the value [x]. *)
Record shape_sound {S} (ops : shape S) (holds : S -> R -> Prop) : Prop := {
  of_interval_sound : forall i x, x ∈ i -> holds (of_interval ops i) x;
  of_constant_sound : forall q i, rational q ∈ i -> holds (of_constant ops q i) (rational q);
  shape_neg_sound : forall s x, holds s x -> holds (shape_neg ops s) (- x);
  shape_add_sound : forall s t x y, holds s x -> holds t y -> holds (shape_add ops s t) (x + y);
  shape_mul_sound : forall s t x y, holds s x -> holds t y -> holds (shape_mul ops s t) (x * y);
  shape_range_sound : forall s x, holds s x -> x ∈ shape_range ops s;
  exact_reciprocal_sound : forall s t x, exact_reciprocal ops s = Some t -> holds s x -> holds t (/ x) }.

Record enclosure (S : Type) := Enclosure { range : interval; form : S }.
Arguments Enclosure {S}.
Arguments range {S}.
Arguments form {S}.

Definition encloses {S} (holds : S -> R -> Prop) (e : enclosure S) (x : R) : Prop :=
  x ∈ range e /\ holds (form e) x.
