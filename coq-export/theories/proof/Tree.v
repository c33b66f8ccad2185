(** Replays the tree of one case. *)
From Coq Require Import Lra.
From Fpcert Require Export Affine Gap Method Specialise Claim Region.

Definition closed (o : outcome unit) : bool := match o with Fault => false | _ => true end.

Lemma closed_sound o (Q : Prop) : ensures o (fun _ => Q) -> closed o = true -> Q.
Proof. now destruct o. Qed.

Definition no_folds := Folding 0 0.

(** Under a rule that folds, an adjoint loses its radius. *)
Definition loosened (by_folds : folding) (a : enclosure affine) : enclosure affine * dyadic :=
  match kept_symbols by_folds with
  | O => (a, dzero)
  | _ => let (b, r) := shed_radius (form a) in (Enclosure (shape_range affine_shape b) b, r)
  end.

Lemma loosened_sound eps by_folds a x : encloses (affine_holds eps) a x ->
  exists y, encloses (affine_holds eps) (fst (loosened by_folds a)) y /\ Rabs (x - y) <= snd (loosened by_folds a).
Proof.
  intros H. unfold loosened. destruct kept_symbols; [exists x; split; trivial; apply none_left; ring |].
  destruct (shed_radius_sound _ _ _ (proj2 H)) as (y & Hy & K). destruct shed_radius. exists y. repeat (split; trivial);
    now apply (shape_range_sound _ _ (affine_shape_sound eps)).
Qed.

Section Tree.
  Context {P Shape : Type} (method_of : P -> box -> method Shape).
  (** [last_premise] is the last node of the precondition. *)
  Variables (t : target) (listed : list (positive * bool)) (last_premise : positive) (S : specialised) (s : setting).

  Definition naming_of (r : rule P) : naming :=
    match r with ByInterval => Nobody | ByZonotope _ by_folds => every_node by_folds (case_steps S) | _ => Inputs end.

  Definition by_forms (by_folds : folding) (l : multipliers) (A : analysis) : outcome dyadic :=
    do g <- error_goal affine_shape (by_model s) (states A) (values A) (shorten by_folds) (loosened by_folds)
      (visited A) (case_result S);
    Found (affine_bound by_folds (values A) l g).

  Definition rule_bound (r : rule P) (b : box) (A : analysis) : outcome dyadic :=
    match r with
    | ByInterval => by_forms no_folds [] A
    | ByAffine l => by_forms no_folds l A
    | ByZonotope l by_folds => by_forms by_folds l A
    | ByEmpty => Fault
    | ByPolynomial p => bound_error (method_of p b) listed (by_model s) A (case_result S)
    end.

  Definition gap_range (A : analysis) : outcome interval :=
    match case_gap S with
    | Some gap => do i <- on_bands (states A) (values A) (bands s) gap; inhabited i
    | None => Found (point dzero)
    end.

  Definition gap_by_rule (r : option gap_rule) (b : box) (A : analysis) (Z : state) : outcome (option dyadic) :=
    match r, case_gap S with
    | Some r, Some gap =>
        do d <- gap_by_basis r b (visited A) gap (case_reference S)
          (if is_relative (wanted t) then Some (may_hold (V_of Z)) else None);
        Found (Some d)
    | _, _ => Found None
    end.

  Definition carried_forward (A : analysis) (Z : state) : option proportion :=
    if negb (is_scaled (wanted t)) then None
    else if extended s then Some (proportion_of Z)
    else option_map (fun q => Proportion q dzero) (entry (case_result S) (ratios_of (states A) (visited A))).

  Definition leaf (gap : option gap_rule) (r : rule P) (given : region) : outcome unit :=
    do here <- prepared s (case_steps S) given;
    do A <- analyse s (naming_of r) (real_facts here) (float_facts here) (case_steps S);
    do Z <- fetch (case_result S) (states A); do G <- fetch (case_reference S) (states A);
    do i <- gap_range A; do by_basis <- gap_by_rule gap (region_box here) A Z;
    reaches t Z G i by_basis (carried_forward A Z) (fun _ => rule_bound r (region_box here) A).

  (** A lemma rests only on its node, those before it, and the precondition. *)
  Definition lemma (id : positive) (keep : bool) (p : P) (given : region) : outcome region :=
    do here <- prepared s (case_steps S) given;
    do A <- analyse s Inputs (real_facts here) (float_facts here)
      (steps_through (Pos.max id last_premise) (case_steps S));
    if entry id (states A) then
      do b <- bound_value (method_of p (region_box here)) listed A id keep;
      Found (with_fact id (if keep then at_most id b else at_least id (dneg b)) given)
    else Found given.

  Fixpoint replay (proof : tree P) (here : region) : bool :=
    match proof with
    | Leaf gap r => closed (leaf gap r here)
    | Split id point below above =>
        let q := number_rational point in
        if replay below (lower_part id q here) then replay above (upper_part id q here) else false
    | Upper id p next => closed (do here <- lemma id true p here; require (replay next here))
    | Lower id p next => closed (do here <- lemma id false p here; require (replay next here))
    end.
End Tree.

