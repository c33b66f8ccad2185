(** One case of a proof: the program that is left where the runs decide so, its region, and what a further decision may
    come to. *)
From Coq Require Import ZArith Lia Lra FMapPositive.
From Fpcert Require Export Specialise Region.
Open Scope R_scope.

Record case := { case_program : specialised; case_setting : setting; case_region : region }.

Definition whole_range (k : Z) : interval := Between (of_scaled false k 0) (of_scaled true k 0).

Lemma whole_range_sound k : IZR k ∈ whole_range k.
Proof. rewrite <- (Rmult_1_r (IZR k)). split; [apply (of_scaled_sound false k 0) | apply (of_scaled_sound true k 0)].
Qed.

Definition step_named (l : steps) (id : positive) : option step := find (fun x => (step_id x =? id)%positive) l.

(** The copy of each decided node has its decision for a fact. *)
Definition with_decisions (add : positive -> (facts -> facts) -> region -> region) (copies : table positive)
    (decided : table Z) (r : region) : region :=
  fold_right (fun d r =>
    match entry (fst d) copies with Some copy => add copy (confine copy (whole_range (snd d))) r | None => r end)
    r (PositiveMap.elements decided).

Definition bands_of (D : decisions) (S : specialised) : list positive :=
  flat_map (fun d : positive * Z =>
    match entry (fst d) (floating_values D), entry (fst d) (floating_copies S), entry (fst d) (real_copies S) with
    | Some k, Some _, Some copy =>
        if (k =? snd d)%Z then []
        else match option_map step_task (step_named (case_steps S) copy) with
          | Some (Computed (Operate _ x _) _) => [x]
          | _ => []
          end
    | _, _, _ => []
    end) (PositiveMap.elements (real_values D)).

Definition case_of (how : model) (root : region) (D : decisions) (S : specialised) : case := {|
  case_program := S;
  case_setting := Setting how true (twins_of (case_steps S)) (bands_of D S) [];
  case_region := with_decisions with_fact (real_copies S) (real_values D)
    (with_decisions with_float_fact (floating_copies S) (floating_values D) root) |}.

(** The value of a decided node in each run that computes it. *)
Definition verdict := (option Z * option Z)%type.

Definition wholes (low high : Z) : list Z := map (fun n => low + Z.of_nat n)%Z (seq 0 (Z.to_nat (high - low + 1))).

Lemma wholes_sound low high k : (low <= k <= high)%Z -> In k (wholes low high).
Proof. intros H. apply in_map_iff. exists (Z.to_nat (k - low)). rewrite in_seq. lia. Qed.

Definition floor_of (x : dyadic) : Z := rational_floor (rational_of x).

Lemma floor_of_sound (x : dyadic) k : IZR k <= x -> (k <= floor_of x)%Z.
Proof. unfold floor_of. rewrite rational_floor_value, rational_of_value. apply Zfloor_lub. Qed.

Definition whole_ends (i : interval) : Z * Z := (- floor_of (dneg (lo i)), floor_of (hi i))%Z.

Definition is_between (k : Z) (ends : Z * Z) : Prop := (fst ends <= k <= snd ends)%Z.

Lemma whole_ends_sound i k : IZR k ∈ i -> is_between k (whole_ends i).
Proof.
  intros [L H%floor_of_sound]. assert (- k <= floor_of (dneg (lo i)))%Z; [| split; cbn [whole_ends fst snd]; lia].
  apply floor_of_sound. rewrite opp_IZR, dneg_value. lra.
Qed.

(** The pairs of values within these ends that are at most so far apart. *)
Definition verdicts (floating real : option (Z * Z)) (apart : option Z) : list verdict :=
  let values ends := match ends with Some (l, h) => map Some (wholes l h) | None => [None] end in
  flat_map (fun k =>
    map (pair k) (values match k, real, apart with
      | Some k, Some (l, h), Some d => Some (Z.max l (k - d), Z.min h (k + d))%Z
      | _, _, _ => real
      end)) (values floating).

