(** The forward pass over a region. *)
From Coq Require Import Lra.
From Fpcert Require Export Zonotope Evaluate.

(** Whose radii become symbols. Under [Nodes] the errors have forms too, and both kinds may be folded. *)
Inductive naming := Nobody | Inputs | Nodes (by_folds : folding) (last_use : table positive).

Definition last_uses (l : steps) : table positive :=
  fold_left (fun found s =>
    match step_task s with
    | Computed (Operate _ x y | Choose _ x y) _ => enter x (step_id s) (enter y (step_id s) found)
    | Ideal x | Lost x => enter x (step_id s) found
    | _ => found
    end) l no_entries.

Definition every_node (by_folds : folding) (l : steps) : naming :=
  Nodes by_folds match kept_symbols by_folds with O => no_entries | _ => last_uses l end.

Record analysis := Analysis {
  states : table state;
  value_forms : Fold.family;
  error_forms : Fold.family;
  (** The last comes first. *)
  visited : list (positive * state) }.

Definition values (A : analysis) : table (enclosure affine) := forms (value_forms A).

Definition record_node (who : naming) (A : analysis) (id : positive) (z : state) (a : enclosure affine) :=
  let with_forms z vs es := Found (Analysis (enter id z (states A)) vs es ((id, z) :: visited A)) in
  match who with
  | Nodes by_folds last_use =>
      do vs <- add_form true id a (value_forms A);
      do e <- error_form (forms vs) (forms (error_forms A)) id z;
      do es <- add_form true id e (error_forms A); do e <- fetch id (forms es);
      do vs <- fold_forms by_folds last_use id vs; do es <- fold_forms by_folds last_use id es;
      with_forms (improve z (form e)) vs es
  | _ =>
      do vs <- add_form match who, task_at z with Inputs, Given => true | _, _ => false end id a (value_forms A);
      with_forms z vs (error_forms A)
  end.

(** Neither run takes the branch. *)
Definition is_dead (states : table state) : list positive -> bool :=
  existsb (fun g => match entry g states with Some z => nonpositive (hi (V_of z)) && nonpositive (hi (F_of z))
                                            | None => false end).

Section Pass.
  Variables (s : setting) (who : naming) (reals floats : facts).

  (** A constant has its values wherever it stands. *)
  Definition visit (A : analysis) (x : step) : outcome analysis :=
    let dead := is_dead (states A) (step_guards x) in
    if match step_role x, step_task x with Idle, _ => true | _, Known _ => false | _, _ => dead end then Found A
    else
      do (z, a) <- evaluate s reals floats (states A) (values A) (step_id x) (step_context x) (step_task x);
      if match step_task x, dead with Given, _ | _, true => false | _, _ => overflows (step_context x) (F_of z) end
      then Fault else record_node who A (step_id x) z a.

  (** Keeps what was found before a fault. The flag says that there was none. *)
  Fixpoint visit_all (A : analysis) (l : steps) : outcome (analysis * bool) :=
    match l with
    | [] => Found (A, true)
    | x :: l => match visit A x with Fault => Found (A, false) | Vacant => Vacant | Found B => visit_all B l end
    end.

  Definition analyse_until_fault := visit_all (Analysis no_entries no_family no_family []).

  Definition analyse (l : steps) : outcome analysis :=
    do (A, complete) <- analyse_until_fault l; if complete then Found A else Fault.
End Pass.

Fixpoint steps_through (last : positive) (l : steps) : steps :=
  match l with x :: l => if (step_id x <=? last)%positive then x :: steps_through last l else [] | [] => [] end.

Lemma steps_through_sound (P : step -> Prop) last l : Forall P l -> Forall P (steps_through last l).
Proof. induction 1; cbn [steps_through]; [| destruct Pos.leb]; auto. Qed.

