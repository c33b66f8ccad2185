(** For the scripts that version 1 exported: their data, and the way from the library's runs to their theorems.

    A script puts the names of its values in a table. Everything below then computes to the script's own words, so the
    kernel has only to compare. It unfolds these definitions before any other, and so never opens a name twice. *)
From Coq Require Import Lra.
From Fpcert Require Import Program Certificate PolynomialRule.

Inductive node :=
  | Input (c : context)
  | Literal (c : context) (n : number)
  | Perturb (c : context) (uncertainty : number) (x : positive)
  | Apply (o : operation) (c : context) (x y : positive).

Definition program := list (positive * node).

Inductive claim := AbsError (bound : number) | RelError (bound : number) | Range (low high : number).

Record certificate := Certificate {
  nodes : program; result : positive; statement : claim; error_model : model; sides : Program.sides;
  constraints : list (positive * bool); proof : tree polynomial_rule }.

Definition line_of (entry : positive * node) : line :=
  Line (fst entry) Both [] match snd entry with
    | Input c => Program.Input c
    | Literal c n => Program.Literal c n
    | Perturb c u x => Compute (Operate Cast x x) (Misread u) c
    | Apply o c x y => Compute (Operate o x y) Correct c
    end.

Definition claim_of (c : claim) : Program.claim :=
  match c with AbsError b => Absolute b | RelError b => Relative true b | Range l h => Inside l h end.

(** The body begins after the last input or constraint. *)
Definition body_start (c : certificate) : positive :=
  fold_left (fun start id => Pos.max start (Pos.succ id)) (map fst (sides c) ++ map fst (constraints c)) xH.

Definition part (in_body : bool) (start : positive) : program -> program :=
  filter (fun entry => if (fst entry <? start)%positive then negb in_body else in_body).

Definition translated (c : certificate) : Certificate.certificate polynomial_rule :=
  Build_certificate _ false (error_model c)
    (Domain (map line_of (part false (body_start c) (nodes c))) (sides c) (constraints c) [] [])
    (body_start c) (map line_of (part true (body_start c) (nodes c))) (result c) (result c) (claim_of (statement c))
    (Replay [] (proof c)).

