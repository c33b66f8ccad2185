(** The same as Sentence.v for a claim about every call of a run. Each name is then a sequence. *)
From Coq Require Import Lra.
From Fpcert Require Import Induction.
From Fpcert Require Export Sentence.
Open Scope R_scope.

Record run_script := RunScript {
  run_subject : subject; run_script_model : model; at_first : precondition; at_each : precondition;
  state : list variable; kept_true : option positive; calls : option N; run_script_proof : run_tree }.

Definition run_certificate_of (d : run_script) : run_certificate :=
  let s := run_subject d in let lines := map row_line (premise_rows s) in
  RunCertificate (run_script_model d) (domain_of true lines (at_first d)) (domain_of true lines (at_each d)) (state d)
    (map row_line (body_rows s)) (result_node s) (kept_true d) (calls d) (claim_of (asserted s)) (run_script_proof d).

Definition accepts_run (d : run_script) : bool := check_run (run_certificate_of d).

(** A link says that its first term is, at the next call, what its second is at this one. *)
Record run_sentences := RunSentences {
  run_obligations : list formula; supposed_at_first : list formula; supposed_at_each : list formula;
  links : list (term * term); covered : option Z; run_conclusions : list formula }.

Definition link_words (known : phrases) (r : run) (x : variable) : outcome (term * term) :=
  do now <- phrase r known (variable_id x); do next <- phrase r known (variable_next x); Found (now, next).

Definition always_words (known : phrases) (id : option positive) : outcome test :=
  match id with Some id => condition FloatRun known id | None => Found (Always true) end.

Definition run_sentences_of (d : run_script) : outcome run_sentences :=
  let s := run_subject d in
  do w <- subject_words_of s;
  let known := known_phrases w in
  do begins <- precondition_words known (premise_passages w) (at_first d) [];
  do given <- precondition_words known (premise_passages w) (at_each d) (period_side (asserted s) (period s));
  do real <- each (link_words known RealRun) (state d);
  do float <- each (link_words known FloatRun) (state d);
  do stays <- always_words known (kept_true d);
  if Pos.eq_dec (reference_node s) (result_node s) then
    Found (RunSentences (snd begins ++ snd given) (gathered (long s) (fst begins))
      (gathered (long s) (fst given ++ body_assumptions w) ++ body_equations w) (real ++ float)
      (option_map Z.of_N (calls d)) [claim_formula w; safety_formula w; Is stays])
  else Fault.

Definition link_holds (e : nat -> names) (link : term * term) : Prop :=
  let (now, next) := link in forall n, value (e (S n)) now = value (e n) next.

Definition at_every_call (e : nat -> names) (p : formula) : Prop := forall n, holds (e n) p.

Definition at_covered_calls (e : nat -> names) (limit : option Z) (p : formula) : Prop :=
  match limit with Some m => forall n, (Z.of_nat n < m)%Z -> holds (e n) p | None => forall n, holds (e n) p end.

Lemma links_sound (e : nat -> names) known r l : ensures (each (link_words known r) l) (fun found =>
  Forall (link_holds e) found -> forall n, Forall (fun x =>
    values_of (e (S n)) known r (variable_id x) = values_of (e n) known r (variable_next x)) l).
Proof.
  induction l as [| x l IH]; [easy |]. cbn [each]. unfold link_words at 1, phrase, fetch.
  destruct (entry (variable_id x)) eqn:Now; [| easy]. destruct (entry (variable_next x)) eqn:Next; [| easy].
  step IH as later L. intros [H Later]%Forall_cons_iff n. constructor; [| auto]. unfold values_of. rewrite Now, Next.
  apply H.
Qed.

Lemma always_words_sound e known id : ensures (always_words known id) (fun c =>
  match id with Some id => 0 < values_of e known FloatRun id | None => True end -> states e c).