Section Meaning.
  Variables v f : positive -> R.

  Definition values_hold {S} (holds : S -> R -> Prop) := each_entry (fun id a => encloses holds a (v id)).

  Record analysis_holds (A : analysis) : Prop := {
    states_hold : each_entry (state_holds v f) (states A);
    visited_hold : Forall (fun s => state_holds v f (fst s) (snd s)) (visited A);
    value_forms_hold : exists eps, family_holds v eps (value_forms A);
    error_forms_hold : exists delta, family_holds (fun id => f id - v id) delta (error_forms A) }.

  Lemma some_values_hold A : analysis_holds A -> exists eps, values_hold (affine_holds eps) (values A).
  Proof. intros [_ _ [eps H] _]. exists eps. exact (forms_hold _ _ _ H). Qed.

  Lemma record_node_sound who A eps id z a : analysis_holds A -> family_holds v eps (value_forms A) ->
    state_holds v f id z -> encloses (affine_holds eps) a (v id) -> ensures (record_node who A id z a) analysis_holds.
  Proof.
    intros [Hs Hl _ [delta He]] Hv Hz Ha. destruct who; step (add_form_sound _ _ _ _ _ _ Hv Ha) as vs [eps' Hvs].
    1, 2: split; cbn [states visited value_forms error_forms];
      [apply enter_sound | constructor | exists eps' | exists delta]; assumption.
    step (error_form_sound _ _ _ _ _ _ (forms_hold _ _ _ Hvs) (forms_hold _ _ _ He) _ _ Hz) as e H.
    step (add_form_sound _ _ _ true id _ He H) as es [delta' Hes].
    step (fetch_sound _ id _ (forms_hold _ _ _ Hes)) as named [_ Hn%(improve_sound _ _ _ _ _ _ Hz)].
    step (fold_forms_sound _ _ _ by_folds last_use id Hvs) as vs' Hvs'.
    step (fold_forms_sound _ _ _ by_folds last_use id Hes) as es' Hes'.
    split; cbn [states visited value_forms error_forms]; [apply enter_sound | constructor | |]; assumption.
  Qed.

  Lemma is_dead_sound found guards :
    each_entry (state_holds v f) found -> is_dead found guards = true -> ~ reached v guards /\ ~ reached f guards.
  Proof.
    intros H (g & Hg & D)%existsb_exists. destruct entry as [z |] eqn:E; [| easy]. apply H in E.
    destruct (V_holds _ _ _ _ E), (F_holds _ _ _ _ E). revert D. do 2 (compare_signs; [| easy]).
    split; intros K; apply Forall_forall with (2 := Hg) in K; lra.
  Qed.

  Variables (s : setting) (who : naming) (reals floats : facts).
  Hypotheses (s_holds : setting_holds v s) (reals_hold : facts_hold v reals) (floats_hold : facts_hold f floats).

  Lemma visit_sound A x : analysis_holds A -> step_holds v f x ->
    ensures (visit s who reals floats A x) (fun B => analysis_holds B /\ step_safe v f x).
  Proof.
    intros HA [Ht _]. generalize HA. intros [Hs _ [eps Hv] _]. unfold visit.
    assert (D : is_dead (states A) (step_guards x) = true -> step_safe v f x).
    { intros []%(is_dead_sound _ _ Hs). now split. }
    destruct (match step_role x with Idle => _ | _ => _ end) eqn:E.
    { split; trivial. unfold step_safe in *. destruct (step_role x); [easy | destruct (step_task x); easy || auto ..]. }
    clear E. step (evaluate_sound _ _ _ _ _ _ _ _ _ _ s_holds reals_hold floats_hold Hs (forms_hold _ _ _ Hv) _ Ht)
      as [z a] (Hz & Ha & Av & Af).
    destruct (match step_task x with Given => _ | _ => _ end) eqn:O; [exact I |].
    apply (ensures_weaken _ _ _ (record_node_sound _ _ _ _ _ _ HA Hv Hz Ha)). split; trivial.
    destruct is_dead; auto. repeat split; trivial.
    destruct (step_task x); [now left | right; exact (overflows_sound _ _ _ (F_holds _ _ _ _ Hz) O) ..].
  Qed.

  Lemma visit_all_sound l : Forall (step_holds v f) l -> forall A, analysis_holds A ->
    ensures (visit_all s who reals floats A l) (fun r =>
      analysis_holds (fst r) /\ (snd r = true -> Forall (step_safe v f) l)).
  Proof.
    induction 1 as [| x l Hx _ IH]; intros A HA; [now split |]. cbn [visit_all]. generalize (visit_sound _ _ HA Hx).
    destruct visit as [| | B]; [now split | easy |]. intros [HB Safe].
    apply (ensures_weaken _ _ _ (IH _ HB)). intros r []. auto.
  Qed.

  Lemma analyse_until_fault_sound l : Forall (step_holds v f) l -> ensures (analyse_until_fault s who reals floats l)
    (fun r => analysis_holds (fst r) /\ (snd r = true -> Forall (step_safe v f) l)).
  Proof.
    intros H. apply visit_all_sound; trivial. split; [apply no_entries_sound | constructor | apply no_family_holds ..].
  Qed.

  Lemma analyse_sound l : Forall (step_holds v f) l ->
    ensures (analyse s who reals floats l) (fun A => analysis_holds A /\ Forall (step_safe v f) l).
  Proof. intros H. step analyse_until_fault_sound as [A []] [HA Safe]; [split; auto | exact I]. Qed.
End Meaning.
