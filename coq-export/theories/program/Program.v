(** Programs as lists of nodes, what it means to run one, and what is claimed of the runs.
    A run is given by equations, so a script need only name each value: nothing here unfolds a shared value twice. *)
From Coq Require Export Reals List.
From Coq Require Import QArith.
From Flocq Require Export Core.
Export ListNotations.
Open Scope R_scope.

(** The ways in which a script may write a number. Coq reads [0.25] as [Q2R (25 # 100)]. *)
Inductive number := Whole (n : Z) | Ratio (n : Z) (d : positive) | Decimal (q : Q) | Scaled (m e : Z).

Definition number_value (n : number) : R :=
  match n with
  | Whole n => IZR n
  | Ratio n d => IZR n / IZR (Zpos d)
  | Decimal q => Q2R q
  | Scaled m e => IZR m * bpow radix2 e
  end.

Inductive mode := NearestEven | NearestAway | ToPositive | ToNegative | ToZero.

Definition to_integer (m : mode) : R -> Z :=
  match m with
  | NearestEven => ZnearestE
  | NearestAway => ZnearestA
  | ToPositive => Zceil
  | ToNegative => Zfloor
  | ToZero => Ztrunc
  end.

(** binary64 is [Format 53 (-1074) NearestEven]. *)
Inductive context := Exact | Format (precision : positive) (quantum : Z) (m : mode).

Definition round_in (c : context) (x : R) : R :=
  match c with Exact => x | Format p q m => round radix2 (FLT_exp q (Zpos p)) (to_integer m) x end.

Definition in_format (c : context) (x : R) : Prop :=
  match c with Exact => True | Format p q _ => generic_format radix2 (FLT_exp q (Zpos p)) x end.

Definition finite (c : context) (x : R) : Prop :=
  match c with Exact => True | Format p q _ => Rabs x < bpow radix2 (3 - Zpos p - q) end.

Inductive operation := Cast | Neg | Abs | Sqrt | Add | Sub | Mul | Div | Min | Max.

Definition operate (o : operation) (x y : R) : R :=
  match o with
  | Cast => x
  | Neg => - x
  | Abs => Rabs x
  | Sqrt => sqrt x
  | Add => x + y
  | Sub => x - y
  | Mul => x * y
  | Div => x / y
  | Min => Rmin x y
  | Max => Rmax x y
  end.

Definition defined (o : operation) (x y : R) : Prop :=
  match o with Div => y <> 0 | Sqrt => 0 <= x | _ => True end.

(** A node is named by its number in the certificate, plus one. An operation of one operand names it twice.
    The context of an input is its format if it is a float input, and otherwise [Exact]. *)
Inductive node :=
  | Input (c : context)
  | Literal (c : context) (n : number)
  | Perturb (c : context) (uncertainty : number) (x : positive)
  | Apply (o : operation) (c : context) (x y : positive).

(** Operands come first. The nodes of the precondition that no constraint needs are left out. *)
Definition program := list (positive * node).

Inductive claim := AbsError (bound : number) | RelError (bound : number) | Range (low high : number).

Section Runs.
  (** Each node's value in the real run, and in the floating-point run. *)
  Variables v f : positive -> R.

  Definition obeys (id : positive) (n : node) : Prop :=
    match n with
    | Input c => f id = v id /\ in_format c (v id)
    | Literal c n => v id = number_value n /\ f id = round_in c (number_value n)
    | Perturb c u x => v id = v x /\ Rabs (f id - f x) <= number_value u /\ in_format c (f id)
    | Apply o c x y => v id = operate o (v x) (v y) /\ f id = round_in c (operate o (f x) (f y))
    end.

  Definition node_safe (id : positive) (n : node) : Prop :=
    match n with
    | Input _ => True
    | Literal c _ | Perturb c _ _ => finite c (f id)
    | Apply o c x y => finite c (f id) /\ defined o (v x) (v y) /\ defined o (f x) (f y)
    end.

  Fixpoint runs (p : program) : Prop :=
    match p with [] => True | (id, n) :: rest => obeys id n /\ runs rest end.

  Fixpoint safe (p : program) : Prop :=
    match p with [] => True | (id, n) :: rest => node_safe id n /\ safe rest end.

  Fixpoint within (box : list (positive * (number * number))) : Prop :=
    match box with
    | [] => True
    | (id, (low, high)) :: rest => number_value low <= v id <= number_value high /\ within rest
    end.

  (** A constraint is the node of a difference, and whether that is at least 0 or at most 0. *)
  Fixpoint constrained (constraints : list (positive * bool)) : Prop :=
    match constraints with
    | [] => True
    | (id, above) :: rest => (if above then 0 <= v id else v id <= 0) /\ constrained rest
    end.
End Runs.

Definition meets (c : claim) (v f : R) : Prop :=
  match c with
  | AbsError b => Rabs (f - v) <= number_value b
  | RelError b => v <> 0 /\ Rabs (f - v) <= number_value b * Rabs v
  | Range l h => number_value l <= v <= number_value h /\ number_value l <= f <= number_value h
  end.