Proof.
  destruct id as [id |]; [| easy].
  apply (ensures_weaken _ _ _ (condition_sound _ _ FloatRun _ id (values_of_agree e known))).
  intros c -> H. apply states_truth. destruct truth; [easy | lra].
Qed.

Theorem by_induction d said : accepts_run d = true -> run_sentences_of d = Found said ->
  (forall e, Forall (holds e) (run_obligations said)) -> forall k e,
  supposing (holds (e O)) (supposed_at_first said) (supposing (at_every_call e) (supposed_at_each said)
    (supposing (link_holds e) (links said) (at_covered_calls e (covered said) (conclusion k (run_conclusions said))))).
Proof.
  intros Accepted. unfold run_sentences_of. destruct subject_words_of as [| | w] eqn:W; try discriminate.
  destruct precondition_words as [| | begins] eqn:B; try discriminate.
  destruct (precondition_words _ _ (at_each d)) as [| | given] eqn:G; try discriminate.
  destruct each as [| | real] eqn:Real; try discriminate.
  destruct (each (link_words _ FloatRun)) as [| | float] eqn:Float; try discriminate.
  destruct always_words as [| | stays] eqn:Stays; try discriminate. destruct Pos.eq_dec as [Same |]; [| easy].
  intros [= <-] O k e. cbn [run_obligations supposed_at_first supposed_at_each links covered run_conclusions] in *.
  apply supposing_all. intros First%gathered_holds. apply supposing_all. intros Each.
  apply supposing_all. intros [Real_links Float_links]%Forall_app.
  assert (Each' : forall n, (Forall (holds (e n)) (fst given) /\ Forall (holds (e n)) (body_assumptions w)) /\
                            Forall (holds (e n)) (body_equations w)).
  { intros n. rewrite <- Forall_app, <- (gathered_holds _ (long (run_subject d))), <- Forall_app.
    revert Each. apply Forall_impl. intros p P. apply P. }
  pose proof (fun n => subject_words_sound (e n) _ _ W) as Words. cbv zeta in Words.
  pose proof (fun n g others words E => found_ensures _ words _ E
    (precondition_words_sound _ _ _ (values_of_agree (e n) _) true _ g others (proj1 (Words n)))) as Given.
  rewrite (proj1 (proj2 (Words 0%nat))) in Given.
  pose proof (fun n => Given n _ _ _ G (proj1 (proj1 (Each' n))) (proj2 (proj1 (Forall_app _ _ _) (O _)))) as Inputs.
  pose proof (fun n => proj2 (proj2 (Words n)) (proj2 (proj1 (Each' n))) (proj2 (Each' n))) as Body.
  assert (Run : is_run (run_certificate_of d) (fun n => values_of (e n) (known_phrases w) RealRun)
                  (fun n => values_of (e n) (known_phrases w) FloatRun)).
  { split; [apply (Given _ _ _ _ B First), (Forall_app _ _ (snd given)), O | apply Inputs | apply Body |].
    intros n. apply Forall_and; [apply (found_ensures _ _ _ Real (links_sound e _ _ _)) |
      apply (found_ensures _ _ _ Float (links_sound e _ _ _))]; assumption. }
  assert (All : forall n, is_covered (run_certificate_of d) n ->
    holds (e n) (conclusion k [claim_formula w; safety_formula w; Is stays])).
  { intros n (Meets & Safe & Kept)%(check_run_sound (run_certificate_of d) Accepted _ _ Run).
    destruct (Body n) as (_ & Claim & Safety).
    rewrite Same in Claim. apply conclusion_holds. repeat apply Forall_cons; auto.
    - apply Claim; [apply Inputs | exact Meets].
    - exact (found_ensures _ _ _ Stays (always_words_sound _ _ _) Kept). }
  revert All. unfold is_covered. cbn [horizon run_certificate_of].
  destruct (calls d); cbn [option_map at_covered_calls]; auto.
Qed.

Strategy expand [run_obligations supposed_at_first supposed_at_each links covered run_conclusions link_holds
  at_every_call at_covered_calls].
