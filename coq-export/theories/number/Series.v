(** The elementary functions at a point: reduce the argument, then sum a power series. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Operation Derivative Tails Identities Numbers.

Section Functions.
  Context {T} {N : numbers T}.

  (** Adds the terms from the n-th on to [rest]. The last one bounds those that follow it. *)
  Fixpoint later_terms (ratio : Z -> outcome T) (negligible : dyadic) (fuel : nat) (n : Z) (term rest : T) :=
    do r <- ratio n;
    let term := term ⊗ r in let rest := rest ⊕ term in let size := size_of term in
    match fuel, dltb negligible size with
    | S fuel, true => later_terms ratio negligible fuel (Z.succ n) term rest
    | _, _ => Found (rest ⊕ enclosing (around size))
    end.

  Definition series (first : T) (ratio : Z -> outcome T) : outcome T :=
    let negligible := dshift (size_of first) (- Z.of_nat accuracy - 2) in
    do rest <- later_terms ratio negligible (2 + accuracy) 1 first (integer 0); Found (first ⊕ rest).

  Definition exp_less_one (x : T) : outcome T :=
    if dleb (size_of x) done then series x (fun n => x ⊘ integer (n + 1)) else Fault.

  (** atanh if the sign is 1, and atan if it is -1. *)
  Definition odd_series (sign : Z) (x : T) : outcome T :=
    let step := integer sign ⊗ squared x in
    if dleb (size_of x) (two_to (-1)) then series x (fun n => step ⊗ integer (2 * n - 1) ⊘ integer (2 * n + 1))
    else Fault.

  Definition wave_series (sine : bool) (x : T) : outcome T :=
    let step := negated (squared x) in
    if dleb (size_of x) done
    then series (if sine then x else integer 1) (fun n => step ⊘ integer (2 * n * (2 * n + if sine then 1 else -1)))
    else Fault.

  Definition atan_at (x : T) : outcome T :=
    let halve t := t ⊘ (integer 1 ⊕ rooted (integer 1 ⊕ squared t)) in
    do a <- halve x; do b <- halve a; do c <- odd_series (-1) b; Found (integer 4 ⊗ c).

  Definition log_near_one (m : T) : outcome T :=
    do u <- (m ⊖ integer 1) ⊘ (m ⊕ integer 1); do a <- odd_series 1 u; Found (integer 2 ⊗ a).

  Variables (half_pi log_two : T) (arctangent : T -> outcome T).

  Definition exp_at (x : T) : outcome T :=
    let i := extent x in
    if dltb (two_to 19) (hi i) then Fault
    else if dltb (hi i) (dneg (two_to 19)) then Found (enclosing (Between dzero (two_to (-524288))))
    else let k := truncated (lo (idiv i (extent log_two))) in
      do e <- exp_less_one (x ⊖ integer k ⊗ log_two); Found (doubling k ⊗ (integer 1 ⊕ e)).

  Definition tanh_below_zero (x : T) : outcome T :=
    let twice := integer 2 ⊗ x in
    do e <- (if dltb (lo (extent twice)) (dneg done) then do e <- exp_at twice; Found (e ⊖ integer 1)
             else exp_less_one twice);
    e ⊘ (e ⊕ integer 2).

  Definition tanh_at (x : T) : outcome T :=
    if nonpositive (lo (extent x)) then tanh_below_zero x else do t <- tanh_below_zero (negated x); Found (negated t).

  Definition log_at (x : T) : outcome T :=
    let k := lg (div_up (dshift (hi (extent x)) 2) (hi (integer_range 3))) in
    if nonpositive (lo (extent x)) then Fault
    else do l <- log_near_one (x ⊗ doubling (- k)); Found (integer k ⊗ log_two ⊕ l).

  Definition asin_at (x : T) : outcome T :=
    if dleb (size_of x) done then
      do t <- x ⊘ (integer 1 ⊕ rooted ((integer 1 ⊖ x) ⊗ (integer 1 ⊕ x))); do a <- arctangent t; Found (integer 2 ⊗ a)
    else Fault.

  Definition acos_at (x : T) : outcome T :=
    if nonpositive (lo (extent x)) then do a <- asin_at x; Found (half_pi ⊖ a)
    else if dleb (size_of x) done then
      do t <- (integer 1 ⊖ x) ⊘ (integer 1 ⊕ x); do a <- arctangent (rooted t); Found (integer 2 ⊗ a)
    else Fault.

  Definition wave_at (quarters : Z) (x : T) : outcome T :=
    let turns := lo (idiv (extent x) (extent half_pi)) in
    let k := truncated (add_down turns (if nonnegative turns then two_to (-1) else dneg (two_to (-1)))) in
    do w <- wave_series (Z.even (k + quarters)) (x ⊖ integer k ⊗ half_pi);
    Found (if Z.even (Z.div2 (k + quarters)) then w else negated w).

  Definition tan_at (x : T) : outcome T := do s <- wave_at 0 x; do c <- wave_at 1 x; s ⊘ c.

  Context {holds : T -> R -> Prop} {sound : numbers_sound N holds}.
  Notation "o ∋ x" := (ensures o (fun a => holds a x)) (at level 70).

  Lemma series_sound first ratio t r total : sums_to t r total -> holds first t ->
    (forall n, ratio n ∋ r (IZR n)) -> series first ratio ∋ total.
  Proof.
    intros (term & tail & <- & -> & H) F R. unfold series.
    enough (L : forall small fuel k a rest s, holds a (term k) -> holds rest s ->
      later_terms ratio small fuel (Z.of_nat (S k)) a rest ∋ s + tail k).
    { cbv zeta. step (L _ _ O _ _ _ F (integer_sound 0)) as rest Hr. rewrite Rplus_0_l in Hr. enclosed. }
    intros small fuel. induction fuel as [| fuel IH]; intros k a rest s A B; destruct (H k) as (E & -> & Small);
      cbn [later_terms]; step R as q Q; rewrite <- INR_IZR_INZ in Q; rewrite <- Rplus_assoc;
      assert (C : holds (a ⊗ q) (term (S k))) by (rewrite E; enclosed);
      assert (holds (enclosing (around (size_of (a ⊗ q)))) (tail (S k)))
        by apply enclosing_sound, around_sound, (Rle_trans _ _ _ Small), size_of_sound, C;
      assert (holds (rest ⊕ a ⊗ q) (s + term (S k))) by now apply plus_sound.
    - now apply plus_sound.
    - destruct dltb; [rewrite <- Nat2Z.inj_succ; now apply IH | now apply plus_sound].
  Qed.

  Lemma when_small a x (d : dyadic) (o : outcome T) P :
    holds a x -> (Rabs x <= d -> ensures o P) -> ensures (if dleb (size_of a) d then o else Fault) P.
  Proof. intros H%size_of_sound K. compare_dyadics; [apply K; lra | easy]. Qed.

  Ltac expand_integers := now repeat (rewrite plus_IZR || rewrite minus_IZR || rewrite mult_IZR).

  Lemma exp_less_one_sound a x : holds a x -> exp_less_one a ∋ exp x - 1.
  Proof.
    intros H. apply (when_small _ _ _ _ _ H). rewrite done_value. intros S%exp_sums.
    apply (series_sound _ _ _ _ _ S H). intros n. enclosed_as. expand_integers.
  Qed.

  Lemma odd_series_sound f s a x :
    (Rabs x <= / 2 -> sums_to x (fun n => IZR s * (x * x) * (2 * n - 1) / (2 * n + 1)) (f x)) ->
    holds a x -> odd_series s a ∋ f x.
  Proof.
    intros F H. apply (when_small _ _ _ _ _ H). rewrite two_to_value. intros S%F.
    apply (series_sound _ _ _ _ _ S H). intros n. enclosed_as. expand_integers.
  Qed.

  Lemma wave_series_sound sine a x : holds a x -> wave_series sine a ∋ (if sine then sin x else cos x).
  Proof.
    intros H. apply (when_small _ _ _ _ _ H). rewrite done_value. intros S.
    eapply ensures_equal; [eapply series_sound; [apply (wave_sums (if sine then 1 else 0) x); trivial | |] |].
    - destruct sine; lia.
    - destruct sine; enclosed_as; ring.
    - intros n. enclosed_as. rewrite !mult_IZR, plus_IZR, mult_IZR. do 3 f_equal. destruct sine; cbn [INR]; ring.
    - destruct sine; cbn [INR]; [rewrite <- cos_shift, <- cos_neg |]; f_equal; ring.
  Qed.

  Lemma atan_at_sound a x : holds a x -> atan_at a ∋ atan x.
  Proof.
    intros H. cbv beta zeta delta [atan_at]. divide b B. divide c C.
    step (odd_series_sound atan (-1) _ _ (atan_sums _) C) as d D. enclosed_as.
    rewrite (atan_halved x), (atan_halved (x / (1 + sqrt (1 + x * x)))). ring.
  Qed.

  Lemma log_near_one_sound a x : 0 < x -> holds a x -> log_near_one a ∋ ln x.
  Proof.
    intros P H. unfold log_near_one. divide u U. step (odd_series_sound atanh 1 _ _ (atanh_sums _) U) as d D.
    rewrite log_by_atanh by easy. enclosed.
  Qed.

  Hypothesis half_pi_sound : holds half_pi (PI / 2).
  Hypothesis log_two_sound : holds log_two (ln 2).
  Hypothesis arctangent_sound : forall a x, holds a x -> arctangent a ∋ atan x.

  Lemma exp_at_sound a x : holds a x -> exp_at a ∋ exp x.
  Proof using log_two_sound sound.
    intros H. cbv beta zeta delta [exp_at]. destruct dltb; [easy |]. compare_dyadics.
    - apply enclosing_sound. split; [apply Rlt_le, exp_pos |]. cbn [hi]. rewrite two_to_value.
      apply exp_far_below; [easy |]. destruct (extent_sound _ _ H). autorewrite with dyadic in *.
      change (bpow radix2 19) with 524288 in *. lra.
    - generalize (truncated (lo (idiv (extent a) (extent log_two)))). intros k.
      eapply ensures_then; [apply exp_less_one_sound; enclosed | intros e E; cbv beta in E].
      enclosed_as. rewrite (exp_reduced x k). ring.
  Qed.

  Lemma tanh_at_sound a x : holds a x -> tanh_at a ∋ tanh x.
  Proof using log_two_sound sound.
    assert (B : forall a x, holds a x -> tanh_below_zero a ∋ tanh x).
    { intros b y H. rewrite tanh_by_exp. assert (D : holds (integer 2 ⊗ b) (2 * y)) by enclosed.
      apply ensures_then with (P := fun e => holds e (exp (2 * y) - 1)); [| intros; enclosed].
      destruct dltb; [step exp_at_sound as e E; enclosed | now apply exp_less_one_sound]. }
    intros H. unfold tanh_at. destruct nonpositive; auto. step (B _ _ (negated_sound _ _ H)) as t Ht.
    rewrite tanh_opp. enclosed.
  Qed.

  Lemma log_at_sound a x : holds a x -> log_at a ∋ ln x.
  Proof using log_two_sound sound.
    intros H. unfold log_at. set (k := lg _). compare_signs; [easy |].
    assert (P : 0 < x) by (destruct (extent_sound _ _ H); lra). rewrite (log_reduced x k P).
    eapply ensures_then; [eapply log_near_one_sound; [| enclosed] | intros l L; enclosed].
    apply Rmult_lt_0_compat; auto using bpow_gt_0.
  Qed.

  Lemma asin_at_sound a x : holds a x -> asin_at a ∋ asin x.
  Proof using arctangent_sound sound.
    intros H. apply (when_small _ _ _ _ _ H). rewrite done_value. intros S%Rabs_le_inv. rewrite asin_halved by easy.
    divide t Ht. step arctangent_sound as b B. enclosed.
  Qed.

  Lemma acos_at_sound a x : holds a x -> acos_at a ∋ acos x.
  Proof using arctangent_sound half_pi_sound sound.
    intros H. unfold acos_at. compare_signs.
    - step asin_at_sound as b B. enclosed_as. unfold acos, asin. repeat case Rle_dec; lra.
    - apply (when_small _ _ _ _ _ H). rewrite done_value. intros S%Rabs_le_inv.
      rewrite acos_halved by (destruct (extent_sound _ _ H); lra). divide t Ht.
      step (arctangent_sound _ _ (rooted_sound _ _ Ht)) as b B. enclosed.
  Qed.

  Lemma wave_at_sound q a x : holds a x -> wave_at q a ∋ wave q x.
  Proof using half_pi_sound sound.
    intros H. cbv beta zeta delta [wave_at]. set (k := truncated _). rewrite (wave_moved q k), wave_by_quarter.
    eapply ensures_then; [apply wave_series_sound; enclosed | intros w W]. cbv zeta.
    destruct (Z.even (Z.div2 _)); enclosed.
  Qed.

  Lemma tan_at_sound a x : holds a x -> tan_at a ∋ tan x.
  Proof using half_pi_sound sound.
    intros H. unfold tan_at, tan. rewrite <- wave_sin, <- wave_cos. step wave_at_sound as s S.
    step wave_at_sound as c C. enclosed.
  Qed.
End Functions.