(** A binary trie over the bits of a node's name, from the lowest. *)
Inductive table := Nothing | At (real float : R) (even odd : table).

Fixpoint real_at (t : table) (id : positive) {struct id} : R :=
  match t with
  | Nothing => 0
  | At v _ even odd => match id with xH => v | xO k => real_at even k | xI k => real_at odd k end
  end.

Fixpoint float_at (t : table) (id : positive) {struct id} : R :=
  match t with
  | Nothing => 0
  | At _ f even odd => match id with xH => f | xO k => float_at even k | xI k => float_at odd k end
  end.

Fixpoint all (facts : list Prop) : Prop :=
  match facts with [] => True | fact :: rest => match rest with [] => fact | _ => fact /\ all rest end end.

Lemma all_cons fact rest : all (fact :: rest) <-> fact /\ all rest.
Proof. destruct rest; cbn; tauto. Qed.

Fixpoint supposing (facts : list Prop) (conclusion : Prop) : Prop :=
  match facts with [] => conclusion | fact :: rest => fact -> supposing rest conclusion end.

Lemma supposing_all facts (conclusion : Prop) : (all facts -> conclusion) -> supposing facts conclusion.
Proof.
  induction facts as [|fact rest IH]; intros H; [now apply H|].
  intros Hfact. apply IH. intros Hrest. now apply H, all_cons.
Qed.

Definition if_rounded (c : context) (fact : Prop) (rest : list Prop) : list Prop :=
  match c with Exact => rest | _ => fact :: rest end.

Section Runs.
  Variables v f : positive -> R.
  (** From this node on, the theorem states the equation of each operation. The others hold by computation. *)
  Variable first : positive.

  Fixpoint real_equations (p : program) : list Prop :=
    match p with
    | [] => []
    | (_, Apply Cast _ _ _) :: rest => real_equations rest
    | (id, Apply o _ x y) :: rest =>
        if (id <? first)%positive then real_equations rest else (v id = operate o (v x) (v y)) :: real_equations rest
    | _ :: rest => real_equations rest
    end.

  Fixpoint float_equations (p : program) : list Prop :=
    match p with
    | [] => []
    | (id, Apply o c x y) :: rest =>
        if (id <? first)%positive then float_equations rest
        else (f id = round_in c (operate o (f x) (f y))) :: float_equations rest
    | _ :: rest => float_equations rest
    end.

  Fixpoint named (p : program) : list R := match p with [] => [] | (id, _) :: rest => v id :: f id :: named rest end.

  Fixpoint computed (p : program) : list R :=
    match p with
    | [] => []
    | (id, Input _) :: rest => v id :: v id :: computed rest
    | (_, Literal c n) :: rest => number_value n :: round_in c (number_value n) :: computed rest
    | (id, Perturb _ _ x) :: rest => v x :: f id :: computed rest
    | (id, Apply o c x y) :: rest =>
        if (id <? first)%positive then operate o (v x) (v y) :: round_in c (operate o (f x) (f y)) :: computed rest
        else match o with Cast => v x | _ => v id end :: f id :: computed rest
    end.

  (** What no equation says: formats and uncertainties. *)
  Fixpoint assumed (p : program) (others : list Prop) : list Prop :=
    match p with
    | [] => others
    | (id, Input c) :: rest => if_rounded c (in_format c (v id)) (assumed rest others)
    | (id, Perturb c u x) :: rest =>
        (Rabs (f id - f x) <= number_value u) :: if_rounded c (in_format c (f id)) (assumed rest others)
    | _ :: rest => assumed rest others
    end.

  Fixpoint inside (box : list (positive * (number * number))) (others : list Prop) : list Prop :=
    match box with
    | [] => others
    | (id, (low, high)) :: rest => (number_value low <= v id) :: (v id <= number_value high) :: inside rest others
    end.

  Fixpoint signs (constraints : list (positive * bool)) : list Prop :=
    match constraints with
    | [] => []
    | (id, above) :: rest => (if above then 0 <= v id else v id <= 0) :: signs rest
    end.

  (** The safety statement, without its parts that say nothing. *)
  Fixpoint safeguards (p : program) : list Prop :=
    match p with
    | [] => []
    | (_, Input _) :: rest => safeguards rest
    | (id, (Literal c _ | Perturb c _ _)) :: rest => if_rounded c (finite c (f id)) (safeguards rest)
    | (id, Apply ((Div | Sqrt) as o) c x y) :: rest =>
        defined o (v x) (v y) :: defined o (f x) (f y) :: if_rounded c (finite c (f id)) (safeguards rest)
    | (id, Apply _ c _ _) :: rest => if_rounded c (finite c (f id)) (safeguards rest)
    end.

  Lemma assumed_runs p others : named p = computed p -> all (real_equations p) -> all (float_equations p) ->
    all (assumed p others) -> runs v f (map line_of p) /\ all others.
  Proof.
    unfold runs. induction p as [|[id n] rest IH]; [now split; [constructor |]|]. cbn [map]. rewrite Forall_cons_iff.
    destruct n as [c | c n | c u x | o c x y];
      cbn [named computed real_equations float_equations assumed obeys line_of line_id line_node fst snd].
    1-2: intros [= ]; destruct c; cbn [if_rounded in_format]; rewrite ?all_cons; tauto.
    - assert (v id = v x -> Rabs (f id - f x) <= number_value u -> in_format c (f id) ->
        computes v f id (Operate Cast x x) (Misread u) c) by (split; [| exists (f x)]; easy).
      intros [= ]; destruct c; cbn [if_rounded in_format] in *; rewrite ?all_cons; tauto.
    - assert (C : v id = operate o (v x) (v y) -> f id = round_in c (operate o (f x) (f y)) ->
        computes v f id (Operate o x y) Correct c).
      { intros V F. split; [rewrite V | eexists; split; [| exact F]]; apply operate_gives. }
      destruct (id <? first)%positive, o; intros [= ]; rewrite ?all_cons; tauto.
  Qed.

  Lemma inside_within box others : all (inside box others) -> within v box /\ all others.
  Proof.
    clear f first. unfold within. induction box as [|[id [low high]] rest IH]; [now split; [constructor |]|].
    cbn [inside]. rewrite !all_cons, Forall_cons_iff. cbn [fst snd]. tauto.
  Qed.

  Lemma signs_constrained constraints : all (signs constraints) -> constrained v constraints.
  Proof.
    clear f first. induction constraints as [|[id above] rest IH]; [constructor|].
    intros []%all_cons. constructor; [easy | now apply IH].
  Qed.

  Lemma safe_safeguards p : safe v f (map line_of p) -> all (safeguards p).
  Proof.
    clear first. induction p as [|[id n] rest IH]; [easy|]. intros [[V F] Rest%IH]%Forall_cons_iff.
    specialize (V eq_refl (Forall_nil _)). specialize (F eq_refl (Forall_nil _)). clear IH.
    destruct n as [c | c n | c u x | [] c x y]; destruct c; cbn [safeguards if_rounded]; rewrite ?all_cons;
      repeat split; first [exact Rest | apply V | apply F].
  Qed.
End Runs.

(** A theorem may spell the bounds of its claim as it likes. An error claim has no use for [low]. *)
Definition spelled (c : claim) (low high : R) (others : list Prop) : list Prop :=
  match c with
  | AbsError b | RelError b => (number_value b = high) :: others
  | Range l h => (number_value l = low) :: (number_value h = high) :: others
  end.

Definition says (c : claim) (low high v f : R) : Prop :=
  match c with
  | AbsError _ => Rabs (f - v) <= high
  | RelError _ => v <> 0 /\ Rabs (f - v) <= high * Rabs v
  | Range _ _ => low <= v <= high /\ low <= f <= high
  end.

Lemma spelled_says c low high others :
  all (spelled c low high others) -> (forall v f, meets (claim_of c) v f -> says c low high v f) /\ all others.
Proof.
  destruct c; cbn [spelled says meets claim_of]; rewrite !all_cons.
  - now intros [-> H].
  - intros [-> H]. split; [tauto | easy].
  - now intros (-> & -> & H).
Qed.

Definition premises (c : certificate) (t : table) (low high : R) : Prop :=
  all (spelled (statement c) low high
    (assumed (real_at t) (float_at t) (nodes c) (inside (real_at t) (sides c) (signs (real_at t) (constraints c))))).

Strategy expand [real_at float_at all supposing if_rounded real_equations float_equations named computed assumed inside
  signs safeguards spelled says premises Pos.ltb Pos.compare Pos.compare_cont part
  number_value to_integer round_in in_format finite operate defined nodes result statement sides constraints].

Lemma difference_above a b : b <= a -> 0 <= a - b.
Proof. lra. Qed.

Lemma difference_below a b : a <= b -> a - b <= 0.
Proof. lra. Qed.

Lemma magnitude_at_most x b : Rabs x <= b -> - Rabs x <= x <= Rabs x.
Proof. intros _. apply Rabs_le_inv, Rle_refl. Qed.

Ltac as_stated := match goal with H : ?P |- ?Q => constr_eq P Q; exact H end.

(** Leaves only comparisons by [<=] and [=], and what is needed to see through a magnitude. *)
Ltac take_apart :=
  repeat match goal with
  | H : _ /\ _ |- _ => destruct H
  | H : Rlt _ _ |- _ => apply Rlt_le in H
  | H : Rgt _ _ |- _ => apply Rgt_ge in H
  | H : Rge _ _ |- _ => apply Rge_le in H
  | H : Rle (Rabs _) _ |- _ => pose proof (magnitude_at_most _ _ H); revert H
  end; intros.

Ltac compute_integers :=
  repeat match goal with
  | |- context [IZR ?z] =>
      lazymatch z with Z0 => fail | Zpos _ => fail | Zneg _ => fail | _ => idtac end;
      let n := eval vm_compute in z in change z with n
  end.

Ltac by_cases :=
  unfold Rmin, Rmax, Rabs in *;
  repeat match goal with
  | H : context [Rle_dec ?a ?b] |- _ => destruct (Rle_dec a b)
  | H : context [Rcase_abs ?a] |- _ => destruct (Rcase_abs a)
  end.

(** Proves one premise from the given parts of the precondition, and no others. *)
Ltac derive parts :=
  generalize parts; clear; intros; take_apart;
  first [ as_stated
        | lazymatch goal with |- 0 <= _ - _ => apply difference_above | |- _ - _ <= 0 => apply difference_below end;
          as_stated
        | repeat match goal with H : Rle _ _ |- _ => revert H | H : @eq R _ _ |- _ => revert H end;
          compute_integers; intros; first [lra | by_cases; lra] ].
