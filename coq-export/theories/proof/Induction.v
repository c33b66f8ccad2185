(** Claims about every call of a run. The tree divides the runs by where they begin. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Program Certificate.
From Fpcert Require Import Invariant.
Open Scope bool_scope.
Open Scope R_scope.

Definition node_in (p : program) (id : positive) : option node :=
  option_map line_node (find (fun l => line_id l =? id)%positive p).

Lemma node_in_sound v f p id : runs v f p -> whenever (node_in p id) (obeys v f id).
Proof.
  intros H. unfold node_in. destruct find eqn:E; [| easy]. apply find_some in E as [I <-%Pos.eqb_eq].
  exact (proj1 (Forall_forall _ _) H _ I).
Qed.

Fixpoint collect {A B} (g : A -> outcome B) (l : list A) : outcome (list B) :=
  match l with [] => Found [] | a :: l => do b <- g a; do later <- collect g l; Found (b :: later) end.

Lemma collect_sound {A B} (g : A -> outcome B) (P : B -> Prop) l :
  (forall a, In a l -> ensures (g a) P) -> ensures (collect g l) (fun m => forall b, In b m -> P b).
Proof.
  induction l as [| a l IH]; intros H; [easy |]. step (H a (or_introl eq_refl)) as b Hb.
  step (IH (fun a I => H a (or_intror I))) as m Hm. intros x [<- |]; auto.
Qed.

Definition sides_of (how : model) (d : domain) : outcome (table interval) :=
  do b <- box_of how d;
  let enter_side s := enter (fst s) (Between (of_rational false (fst (snd s))) (of_rational true (snd (snd s)))) in
  Found (fold_right enter_side no_entries b).

Lemma sides_of_sound how d v f : inhabits d v f -> ensures (sides_of how d) (each_entry (fun id i => v id ∈ i)).
Proof.
  intros D. step (box_of_sound _ _ how _ D) as b B. induction B as [| [id [l h]] b H _ IH]; [apply no_entries_sound |].
  apply enter_sound; trivial. generalize (of_rational_sound false l) (of_rational_sound true h).
  unfold directed, inside. cbn [fst snd lo hi] in *. lra.
Qed.

Definition arguments_of (how : model) (d : domain) : outcome (list argument) :=
  do box <- sides_of how d;
  collect (fun id =>
    do i <- fetch id box; match node_in (premises d) id with Some (Input c) => Found (Argument id c i) | _ => Fault end)
    (map fst (known d)).

Definition fits_into (a b : context) : bool :=
  match a, b with
  | _, Exact => true
  | Format p q _, Format p' q' _ => (p =? p')%positive && (q =? q')%Z
  | _, _ => false
  end.

Lemma fits_into_sound a b x : fits_into a b = true -> in_format a x -> in_format b x.
Proof. destruct a, b; try easy. now intros [->%Pos.eqb_eq ->%Z.eqb_eq]%andb_prop. Qed.

(** The variable begins as an input of its format, and its next value is rounded into that. *)
Definition is_variable (c : run_certificate) (x : variable) : bool :=
  match node_in (premises (initial c)) (variable_id x), node_in (call c) (variable_next x) with
  | Some (Input a), Some (Literal b _ | Compute _ Correct b) =>
      fits_into a (variable_format x) && fits_into b (variable_format x)
  | _, _ => false
  end.

Definition track (c : run_certificate) (box : table interval) (invariant : list held) (x : variable)
    : outcome tracked :=
  do side <- fetch (variable_id x) box;
  match find (fun h => held_id h =? variable_id x)%positive invariant, is_variable c x with
  | Some (Held _ low high e), true =>
      let real := Between (number_bound false low) (number_bound true high) in
      Found (Tracked side (Supposed x real (number_bound true e)))
  | _, _ => Fault
  end.

Fixpoint check_runs (c : run_certificate) (others : list argument) (body : steps) (box : table interval) (t : run_tree)
    : bool :=
  match t with
  | Induction calls by_folds invariant =>
      shows (collect (track c box invariant) (variables c)) (by_induction c others body by_folds (calls - 1))
  | SplitState id at_point below above =>
      shows (fetch id box) (fun i =>
        if check_runs c others body (enter id (meet i (Between (lo i) (number_bound true at_point))) box) below
        then check_runs c others body (enter id (meet i (Between (number_bound false at_point) (hi i))) box) above
        else false)
  end.

Definition check_run (c : run_certificate) : bool :=
  shows (arguments_of (run_model c) (fresh c)) (fun others =>
  shows (prepare (call c)) (fun body =>
  shows (sides_of (run_model c) (initial c)) (fun box => check_runs c others body box (run_proof c)))).

Section Meaning.
  Variables (c : run_certificate) (v f : nat -> positive -> R).
  Hypothesis H : is_run c v f.

  Lemma arguments_of_sound n : ensures (arguments_of (run_model c) (fresh c)) (fun l =>
    forall a, In a l -> argument_holds v n a /\ f n (argument_id a) = v n (argument_id a)).
  Proof.
    pose proof (run_inputs _ _ _ H n) as D. step (sides_of_sound (run_model c) _ _ _ D) as box B.
    apply collect_sound. intros id _.
    step (fetch_sound _ id _ B) as i Hi. generalize (node_in_sound _ _ _ id (premises_run _ _ _ D)).
    destruct node_in as [[] |]; try (intros; exact I). intros []. now split; [split |].
  Qed.

  Lemma is_variable_sound x : In x (variables c) -> is_variable c x = true -> variable_holds v f x.
  Proof.
    intros I. pose proof (fun n => proj1 (Forall_forall _ _) (run_links _ _ _ H n) x I) as L. unfold is_variable.
    pose proof (node_in_sound _ _ _ (variable_id x) (premises_run _ _ _ (run_begins _ _ _ H))) as B.
    pose proof (fun n => node_in_sound _ _ _ (variable_next x) (run_calls _ _ _ H n)) as N.
    destruct (node_in (premises _)) as [[a | | |] |]; try discriminate. destruct B as [E B]. intros C.
    split; [apply L | apply L | | exact E].
    destruct (node_in (call c)) as [[| b ? | ? [] b |] |]; try discriminate; apply andb_prop in C as [A C];
      (intros [| k]; [rewrite E; exact (fits_into_sound _ _ _ A B) |]);
      rewrite (proj2 (L k)); apply (fits_into_sound _ _ _ C).
    - destruct (N k) as [_ ->]. apply round_in_format.
    - destruct (N k) as (_ & w & _ & ->). apply round_in_format.
  Qed.

  Variables (others : list argument) (body : steps).
  Hypothesis others_hold : forall n a, In a others -> argument_holds v n a /\ f n (argument_id a) = v n (argument_id a).
  Hypothesis body_holds : forall n,
    Forall (step_holds (v n) (f n)) body /\ (Forall (step_safe (v n) (f n)) body -> safe (v n) (f n) (call c)).

  Lemma check_runs_sound t : forall box, each_entry (fun id i => v O id ∈ i) box ->
    check_runs c others body box t = true -> forall n, is_covered c n -> call_holds c (v n) (f n).
  Proof.
    induction t as [calls by_folds invariant | id p below IHb above IHa]; intros box B C; cbn [check_runs] in C.
    - apply (shows_sound _ (fun l => forall t, In t l -> tracked_holds v f t)) in C as (l & Hl & C).
      + revert C. apply by_induction_sound; trivial; apply body_holds.
      + apply collect_sound. intros x Hx. step (fetch_sound _ (variable_id x) _ B) as side Hs.
        destruct find as [[] |]; [| exact I]. destruct is_variable eqn:E; [| exact I].
        split; [now apply is_variable_sound | exact Hs].
    - apply (shows_sound _ _ _ (fetch_sound _ id _ B)) in C as (i & Hi & [Cb Ca]%andb_prop).
      generalize (number_bound_sound true p) (number_bound_sound false p). unfold directed. intros U L.
      destruct (Rle_dec (v O id) (number_value p)); [revert Cb; apply IHb | revert Ca; apply IHa];
        apply enter_sound; trivial; apply meet_sound; trivial; destruct Hi; split; cbn [lo hi]; lra.
  Qed.
End Meaning.

Theorem check_run_sound c : check_run c = true -> forall v f, is_run c v f ->
  forall n, is_covered c n -> call_holds c (v n) (f n).
Proof.
  unfold check_run. intros C v f H. pose proof (arguments_of_sound _ _ _ H) as A.
  pose proof (fun n => prepare_sound _ _ _ (run_calls _ _ _ H n)) as P.
  destruct (arguments_of (run_model c) (fresh c)) as [| | others], (prepare (call c)) as [| | body]; try discriminate.
  destruct (shows_sound _ _ _ (sides_of_sound (run_model c) _ _ _ (run_begins _ _ _ H)) C) as (box & B & K).
  exact (check_runs_sound _ _ _ H _ _ A P _ _ B K).
Qed.
