(** Puts a program into words. Each node gets a term in each run, and the values of those terms obey the program. *)
From Coq Require Import Lra FMapPositive.
From Fpcert Require Export Outcome Phrase.
Open Scope R_scope.

(** How a script speaks of a node in one run. Unless it is [Named], its term is written out wherever it is used.
    - [Hidden]: the script does not show this run, so the term may be too large to look into.
    - [Downward] is for a comparison, [Equality] for an [And] of two, and [Truth] for a literal that is a condition.
    - [Calling] is [Named], and gives the place of the library's routine.
    - [NamedBranch] is for a [When]: the script has a name for whether the run takes the branch. *)
Inductive wording := Inline | Named | Hidden | Downward | Equality | Truth | Calling (place : nat) | NamedBranch.

Record row := Row { row_line : line; row_wording : wording * wording }.

Definition pick {A} (r : run) (p : A * A) : A := match r with RealRun => fst p | FloatRun => snd p end.
Definition name_of (id : positive) : PrimInt63.int := Uint63.of_Z (Zpos id - 1).

Definition phrases := table (term * term).
Definition phrase (r : run) (known : phrases) (id : positive) : outcome term :=
  do p <- fetch id known; Found (pick r p).
Definition as_test (t : term) : outcome test := match t with Indicator c => Found c | _ => Fault end.
Definition condition (r : run) (known : phrases) (id : positive) : outcome test := do t <- phrase r known id; as_test t.

Fixpoint negate (c : test) : test :=
  match c with
  | Always b => Always (negb b)
  | Below downward x y => AtMost downward y x
  | AtMost downward x y => Below downward y x
  | Negated c => c
  | Conjoined c d => Either (negate c) (negate d)
  | Either c d => Conjoined (negate c) (negate d)
  | _ => Negated c
  end.

Definition conjoin (w : wording) (c d : test) : test :=
  match w, c, d with
  | Equality, AtMost _ x y, AtMost _ y' x' =>
      if term_eq_dec x x' then if term_eq_dec y y' then Equal x y else Conjoined c d else Conjoined c d
  | _, _, _ => Conjoined c d
  end.

Definition nought : term := Numeral (Whole 0).

Definition below_zero (w : wording) (t : term) : test :=
  let downward := match w with Downward => true | _ => false end in
  match t with Binary Sub x y => Below downward x y | _ => Below downward t nought end.

(** [choice] is the sign of a zero. *)
Definition operated (w : wording) (choice : test) (o : operation) (x y : term) : outcome term :=
  match o with
  | Cast | When => Found x
  | Neg | Abs | Sqrt | Integer _ | Function _ => Found (Unary o x)
  | Negative => Found (Indicator (below_zero w x))
  | SignBit => Found (Indicator (Chosen (Equal x nought) choice (Below false x nought)))
  | Not => do c <- as_test x; Found (Indicator match w with Hidden => Negated c | _ => negate c end)
  | And => do c <- as_test x; do d <- as_test y; Found (Indicator (conjoin w c d))
  | Atan2 => Found (Angle choice x y)
  | _ => Found (Binary o x y)
  end.

Definition choose (c : test) (x y : term) : term :=
  match x, y with Indicator d, Indicator e => Indicator (Chosen c d e) | _, _ => If c x y end.

Definition acted (r : run) (w : wording) (known : phrases) (id : positive) (a : action) : outcome term :=
  match a with
  | Operate o x y => do x <- phrase r known x; do y <- phrase r known y; operated w (Flag r (name_of id)) o x y
  | Choose c x y =>
    do c <- condition r known c; do x <- phrase r known x; do y <- phrase r known y; Found (choose c x y)
  | Pi => Found ThePi
  | Invalid => Found nought
  end.

Definition rounded_term (c : context) (t : term) : term := match c with Exact => t | _ => Rounded (briefly c) t end.

