(** The forward pass over a region. *)
From Coq Require Import Lia.
From Fpcert Require Export Evaluate Zonotope.

(** Whose radii become symbols. *)
Inductive naming := Nobody | Inputs | Nodes.

Record analysis := Analysis {
  states : table state;
  values : table (enclosure affine);
  errors : table affine;
  (** The last comes first. *)
  visited : list (positive * state);
  next_symbol : positive }.

Definition name_value (who : naming) (t : task) (symbol : positive) (a : enclosure affine) :=
  match who, t with Nodes, _ | Inputs, Given => Enclosure (range a) (named symbol (form a)) | _, _ => a end.

Definition track_error (who : naming) (A : analysis) values id z : outcome (state * table affine) :=
  match who with
  | Nodes =>
      do e <- error_form values (errors A) id z;
      let e := named (next_symbol A) e in Found (improve z e, enter id e (errors A))
  | _ => Found (z, errors A)
  end.

Definition visit (how : model) (who : naming) (F : facts) (A : analysis) (s : positive * context * task) :=
  let '(id, c, t) := s in
  do (z, a) <- evaluate how F (states A) (values A) id c t;
  let values := enter id (name_value who t (next_symbol A) a) (values A) in
  do (z, errors) <- track_error who A values id z;
  Found (Analysis (enter id z (states A)) values errors ((id, z) :: visited A) (Pos.succ (next_symbol A))).

Fixpoint visit_all how who F (A : analysis) (l : steps) : outcome analysis :=
  match l with [] => Found A | s :: l => do A <- visit how who F A s; visit_all how who F A l end.

Definition analyse how who F := visit_all how who F (Analysis no_entries no_entries no_entries [] 1).

Section Meaning.
  Variables v f : positive -> R.

  Definition values_hold {S} (holds : S -> R -> Prop) := each_entry (fun id a => encloses holds a (v id)).
  Let errors_hold delta := each_entry (fun id e => affine_holds delta e (f id - v id)).

  Record analysis_holds (A : analysis) : Prop := {
    states_hold : each_entry (state_holds v f) (states A);
    visited_hold : Forall (fun s => state_holds v f (fst s) (snd s)) (visited A);
    some_values_hold : exists eps, unused_from (next_symbol A) eps /\ values_hold (affine_holds eps) (values A);
    some_errors_hold : exists delta, unused_from (next_symbol A) delta /\ errors_hold delta (errors A) }.

  Lemma name_value_sound eps next who t id a values :
    unused_from next eps -> values_hold (affine_holds eps) values -> encloses (affine_holds eps) a (v id) ->
    exists u, values_hold (affine_holds (define eps next u)) (enter id (name_value who t next a) values).
  Proof.
    intros U H [Hr Ha]. destruct (named_sound _ _ _ _ U Ha) as [u Hu]. exists u. apply enter_sound.
    - destruct who, t; split; trivial; now apply define_affine.
    - intros k b []%H. split; auto using define_affine.
  Qed.

  Lemma track_error_sound who A eps delta values id z :
    values_hold (affine_holds eps) values -> unused_from (next_symbol A) delta -> errors_hold delta (errors A) ->
    state_holds v f id z -> ensures (track_error who A values id z) (fun '(z, errors) =>
      state_holds v f id z /\ exists u, errors_hold (define delta (next_symbol A) u) errors).
  Proof.
    intros Hv U He Hz.
    assert (K : forall u, errors_hold (define delta (next_symbol A) u) (errors A)) by (intros u k e ?%He;
      auto using define_affine).
    destruct who; try (split; [easy | now exists 0]).
    step (error_form_sound _ _ _ _ _ _ Hv He _ _ Hz) as e H. destruct (named_sound _ _ _ _ U H) as [u Hu].
    split; [eapply improve_sound; eassumption | exists u; apply enter_sound; [easy | apply K]].
  Qed.

  Variables (how : model) (who : naming) (F : facts).
  Hypothesis F_holds : facts_hold v F.

  Lemma visit_sound A s : analysis_holds A -> step_holds v f s ->
    ensures (visit how who F A s) (fun B => analysis_holds B /\ step_safe v f s).
  Proof.
    destruct s as [[id c] t]. intros [Hs Hl (eps & Ue & Hv) (delta & Ud & He)] Ht. unfold visit.
    step (evaluate_sound _ _ _ _ _ _ _ _ _ F_holds Hs Hv Ht) as [z a] (Hz & Ha & Safe). cbv zeta.
    destruct (name_value_sound _ _ who t _ _ _ Ue Hv Ha) as [u Hu].
    step (track_error_sound who _ _ _ _ _ _ Hu Ud He Hz) as [y errors] (Hy & t_value & Hd).
    split; trivial. split; cbn [states visited next_symbol]; eauto using enter_sound, define_unused.
  Qed.

  Lemma visit_all_sound l : Forall (step_holds v f) l -> forall A, analysis_holds A ->
    ensures (visit_all how who F A l) (fun B => analysis_holds B /\ Forall (step_safe v f) l).
  Proof.
    induction 1 as [| s l Hs _ IH]; intros A HA; [now split |]. cbn [visit_all]. step visit_sound as B [HB Safe].
    apply (ensures_weaken _ _ _ (IH _ HB)). intros C []. auto.
  Qed.

  Lemma analyse_sound l : Forall (step_holds v f) l ->
    ensures (analyse how who F l) (fun A => analysis_holds A /\ Forall (step_safe v f) l).
  Proof.
    intros H. apply visit_all_sound; trivial.
    split; [apply no_entries_sound | constructor | ..]; exists (fun _ => None);
      (split; [easy | apply no_entries_sound]).
  Qed.
End Meaning.
