(** Values that satisfy what Wording.v says of a line obey that line. *)
From Coq Require Import Lra FMapPositive.
From Fpcert Require Export Wording.
Open Scope R_scope.

Lemma negate_truth e c : truth e (negate c) = negb (truth e c).
Proof.
  induction c; cbn [negate truth]; rewrite ?IHc1, ?IHc2, ?Bool.negb_andb, ?Bool.negb_orb, ?Bool.negb_involutive;
    trivial; case Rlt_bool_spec; case Rle_bool_spec; trivial; lra.
Qed.

Lemma conjoin_truth e w c d : truth e (conjoin w c d) = (truth e c && truth e d)%bool.
Proof.
  destruct w; trivial. destruct c; trivial. destruct d; trivial. cbn [conjoin].
  do 2 (destruct term_eq_dec as [<- |]; trivial). cbn [truth].
  case Req_bool_spec; do 2 case Rle_bool_spec; trivial; lra.
Qed.

Lemma below_zero_truth e w t : truth e (below_zero w t) = Rlt_bool (value e t) 0.
Proof. destruct t as [| | | | [] | | | | |]; trivial. cbn. do 2 case Rlt_bool_spec; trivial; lra. Qed.

Lemma as_test_sound e t : ensures (as_test t) (fun c => value e t = if truth e c then 1 else 0).
Proof. now destruct t. Qed.

Lemma operated_sound e w choice o x y :
  ensures (operated w choice o x y) (fun t => gives o (value e x) (value e y) (value e t)).
Proof.
  destruct o; try reflexivity; cbn [operated gives].
  - cbn [ensures value]. now rewrite below_zero_truth.
  - cbn. case Req_bool_spec; [intros -> | auto]. rewrite Rlt_bool_false by lra. destruct truth; auto.
  - step (as_test_sound e) as c ->. cbn [ensures value operate].
    replace (truth e match w with Hidden => _ | _ => _ end) with (negb (truth e c))
      by (destruct w; now rewrite ?negate_truth).
    destruct (truth e c); cbn; lra.
  - step (as_test_sound e) as c ->. step (as_test_sound e) as d ->. cbn [ensures value operate].
    rewrite conjoin_truth. unfold Rmin. destruct (truth e c), (truth e d), Rle_dec; cbn; lra.
  - cbn [ensures value operate]. unfold signed_atan2, atan2. do 3 (case Rlt_bool_spec; [auto | intros ?]).
    case Rlt_bool_spec; [| auto]. destruct truth; [right; cbn; lra | auto].
Qed.

Lemma accuracy_holds e library : forall first k r, Forall (holds e) (accuracy first library) ->
  nth_error library k = Some r -> holds e (Accurate (first + k) r).
Proof.
  induction library as [| s library IH]; intros first [| k] r; try easy; intros [H Later]%Forall_cons_iff.
  - intros [= <-]. now rewrite Nat.add_0_r.
  - rewrite Nat.add_succ_r. now apply (IH (S first)).
Qed.

Lemma if_rounded_format e c x : Forall (holds e) (if_rounded c (InFormat c x)) -> in_format c (value e x).
Proof. destruct c; [easy | apply Forall_inv]. Qed.

Lemma rounded_term_value e c t : value e (rounded_term c t) = round_in c (value e t).
Proof. destruct c; trivial. cbn [rounded_term value]. now rewrite in_full_briefly. Qed.

Lemma bound_value e r w id t : Forall (holds e) (snd (bound r w id t)) -> value e (fst (bound r w id t)) = value e t.
Proof. destruct w; trivial; destruct t; intros H%Forall_inv; try exact H. cbn in *. now rewrite H. Qed.

