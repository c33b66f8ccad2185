(** Arithmetic on enclosures, for any kind of shape. *)
From Coq Require Import Lra.
From Fpcert Require Import Taylor.
From Fpcert Require Export Shape Outcome.

Definition two := point (two_to 1).

Lemma two_inside : 2 ∈ two.
Proof. generalize (point_sound (two_to 1)). now rewrite two_to_value. Qed.

Definition checked_div (i j : interval) : outcome interval := if has_zero j then Fault else Found (idiv i j).

Lemma checked_div_sound i j x y : x ∈ i -> y ∈ j -> ensures (checked_div i j) (inside (x / y)).
Proof. unfold checked_div. destruct has_zero eqn:E; [easy | now apply idiv_sound]. Qed.

Section Operations.
  Context {S : Type} (ops : shape S).

  Definition enclose (i : interval) : enclosure S := Enclosure i (of_interval ops i).

  (** Each part improves the other. *)
  Definition join (i : interval) (s : S) : enclosure S :=
    let both := meet i (shape_range ops s) in
    if empty both then enclose i
    else if dltb (add_up (hi both) (dneg (lo both))) (dshift (shape_radius ops s) 1) then enclose both
    else Enclosure both s.

  Definition eneg (a : enclosure S) := Enclosure (ineg (range a)) (shape_neg ops (form a)).
  Definition eadd (a b : enclosure S) := join (iadd (range a) (range b)) (shape_add ops (form a) (form b)).
  Definition emul (a b : enclosure S) := join (imul (range a) (range b)) (shape_mul ops (form a) (form b)).

  Section Expansion.
    (** The power's exponent is [halves] / 2, and [image] encloses it on positive intervals. *)
    Variables (halves : interval) (image : interval -> interval) (a : enclosure S).

    (** Horner's rule from the coefficient [t], whose index is [twice] / 2: as a shape, and at the two ends. *)
    Fixpoint expand (m : interval) (offset : S) (n : nat) (twice t : interval) (first : bool) :
        outcome (S * interval * interval) :=
      match n with
      | O => if first then Fault else Found (of_interval ops t, t, t)
      | Datatypes.S n =>
          let l := point (lo (range a)) in let h := point (hi (range a)) in
          do next <- checked_div (imul t (isub halves twice)) (imul (iadd twice two) m);
          do (s, at_lo, at_hi) <- expand m offset n (iadd twice two) next false;
          let at_lo := iadd (imul at_lo (isub l m)) t in
          let at_hi := iadd (imul at_hi (isub h m)) t in
          let last := if first then iadd t (hull (point dzero) (hull (isub (image l) at_lo) (isub (image h) at_hi)))
          else t in
          Found (shape_add ops (shape_mul ops s offset) (of_interval ops last), at_lo, at_hi)
      end.

    Definition power : outcome (enclosure S) :=
      let m := middle (range a) in
      if nonpositive (lo (range a)) || nonpositive m then Fault
      else if flat ops (form a) then Found (enclose (image (range a)))
      else
        let offset := shape_add ops (form a) (of_interval ops (ineg (point m))) in
        do (s, _, _) <- expand (point m) offset (Nat.max 1 (order ops)) (point dzero) (image (point m)) true;
        Found (join (image (range a)) s).
  End Expansion.

  Definition root (a : enclosure S) := power (point done) isqrt a.

  Definition reciprocal (a : enclosure S) : outcome (enclosure S) :=
    let positive := power (ineg two) (over_positive (point done)) in
    match exact_reciprocal ops (form a) with
    | Some s => do i <- checked_div (point done) (range a); Found (Enclosure i s)
    | None => if nonnegative (lo (range a)) then positive a else do b <- positive (eneg a); Found (eneg b)
    end.

  Context (holds : S -> R -> Prop) (sound : shape_sound ops holds).

  Lemma enclose_sound i x : x ∈ i -> encloses holds (enclose i) x.
  Proof. split; [easy | now apply sound]. Qed.

  Lemma join_sound i s x : x ∈ i -> holds s x -> encloses holds (join i s) x.
  Proof.
    intros Hi Hs. assert (H := meet_sound _ _ _ Hi (shape_range_sound _ _ sound _ _ Hs)).
    unfold join. rewrite (empty_sound _ _ H). destruct dltb; [now apply enclose_sound | now split].
  Qed.

  Lemma eneg_sound a x : encloses holds a x -> encloses holds (eneg a) (- x).
  Proof. intros [Hi Hs]. split; [now apply ineg_sound | now apply sound]. Qed.

  Lemma eadd_sound a b x y : encloses holds a x -> encloses holds b y -> encloses holds (eadd a b) (x + y).
  Proof. intros [] []. apply join_sound; [now apply iadd_sound | now apply sound]. Qed.

  Lemma emul_sound a b x y : encloses holds a x -> encloses holds b y -> encloses holds (emul a b) (x * y).
  Proof. intros [] []. apply join_sound; [now apply imul_sound | now apply sound]. Qed.

  Section Expansion.
    Variables (g : R -> R) (s : R) (halves : interval) (image : interval -> interval) (a : enclosure S) (x : R).
    Hypothesis g_positive : forall x, 0 < x -> 0 < g x.
    Hypothesis g_derivative : forall x, 0 < x -> derivable_pt_lim g x (s * g x / x).
    Hypothesis halves_sound : 2 * s ∈ halves.
    Hypothesis image_sound : forall i x, 0 < lo i -> x ∈ i -> g x ∈ image i.
    Hypothesis a_sound : encloses holds a x.

    Lemma expand_sound (m : dyadic) offset n : 0 < m -> 0 < lo (range a) -> holds offset (x - m) ->
      forall i twice t first, 2 * INR i ∈ twice -> coefficient g s m i ∈ t -> (first = true -> i = O) ->
      ensures (expand halves image a (point m) offset n twice t first) (fun '(p, at_lo, at_hi) =>
        holds p (if first then g x else horner g s m n i x) /\
        horner g s m n i (lo (range a)) ∈ at_lo /\ horner g s m n i (hi (range a)) ∈ at_hi).
    Proof.
      intros Hm Hl Ho. induction n as [| n IH]; intros i twice t first Hi Ht Hf; cbn [expand].
      { destruct first; [easy |]. split; [now apply sound | easy]. }
      assert (Hn : 2 * INR (Datatypes.S i) ∈ iadd twice two).
      { rewrite S_INR, Rmult_plus_distr_l, Rmult_1_r. apply iadd_sound, two_inside; easy. }
      eapply ensures_then; [apply checked_div_sound; apply imul_sound; eauto using isub_sound, point_sound |].
      intros next Hc. rewrite <- coefficient_next in Hc by easy.
      eapply ensures_then; [now apply (IH _ _ _ false Hn Hc) |]. intros [[p at_lo] at_hi] (Hp & Al & Ah).
      set (l := iadd (imul at_lo _) t). set (h := iadd (imul at_hi _) t).
      assert (Bl : horner g s m (Datatypes.S n) i (lo (range a)) ∈ l) by (cbn [horner]; unfold l; auto with interval).
      assert (Bh : horner g s m (Datatypes.S n) i (hi (range a)) ∈ h) by (cbn [horner]; unfold h; auto with interval).
      split; [| easy]. destruct first; [| now repeat apply sound]. rewrite Hf in * by easy.
      replace (g x) with (horner g s m n 1 x * (x - m) + (coefficient g s m 0 + missed g s m 0 (2 + n) x))
        by (cbn [Nat.add]; rewrite missed_value; cbn [horner]; ring).
      apply sound; apply sound; trivial. apply iadd_sound; trivial. destruct a_sound as [Hx _].
      apply (missed_between g s m g_positive g_derivative _ _ _ _ _ _ Hl Hm Hx).
      - apply hull_left, zero_inside.
      - rewrite missed_value. apply hull_right, hull_left, isub_sound; auto using point_sound.
      - rewrite missed_value. apply hull_right, hull_right, isub_sound; trivial.
        apply image_sound, point_sound. destruct Hx. cbn [point lo]. lra.
    Qed.

    Lemma power_sound : ensures (power halves image a) (fun b => encloses holds b (g x)).
    Proof.
      unfold power. set (m := middle _). do 2 (compare_signs; [easy |]). cbn [orb]. destruct a_sound as [Hx Hs].
      assert (Hg : g x ∈ image (range a)) by (apply image_sound; [lra | easy]).
      destruct flat; [now apply enclose_sound |]. eapply ensures_then.
      - apply expand_sound with (i := O); try lra; trivial.
        + apply sound; trivial. apply sound, ineg_sound, point_sound.
        + rewrite Rmult_0_r. apply zero_inside.
        + replace (coefficient g s m 0) with (g m) by (unfold coefficient; cbn; field).
          apply image_sound, point_sound. cbn [point lo]. lra.
      - intros [[p l] h] [Hp _]. now apply join_sound.
    Qed.
  End Expansion.

  Lemma root_sound a x : encloses holds a x -> ensures (root a) (fun b => encloses holds b (sqrt x)).
  Proof.
    apply (power_sound sqrt (/ 2)); auto using sqrt_lt_R0, root_derivative, isqrt_sound.
    rewrite Rinv_r by lra. apply one_inside.
  Qed.

  Lemma reciprocal_sound a x : encloses holds a x -> ensures (reciprocal a) (fun b => encloses holds b (/ x)).
  Proof.
    assert (P : forall a x, encloses holds a x ->
      ensures (power (ineg two) (over_positive (point done)) a) (fun b => encloses holds b (/ x))).
    { intros b y. apply (power_sound Rinv (-1)); auto using Rinv_0_lt_compat, reciprocal_derivative.
      - replace (2 * -1) with (- (2)) by ring. apply ineg_sound, two_inside.
      - intros i z Hi Hz. rewrite <- (Rmult_1_l (/ z)). now apply over_positive_sound; [| apply one_inside |]. }
    intros H. unfold reciprocal. destruct exact_reciprocal as [s |] eqn:E; [| destruct nonnegative].
    - step (checked_div_sound _ _ _ _ one_inside (proj1 H)) as i Hi. unfold Rdiv in Hi. rewrite Rmult_1_l in Hi.
      split; [easy | eapply exact_reciprocal_sound; eauto; apply H].
    - now apply P.
    - step (P _ _ (eneg_sound _ _ H)) as b Hb. apply eneg_sound in Hb. now rewrite Rinv_opp, Ropp_involutive in Hb.
  Qed.
End Operations.
