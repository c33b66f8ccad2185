(** The region at the root of a proof. It holds every input that satisfies the precondition. *)
From Coq Require Import Lra.
From Fpcert Require Export Prepare Region.

Definition side_of (s : positive * (number * number)) : positive * (bigQ * bigQ) :=
  (fst s, (BigQ.red (number_rational (fst (snd s))), BigQ.red (number_rational (snd (snd s))))).

Definition add_side (s : positive * (bigQ * bigQ)) : region -> region :=
  with_fact (fst s) (confine (fst s) (Between (of_rational false (fst (snd s))) (of_rational true (snd (snd s))))).

Definition add_constraint (c : positive * bool) : region -> region :=
  with_fact (fst c) ((if snd c then at_least else at_most) (fst c) dzero).

Definition add_conjunct (c : positive * bool) : region -> region := with_fact (fst c) (confine (fst c) (point done)).

Definition region_of (b : box) (listed conjuncts : list (positive * bool)) : region :=
  fold_right add_conjunct
    (fold_right add_constraint (fold_right add_side (Region b no_facts no_facts 1) b) listed) conjuncts.

Definition plain_setting (how : model) (version_2 : bool) := Setting how version_2 no_entries [] [].

(** The first float above [q], or below it. *)
Definition next_float (above : bool) (c : context) (x : bigQ) : outcome bigQ :=
  match c with
  | Exact => Fault
  | Format p q _ =>
      do last <- round_rational (Format p q (if above then ToNegative else ToPositive)) x;
      round_rational (Format p q (if above then ToPositive else ToNegative))
        ((if above then BigQ.add else BigQ.sub) last (power_of_two q))
  end.

Definition wake (x : step) := Step (step_id x) Both (step_guards x) (step_context x) (step_task x) (step_choice x).

Section Domain.
  Variables (how : model) (d : domain).

  (** An end is implied if narrowing by all of the precondition leaves nothing beyond it. *)
  Definition add_end (e : positive * bool * number) (b : box) : outcome box :=
    let '(id, above, n) := e in
    let q := BigQ.red (number_rational n) in
    do l <- prepare (premises d);
    match find (fun x => (step_id x =? id)%positive) l with
    | Some (Step _ _ _ c Given _) =>
        do next <- next_float above c q;
        let beyond := (if above then upper_part else lower_part) id next
          (with_box [] (region_of (map side_of (known d)) [] (conjuncts d))) in
        match narrowed (plain_setting how true) [] (map wake l) beyond with
        | Vacant => Found (move_side id (fun s => if above then (fst s, q) else (q, snd s)) b)
        | _ => Fault
        end
    | _ => Fault
    end.

  Definition box_of : outcome box :=
    fold_right (fun e found => do b <- found; add_end e b) (Found (map side_of (known d))) (implied d).

  Definition root_region : outcome region :=
    do b <- box_of; Found (region_of b (constraints d) (filter snd (conjuncts d))).
End Domain.

Lemma plain_setting_holds v how version_2 : setting_holds v (plain_setting how version_2).
Proof. split; [apply no_entries_sound | constructor]. Qed.

Lemma floats_apart p q m a b : in_format (Format p q m) a -> in_format (Format p q m) b -> a < b ->
a <= b - bpow radix2 q.
Proof.
  assert (M : forall x, in_format (Format p q m) x -> multiple x q).
  { intros x [[n e] -> E]%generic_format_FIX_FLT%FIX_format_generic. cbn in E. subst. now exists n. }
  auto using multiples_apart.
Qed.

Lemma next_float_sound (above : bool) c q x : in_format c x -> (if above then rational q < x else x < rational q) ->
  ensures (next_float above c q) (fun next => if above then rational next <= x else x <= rational next).
Proof.
  destruct c as [| p e m]; [easy |]. intros Hx H. step round_rational_sound as last Hl.
  eapply ensures_weaken; [apply round_rational_sound |]. intros next ->.
  assert (F : in_format (Format p e m) (rational last)) by (rewrite Hl; apply (round_in_format (Format p e _))).
  destruct above.
  - rewrite <- (round_in_fixed (Format p e ToPositive) x Hx). apply round_in_le.
    rewrite rational_add, power_of_two_value.
    assert (rational last <= rational q) by (rewrite Hl; now apply round_DN_pt, FLT_exp_valid).
    generalize (floats_apart _ _ _ _ _ F Hx). lra.
  - rewrite <- (round_in_fixed (Format p e ToNegative) x Hx). apply round_in_le.
    rewrite rational_sub, power_of_two_value.
    assert (rational q <= rational last) by (rewrite Hl; now apply round_UP_pt, FLT_exp_valid).
    generalize (floats_apart _ _ _ _ _ Hx F). lra.