Definition says (given : option Z) (k : Z) : Prop := whenever given (eq k).

Lemma verdicts_sound floating real apart k j : whenever floating (is_between k) -> whenever real (is_between j) ->
  whenever apart (fun d => Z.abs (k - j) <= d)%Z ->
  exists found, In found (verdicts floating real apart) /\ says (fst found) k /\ says (snd found) j.
Proof.
  intros Hk Hj Hd. exists (option_map (fun _ => k) floating, option_map (fun _ => j) real).
  split; [| now destruct floating, real]. apply in_flat_map. exists (option_map (fun _ => k) floating).
  unfold is_between in *. destruct floating as [[] |], real as [[] |], apart; cbn [whenever option_map fst snd] in *;
    (split; [| apply in_map]); try (now left); apply in_map, wholes_sound; lia.
Qed.

Section Decision.
  Variables (c : case) (id : positive).
  Let floating := entry id (floating_copies (case_program c)).
  Let real := entry id (real_copies (case_program c)).

  Definition ends_in (A : analysis) (of_state : state -> interval) (copy : option positive) :
    outcome (option (Z * Z)) :=
    match copy with Some x => do z <- fetch x (states A);
      Found (Some (whole_ends (of_state z))) | None => Found None end.

  Definition apart_in (A : analysis) : option Z :=
    match floating, real with
    | Some x, Some y => if (x =? y)%positive then option_map (fun z => floor_of (error z)) (entry x (states A))
    else None
    | _, _ => None
    end.

  Definition whole_verdicts : outcome (list verdict) :=
    let l := case_steps (case_program c) in
    do here <- prepared (case_setting c) l (case_region c);
    do A <- analyse (case_setting c) Inputs (real_facts here) (float_facts here)
      (steps_through match either Pos.max floating real with Some last => last | None => 1%positive end l);
    do in_floating <- ends_in A F_of floating; do in_real <- ends_in A V_of real;
    Found (verdicts in_floating in_real (apart_in A)).

  (** [l] is the whole program. *)
  Definition outcomes (l : steps) : outcome (list verdict) :=
    match step_named l id with
    | Some (Step _ _ _ Exact (Computed (Operate o _ _) Correct) _) =>
        match o with
        | Negative | SignBit =>
            let signs := option_map (fun _ : positive => (0, 1)%Z)
              in Found (verdicts (signs floating) (signs real) None)
        | Integer _ => whole_verdicts
        | _ => Fault
        end
    | _ => Fault
    end.
End Decision.

Lemma each_element {A} (P : positive -> A -> Prop) t : each_entry P t ->
Forall (fun e => P (fst e) (snd e)) (PositiveMap.elements t).
Proof. intros H. apply Forall_forall. intros [id a] E. now apply H, PositiveMap.elements_complete. Qed.

