(** From a program's lines to its steps. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Steps.
Open Scope bool_scope.
Open Scope R_scope.

(** By node, the operations that are exact. *)
Definition definitions := table (operation * positive * positive).

(** The nodes a and b, if the condition is a < b. *)
Definition less_than (known : definitions) (condition : positive) : option (positive * positive) :=
  match entry condition known with
  | Some (Negative, d, _) => match entry d known with Some (Sub, a, b) => Some (a, b) | _ => None end
  | _ => None
  end.

(** Two nodes, of which the first is at most the second where the condition holds, and at least that where it fails. *)
Definition compared (known : definitions) (condition : positive) : option (positive * positive) :=
  match entry condition known with
  | Some (Not, c, _) => option_map (fun '(a, b) => (b, a)) (less_than known c)
  | _ => less_than known condition
  end.

Definition same_pair (x y a b : positive) : bool := ((x =? a) && (y =? b))%positive.

(** Whether "if c then t else e" is this operation on x and y. *)
Definition is_clamp (known : definitions) (o : operation) (x y c t e : positive) : bool :=
  match compared known c with
  | Some (small, big) =>
      (same_pair x y t e || same_pair x y e t) &&
      match o with Min => same_pair t e small big | Max => same_pair t e big small | _ => false end
  | None => false
  end.

Definition step_of (tasks : table task) (known : definitions) (l : line) : outcome step :=
  let with_task := Step (line_id l) (line_role l) (line_guards l) in
  match line_node l with
  | Input c => Found (with_task c Given None)
  | Literal c n =>
      let q := BigQ.red (number_rational n) in do k <- rounded_constant c q q; Found (with_task c (Known k) None)
  | Compute a m c => Found (with_task c (task_of tasks a m c) None)
  | Clamp o x y c t e =>
      if is_clamp known o x y c t e
      then Found (with_task Exact (task_of tasks (Operate o x y) Correct Exact) (Some (Choose c t e))) else Fault
  end.

Definition define_line (l : line) (known : definitions) : definitions :=
  match line_node l with
  | Compute (Operate ((Sub | Negative | Not) as o) x y) Correct Exact => enter (line_id l) (o, x, y) known
  | _ => known
  end.

Fixpoint prepare_from (tasks : table task) (known : definitions) (p : program) : outcome steps :=
  match p with
  | [] => Found []
  | l :: p =>
      do s <- step_of tasks known l;
      do later <- prepare_from (enter (step_id s) (step_task s) tasks) (define_line l known) p;
      Found (s :: later)
  end.

Definition prepare : program -> outcome steps := prepare_from no_entries no_entries.

Section Meaning.
  Variables v f : positive -> R.

  Let defines (run : positive -> R) : definitions -> Prop :=
    each_entry (fun id '(o, x, y) => run id = operate o (run x) (run y)).

  Lemma compared_sound run known c : defines run known -> whenever (compared known c) (fun '(small, big) =>
    if Rlt_bool 0 (run c) then run small <= run big else run big <= run small).
  Proof.
    intros H. unfold compared. set (less := less_than known).
    assert (L : forall c, whenever (less c) (fun '(a, b) => run c = if Rlt_bool (run a - run b) 0 then 1 else 0)).
    { intros t. unfold less, less_than. destruct (entry t) as [[[[] d] ?] |] eqn:E; try easy. apply H in E.
      destruct (entry d) as [[[[] a] b] |] eqn:D; try easy. apply H in D. cbn [whenever]. now rewrite E, D. }
    assert (P : whenever (less c) (fun '(a, b) => if Rlt_bool 0 (run c) then run a <= run b else run b <= run a)).
    { apply (whenever_weaken _ _ _ (L c)). intros [a b] ->. destruct (Rlt_bool_spec (run a - run b) 0);
        case Rlt_bool_spec; lra. }
    clearbody less. destruct (entry c) as [[[[] t] ?] |] eqn:E; trivial. apply H in E. generalize (L t).
    destruct (less t) as [[a b] |]; [| easy]. cbn [whenever option_map]. rewrite E. cbn [operate]. intros ->.
    destruct (Rlt_bool_spec (run a - run b) 0); case Rlt_bool_spec; lra.
  Qed.

  Lemma same_pair_true x y a b : same_pair x y a b = true -> x = a /\ y = b.
  Proof. now intros [?%Pos.eqb_eq ?%Pos.eqb_eq]%andb_prop. Qed.

  Lemma is_clamp_sound run known o x y c t e : defines run known -> is_clamp known o x y c t e = true ->
    (o = Min \/ o = Max) /\ acts (Choose c t e) run (operate o (run x) (run y)).
  Proof.
    intros H. unfold is_clamp. generalize (compared_sound _ _ c H). destruct compared as [[small big] |]; [| easy].
    cbn [whenever acts]. intros C [[A | A]%Bool.orb_prop B]%andb_prop; apply same_pair_true in A as [-> ->];
      destruct o; try easy; apply same_pair_true in B as [-> ->]; (split; [auto |]); cbn [operate];
      destruct Rlt_bool; by_cases.
  Qed.

  Lemma step_of_sound tasks known l : tasks_hold v f tasks -> defines v known -> defines f known ->
    obeys v f (line_id l) (line_node l) ->
    ensures (step_of tasks known l) (fun s => step_holds v f s /\ (step_safe v f s -> line_safe v f l)).
  Proof.
    intros Ht Dv Df. destruct l as [id r guards [c | c n | a m c | o x y c t e]];
      unfold step_of, step_holds, step_safe, line_safe; cbn -[task_of acts].
    - now intros [-> H].
    - intros [Hv Hf]. step rounded_constant_sound as k K. rewrite rational_red, number_rational_value in K. cbn.
      split; [rewrite Hv, Hf; auto using round_in_format |]. intros [_ S]. split; trivial.
      intros A B. now destruct (S A B) as [_ [|]].
    - intros H. destruct (task_of_sound _ _ _ _ _ _ _ Ht H) as (K & N & Av & Af). unfold task_finite. tauto.
    - intros [Hv Hf]. destruct is_clamp eqn:C; [| easy]. cbn -[task_of acts]. split; [| easy].
      destruct (is_clamp_sound _ _ _ _ _ _ _ _ Dv C) as [O Av], (is_clamp_sound _ _ _ _ _ _ _ _ Df C) as [_ Af].
      split; [| now rewrite Hv, Hf]. apply task_of_sound; trivial.
      split; [rewrite Hv; apply operate_gives |]. eexists. split; [apply operate_gives | exact Hf].
  Qed.

  Lemma define_line_sound l known : obeys v f (line_id l) (line_node l) -> defines v known /\ defines f known ->
    defines v (define_line l known) /\ defines f (define_line l known).
  Proof.
    unfold define_line. destruct (line_node l) as [| | [[] x y | | |] [] [] |]; trivial;
      intros (Hv & w & -> & Hf) []; split; now apply enter_sound.
  Qed.

  Lemma prepare_from_sound p : runs v f p -> forall tasks known,
    tasks_hold v f tasks -> defines v known /\ defines f known ->
    ensures (prepare_from tasks known p) (fun l =>
      Forall (step_holds v f) l /\ (Forall (step_safe v f) l -> safe v f p)).
  Proof.
    induction 1 as [| l p Hl _ IH]; intros tasks known Ht D; [now repeat constructor |]. cbn [prepare_from].
    step (step_of_sound _ _ _ Ht (proj1 D) (proj2 D) Hl) as s [Hs Safe]. eapply ensures_then.
    - apply IH; [apply enter_sound; [eexists; apply Hs | easy] | now apply define_line_sound].
    - intros later [Hp Sp]. split; [now constructor | intros []%Forall_cons_iff; constructor; [auto | now apply Sp]].
  Qed.

  Theorem prepare_sound p : runs v f p ->
    ensures (prepare p) (fun l => Forall (step_holds v f) l /\ (Forall (step_safe v f) l -> safe v f p)).
  Proof. intros H. apply prepare_from_sound; repeat split; trivial; apply no_entries_sound. Qed.
End Meaning.
