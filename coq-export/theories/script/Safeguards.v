(** The safety statement of a script, without its parts that say nothing. *)
From Coq Require Import Lra.
From Fpcert Require Export Described.
Open Scope R_scope.

(** By [When] node: the guards of its branch, and a test of whether the run takes that. *)
Definition paths := table (list positive * test).

Definition path_of (known : paths) (guards : list positive) : outcome (option test) :=
  match guards with
  | [] => Found None
  | _ =>
    do p <- fetch (last guards xH) known; if list_eq_dec Pos.eq_dec (fst p) guards then Found (Some (snd p)) else Fault
  end.

Definition is_partial (o : operation) : bool :=
  match o with Div | Sqrt | Function (Log | Tan | Asin | Acos) | Atan2 | Pow => true | _ => false end.

Definition action_guards (r : run) (known : phrases) (a : action) : outcome (list formula) :=
  match a with
  | Operate o x y =>
      if is_partial o then do x <- phrase r known x; do y <- phrase r known y; Found [IsDefined o x y] else Found []
  | Invalid => Found [Is (Always false)]
  | _ => Found []
  end.

Definition finite_guards (r : run) (known : phrases) (id : positive) (c : context) : outcome (list formula) :=
  match r with
  | RealRun => Found []
  | FloatRun => do t <- phrase r known id; Found (if_rounded c (IsFinite (briefly c) t))
  end.

Definition node_guards (r : run) (known : phrases) (id : positive) (n : node) : outcome (list formula) :=
  match n with
  | Literal c _ => finite_guards r known id c
  | Compute a _ c => do p <- action_guards r known a; do q <- finite_guards r known id c; Found (p ++ q)
  | _ => Found []
  end.

Definition computed_in (r : run) : role -> bool := pick r (in_real_run, in_float_run).

Definition line_guards_of (r : run) (known : phrases) (path : option test) (l : line) : outcome (list formula) :=
  if computed_in r (line_role l) then
    do facts <- node_guards r known (line_id l) (line_node l);
    Found match path with Some c => map (Implies (Is c)) facts | None => facts end
  else Found [].

(** The paths after a line, and the equation of a new one if that has a name. *)
Definition branch (r : run) (known : phrases) (taken : paths) (path : option test) (l : line) (w : wording)
    : outcome (paths * list formula) :=
  match line_node l with
  | Compute (Operate When _ _) _ _ =>
      let id := line_id l in
      do c <- condition r known id;
      let c := match path with Some outer => Conjoined outer c | None => c end in
      let with_test t := enter id (line_guards l ++ [id], t) taken in
      Found match w with
            | NamedBranch => (with_test (Flag r (name_of id)), [Agree (Flag r (name_of id)) c])
            | _ => (with_test c, [])
            end
  | _ => Found (taken, [])
  end.

(** The equations of the paths, and the facts of each line. *)
Fixpoint run_guards (r : run) (known : phrases) (taken : paths) (rows : list row)
    : outcome (list formula * list (list formula)) :=
  match rows with
  | [] => Found ([], [])
  | Row l w :: rows =>
      do path <- path_of taken (line_guards l); do facts <- line_guards_of r known path l;
      do next <- branch r known taken path l (pick r w); do later <- run_guards r known (fst next) rows;
      Found (snd next ++ fst later, facts :: snd later)
  end.

Fixpoint interleave {A} (p q : list (list A)) : list A :=
  match p, q with a :: p, b :: q => a ++ b ++ interleave p q | _, _ => [] end.

Lemma interleave_all {A} (P : A -> Prop) p : Forall (Forall P) p -> forall q, Forall (Forall P) q ->
  Forall P (interleave p q).
Proof. induction 1; destruct 1; cbn [interleave]; rewrite ?Forall_app; auto. Qed.

