(** Whether what is known at a leaf is within the claim. *)
From Coq Require Import Lra.
From Fpcert Require Export Forward Relative.

(** The claim, rounded inward once. *)
Inductive target := AbsTarget (b : dyadic) | RelTarget (b : dyadic) | RangeTarget (i : interval).

Definition number_bound (up : bool) (n : number) : dyadic := of_rational up (number_rational n).

Lemma number_bound_sound up n : directed up (number_value n) (number_bound up n).
Proof. rewrite <- number_rational_value. apply of_rational_sound. Qed.

Definition target_of (c : claim) : target :=
  match c with
  | AbsError b => AbsTarget (number_bound false b)
  | RelError b => RelTarget (number_bound false b)
  | Range l h => RangeTarget (Between (number_bound true l) (number_bound false h))
  end.

Definition require (b : bool) : outcome unit := if b then Found tt else Fault.

Definition no_more (q : option dyadic) (b : dyadic) : bool := match q with Some q => dleb q b | None => false end.

(** [by_rule] bounds the absolute error. It is not run if the forward pass is enough. *)
Definition reaches (t : target) (A : analysis) (result : positive) (by_rule : unit -> outcome dyadic) : outcome unit :=
  do z <- fetch result (states A);
  let V := real (before z) in
  match t with
  | AbsTarget b => if dleb (error z) b then Found tt else do e <- by_rule tt; require (dleb e b)
  | RelTarget b =>
      if has_zero V then Fault
      else if no_more (entry result (ratios_of (states A) (visited A))) b then Found tt
      else do e <- by_rule tt; require (no_more (by_size e V) b)
  | RangeTarget i => let all := hull V (rounded (after z)) in require (dleb (lo i) (lo all) && dleb (hi all) (hi i))
  end.

Lemma no_more_sound q n x y :
  whenever q (close x y) -> no_more q (number_bound false n) = true -> Rabs (y - x) <= number_value n * Rabs x.
Proof.
  destruct q; [| easy]. intros [_ H]%close_bound. unfold no_more. compare_dyadics; [| easy].
  generalize (number_bound_sound false n) (Rabs_pos x). unfold directed. nra.
Qed.

Lemma reaches_sound v f c A result by_rule :
  analysis_holds v f A -> ensures (by_rule tt) (fun e : dyadic => Rabs (f result - v result) <= e) ->
  ensures (reaches (target_of c) A result by_rule) (fun _ => meets c (v result) (f result)).
Proof.
  intros [Hs Hl _ _] Hr. step (fetch_sound _ result _ Hs) as z [_ [Hv _ _ _ _ _] [Hf _ _ _] He].
  destruct c as [b | b | l h]; cbn [target_of meets].
  - assert (B := number_bound_sound false b). unfold directed in B. compare_dyadics; [cbn [ensures]; lra |].
    step Hr as e H. compare_dyadics; cbn [require ensures]; lra.
  - destruct has_zero eqn:Z; [easy |]. assert (N := has_zero_sound _ _ Z Hv). destruct no_more eqn:Q.
    + split; trivial. revert Q. apply no_more_sound. generalize (ratios_of_sound _ _ _ Hs _ Hl result).
      destruct (entry result); cbn [whenever]; auto.
    + step Hr as e H. clear Q. destruct no_more eqn:Q; [| easy]. split; trivial. revert Q.
      now apply no_more_sound, by_size_sound.
  - apply (hull_left _ (rounded (after z))) in Hv. apply (hull_right (real (before z))) in Hf.
    revert Hv Hf. generalize (number_bound_sound true l) (number_bound_sound false h).
    generalize (hull (real (before z)) (rounded (after z))).
    intros all. unfold directed, inside. cbn [lo hi]. do 2 (compare_dyadics; [| easy]). cbn [andb require ensures]. lra.
Qed.
