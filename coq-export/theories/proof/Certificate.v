(** A certificate as data. [P] is the type of the polynomial rules. *)
From Fpcert Require Import Program.

Inductive model := Binade | Simple.

(** Multiples of nodes' real values, from a rule's [using]. *)
Definition multipliers := list (positive * number).

(** [(fold K B)]. With K = 0 nothing is folded. *)
Record folding := Folding { kept_symbols : nat; basis_size : nat }.

Inductive rule (P : Type) :=
  | ByInterval
  | ByAffine (l : multipliers)
  | ByZonotope (l : multipliers) (by_folds : folding)
  | ByEmpty
  | ByPolynomial (p : P).
Arguments ByInterval {P}.
Arguments ByAffine {P}.
Arguments ByZonotope {P}.
Arguments ByEmpty {P}.
Arguments ByPolynomial {P}.

(** [(gap (bernstein ...) ...)]. It is [wide] if the result's precision is over 31 bits. *)
Record gap_rule := GapRule { gap_order : nat; gap_degree : list nat; gap_wide : bool }.

Inductive tree (P : Type) :=
  | Leaf (gap : option gap_rule) (r : rule P)
  | Split (id : positive) (point : number) (below above : tree P)
  | Upper (id : positive) (p : P) (next : tree P)
  | Lower (id : positive) (p : P) (next : tree P).
Arguments Leaf {P}.
Arguments Split {P}.
Arguments Upper {P}.
Arguments Lower {P}.

(** A node's real value less a number, or the equation of a quotient or a root. *)
Inductive relation_factor := Less (id : positive) (n : number) | Equation (id : positive).
Definition relation_sum := list (number * list relation_factor).
Record relation := Relation {
  relation_node : positive; relation_about : number; relation_over : list positive;
  relation_times : relation_sum; relation_products : relation_sum }.

(** A case has the values of the floating-point run and of the real run, and the selects that it joins. *)
Inductive cases (P : Type) :=
  | Replay (relations : list relation) (t : tree P)
  | Decide (id : positive) (a : alternatives P)
with alternatives (P : Type) :=
  | Case (floating real : Z) (joined : list positive) (c : cases P) (others : alternatives P)
  | Otherwise (joined : list positive) (c : cases P).
Arguments Replay {P}.
Arguments Decide {P}.
Arguments Case {P}.
Arguments Otherwise {P}.

(** What a script derives from the precondition. [premises] has the inputs and the nodes of the precondition; idle ones
    may be left out, unless the proof has constraints, decisions, a specification or implied ends.
    - [known] has a side for each input, in order.
    - Each of the [conjuncts] is 1. Its flag says that the proof lists it as a constraint. Version 1 has none.
    - An [implied] end, the upper one if its flag is set, replaces that of [known] in the box. The checker proves it. *)
Record domain := Domain {
  premises : program;
  known : sides;
  constraints : list (positive * bool);
  conjuncts : list (positive * bool);
  implied : list (positive * bool * number) }.

Record inhabits (d : domain) (v f : positive -> R) : Prop := {
  premises_run : runs v f (premises d);
  known_holds : within v (known d);
  constraints_hold : constrained v (constraints d);
  conjuncts_hold : Forall (fun c => v (fst c) = 1) (conjuncts d) }.

(** The error is the floating-point value of [result] less the real value of [reference]. [first] is the name that
    follows those of the premises; [body] may leave nodes out, unless the proof has decisions or a specification. *)
Record certificate (P : Type) := {
  version_2 : bool;
  error_model : model;
  inputs : domain;
  first : positive;
  body : program;
  result : positive;
  reference : positive;
  statement : claim;
  proof : cases P }.
Arguments version_2 {P}.
Arguments error_model {P}.
Arguments inputs {P}.
Arguments first {P}.
Arguments body {P}.
Arguments result {P}.
Arguments reference {P}.
Arguments statement {P}.
Arguments proof {P}.

(** The real value of a variable of the state is between two numbers, and its error is at most a third. *)
Record held := Held { held_id : positive; held_low : number; held_high : number; held_error : number }.

(** A proof about runs splits on where they begin. *)
Inductive run_tree :=
  | Induction (calls : nat) (by_folds : folding) (invariant : list held)
  | SplitState (id : positive) (point : number) (below above : run_tree).

(** A variable of the state: its input, its format, and the node of its next value. *)
Record variable := StateVariable { variable_id : positive; variable_format : context; variable_next : positive }.

(** A claim about every call of a run, or about the first [horizon] calls. [initial] has the inputs that are state, and
    [fresh] the others, so the two divide the names from 1 up between them. [call] is the body of one call, with the
    condition [always] if there is one. *)
Record run_certificate := RunCertificate {
  run_model : model;
  initial : domain;
  fresh : domain;
  variables : list variable;
  call : program;
  call_result : positive;
  always : option positive;
  horizon : option N;
  run_statement : claim;
  run_proof : run_tree }.

(** [v n] and [f n] give the values of call [n]. *)
Record is_run (c : run_certificate) (v f : nat -> positive -> R) : Prop := {
  run_begins : inhabits (initial c) (v O) (f O);
  run_inputs : forall n, inhabits (fresh c) (v n) (f n);
  run_calls : forall n, runs (v n) (f n) (call c);
  run_links : forall n, Forall (fun s =>
    v (S n) (variable_id s) = v n (variable_next s) /\ f (S n) (variable_id s) = f n (variable_next s)) (variables c) }.

Definition call_holds (c : run_certificate) (v f : positive -> R) : Prop :=
  meets (run_statement c) (v (call_result c)) (f (call_result c)) /\ safe v f (call c) /\
  match always c with Some id => 0 < f id | None => True end.

Definition is_covered (c : run_certificate) (n : nat) : Prop :=
  match horizon c with Some calls => (Z.of_nat n < Z.of_N calls)%Z | None => True end.
