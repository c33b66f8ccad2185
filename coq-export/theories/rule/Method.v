(** Applies a polynomial rule: the real values are found again as its shapes, and it bounds the error or a value. *)
From Coq Require Import Lra.
From Fpcert Require Export Forward Reverse.

Section Method.
  Context {S : Type} (m : method S).
  Let ops := method_shape m.

  Definition shaped_value (shaped : table (enclosure S)) (id : positive) (z : state) : outcome (enclosure S) :=
    let V := real (before z) in
    match task_at z with
    | Given => match Goal.variable m id with Some s => Found (Enclosure V s) | None => Fault end
    | Known k => Found (Enclosure V (of_constant ops (exact_real k) V))
    | _ => do s <- value_of ops shaped (slope_of (before z)) V; Found (join ops V s)
    end.

  Fixpoint shaped_values (visited : list (positive * state)) : outcome (table (enclosure S)) :=
    match visited with
    | [] => Found no_entries
    | (id, z) :: earlier =>
        do shaped <- shaped_values earlier; do a <- shaped_value shaped id z; Found (enter id a shaped)
    end.

  Definition signed_shape (shaped : table (enclosure S)) (id : positive) (keep : bool) : outcome S :=
    do a <- fetch id shaped; Found (if keep then form a else shape_neg ops (form a)).

  Fixpoint generators (shaped : table (enclosure S)) (l : list (positive * bool)) : outcome (list S) :=
    match l with
    | [] => Found []
    | (id, above) :: l => do s <- signed_shape shaped id above; do later <- generators shaped l; Found (s :: later)
    end.

  Variable listed : list (positive * bool).

  Definition bound_goal (shaped : table (enclosure S)) (g : goal S) : outcome dyadic :=
    do l <- generators shaped listed; match Goal.bound m l g with Some b => Found b | None => Fault end.

  Definition bound_error (how : model) (A : analysis) (result : positive) : outcome dyadic :=
    do shaped <- shaped_values (visited A);
    do g <- error_goal ops how (states A) shaped (fun s => s) (fun a => (a, dzero)) (visited A) result;
    bound_goal shaped g.

  (** Bounds a node's real value, or its negation. *)
  Definition bound_value (A : analysis) (id : positive) (keep : bool) : outcome dyadic :=
    do shaped <- shaped_values (visited A); do s <- signed_shape shaped id keep; bound_goal shaped (Goal dzero s []).

  Variables (v f : positive -> R) (holds : S -> R -> Prop).
  Hypotheses (m_sound : method_sound m v holds) (listed_hold : constrained v listed).
  Let sound : shape_sound ops holds := method_shape_sound _ _ _ m_sound.

  Lemma shaped_value_sound shaped id z : values_hold v holds shaped -> state_holds v f id z ->
    ensures (shaped_value shaped id z) (fun a => encloses holds a (v id)).
  Proof.
    intros H [w [Ht _ _ [Hv _ Hs _ _ _] _ _ _ _ _]]. unfold shaped_value.
    destruct (task_at z); try (step (value_of_sound _ _ _ sound _ H _ _ _ Hs Hv) as s Hp; now apply join_sound).
    - destruct Goal.variable eqn:E; [| easy]. split; [easy | now apply m_sound].
    - split; trivial. rewrite <- (exact_real_holds _ _ _ (proj1 Ht)) in *. now apply sound.
  Qed.

  Lemma shaped_values_sound l :
    Forall (fun s => state_holds v f (fst s) (snd s)) l -> ensures (shaped_values l) (values_hold v holds).
  Proof.
    induction 1 as [| [id z] l Hz _ IH]; [apply no_entries_sound |]. cbn [shaped_values]. step IH as shaped H.
    step (shaped_value_sound _ _ _ H Hz) as a Ha. now apply enter_sound.
  Qed.

  Lemma signed_shape_sound shaped id keep : values_hold v holds shaped ->
    ensures (signed_shape shaped id keep) (fun s => holds s (if keep then v id else - v id)).
  Proof. intros H. step (fetch_sound _ id _ H) as a [_ Ha]. destruct keep; [easy | now apply sound]. Qed.

  Lemma generators_sound shaped l : values_hold v holds shaped -> constrained v l ->
    ensures (generators shaped l) (Forall (fun s => exists y, holds s y /\ 0 <= y)).
  Proof.
    intros H. induction l as [| [id above] l IH]; [constructor |]. intros [Hc Hl]%Forall_cons_iff. cbn [fst snd] in Hc.
    cbn [generators].
    step signed_shape_sound as s Hs. step IH as later Hlater. constructor; trivial. eexists.
    split; [exact Hs | destruct above; lra].
  Qed.

  Lemma bound_goal_sound shaped g x :
    values_hold v holds shaped -> dominates holds g x -> ensures (bound_goal shaped g) (fun b => x <= b).
  Proof.
    intros H Hg. step generators_sound as l Hl. destruct Goal.bound eqn:E; [| easy].
    exact (bound_sound _ _ _ m_sound _ _ _ _ Hl Hg E).
  Qed.

  Lemma bound_error_sound how A result :
    analysis_holds v f A -> ensures (bound_error how A result) (fun b => Rabs (f result - v result) <= b).
  Proof.
    intros [Hs Hl _ _]. step shaped_values_sound as shaped H.
    eapply ensures_then; [| intros g; now apply bound_goal_sound].
    apply (error_goal_sound _ _ _ _ _ _ _ sound); trivial.
    intros a x Ha. exists x. split; trivial. apply none_left. ring.
  Qed.

  Lemma bound_value_sound A id keep :
    analysis_holds v f A -> ensures (bound_value A id keep) (fun b => (if keep then v id else - v id) <= b).
  Proof.
    intros [_ Hl _ _]. step shaped_values_sound as shaped H. step signed_shape_sound as s Hs.
    apply bound_goal_sound; trivial. eexists _, 0. split; [exact Hs | split; [constructor |]].
    cbn [rest]. rewrite dzero_value. lra.
  Qed.
End Method.
