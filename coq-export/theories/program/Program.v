(** Programs as lists of nodes, what it means to run one, and what is claimed of the runs.
    A run is given by equations, so a script need only name each value: nothing here unfolds a shared value twice.
    Every node has a value in both runs, whether or not they take its branch. Branches matter only to [safe]. *)
From Fpcert Require Export Operation.
Open Scope R_scope.

(** A node is named by its number in the certificate, plus one. An operation of one operand names it twice. *)
Inductive action := Operate (o : operation) (x y : positive) | Choose (condition x y : positive) | Pi | Invalid.

(** [run] gives each node's value. *)
Definition acts (a : action) (run : positive -> R) (z : R) : Prop :=
  match a with
  | Operate o x y => gives o (run x) (run y) z
  | Choose c x y => z = if Rlt_bool 0 (run c) then run x else run y
  | Pi => z = PI
  | Invalid => True
  end.

Definition allowed (a : action) (run : positive -> R) : Prop :=
  match a with Operate o x y => defined o (run x) (run y) | Invalid => False | _ => True end.

(** How the floating-point run gets a node's value f from its exact result w. An uncertain input is a [Misread] cast. *)
Inductive manner := Correct | Fused | Library (ulps : number) | Misread (uncertainty : number).

Definition rounds (m : manner) (c : context) (w f : R) : Prop :=
  match m with
  | Correct => f = round_in c w
  | Fused => f = round_in c w \/ f = w
  | Library n => in_format c f /\ Rabs (f - w) <= number_value n * ulp_in c w
  | Misread u => in_format c f /\ Rabs (f - w) <= number_value u
  end.

(** The context of an input is its format if it is a float input, and otherwise [Exact]. A [Clamp] is an exact [Min] or
    [Max] of x and y, which equals a choice between the two operands of a test. *)
Inductive node :=
  | Input (c : context)
  | Literal (c : context) (n : number)
  | Compute (a : action) (m : manner) (c : context)
  | Clamp (o : operation) (x y : positive) (condition taken otherwise : positive).

(** Which runs compute a node. [Idle] is for a part of the precondition that no constraint needs. *)
Inductive role := Idle | Both | FloatOnly | RealOnly.

(** The guards are the [When] nodes of the branches around it, the outermost first. *)
Record line := Line { line_id : positive; line_role : role; line_guards : list positive; line_node : node }.

(** By rising name, so operands come first. *)
Definition program := list line.

Definition in_float_run (r : role) : bool := match r with Both | FloatOnly => true | _ => false end.
Definition in_real_run (r : role) : bool := match r with Both | RealOnly => true | _ => false end.

Definition reached (run : positive -> R) : list positive -> Prop := Forall (fun g => 0 < run g).

Section Runs.
  (** Each node's value in the real run, and in the floating-point run. *)
  Variables v f : positive -> R.

  Definition computes (id : positive) (a : action) (m : manner) (c : context) : Prop :=
    acts a v (v id) /\ exists w, acts a f w /\ rounds m c w (f id).

  Definition obeys (id : positive) (n : node) : Prop :=
    match n with
    | Input c => f id = v id /\ in_format c (v id)
    | Literal c n => v id = number_value n /\ f id = round_in c (number_value n)
    | Compute a m c => computes id a m c
    | Clamp o x y _ _ _ => v id = operate o (v x) (v y) /\ f id = operate o (f x) (f y)
    end.

  Definition real_safe (n : node) : Prop := match n with Compute a _ _ => allowed a v | _ => True end.

  Definition float_safe (id : positive) (n : node) : Prop :=
    match n with Literal c _ => finite c (f id) | Compute a _ c => allowed a f /\ finite c (f id) | _ => True end.

  Definition line_safe (l : line) : Prop :=
    (in_real_run (line_role l) = true -> reached v (line_guards l) -> real_safe (line_node l)) /\
    (in_float_run (line_role l) = true -> reached f (line_guards l) -> float_safe (line_id l) (line_node l)).

  Definition runs : program -> Prop := Forall (fun l => obeys (line_id l) (line_node l)).
  Definition safe : program -> Prop := Forall line_safe.
End Runs.

Definition sides := list (positive * (number * number)).

Definition within (v : positive -> R) : sides -> Prop :=
  Forall (fun s => number_value (fst (snd s)) <= v (fst s) <= number_value (snd (snd s))).

(** A constraint is the node of a difference, and whether that is at least 0 or at most 0. *)
Definition constrained (v : positive -> R) : list (positive * bool) -> Prop :=
  Forall (fun c : positive * bool => if snd c then 0 <= v (fst c) else v (fst c) <= 0).

(** With [nonzero], a relative or an ulp claim includes that the real result is not 0. A modulus is known by an
    interval. *)
Inductive claim :=
  | Absolute (bound : number)
  | Modulo (low high bound : number)
  | Relative (nonzero : bool) (bound : number)
  | Ulps (nonzero : bool) (c : context) (bound : number)
  | Inside (low high : number).

Definition meets (c : claim) (v f : R) : Prop :=
  match c with
  | Absolute b => Rabs (f - v) <= number_value b
  | Modulo l h b => forall P, number_value l <= P <= number_value h ->
      exists k : Z, Rabs (f - v - IZR k * P) <= number_value b
  | Relative nonzero b => (nonzero = true -> v <> 0) /\ Rabs (f - v) <= number_value b * Rabs v
  | Ulps nonzero c b => (nonzero = true -> v <> 0) /\ Rabs (f - v) <= number_value b * ulp_in c v
  | Inside l h => number_value l <= v <= number_value h /\ number_value l <= f <= number_value h
  end.