Qed.

Section Meaning.
  Variables v f : positive -> R.

  Lemma sides_sound l : within v l -> in_box v (map side_of l).
  Proof.
    intros H. apply Forall_map. revert H. apply Forall_impl. intros s. cbn [side_of fst snd].
    now rewrite !rational_red, !number_rational_value.
  Qed.

  Lemma region_of_sound b listed conjuncts : in_box v b -> constrained v listed ->
    Forall (fun c => v (fst c) = 1) conjuncts -> region_holds v f (region_of b listed conjuncts).
  Proof.
    intros Hb Hl Hc. unfold region_of. induction Hc as [| c rest E _ (A & B & C)].
    2: { repeat (split; trivial); apply confine_sound; trivial; rewrite E; apply one_inside. }
    induction Hl as [| [id above] rest E _ (A & B & C)].
    2: { split; [easy | split; trivial]. destruct above; [now apply at_least_sound | now apply at_most_sound]. }
    cbn [fold_right]. assert (H : region_holds v f (Region b no_facts no_facts 1)) by (split; auto using no_facts_hold).
    revert H. generalize (Region b no_facts no_facts 1). intros r H.
    induction Hb as [| s rest [L U] _ (A & B & C)]; trivial.
    split; [easy | split; trivial]. now apply above_sound; [apply below_sound |].
  Qed.

  Variables (how : model) (d : domain).
  Hypothesis inhabited_by : inhabits d v f.

  Lemma add_end_sound e b : in_box v b -> ensures (add_end how d e b) (in_box v).
  Proof.
    destruct e as [[id above] n], inhabited_by as [Hr Hk _ Hc]. intros Hb. unfold add_end.
    generalize (BigQ.red (number_rational n)). intros q. step (prepare_sound _ _ _ Hr) as l [Hl _].
    destruct find as [[i ? ? c [] ?] |] eqn:E; try exact I. apply find_some in E as [E <-%Pos.eqb_eq].
    apply (proj1 (Forall_forall _ _) Hl) in E as [[E F] _]. cbn [step_id step_context] in *. rewrite E in F.
    assert (D : (if above then v i <= rational q else rational q <= v i) \/ if above then rational q < v i
    else v i < rational q).
    { destruct above; lra. }
    destruct D as [D | D].
    - assert (N : next_float above c q <> Vacant).
      { destruct c as [| p e m]; [easy |]. intros N.
        assert (ensures (next_float above (Format p e m) q) (fun _ => True)).
        { step round_rational_sound as last _. eapply ensures_weaken; [apply round_rational_sound | easy]. }
        now rewrite N in *. }
      destruct next_float; try easy. cbv zeta. destruct narrowed; try exact I. apply move_side_sound; trivial.
      destruct above; cbn [fst snd]; intros; lra.
    - step (next_float_sound _ _ _ _ F D) as next H. cbv zeta. set (beyond := _ i next _).
      assert (K : region_holds v f beyond).
      { destruct (region_of_sound _ [] _ (sides_sound _ Hk) (Forall_nil _) Hc) as (_ & A & B).
        destruct above; (split; [constructor | split; trivial]); [now apply above_sound | now apply below_sound]. }
      apply (narrowed_sound _ _ _ (plain_setting_holds v how true) [] (map wake l)) in K; [| now apply Forall_map].
      now destruct narrowed.
  Qed.

  Theorem box_of_sound : ensures (box_of how d) (in_box v).
  Proof.
    unfold box_of. induction (implied d) as [| e rest IH]; [apply sides_sound, inhabited_by |]. cbn [fold_right].
    step IH as b H. now apply add_end_sound.
  Qed.

  Theorem root_region_sound : ensures (root_region how d) (region_holds v f).
  Proof.
    step box_of_sound as b H. apply region_of_sound; [easy | apply inhabited_by |].
    apply (incl_Forall (incl_filter _ _)), inhabited_by.
  Qed.
End Meaning.