Section Meaning.
  Context {P Shape : Type} (method_of : P -> box -> method Shape).
  Hypothesis methods_sound : forall p b v, in_box v b -> exists holds, method_sound (method_of p b) v holds.
  Variables (c : claim) (listed : list (positive * bool)) (last_premise : positive) (S : specialised) (s : setting).
  Variables v f : positive -> R.
  Hypotheses (steps_hold : Forall (step_holds v f) (case_steps S)) (listed_hold : constrained v listed).
  Hypothesis s_holds : setting_holds v s.
  Hypothesis gap_holds : v (case_result S) - v (case_reference S) = match case_gap S with Some g => v g | None => 0 end.
  Let proved := meets c (v (case_reference S)) (f (case_result S)) /\ Forall (step_safe v f) (case_steps S).
  Let bounds_error (e : dyadic) := Rabs (f (case_result S) - v (case_result S)) <= e.

  Lemma by_forms_sound by_folds l A : analysis_holds v f A -> ensures (by_forms S s by_folds l A) bounds_error.
  Proof.
    intros HA. destruct (some_values_hold _ _ _ HA) as [eps Hv], HA as [Hs Hl _ _].
    step (error_goal_sound _ _ _ _ _ _ _ (affine_shape_sound eps) _ _ Hs Hv (shorten_sound eps by_folds)
      (loosened_sound eps by_folds) _ _ Hl) as g Hg.
    now apply (affine_bound_sound eps v).
  Qed.

  Lemma rule_bound_sound r b A :
    in_box v b -> analysis_holds v f A -> ensures (rule_bound method_of listed S s r b A) bounds_error.
  Proof.
    intros Hb HA. destruct r as [| | | | p]; try (now apply by_forms_sound); [exact I |].
    destruct (methods_sound p _ _ Hb) as [holds H]. now apply (bound_error_sound _ _ _ _ _ H).
  Qed.

  Lemma gap_range_sound A :
    analysis_holds v f A -> ensures (gap_range S s A) (inside (v (case_result S) - v (case_reference S))).
  Proof.
    intros HA. destruct (some_values_hold _ _ _ HA) as [eps Hv]. rewrite gap_holds. unfold gap_range.
    destruct case_gap; [| apply zero_inside]. step (on_bands_sound _ _ _ _ _ (states_hold _ _ _ HA) Hv) as i H.
    now apply inhabited_sound.
  Qed.

  Lemma gap_by_rule_sound r b A Z : in_box v b -> analysis_holds v f A ->
    ensures (gap_by_rule (target_of c) S r b A Z) (fun o => whenever o (fun d : dyadic =>
      Rabs (v (case_result S) - v (case_reference S)) <= d * if is_relative c then Rabs (v (case_reference S)) else 1)).
  Proof.
    intros Hb [_ Hl _ _]. rewrite gap_holds. unfold gap_by_rule. destruct r; [destruct case_gap |]; try exact I.
    step (gap_by_basis_sound v f) as d H. change (wanted (target_of c)) with c in H. now destruct is_relative.
  Qed.

  Lemma carried_forward_sound A Z : analysis_holds v f A -> state_holds v f (case_result S) Z ->
    whenever (carried_forward (target_of c) S s A Z)
      (fun r => in_proportion r (v (case_result S)) (f (case_result S) - v (case_result S))).
  Proof.
    intros [Hs Hl _ _] HZ. unfold carried_forward. destruct negb; [exact I |].
    destruct extended; [now apply proportion_holds |]. destruct entry as [q |] eqn:E; [| exact I].
    apply (ratios_of_sound _ _ _ Hs _ Hl) in E. apply (parts_proportion _ _ _ _ _ E), none_left. ring.
  Qed.

  Lemma leaf_sound gap r given :
    region_holds v f given -> ensures (leaf method_of (target_of c) listed S s gap r given) (fun _ => proved).
  Proof.
    intros H. step (prepared_sound _ _ _ s_holds _ _ steps_hold H) as here (Hb & HV & HF).
    step (analyse_sound _ _ _ _ _ _ s_holds HV HF _ steps_hold) as A [HA Safe].
    step (fetch_sound _ (case_result S) _ (states_hold _ _ _ HA)) as Z HZ.
    step (fetch_sound _ (case_reference S) _ (states_hold _ _ _ HA)) as G HG.
    step (gap_range_sound _ HA) as i Hi. step (gap_by_rule_sound gap _ _ Z Hb HA) as by_basis Hd.
    eapply ensures_weaken; [apply (reaches_sound _ _ _ _ _ _ _ _ _ _ _ HZ HG Hi Hd) | now split].
    - now apply carried_forward_sound.
    - now apply rule_bound_sound.
  Qed.

  Lemma lemma_sound id keep p given :
    region_holds v f given -> ensures (lemma method_of listed last_premise S s id keep p given) (region_holds v f).
  Proof.
    intros H. step (prepared_sound _ _ _ s_holds _ _ steps_hold H) as here (Hb & HV & HF).
    step (analyse_sound _ _ _ _ _ _ s_holds HV HF _ (steps_through_sound _ _ _ steps_hold)) as A [HA _].
    destruct entry; trivial. destruct (methods_sound p _ _ Hb) as [holds K], H as (Gb & GV & GF).
    step (bound_value_sound _ _ _ _ _ K listed_hold _ id keep HA) as b L. split; [easy | split; trivial].
    destruct keep; [now apply at_most_sound | apply at_least_sound; trivial; rewrite dneg_value; lra].
  Qed.

  Theorem replay_sound proof : forall here, region_holds v f here ->
    replay method_of (target_of c) listed last_premise S s proof here = true -> proved.
  Proof.
    induction proof as [gap r | id point below Hb above Ha | id p next IH | id p next IH]; intros here H; cbn [replay].
    - now apply closed_sound, leaf_sound.
    - destruct (replay _ _ _ _ _ _ below) eqn:E; [| easy].
      destruct (parts_cover v f id (number_rational point) _ H); eauto.
    - apply closed_sound. step (lemma_sound id true p _ H) as there Ht. now apply require_sound, IH.
    - apply closed_sound. step (lemma_sound id false p _ H) as there Ht. now apply require_sound, IH.
  Qed.
End Meaning.
