(** From a script's data to the certificate that is checked, and to the theorems that follow if it is accepted. *)
From Coq Require Import QArith Lra.
From Fpcert Require Import Check.
From Fpcert Require Export Certificate PolynomialRule Safeguards Premises.
Open Scope R_scope.

Definition spelled_number (s : spelling) : number :=
  match s with
  | Plain n => n
  | Scientific d Z0 => Ratio d 1000000
  | Scientific d (Zpos e) => Ratio (d * Z.pow_pos 10 e) 1000000
  | Scientific d (Zneg e) => Ratio d (1000000 * 10 ^ e)
  end.

Lemma spelled_number_value s : number_value (spelled_number s) = spelled_value s.
Proof.
  destruct s as [| d [| e | e]]; trivial; cbn [spelled_number number_value spelled_value]; unfold Q2R; cbn [Qnum Qden].
  - rewrite mult_IZR. lra.
  - rewrite Pos2Z.inj_mul, mult_IZR, <- Pos2Z.inj_pow_pos. field. now apply IZR_neq.
Qed.

Definition claim_of (a : assertion) : claim :=
  match a with
  | AbsoluteError b => Absolute (spelled_number b)
  | ErrorModulo l h b => Modulo l h (spelled_number b)
  | RelativeError nonzero b => Relative nonzero (spelled_number b)
  | UlpError nonzero c b => Ulps nonzero c (spelled_number b)
  | ResultsInside l h => Inside (spelled_number l) (spelled_number h)
  end.

Definition period_side (a : assertion) (id : positive) : sides :=
  match a with ErrorModulo l h _ => [(id, (l, h))] | _ => [] end.

Lemma claim_of_asserts a v id x y : within v (period_side a id) -> meets (claim_of a) x y -> asserts a (v id) x y.
Proof.
  destruct a as [| | [] | [] |]; cbn [claim_of meets asserts]; rewrite !spelled_number_value; try tauto.
  intros P%Forall_inv H. now apply H.
Qed.

(** What scripts about one call and about runs have in common. [long] is for [gathered]. Where the claim has no
    modulus, [period] is any node. *)
Record subject := Subject {
  long : bool; library : list routine; premise_rows : list row; body_rows : list row;
  asserted : assertion; period : positive; result_node : positive; reference_node : positive }.

Record subject_words := SubjectWords {
  known_phrases : phrases; premise_passages : list passage;
  body_assumptions : list formula; body_equations : list formula; claim_formula : formula; safety_formula : formula }.

Definition subject_words_of (s : subject) : outcome subject_words :=
  do (early, premises) <- describe [] no_entries (premise_rows s);
  do (known, passages) <- describe (library s) early (body_rows s);
  do real <- run_guards RealRun known no_entries (body_rows s);
  do float <- run_guards FloatRun known no_entries (body_rows s);
  do P <- phrase RealRun known (period s);
  do v <- phrase RealRun known (reference_node s);
  do f <- phrase FloatRun known (result_node s);
  Found (SubjectWords known premises (flat_map assumptions passages ++ accuracy 0 (library s))
    (gathered (long s) (flat_map real_equations passages ++ fst real) ++
     gathered (long s) (flat_map float_equations passages ++ fst float))
    (Asserts (asserted s) match asserted s with ErrorModulo _ _ _ => P | _ => nought end v f)
    (joined (gathered (long s) (interleave (snd real) (snd float))))).

Lemma found_ensures {A} (o : outcome A) a P : o = Found a -> ensures o P -> P a.
Proof. now intros ->. Qed.

Lemma subject_words_sound e s w : subject_words_of s = Found w ->
  let runs := values_of e (known_phrases w) in let v := runs RealRun in let f := runs FloatRun in
  Forall (obeyed e [] runs) (premise_passages w) /\
  map passage_line (premise_passages w) = map row_line (premise_rows s) /\
  (Forall (holds e) (body_assumptions w) -> Forall (holds e) (body_equations w) ->
   Program.runs v f (map row_line (body_rows s)) /\
   (within v (period_side (asserted s) (period s)) ->
    meets (claim_of (asserted s)) (v (reference_node s)) (f (result_node s)) -> holds e (claim_formula w)) /\
   (safe v f (map row_line (body_rows s)) -> holds e (safety_formula w))).
Proof.
  unfold subject_words_of. destruct describe as [| | [early premises]] eqn:Early; try discriminate.
  destruct (describe _ early) as [| | [known passages]] eqn:Late; try discriminate.
  pose proof (values_of_agree e known) as A.
  destruct (describe_sound _ _ _ _ _ _ _ Late A) as (A' & Body & Lines).
  destruct (describe_sound _ _ _ _ _ _ _ Early A') as (_ & Premises & Premise_lines).
  generalize (run_guards_sound _ _ _ A RealRun (body_rows s) no_entries).
  destruct run_guards as [| | real]; try discriminate. intros Real.
  generalize (run_guards_sound _ _ _ A FloatRun (body_rows s) no_entries).
  destruct run_guards as [| | float]; try discriminate. intros Float.
  generalize (phrase_sound _ _ RealRun _ (period s) A). destruct phrase as [| | P]; try discriminate. intros HP.
  generalize (phrase_sound _ _ RealRun _ (reference_node s) A). destruct phrase as [| | v]; try discriminate. intros Hv.
  generalize (phrase_sound _ _ FloatRun _ (result_node s) A). destruct phrase as [| | f]; try discriminate. intros Hf.
  intros [= <-].
  cbn [ensures known_phrases premise_passages body_assumptions body_equations claim_formula safety_formula] in *.
  do 2 (split; [assumption |]). rewrite !Forall_app, !gathered_holds, !Forall_app. intros [] [[] []]. split; [| split].
  - rewrite <- Lines. now apply (passages_run e (library s)).
  - intros W M. apply (claim_of_asserts _ _ _ _ _ W) in M. rewrite HP, Hv, Hf in M. now destruct (asserted s).
  - intros S. apply joined_holds, gathered_holds, interleave_all; [apply Real | apply Float]; trivial;
      apply no_entries_sound.
Qed.

Record script := Script {
  script_subject : subject; second_version : bool; script_model : model; script_precondition : precondition;
  script_first : positive; script_proof : cases polynomial_rule }.

Definition certificate_of (d : script) : certificate polynomial_rule :=
  let s := script_subject d in {|
    version_2 := second_version d; error_model := script_model d;
    inputs := domain_of (second_version d) (map row_line (premise_rows s)) (script_precondition d);
    first := script_first d; body := map row_line (body_rows s); result := result_node s; reference := reference_node s;
    statement := claim_of (asserted s); proof := script_proof d |}.

Definition accepts (d : script) : bool := check (certificate_of d).

(** The script proves the [obligations]. Each of the [conclusions] is a theorem, under the two lists before them. *)
Record sentences := Sentences {
  obligations : list formula; supposed : list formula; equations : list formula; conclusions : list formula }.

Definition sentences_of (d : script) : outcome sentences :=
  let s := script_subject d in
  do w <- subject_words_of s;
  do given <- precondition_words (known_phrases w) (premise_passages w) (script_precondition d)
                (period_side (asserted s) (period s));
  Found (Sentences (snd given) (gathered (long s) (fst given ++ body_assumptions w)) (body_equations w)
    [claim_formula w; safety_formula w]).

Lemma sentences_hold d said e :
  accepts d = true -> sentences_of d = Found said -> Forall (holds e) (obligations said) ->
  Forall (holds e) (supposed said) -> Forall (holds e) (equations said) -> Forall (holds e) (conclusions said).
Proof.
  intros Accepted. unfold sentences_of. destruct subject_words_of as [| | w] eqn:W; try discriminate.
  destruct (subject_words_sound e _ _ W) as (Premises & Lines & Body).
  destruct precondition_words as [| | given] eqn:G; try discriminate. intros [= <-].
  pose proof (found_ensures _ _ _ G
    (precondition_words_sound _ _ _ (values_of_agree e _) (second_version d) _ _ _ Premises)) as Given.
  cbn [obligations supposed equations conclusions]. intros O [S A]%gathered_holds%Forall_app E.
  destruct (Given S O) as [Inside Period], (Body A E) as (Runs & Claim & Safety). rewrite Lines in Inside.
  destruct (check_sound (certificate_of d) Accepted _ _ Inside Runs). repeat constructor; auto.
Qed.

Fixpoint supposing {A} (meaning : A -> Prop) (facts : list A) (conclusion : Prop) : Prop :=
  match facts with [] => conclusion | fact :: facts => meaning fact -> supposing meaning facts conclusion end.

Lemma supposing_all {A} (meaning : A -> Prop) facts (conclusion : Prop) :
  (Forall meaning facts -> conclusion) -> supposing meaning facts conclusion.
Proof. induction facts; cbn [supposing]; auto. Qed.

Fixpoint conclusion (k : nat) (l : list formula) : formula :=
  match l, k with [], _ => Is (Always true) | p :: _, O => p | _ :: l, S k => conclusion k l end.

Lemma conclusion_holds e l : Forall (holds e) l -> forall k, holds e (conclusion k l).
Proof. induction 1; intros [| k]; cbn [conclusion]; easy. Qed.

Theorem by_equations d said : accepts d = true -> sentences_of d = Found said ->
  (forall e, Forall (holds e) (obligations said)) -> forall k e,
  supposing (holds e) (supposed said) (supposing (holds e) (equations said)
    (holds e (conclusion k (conclusions said)))).
Proof. intros A W O k e. do 2 (apply supposing_all; intro). now apply conclusion_holds, (sentences_hold d). Qed.

(** Where the names are bound by [let], the two sides of each equation compute to the same. *)
Fixpoint equation_sides (e : names) (left : bool) (l : list formula) : list (R + bool + Prop) :=
  match l with
  | [] => []
  | p :: l =>
      match p with
      | Is (Equal x y) => inl (inl (value e (if left then x else y)))
      | Agree c d => inl (inr (truth e (if left then c else d)))
      | _ => inr (if left then True else holds e p)
      end :: equation_sides e left l
  end.

Lemma equal_sides e l : equation_sides e true l = equation_sides e false l -> Forall (holds e) l.
Proof.
  induction l as [| p l IH]; [easy |]. cbn [equation_sides]. intros H. constructor; [| apply IH, (f_equal (@tl _) H)].
  apply (f_equal (hd (inr True))) in H. cbn [hd] in H. clear IH.
  assert (T : forall P : Prop, @inr (R + bool) Prop True = inr P -> P) by now intros P [= <-].
  destruct p as [[] | | | | | | | |]; try exact (T _ H); now injection H.
Qed.

Theorem by_lets d said : accepts d = true -> sentences_of d = Found said ->
  (forall e, Forall (holds e) (obligations said)) -> forall k e,
  equation_sides e true (equations said) = equation_sides e false (equations said) ->
  supposing (holds e) (supposed said) (holds e (conclusion k (conclusions said))).
Proof. intros A W O k e E%equal_sides. apply supposing_all. intro. now apply conclusion_holds, (sentences_hold d). Qed.

Strategy expand [obligations supposed equations conclusions supposing conclusion equation_sides].
