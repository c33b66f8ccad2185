(** A certificate as data. [P] is the type of the polynomial rules. *)
From Fpcert Require Import Program.

Inductive model := Binade | Simple.

(** Multiples of nodes' real values, from a rule's [using]. *)
Definition multipliers := list (positive * number).

Inductive rule (P : Type) :=
  | ByInterval
  | ByAffine (l : multipliers)
  | ByZonotope (l : multipliers)
  | ByEmpty
  | ByPolynomial (p : P).
Arguments ByInterval {P}.
Arguments ByAffine {P}.
Arguments ByZonotope {P}.
Arguments ByEmpty {P}.
Arguments ByPolynomial {P}.

Inductive tree (P : Type) :=
  | Leaf (r : rule P)
  | Split (id : positive) (point : number) (below above : tree P)
  | Upper (id : positive) (p : P) (next : tree P)
  | Lower (id : positive) (p : P) (next : tree P).
Arguments Leaf {P}.
Arguments Split {P}.
Arguments Upper {P}.
Arguments Lower {P}.

Record certificate (P : Type) := Certificate {
  nodes : program;
  result : positive;
  statement : claim;
  error_model : model;
  sides : list (positive * (number * number));
  constraints : list (positive * bool);
  proof : tree P }.
Arguments Certificate {P}.
Arguments nodes {P}.
Arguments result {P}.
Arguments statement {P}.
Arguments error_model {P}.
Arguments sides {P}.
Arguments constraints {P}.
Arguments proof {P}.