Section Described.
  Variables (e : names) (library : list routine) (runs : run -> positive -> R).
  Notation accurate := (Forall (holds e) (accuracy 0 library)).

  Definition agrees : phrases -> Prop := each_entry (fun id p => forall r, runs r id = value e (pick r p)).

  Lemma phrase_sound r known id : agrees known -> ensures (phrase r known id) (fun t => runs r id = value e t).
  Proof. intros H. step (fetch_sound _ id _ H) as p P. apply P. Qed.

  Lemma condition_sound r known id : agrees known ->
    ensures (condition r known id) (fun c => runs r id = if truth e c then 1 else 0).
  Proof. intros H. step (phrase_sound r known id H) as t ->. apply as_test_sound. Qed.

  Lemma acted_sound r w known id a :
    agrees known -> ensures (acted r w known id a) (fun t => acts a (runs r) (value e t)).
  Proof.
    intros H. destruct a as [o x y | c x y | |]; try easy; cbn [acted acts].
    - step (phrase_sound r known x H) as s ->. step (phrase_sound r known y H) as t ->. apply operated_sound.
    - step (condition_sound r known c H) as d ->.
      step (phrase_sound r known x H) as s ->. step (phrase_sound r known y H) as t ->. cbn [ensures].
      transitivity (value e (If d s t)).
      + destruct s; trivial. destruct t; trivial. cbn. now destruct (truth e d).
      + cbn [value]. destruct (truth e d); case Rlt_bool_spec; lra.
  Qed.

  Lemma called_sound k id c n w :
    ensures (called library k id c n w) (fun t => accurate -> rounds (Library n) c (value e w) (value e t)).
  Proof.
    unfold called. destruct nth_error as [[g c' n'] |] eqn:E; [| easy].
    destruct context_eq_dec as [<- |]; [| easy]. destruct number_eq_dec as [<- |]; [| easy].
    destruct g; [destruct w; try easy; destruct operation_eq_dec as [-> |]; [| easy] |];
      intros H; apply (accuracy_holds _ _ _ _ _ H E).
  Qed.

  Lemma finished_sound w id m c exact : ensures (finished library w id m c exact) (fun y =>
    accurate -> Forall (holds e) (snd y) -> rounds m c (value e exact) (value e (fst y))).
  Proof.
    destruct m; cbn [finished].
    - intros _ _. apply rounded_term_value.
    - intros _ _. destruct c; [now left |]. cbn [fst value rounds]. rewrite rounded_term_value. destruct truth; auto.
    - destruct w; try easy. step called_sound as t H. now intros A%H.
    - now intros _ [H F%if_rounded_format]%Forall_cons_iff.
  Qed.

  Lemma line_terms_sound known id n w : agrees known -> ensures (line_terms library known id n w) (fun '(x, y) =>
    accurate -> Forall (holds e) (snd y) -> runs RealRun id = value e x -> runs FloatRun id = value e (fst y) ->
    obeys (runs RealRun) (runs FloatRun) id n).
  Proof.
    intros H. destruct n as [c | c n | a m c | o x y ? ? ?]; cbn [line_terms obeys].
    - intros _ A -> ->. revert A. destruct (snd w); cbn [fst snd]; try now intros A%if_rounded_format.
      now intros [A%if_rounded_format B%Forall_inv]%Forall_app.
    - assert (L : ensures (Found (Numeral n, (rounded_term c (Numeral n), @nil formula))) (fun '(x, y) =>
        accurate -> Forall (holds e) (snd y) -> runs RealRun id = value e x -> runs FloatRun id = value e (fst y) ->
        runs RealRun id = number_value n /\ runs FloatRun id = round_in c (number_value n))).
      { intros _ _ -> ->. split; [easy | apply rounded_term_value]. }
      destruct (fst w); trivial. destruct c; trivial. destruct n as [[| [] |] | | |]; trivial.
    - step (acted_sound RealRun (fst w) known id a H) as x X. step (acted_sound FloatRun (snd w) known id a H) as z Z.
      step (finished_sound (snd w) id m c z) as y Y. intros A B V F. unfold computes. rewrite V, F.
      split; [exact X |]. exists (value e z). auto.
    - step (fetch_sound _ x _ H) as p P. step (fetch_sound _ y _ H) as q Q. intros _ _ -> ->. now rewrite !P, !Q.
  Qed.

  Definition obeyed (p : passage) : Prop := accurate -> Forall (holds e) (all_of p) ->
    obeys (runs RealRun) (runs FloatRun) (line_id (passage_line p)) (line_node (passage_line p)).

  Lemma describe_sound rows : forall known final passages, describe library known rows = Found (final, passages) ->
    agrees final -> agrees known /\ Forall obeyed passages /\ map passage_line passages = map row_line rows.
  Proof.
    induction rows as [| [l w] rows IH]; intros known final passages; cbn [describe]; [now intros [= <- <-] |].
    destruct (entry (line_id l) known) eqn:New; [easy |].
    generalize (line_terms_sound known (line_id l) (line_node l) w).
    destruct line_terms as [| | (x & y & assumed)]; try easy. intros L.
    destruct describe as [| | [final' later]] eqn:E; try easy. intros [= <- <-] A.
    destruct (IH _ _ _ E A) as (More & Later & Lines).
    assert (K : agrees known).
    { intros id p P. apply More. unfold entry, enter in *. rewrite PositiveMap.gso; congruence. }
    split; [easy |]. split; [| cbn [map]; now rewrite Lines]. constructor; trivial.
    intros Acc [S [X%bound_value Y%bound_value]%Forall_app]%Forall_app.
    pose proof (More (line_id l) _ (PositiveMap.gss _ _ _)) as Own. apply (L K Acc S); now rewrite Own.
  Qed.

  Lemma passages_run passages :
    accurate -> Forall obeyed passages -> Forall (holds e) (flat_map assumptions passages) ->
    Forall (holds e) (flat_map real_equations passages) -> Forall (holds e) (flat_map float_equations passages) ->
    Program.runs (runs RealRun) (runs FloatRun) (map passage_line passages).
  Proof.
    intros Acc. induction 1 as [| p passages P _ IH]; [constructor |]. cbn [flat_map map].
    intros []%Forall_app []%Forall_app []%Forall_app. constructor; [| now apply IH].
    apply P; trivial. unfold all_of. now rewrite !Forall_app.
  Qed.
End Described.

Lemma values_of_agree e known : agrees e (values_of e known) known.
Proof. intros id p H r. unfold values_of. now rewrite H. Qed.
