(** Version 1's relative errors, carried forward. Unlike absolute ones, they do not grow with the ranges of products. *)
From Coq Require Import Lra.
From Fpcert Require Export State Ratio Spacing.

Section Pass.
  Variable states : table state.

  Definition range_of (x : positive) : option interval := option_map V_of (entry x states).

  Definition carried_ratio (ratios : table dyadic) (s : slope) : option dyadic :=
    let sum (sign : interval -> interval) x y :=
      match range_of x, range_of y with
      | Some i, Some j => of_sum i (sign j) (entry x ratios) (entry y ratios)
      | _, _ => None
      end in
    match s with
    | Same x | Negated x => entry x ratios
    | Sum x y => sum (fun j => j) x y
    | Difference x y => sum ineg x y
    | Product x y => both compose (entry x ratios) (entry y ratios)
    | Quotient x y => of_quotient (entry x ratios) (entry y ratios)
    | Root x => of_root (entry x ratios)
    | _ => None
    end.

  Definition own_ratio (z : state) : option dyadic :=
    either dmin (by_size (own (after z)) (exact (before z)))
      match task_at z, context_at z with
      | Computed _ how, Format p q m =>
          if negb (is_misread how) && is_normal p q (exact (before z)) then Some (unit_of how p m) else None
      | _, _ => None
      end.

  Definition ratio_at (ratios : table dyadic) (z : state) : option dyadic :=
    either dmin (both compose (carried_ratio ratios (slope_of (before z))) (own_ratio z))
      (by_size (error z) (real (before z))).

  Definition ratios_of : list (positive * state) -> table dyadic :=
    fold_right (fun s ratios =>
      match ratio_at ratios (snd s) with Some q => enter (fst s) q ratios | None => ratios end) no_entries.

  Variables v f : positive -> R.
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Let ratios_hold := each_entry (fun id => close (v id) (f id)).

  Lemma range_of_sound x : whenever (range_of x) (inside (v x)).
  Proof. unfold range_of. destruct entry eqn:H; [| easy]. exact (V_holds _ _ _ _ (states_hold _ _ H)). Qed.

  Lemma carried_ratio_sound ratios s x w :
    ratios_hold ratios -> follows s v x -> (is_flat s = false -> follows s f w) ->
    whenever (carried_ratio ratios s) (close x w).
  Proof.
    intros Hr. assert (Q : forall k, whenever (entry k ratios) (close (v k) (f k))).
    { intros k. generalize (Hr k). destruct entry; cbn [whenever]; auto. }
    assert (N : forall k, whenever (entry k ratios) (close (- v k) (- f k))).
    { intros k. apply (whenever_weaken _ _ _ (Q k)). intros q (d & H & ->). exists d. split; [easy | ring]. }
    intros Hv Hf. destruct s as [| | | a | a | a b | a b | a b | a b | a | | |]; try exact I;
      generalize Hv (Hf eq_refl); cbn [follows carried_ratio].
    - now intros -> ->.
    - now intros -> ->.
    - intros -> ->. generalize (range_of_sound a) (range_of_sound b).
      destruct (range_of a), (range_of b); try easy. intros. now apply of_sum_sound.
    - intros -> ->. generalize (range_of_sound a) (range_of_sound b).
      destruct (range_of a), (range_of b); try easy. intros. apply of_sum_sound; auto using ineg_sound.
    - intros -> ->. apply (both_sound _ _ _ _ _ _ (Q a) (Q b)). intros p q (s & Hs & ->) (t & Ht & ->).
      eexists. split; [apply compose_sound; eassumption | ring].
    - intros [-> H] [-> _]. now apply of_quotient_sound.
    - intros [-> H] [-> _]. now apply of_root_sound.
  Qed.

  Lemma own_ratio_sound id z w : state_with v f id z w -> whenever (own_ratio z) (close w (f id)).
  Proof.
    intros [_ _ Ht [_ Hw _ _ _ _] Hr _ _ _ _].
    apply either_sound; [apply dmin_either | apply by_size_sound; [apply Hr | easy] |].
    destruct (task_at z), (context_at z) as [| p q ?]; try exact I. destruct is_misread eqn:M; [exact I |].
    destruct is_normal eqn:N; [| exact I]. apply bound_close; [apply shifted_spacings_pos |].
    apply (within_unit _ _ _ _ _ _ M (proj2 Ht)). eapply is_normal_sound; eassumption.
  Qed.

  Lemma ratio_sound ratios id z :
    ratios_hold ratios -> state_holds v f id z -> whenever (ratio_at ratios z) (close (v id) (f id)).
  Proof.
    intros Hr [w Hz]. apply either_sound; [apply dmin_either | | apply by_size_sound; apply Hz].
    eapply both_sound; [apply carried_ratio_sound; [easy | apply Hz | apply Hz] | eapply own_ratio_sound, Hz |].
    intros p q (s & Hs & Es) (t & Ht & Et). eexists. split; [apply compose_sound; eassumption | rewrite Et, Es; ring].
  Qed.

  Theorem ratios_of_sound visited :
    Forall (fun s => state_holds v f (fst s) (snd s)) visited -> ratios_hold (ratios_of visited).
  Proof.
    induction 1 as [| s l Hs _ IH]; [apply no_entries_sound |]. generalize (ratio_sound _ _ _ IH Hs).
    cbn [ratios_of fold_right]. fold (ratios_of l). destruct ratio_at; trivial. intros. now apply enter_sound.
  Qed.
End Pass.
