(** The image of an interval under each elementary function of one argument. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Operation Gauss Derivative Tails Identities Numbers Series PolynomialConstant Precise.
Local Open Scope bool_scope.
Local Open Scope R_scope.

Definition half_pi : interval := Eval vm_compute in polynomial_range precise_half_pi.
Definition log_two : interval := Eval vm_compute in polynomial_range precise_log_two.
Definition pi_range : interval := Eval vm_compute in integer 2 ⊗ half_pi.

Lemma constant_inside p i x : (forall y, (forall k, Rabs (y k) <= 1) -> Polynomial.Poly.holds y p x) ->
  polynomial_range p = i -> contains i x.
Proof. intros H <-. apply (polynomial_range_sound (fun _ => 1)), H; intros; now rewrite Rabs_R1; right. Qed.

Lemma half_pi_inside : contains half_pi (PI / 2).
Proof. apply (constant_inside _ _ _ precise_half_pi_sound). now vm_compute. Qed.

Lemma log_two_inside : contains log_two (ln 2).
Proof. apply (constant_inside _ _ _ precise_log_two_sound). now vm_compute. Qed.

Lemma pi_inside : contains pi_range PI.
Proof.
  replace pi_range with (integer 2 ⊗ half_pi) by now vm_compute. assert (H := half_pi_inside). enclosed_as. field.
Qed.

Notation "o ∋ x" := (ensures o (fun a => contains a x)) (at level 70).

(** The values at the two ends. *)
Definition at_ends (f : interval -> outcome interval) (i : interval) : outcome (interval * interval) :=
  do l <- f (point (lo i)); if deqb (lo i) (hi i) then Found (l, l) else do h <- f (point (hi i)); Found (l, h).

Lemma at_ends_sound f g i : (forall j x, contains j x -> f j ∋ g x) ->
  ensures (at_ends f i) (fun '(l, h) => g (real_of (lo i)) ∈ l /\ g (real_of (hi i)) ∈ h).
Proof.
  intros F. step (F _ _ (point_sound (lo i))) as l L. destruct (deqb_spec (lo i) (hi i)) as [<- | _]; [now split |].
  step (F _ _ (point_sound (hi i))) as h H. now split.
Qed.

Definition rising f (i : interval) : outcome interval := do (l, h) <- at_ends f i; Found (Between (lo l) (hi h)).

Lemma rising_sound g f i x : match g with Sin | Cos | Acos => False | _ => True end ->
  (forall j x, contains j x -> f j ∋ function_value g x) -> (forall t, t ∈ i -> in_domain g t) ->
  x ∈ i -> rising f i ∋ function_value g x.
Proof.
  intros G F D [L H]. step (at_ends_sound f _ i F) as [l h] [[Hl _] [_ Hh]].
  split; [apply (Rle_trans _ _ _ Hl) | refine (Rle_trans _ _ _ _ Hh)];
    apply function_increases; trivial; intros t Ht; apply D; split; lra.
Qed.

Definition exp_image := rising (exp_at log_two).
Definition atan_image := rising atan_at.

Lemma exp_image_sound i x : contains i x -> exp_image i ∋ exp x.
Proof. apply (rising_sound Exp); try easy. apply (exp_at_sound _ log_two_inside). Qed.

Lemma atan_image_sound i x : contains i x -> atan_image i ∋ atan x.
Proof. apply (rising_sound Atan); try easy. apply atan_at_sound. Qed.

Definition acos_image (i : interval) : outcome interval :=
  do (l, h) <- at_ends (acos_at half_pi atan_image) i; Found (Between (lo h) (hi l)).

Lemma acos_image_sound i x : (forall t, t ∈ i -> -1 <= t <= 1) -> x ∈ i -> acos_image i ∋ acos x.
Proof.
  intros D [L H]. step (at_ends_sound _ _ i (acos_at_sound _ _ half_pi_inside atan_image_sound)) as [l h] [[_ A] [B _]].
  assert (-1 <= lo i /\ hi i <= 1) as [] by (split; apply D; split; lra). rewrite acos_asin in * by lra.
  generalize (asin_increases (lo i) x) (asin_increases x (hi i)). split; cbn [lo hi]; lra.
Qed.

(** Whether no crest of the wave lies strictly inside these quarter turns. *)
Definition misses_crests (quarters : Z) (turns : interval) : bool :=
  let j := truncated (lo turns) in
  let floor := if dleb (hi (integer_range j)) (lo turns) then j else (j - 1)%Z in
  let k := (4 * Z.div2 (Z.div2 (floor + quarters - 1)) + 1 - quarters)%Z in
  dleb (hi (integer_range k)) (lo turns) && dleb (hi turns) (lo (integer_range (k + 4))).

Lemma misses_crests_sound q i x : misses_crests q (idiv i half_pi) = true -> x ∈ i ->
  wave q x <= wave q (lo i) \/ wave q x <= wave q (hi i).
Proof.
  cbv beta zeta delta [misses_crests]. set (n := Z.div2 _). do 2 (compare_dyadics; [| easy]). intros _ X.
  assert (D : forall t, t ∈ i -> t / (PI / 2) ∈ idiv i half_pi) by (intros; now apply idiv_sound, half_pi_inside).
  destruct (D (lo i)) as [L _], (D (hi i)) as [_ H]; try (destruct X; split; lra).
  apply (wave_between_crests q n); trivial.
  - eapply Rle_trans; [apply integer_range_sound | lra].
  - eapply Rle_trans; [| apply integer_range_sound]. lra.
Qed.

Definition unit_range : interval := around done.

Lemma unit_range_sound x : -1 <= x <= 1 -> x ∈ unit_range.
Proof. intros H. apply around_sound. rewrite done_value. now apply Rabs_le. Qed.

Definition wave_image (quarters : Z) (i : interval) : outcome interval :=
  let turns := idiv i half_pi in
  let no_crest := misses_crests quarters turns in let no_trough := misses_crests (quarters + 2) turns in
  if dltb (imag i) (two_to 48) && (no_crest || no_trough) then
    do (l, h) <- at_ends (wave_at half_pi quarters) i;
    Found (meet unit_range (Between (if no_trough then dmin (lo l) (lo h) else dneg done)
                                    (if no_crest then dmax (hi l) (hi h) else done)))
  else Found unit_range.

Lemma wave_image_sound q i x : x ∈ i -> wave_image q i ∋ wave q x.
Proof.
  intros X. assert (U : wave q x ∈ unit_range) by apply unit_range_sound, SIN_bound.
  cbv beta zeta delta [wave_image]. destruct andb; [| exact U].
  step (at_ends_sound _ _ i (wave_at_sound _ half_pi_inside q)) as [l h] [L H]. apply meet_sound; trivial.
  split; cbn [lo hi]; (destruct misses_crests eqn:E; [| apply U]);
    apply misses_crests_sound with (x := x) in E; trivial;
    rewrite ?wave_opposite in E; clear X U; by_cases.
Qed.

Definition erf_slope (i : interval) : outcome interval :=
  do e <- exp_image (negated (squared i)); integer 2 ⊗ e ⊘ rooted pi_range.

Lemma erf_slope_sound i x : contains i x -> erf_slope i ∋ derivative Erf x.
Proof.
  intros H. assert (P := pi_inside). eapply ensures_then; [apply exp_image_sound; enclosed |]. intros e E.
  cbn [derivative]. enclosed.
Qed.

(** The sum from the term whose last divisor is [odd]. Terms are added one by one until their ratios are below 1/2. *)
Fixpoint erf_series (fuel : nat) (s term : interval) (odd : Z) : outcome interval :=
  if dleb (hi (integer 2 ⊗ s)) (lo (integer_range odd)) then series term (fun n => s ⊘ integer (odd + 2 * n))
  else match fuel with
  | O => Fault
  | S fuel => do next <- term ⊗ s ⊘ integer (odd + 2); do rest <- erf_series fuel s next (odd + 2); Found (term ⊕ rest)
  end.

Lemma erf_series_sound s x fuel : contains s (2 * (x * x)) -> forall k term odd, IZR odd = 2 * INR k + 1 ->
  contains term (erf_term k x) -> erf_series fuel s term odd ∋ erf_from k x.
Proof.
  intros Hs. assert (D : contains (integer 2 ⊗ s) (2 * (2 * (x * x)))) by enclosed.
  induction fuel as [| fuel IH]; intros k term odd O T; cbn [erf_series]; compare_dyadics; try exact I.
  1, 2: eapply series_sound; [apply erf_sums; destruct D, (integer_range_sound odd); lra | exact T |];
    intros n; enclosed_as; now rewrite plus_IZR, mult_IZR, O.
  divide next E. rewrite erf_from_next. eapply ensures_then; [apply (IH (S k)) | intros; enclosed].
  - rewrite plus_IZR, S_INR. lra.
  - enclosed_as. rewrite erf_term_next, plus_IZR. f_equal. lra.
Qed.

Definition erf_at (i : interval) : outcome interval :=
  if dltb (hi (integer_range 62)) (lo (squared i)) then
    do e <- exp_image (negated (squared i));
    let near := integer 1 ⊕ around (hi e) in
    if nonnegative (lo i) then Found near else if nonpositive (hi i) then Found (negated near) else Fault
  else do slope <- erf_slope i; do sum <- erf_series 130 (integer 2 ⊗ squared i) i 1; Found (slope ⊗ sum).

Lemma erf_at_sound i x : contains i x -> erf_at i ∋ erf x.
Proof.
  intros H. unfold erf_at. destruct dltb.
  - eapply ensures_then; [apply exp_image_sound; enclosed |]. intros e [_ E]. cbv zeta.
    assert (N : forall z, 0 <= z -> z * z = erf x * erf x -> contains (integer 1 ⊕ around (hi e)) z).
    { intros z P Z. generalize (erf_square x). rewrite <- Z. unfold bell. intros B.
      assert (contains (around (hi e)) (z - 1)) by (apply around_sound, Rabs_le; nra). enclosed_as. ring. }
    destruct H. repeat compare_signs; [| | easy].
    + apply N; trivial. rewrite <- erf_0. apply (function_increases Erf); try easy. lra.
    + rewrite <- (Ropp_involutive (erf x)). apply ineg_sound, N; [| ring].
      enough (erf x <= erf 0) by (rewrite erf_0 in *; lra). apply (function_increases Erf); try easy. lra.
  - step erf_slope_sound as slope S. rewrite erf_from_first.
    eapply ensures_then; [apply (erf_series_sound _ x) with (k := O) | intros; enclosed];
      [enclosed | cbn; ring | enclosed_as; unfold erf_term, odd_power; cbn; ring].
Qed.