Section Meaning.
  Variables (first : positive) (l : steps) (result reference : positive) (v f v' f' : positive -> R).

  Record case_holds (c : case) : Prop := {
    case_program_holds : specialises first l result reference v f (case_program c) v' f';
    case_setting_holds : setting_holds v' (case_setting c);
    case_region_holds : region_holds v' f' (case_region c) }.

  Lemma case_of_sound how root D S : region_holds v' f' root -> decisions_hold v f D ->
    specialises first l result reference v f S v' f' -> case_holds (case_of how root D S).
  Proof.
    intros Hr [Df%each_element Dv%each_element] HS. split; trivial.
    { split; [apply (twins_of_sound v' f'), HS | constructor]. }
    cbn [case_of case_region]. unfold with_decisions. induction Dv as [| d rest E _ IH]; cbn [fold_right].
    - induction Df as [| d rest E _ IH]; cbn [fold_right]; trivial. destruct entry eqn:C; trivial. apply HS in C.
      destruct IH as (A & B & F). split; [easy | split; trivial]. apply confine_sound; trivial. rewrite C, E.
      apply whole_range_sound.
    - destruct (entry (fst d) (real_copies S)) eqn:C; trivial. apply HS in C. destruct IH as (A & B & F).
      split; [easy | split; trivial]. apply confine_sound; trivial. rewrite C, E. apply whole_range_sound.
  Qed.

  Variables (c : case) (id : positive).
  Hypothesis c_holds : case_holds c.
  Let covers (found : list verdict) :=
    exists k j given, f id = IZR k /\ v id = IZR j /\ In given found /\ says (fst given) k /\ says (snd given) j.

  Lemma whole_verdicts_sound k j : f id = IZR k -> v id = IZR j -> ensures (whole_verdicts c id) covers.
  Proof.
    destruct c_holds as [[Hl _ Cf Cv _ _ _ _] Hs Hr]. intros Ef Ev.
    step (prepared_sound _ _ _ Hs _ _ Hl Hr) as here (_ & HV & HF).
    step (analyse_sound _ _ _ _ _ _ Hs HV HF _ (steps_through_sound _ _ _ Hl)) as A [[HA _ _ _] _].
    apply (ensures_then _ _ (fun o => whenever o (is_between k))).
    { destruct entry as [x |] eqn:E; [| exact I]. step (fetch_sound _ x _ HA) as z H%F_holds. apply whole_ends_sound.
      now rewrite <- Ef, <- (Cf _ _ E). }
    intros in_floating Hk. apply (ensures_then _ _ (fun o => whenever o (is_between j))).
    { destruct entry as [x |] eqn:E; [| exact I]. step (fetch_sound _ x _ HA) as z H%V_holds. apply whole_ends_sound.
      now rewrite <- Ev, <- (Cv _ _ E). }
    intros in_real Hj. destruct (verdicts_sound _ _ (apart_in c id A) _ _ Hk Hj) as [given H];
      [| now exists k, j, given].
    unfold apart_in. destruct entry as [x |] eqn:X; [| exact I].
    destruct (entry id (real_copies _)) as [y |] eqn:Y; [| exact I].
    case Pos.eqb_spec; [intros <- | easy]. destruct (entry x) as [z |] eqn:E; [| exact I]. apply floor_of_sound.
    rewrite abs_IZR, minus_IZR, <- Ef, <- Ev, <- (Cf _ _ X), <- (Cv _ _ Y). exact (error_holds _ _ _ _ (HA _ _ E)).
  Qed.

  Lemma sign_is_bit o x y z : o = Negative \/ o = SignBit -> gives o x y z ->
  exists k, z = IZR k /\ is_between k (0, 1)%Z.
  Proof.
    intros O H. assert (z = 0 \/ z = 1) as [-> | ->]; [| now exists 0%Z | now exists 1%Z].
    destruct O as [-> | ->]; cbn [gives operate] in H; destruct Rlt_bool; tauto.
  Qed.

  Theorem outcomes_sound : Forall (step_holds v f) l -> ensures (outcomes c id l) covers.
  Proof.
    intros Hl. unfold outcomes. destruct step_named as [[i ? ? [] [| | [o x y | | |] [] | |] ?] |] eqn:E; try exact I.
    apply find_some in E as [E N%Pos.eqb_eq]. apply (proj1 (Forall_forall _ _) Hl) in E as [(Hv & w & Hf & Ew) _].
    cbn in N, Ew. cbn [step_id acts] in Hv, Hf. subst i w.
    assert (B : o = Negative \/ o = SignBit -> forall a b : option positive,
      covers (verdicts (option_map (fun _ => (0, 1)%Z) a) (option_map (fun _ => (0, 1)%Z) b) None)).
    { intros O a b. destruct (sign_is_bit _ _ _ _ O Hf) as (k & Ek & Hk), (sign_is_bit _ _ _ _ O Hv) as (j & Ej & Hj).
      edestruct verdicts_sound with (k := k) (j := j) as [given H];
        [.. | exists k, j, given; split; [| split]; eassumption];
        [now destruct a | now destruct b | exact I]. }
    destruct o; try exact I; [apply B; auto .. | exact (whole_verdicts_sound _ _ Hf Hv)].
  Qed.
End Meaning.
