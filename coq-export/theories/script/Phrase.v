(** The words of a script's theorems, as data. Given the script's names, a formula unfolds to the script's own text, so
    the kernel has only to compare. It unfolds the definitions here before any other, and so never opens a
    name twice. *)
From Coq Require Import QArith Lra.
From Coq Require Uint63.
From Fpcert Require Export Program.
Open Scope bool_scope.
Open Scope R_scope.

Inductive run := RealRun | FloatRun.

(** A long program has a context in most of its terms, and Coq's time grows with their size. *)
Inductive brief := Binary32 | Binary64 | InFull (c : context).

Definition in_full (b : brief) : context :=
  match b with Binary32 => Format 24 (-149) NearestEven | Binary64 => Format 53 (-1074) NearestEven | InFull c => c end.

(** A name is a node's number in the certificate. [downward] says that a comparison is written with [>] or [>=]. *)
Inductive term :=
  | Value (r : run) (name : PrimInt63.int)
  | Numeral (n : number)
  | ThePi
  | Unary (o : operation) (x : term)
  | Binary (o : operation) (x y : term)
  | Angle (negative_zero : test) (y x : term)
  | Rounded (c : brief) (x : term)
  | Called (routine : nat) (call : Z) (x : term)
  | If (c : test) (x y : term)
  | Indicator (c : test)
with test :=
  | Flag (r : run) (name : PrimInt63.int)
  | Always (b : bool)
  | Below (downward : bool) (x y : term)
  | AtMost (downward : bool) (x y : term)
  | Equal (x y : term)
  | Negated (c : test)
  | Conjoined (c d : test)
  | Either (c d : test)
  | Chosen (c d e : test).

(** A bound as the checker prints it, such as 2.220447e-16, is [Scientific 2220447 (-16)]. *)
Inductive spelling := Plain (n : number) | Scientific (digits exponent : Z).

Inductive assertion :=
  | AbsoluteError (bound : spelling)
  | ErrorModulo (low high : number) (bound : spelling)
  | RelativeError (nonzero : bool) (bound : spelling)
  | UlpError (nonzero : bool) (c : context) (bound : spelling)
  | ResultsInside (low high : spelling).

(** A routine of the library approximates one function. Without one, it is given a call's number and exact result. *)
Record routine := Routine { routine_function : option function; routine_context : context; routine_ulps : number }.

Inductive formula :=
  | Is (c : test)
  | Agree (c d : test)
  | InFormat (c : context) (x : term)
  | IsFinite (c : brief) (x : term)
  | IsDefined (o : operation) (x y : term)
  | Accurate (place : nat) (r : routine)
  | Asserts (a : assertion) (period v f : term)
  | AndAlso (p q : formula)
  | Implies (p q : formula).

Record names := Names {
  values : run -> PrimInt63.int -> R; flags : run -> PrimInt63.int -> bool; routines : nat -> Z -> R -> R }.

Definition signed_atan2 (negative_zero : bool) (y x : R) : R :=
  if Rlt_bool 0 x then atan (y / x)
  else if Rlt_bool 0 y then PI / 2 - atan (x / y)
  else if Rlt_bool y 0 then - (PI / 2) - atan (x / y)
  else if Rlt_bool x 0 && negative_zero then - PI else PI.

(** As Coq reads such a numeral. *)
Definition spelled_value (s : spelling) : R :=
  match s with
  | Plain n => number_value n
  | Scientific d Z0 => Q2R (d # 1000000)
  | Scientific d (Zpos e) => Q2R (d # 1000000) * IZR (Z.pow_pos 10 e)
  | Scientific d (Zneg e) => Q2R (d # 1000000) / IZR (Z.pow_pos 10 e)
  end.

Definition asserts (a : assertion) (period v f : R) : Prop :=
  let unless_zero (nonzero : bool) (fact : Prop) := if nonzero then v <> 0 /\ fact else fact in
  match a with
  | AbsoluteError b => Rabs (f - v) <= spelled_value b
  | ErrorModulo _ _ b => exists k : Z, Rabs (f - v - IZR k * period) <= spelled_value b
  | RelativeError nonzero b => unless_zero nonzero (Rabs (f - v) <= spelled_value b * Rabs v)
  | UlpError nonzero c b => unless_zero nonzero (Rabs (f - v) <= spelled_value b * ulp_in c v)
  | ResultsInside l h => spelled_value l <= v <= spelled_value h /\ spelled_value l <= f <= spelled_value h
  end.

Fixpoint value (e : names) (t : term) : R :=
  match t with
  | Value r name => values e r name
  | Numeral n => number_value n
  | ThePi => PI
  | Unary o x => operate o (value e x) 0
  | Binary o x y => operate o (value e x) (value e y)
  | Angle s y x => signed_atan2 (truth e s) (value e y) (value e x)
  | Rounded c x => round_in (in_full c) (value e x)
  | Called k call x => routines e k call (value e x)
  | If c x y => if truth e c then value e x else value e y
  | Indicator c => if truth e c then 1 else 0
  end
with truth (e : names) (c : test) : bool :=
  match c with
  | Flag r name => flags e r name
  | Always b => b
  | Below _ x y => Rlt_bool (value e x) (value e y)
  | AtMost _ x y => Rle_bool (value e x) (value e y)
  | Equal x y => Req_bool (value e x) (value e y)
  | Negated c => negb (truth e c)
  | Conjoined c d => truth e c && truth e d
  | Either c d => truth e c || truth e d
  | Chosen c x y => if truth e c then truth e x else truth e y
  end.

(** A test as a proposition. *)
Fixpoint states (e : names) (c : test) : Prop :=
  match c with
  | Always b => if b then True else False
  | Below downward x y => if downward then value e y > value e x else value e x < value e y
  | AtMost downward x y => if downward then value e y >= value e x else value e x <= value e y
  | Equal x y => value e x = value e y
  | Negated (Equal x y) => value e x <> value e y
  | Negated c => truth e c = false
  | Conjoined c d => states e c /\ states e d
  | Either c d => states e c \/ states e d
  | _ => truth e c = true
  end.

Lemma states_truth e c : states e c <-> truth e c = true.
Proof.
  induction c as [| [] | [] | [] | | c _ | c C d D | c C d D |]; cbn [states truth]; try easy.
  1-2: case Rlt_bool_spec; split; easy || lra.
  1-2: case Rle_bool_spec; split; easy || lra.
  - now case Req_bool_spec.
  - rewrite Bool.negb_true_iff. destruct c; try easy. cbn [truth]. now case Req_bool_spec.
  - now rewrite Bool.andb_true_iff, C, D.
  - now rewrite Bool.orb_true_iff, C, D.
Qed.

Fixpoint holds (e : names) (p : formula) : Prop :=
  match p with
  | Is c => states e c
  | Agree c d => truth e c = truth e d
  | InFormat c x => in_format c (value e x)
  | IsFinite c x => finite (in_full c) (value e x)
  | IsDefined o x y => defined o (value e x) (value e y)
  | Accurate k (Routine (Some g) c n) => forall x, rounds (Library n) c (function_value g x) (routines e k 0%Z x)
  | Accurate k (Routine None c n) => forall call w, rounds (Library n) c w (routines e k call w)
  | Asserts a period v f => asserts a (value e period) (value e v) (value e f)
  | AndAlso p q => holds e p /\ holds e q
  | Implies p q => holds e p -> holds e q
  end.

Strategy expand [values flags routines in_full spelled_value asserts value truth states holds number_value to_integer
  round_in in_format finite ulp_in operate function_value defined in_domain rounds].

Definition number_eq_dec (m n : number) : {m = n} + {m <> n}.
Proof. repeat decide equality. Defined.

Definition context_eq_dec (c d : context) : {c = d} + {c <> d}.
Proof. repeat decide equality. Defined.

Definition briefly (c : context) : brief :=
  if context_eq_dec c (in_full Binary64) then Binary64
  else if context_eq_dec c (in_full Binary32) then Binary32 else InFull c.

Lemma in_full_briefly c : in_full (briefly c) = c.
Proof. unfold briefly. now repeat destruct context_eq_dec. Qed.

Definition brief_eq_dec (b c : brief) : {b = c} + {b <> c}.
Proof. decide equality. apply context_eq_dec. Defined.

Definition operation_eq_dec (o p : operation) : {o = p} + {o <> p}.
Proof. repeat decide equality. Defined.

Definition run_eq_dec (r s : run) : {r = s} + {r <> s}.
Proof. decide equality. Defined.

Fixpoint term_eq_dec (x y : term) : {x = y} + {x <> y} with test_eq_dec (c d : test) : {c = d} + {c <> d}.
Proof.
  all: decide equality; first [apply Uint63.eqs | apply number_eq_dec | apply brief_eq_dec | apply operation_eq_dec |
    apply run_eq_dec | apply Z.eq_dec | apply Nat.eq_dec | apply Bool.bool_dec].
Defined.

Definition if_rounded {A} (c : context) (fact : A) : list A := match c with Exact => [] | _ => [fact] end.

Fixpoint joined (l : list formula) : formula :=
  match l with [] => Is (Always true) | [p] => p | p :: l => AndAlso p (joined l) end.

Lemma joined_holds e l : holds e (joined l) <-> Forall (holds e) l.
Proof.
  induction l as [| p l IH]; [easy |]. rewrite Forall_cons_iff, <- IH. destruct l; cbn [joined holds states]; tauto.
Qed.

(** Pieces of 100 entries. The first has [room] more than one. *)
Fixpoint pieces {A} (room : nat) (l : list A) : list (list A) :=
  match l, room with
  | [], _ => []
  | x :: l, O => [x] :: pieces 99 l
  | x :: l, S room => match pieces room l with [] => [[x]] | piece :: rest => (x :: piece) :: rest end
  end.

Lemma pieces_whole {A} (l : list A) : forall room, concat (pieces room l) = l.
Proof.
  induction l as [| x l IH]; intros [| room]; trivial; cbn [pieces].
  - cbn [concat]. now rewrite IH.
  - specialize (IH room). destruct (pieces room l); now rewrite <- IH.
Qed.

(** A long script states a list as one formula, with a definition for each piece. *)
Definition gathered (long : bool) (l : list formula) : list formula :=
  if long then [joined (map joined (pieces 99 l))] else l.

Lemma gathered_holds e long l : Forall (holds e) (gathered long l) <-> Forall (holds e) l.
Proof.
  destruct long; [| easy]. rewrite <- (pieces_whole l 99) at 2. unfold gathered.
  rewrite Forall_concat, Forall_cons_iff, joined_holds, Forall_map.
  split; [intros [H _] | intros H; split; trivial]; revert H; apply Forall_impl; intros p; apply joined_holds.
Qed.