Section Sound.
  Variables (e : names) (runs : run -> positive -> R) (known : phrases).
  Hypothesis agreed : agrees e runs known.
  Notation v := (runs RealRun).
  Notation f := (runs FloatRun).

  Let leads r (path : option test) guards := match path with Some c => truth e c | None => true end = true ->
    reached (runs r) guards.
  Let paths_hold r : paths -> Prop := each_entry (fun _ p => leads r (Some (snd p)) (fst p)).

  Lemma path_of_sound r taken guards : ensures (path_of taken guards) (fun p => paths_hold r taken -> leads r p guards).
  Proof.
    destruct guards; [constructor |]. unfold path_of, fetch. destruct entry eqn:E; [| easy].
    destruct list_eq_dec as [<- |]; [| easy]. intros H. apply (H _ _ E).
  Qed.

  Lemma finite_guards_sound r id c :
    ensures (finite_guards r known id c) (fun l => pick r (True, finite c (f id)) -> Forall (holds e) l).
  Proof.
    destruct r; [easy |]. step phrase_sound as t ->. intros H. destruct c; constructor; trivial.
    cbn [holds]. now rewrite in_full_briefly.
  Qed.

  Lemma action_guards_sound r a : ensures (action_guards r known a) (fun l => allowed a (runs r) -> Forall (holds e) l).
  Proof.
    destruct a as [o x y | | |]; try easy. cbn [action_guards allowed]. destruct is_partial; [| easy].
    step phrase_sound as s ->. step phrase_sound as t ->. now repeat constructor.
  Qed.

  Lemma node_guards_sound r id n :
    ensures (node_guards r known id n) (fun l => pick r (real_safe v n, float_safe f id n) -> Forall (holds e) l).
  Proof.
    destruct n; try easy; cbn [node_guards]; [apply finite_guards_sound |].
    step action_guards_sound as p P. step finite_guards_sound as q Q. intros H. apply Forall_app.
    destruct r; cbn in *; tauto.
  Qed.

  Lemma line_guards_of_sound r path l : ensures (line_guards_of r known path l) (fun facts =>
    leads r path (line_guards l) -> line_safe v f l -> Forall (holds e) facts).
  Proof.
    unfold line_guards_of. destruct computed_in eqn:C; [| easy]. step node_guards_sound as facts H. intros L [V F].
    assert (S : reached (runs r) (line_guards l) -> Forall (holds e) facts) by (destruct r; cbn in *; auto).
    destruct path; [| auto]. apply Forall_map, Forall_forall. intros p In T%states_truth%L%S.
    revert p In. now apply Forall_forall.
  Qed.

  Lemma branch_sound r taken path l w : ensures (branch r known taken path l w) (fun next =>
    paths_hold r taken -> leads r path (line_guards l) -> Forall (holds e) (snd next) -> paths_hold r (fst next)).
  Proof.
    unfold branch. destruct (line_node l) as [| | [[] | | |] |]; try now intros ?.
    step condition_sound as d D. intros H L. set (whole := match path with Some _ => _ | None => d end).
    assert (W : leads r (Some whole) (line_guards l ++ [line_id l])).
    { intros T. assert (truth e d = true /\ reached (runs r) (line_guards l)) as [Own Outer].
      { destruct path; [apply andb_prop in T |]; intuition. }
      apply Forall_app. repeat constructor; trivial. rewrite D, Own. lra. }
    destruct w; intros E; apply enter_sound; trivial. apply Forall_inv in E. intros T. apply W. now rewrite <- E.
  Qed.

  Lemma run_guards_sound r rows : forall taken, ensures (run_guards r known taken rows) (fun found =>
    paths_hold r taken -> Forall (holds e) (fst found) -> safe v f (map row_line rows) ->
    Forall (Forall (holds e)) (snd found)).
  Proof.
    induction rows as [| [l w] rows IH]; intros taken; [now constructor |]. cbn [run_guards].
    step (path_of_sound r) as path P. step line_guards_of_sound as facts F. step branch_sound as next N.
    step IH as later L. intros H []%Forall_app []%Forall_cons_iff. constructor; auto.
  Qed.
End Sound.