Definition called (library : list routine) (k : nat) (id : positive) c n (exact : term) : outcome term :=
  match nth_error library k with
  | Some (Routine g c' n') =>
      if context_eq_dec c c' then if number_eq_dec n n' then
        match g, exact with
        | None, _ => Found (Called k (Zpos id - 1) exact)
        | Some g, Unary o x => if operation_eq_dec o (Function g) then Found (Called k 0 x) else Fault
        | _, _ => Fault
        end
      else Fault else Fault
  | None => Fault
  end.

(** The floating-point value, and what is assumed of it. *)
Definition finished library (w : wording) (id : positive) m c (exact : term) : outcome (term * list formula) :=
  match m with
  | Correct => Found (rounded_term c exact, [])
  | Fused =>
      Found (match c with Exact => exact | _ => If (Flag FloatRun (name_of id)) exact (rounded_term c exact) end, [])
  | Library n => match w with Calling k => do t <- called library k id c n exact; Found (t, []) | _ => Fault end
  | Misread u =>
      let reading := Value FloatRun (name_of id) in
      Found (reading, Is (AtMost false (Unary Abs (Binary Sub reading exact)) (Numeral u))
                        :: if_rounded c (InFormat c reading))
  end.

Definition bound (r : run) (w : wording) (id : positive) (t : term) : term * list formula :=
  match w, t with
  | Named, Indicator c => (Indicator (Flag r (name_of id)), [Agree (Flag r (name_of id)) c])
  | (Named | Calling _), _ => (Value r (name_of id), [Is (Equal (Value r (name_of id)) t)])
  | _, _ => (t, [])
  end.

(** A line's exact terms. The floating-point run has its own name only for an input that is state. *)
Definition line_terms library (known : phrases) id (n : node) (w : wording * wording)
    : outcome (term * (term * list formula)) :=
  match n with
  | Input c =>
      let x := Value RealRun (name_of id) in let y := Value FloatRun (name_of id) in
      let format := if_rounded c (InFormat c x) in
      Found (x, match snd w with Equality => (y, format ++ [Is (Equal y x)]) | _ => (x, format) end)
  | Literal c n =>
      match fst w, c, n with
      | Truth, Exact, Whole 0 => Found (Indicator (Always false), (Indicator (Always false), []))
      | Truth, Exact, Whole 1 => Found (Indicator (Always true), (Indicator (Always true), []))
      | _, _, _ => Found (Numeral n, (rounded_term c (Numeral n), []))
      end
  | Compute a m c =>
      do x <- acted RealRun (fst w) known id a; do exact <- acted FloatRun (snd w) known id a;
      do y <- finished library (snd w) id m c exact; Found (x, y)
  | Clamp o x y _ _ _ =>
      do p <- fetch x known; do q <- fetch y known; Found (Binary o (fst p) (fst q), (Binary o (snd p) (snd q), []))
  end.

(** What a theorem says of one line. *)
Record passage := Passage {
  passage_line : line; assumptions : list formula; real_equations : list formula; float_equations : list formula }.

Definition all_of (p : passage) : list formula := assumptions p ++ real_equations p ++ float_equations p.

Fixpoint describe (library : list routine) (known : phrases) (rows : list row) : outcome (phrases * list passage) :=
  match rows with
  | [] => Found (known, [])
  | Row l w :: rows =>
      let id := line_id l in
      if entry id known then Fault else
      do (x, (y, assumed)) <- line_terms library known id (line_node l) w;
      let x := bound RealRun (fst w) id x in let y := bound FloatRun (snd w) id y in
      do (final, later) <- describe library (enter id (fst x, fst y) known) rows;
      Found (final, Passage l assumed (snd x) (snd y) :: later)
  end.

Fixpoint accuracy (place : nat) (library : list routine) : list formula :=
  match library with [] => [] | r :: library => Accurate place r :: accuracy (S place) library end.

Definition values_of (e : names) (known : phrases) (r : run) (id : positive) : R :=
  match entry id known with Some p => value e (pick r p) | None => 0 end.
