(** Numbers as a script writes them, and the contexts in which they are rounded. *)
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

(** The format [integer] has the quantum 0, and ends with its first normal binade. *)
Definition overflow_exponent (p : positive) (q : Z) : Z := match q with Z0 => Zpos p | _ => 3 - Zpos p - q end.

Definition finite (c : context) (x : R) : Prop :=
  match c with Exact => True | Format p q _ => Rabs x < bpow radix2 (overflow_exponent p q) end.

Definition ulp_in (c : context) (x : R) : R :=
  match c with Exact => 0 | Format p q _ => ulp radix2 (FLT_exp q (Zpos p)) x end.
