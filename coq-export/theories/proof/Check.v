(** Replays the tree of a certificate, and proves that the claim of one that is accepted is true. *)
From Coq Require Import Lra.
From Fpcert Require Export Affine Claim Method Region.

Section Check.
  Context {P S : Type} (method_of : P -> box -> method S).

  Section Tree.
    Variables (c : certificate P) (prepared : steps) (wanted : target).

    Definition naming_of (r : rule P) := match r with ByInterval => Nobody | ByZonotope _ => Nodes | _ => Inputs end.

    Definition rule_bound (r : rule P) (b : box) (A : analysis) : outcome dyadic :=
      let by_forms l :=
        do g <- error_goal affine_shape (error_model c) (states A) (values A) (visited A) (result c);
        Found (affine_bound (values A) l g) in
      match r with
      | ByInterval => by_forms []
      | ByAffine l | ByZonotope l => by_forms l
      | ByEmpty => Fault
      | ByPolynomial p => bound_error (method_of p b) (constraints c) (error_model c) A (result c)
      end.

    Definition leaf (r : rule P) (here : region) : outcome unit :=
      do A <- analyse (error_model c) (naming_of r) (region_facts here) prepared;
      reaches wanted A (result c) (fun _ => rule_bound r (region_box here) A).

    (** A lemma rests only on its node, those before it, and the constraints. *)
    Definition lemma (id : positive) (keep : bool) (p : P) (here : region) : outcome region :=
      let last := fold_right (fun k => Pos.max (fst k)) id (constraints c) in
      do A <- analyse (error_model c) Inputs (region_facts here)
        (filter (fun s => fst (fst s) <=? last)%positive prepared);
      if entry id (states A) then
        do b <- bound_value (method_of p (region_box here)) (constraints c) A id keep;
        Found (with_fact (if keep then at_most id b else at_least id (dneg b)) here)
      else Found here.

    Definition closed (o : outcome unit) : bool := match o with Fault => false | _ => true end.

    Fixpoint replay (t : tree P) (here : region) : bool :=
      match t with
      | Leaf r => closed (leaf r here)
      | Split id point below above =>
          let q := number_rational point in
          if replay below (lower_part id q here) then replay above (upper_part id q here) else false
      | Upper id p next => closed (do here <- lemma id true p here; require (replay next here))
      | Lower id p next => closed (do here <- lemma id false p here; require (replay next here))
      end.
  End Tree.

  Definition check (c : certificate P) : bool :=
    closed (do prepared <- prepare no_entries (nodes c);
      require (replay c prepared (target_of (statement c)) (proof c) (root_region (sides c) (constraints c)))).

  Hypothesis methods_sound : forall p b v, in_box v b -> exists holds, method_sound (method_of p b) v holds.

  Lemma closed_sound o (Q : Prop) : ensures o (fun _ => Q) -> closed o = true -> Q.
  Proof. now destruct o. Qed.

  Lemma require_sound b (Q : Prop) : (b = true -> Q) -> ensures (require b) (fun _ => Q).
  Proof. destruct b; cbn; auto. Qed.

  Section Meaning.
    Variables (c : certificate P) (prepared : steps) (v f : positive -> R).
    Hypotheses (steps_hold : Forall (step_holds v f) prepared) (listed_hold : constrained v (constraints c)).
    Let proved := meets (statement c) (v (result c)) (f (result c)) /\ Forall (step_safe v f) prepared.

    Lemma rule_bound_sound r b A : in_box v b -> analysis_holds v f A ->
      ensures (rule_bound c r b A) (fun e => Rabs (f (result c) - v (result c)) <= e).
    Proof.
      intros Hb HA. generalize HA. intros [Hs Hl (eps & _ & Hv) _]. destruct r as [| l | l | | p]; cbn [rule_bound];
        try (step (error_goal_sound _ _ _ _ _ (affine_shape_sound eps) _ _ Hs Hv _ _ Hl) as g Hg;
             exact (affine_bound_sound _ _ _ Hv _ _ _ Hg)); [easy |].
      destruct (methods_sound p _ _ Hb) as [holds H]. now apply (bound_error_sound _ _ _ _ _ H).
    Qed.

    Lemma leaf_sound r here :
      region_holds v here -> ensures (leaf c prepared (target_of (statement c)) r here) (fun _ => proved).
    Proof.
      intros [Hb HF]. step (analyse_sound v f) as A [HA Safe].
      eapply ensures_weaken; [apply (reaches_sound v f); [easy | now apply rule_bound_sound] | now split].
    Qed.

    Lemma lemma_sound id keep p here :
      region_holds v here -> ensures (lemma c prepared id keep p here) (region_holds v).
    Proof.
      intros [Hb HF]. eapply ensures_then.
      { apply (analyse_sound v f); trivial. apply (incl_Forall (incl_filter _ _) steps_hold). }
      intros A [HA _]. destruct entry; [| now split]. destruct (methods_sound p _ _ Hb) as [holds H].
      step (bound_value_sound _ _ _ _ _ H listed_hold _ id keep HA) as b L. split; trivial.
      destruct keep; [now apply at_most_sound | apply at_least_sound; trivial; rewrite dneg_value; lra].
    Qed.

    Lemma replay_sound t :
      forall here, region_holds v here -> replay c prepared (target_of (statement c)) t here = true -> proved.
    Proof.
      induction t as [r | id point below Hb above Ha | id p next IH | id p next IH]; intros here H; cbn [replay].
      - now apply closed_sound, leaf_sound.
      - destruct (replay _ _ _ below) eqn:E; [| easy]. destruct (parts_cover v id (number_rational point) _ H); eauto.
      - apply closed_sound. step lemma_sound as there Ht. now apply require_sound, IH.
      - apply closed_sound. step lemma_sound as there Ht. now apply require_sound, IH.
    Qed.
  End Meaning.

  Theorem check_sound c : check c = true ->
    forall v f, runs v f (nodes c) -> within v (sides c) -> constrained v (constraints c) ->
    meets (statement c) (v (result c)) (f (result c)) /\ safe v f (nodes c).
  Proof.
    intros H v f Hr Hs Hc. revert H. apply closed_sound.
    step (prepare_sound v f _ _ (no_entries_sound _) Hr) as prepared [Hp Safe]. apply require_sound. intros H.
    destruct (replay_sound _ _ _ _ Hp Hc _ _ (root_region_sound _ _ _ Hs Hc) H). auto.
  Qed.
End Check.
