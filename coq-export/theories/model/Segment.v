(** How atan2, a power and asin change from one point to another. The first two go by Taylor's theorem. *)
From Coq Require Import Lra Lia.
From Fpcert Require Import Interval Operation Calculus Derivative.

Lemma amid_inside i a b t : a ∈ i -> b ∈ i -> amid a b t -> t ∈ i.
Proof. unfold inside, amid. lra. Qed.

Lemma segment_inside i a b s : a ∈ i -> b ∈ i -> amid 0 1 s -> a + s * (b - a) ∈ i.
Proof. intros A B H. apply (amid_inside i a b); trivial. destruct H, (Rle_dec a b); [left | right | |]; nra || lra. Qed.

Lemma along_segment f df ddf c r :
  (forall s, amid 0 1 s -> derives f s (df s) /\ derives df s (ddf s) /\ Rabs (df s) <= c /\ Rabs (ddf s) <= r) ->
  Rabs (f 1 - f 0) <= c /\ Rabs (f 1 - f 0 - df 0) <= r / 2.
Proof.
  intros H. destruct (mean_value f df 0 1) as (s & S & E); [apply H |].
  destruct (tangent f df ddf 0 1) as (t & T & F); [intros t T; split; now apply H |].
  destruct (H s S) as (_ & _ & C%Rabs_le_inv & _), (H t T) as (_ & _ & _ & R%Rabs_le_inv). split; apply Rabs_le; lra.
Qed.

Lemma product_bound a b x y : Rabs a <= x -> Rabs b <= y -> Rabs (a * b) <= x * y.
Proof. intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. Qed.

Lemma sum_bound a b x y : Rabs a <= x -> Rabs b <= y -> Rabs (a + b) <= x + y.
Proof. generalize (Rabs_triang a b). lra. Qed.

Lemma difference_bound a b x y : Rabs a <= x -> Rabs b <= y -> Rabs (a - b) <= x + y.
Proof. intros. apply sum_bound; now rewrite ?Rabs_Ropp. Qed.

Lemma quotient_bound a b x y : Rabs a <= x -> 0 < y <= b -> Rabs (a / b) <= x / y.
Proof. intros A B. apply product_bound; trivial. rewrite Rabs_inv, Rabs_pos_eq by lra. now apply Rinv_le. Qed.

Lemma angle_change X Y x y x' y' ex ey n : x ∈ X -> x' ∈ X -> y ∈ Y -> y' ∈ Y -> has_zero Y = false ->
  Rabs (x' - x) <= ex -> Rabs (y' - y) <= ey -> (forall p q, p ∈ X -> q ∈ Y -> 0 < n <= p * p + q * q) ->
  let change := atan (x' / y') - atan (x / y) in
  Rabs change <= (imag Y * ex + imag X * ey) / n /\
  Rabs (change - (y * (x' - x) - x * (y' - y)) / (x * x + y * y)) <= (ex + ey) * (ex + ey) / n / 2.
Proof.
  intros Hx Hx' Hy Hy' Z Ex Ey N. generalize (fun s => segment_inside X x x' s Hx Hx').
  generalize (fun s => segment_inside Y y y' s Hy Hy'). clear Hx Hx' Hy Hy'.
  replace (x' / y') with ((x + 1 * (x' - x)) / (y + 1 * (y' - y))) by (f_equal; ring). revert Ex Ey.
  generalize (x' - x) (y' - y). intros dx dy Ex Ey Q P.
  set (p := fun s => x + s * dx). set (q := fun s => y + s * dy). set (norm := fun s => p s * p s + q s * q s).
  replace (x / y) with (p 0 / q 0) by (unfold p, q; f_equal; ring).
  replace ((y * dx - x * dy) / _) with ((q 0 * dx - p 0 * dy) / norm 0) by (unfold norm, p, q; f_equal; ring).
  apply (along_segment (fun s => atan (p s / q s)) (fun s => (q s * dx - p s * dy) / norm s)
    (fun s => -2 * (q s * dx - p s * dy) * (p s * dx + q s * dy) / norm s / norm s)).
  intros s S. specialize (P s S). specialize (Q s S). specialize (N _ _ P Q). assert (Nq := has_zero_sound _ _ Z Q).
  split; [| split; [| split]].
  1, 2: unfold norm, p, q; derive; [| field]; lra.
  - apply quotient_bound; trivial. apply difference_bound; apply product_bound; auto using imag_sound.
  - apply quotient_bound; trivial. fold (p s) (q s) in N. unfold norm.
    apply Rle_trans with (dx * dx + dy * dy).
    + revert N. generalize (p s) (q s). clear. intros a b N.
      replace (dx * dx + dy * dy) with ((dx * dx + dy * dy) * (a * a + b * b) / (a * a + b * b)) by (field; lra).
      apply quotient_bound; [apply Rabs_le | lra].
      generalize (Rle_0_sqr (b * dx - a * dy + (a * dx + b * dy))) (Rle_0_sqr (b * dx - a * dy - (a * dx + b * dy))).
      unfold Rsqr. lra.
    + apply Rabs_le_inv in Ex, Ey. clear - Ex Ey. nra.
Qed.

(** x^y = exp L, where L = y ln x. With t = dx / x, L' = y t + dy ln x and L'' = t (2 dy - y t). *)
Lemma power_change X Y x y x' y' ex ey size logarithm : x ∈ X -> x' ∈ X -> y ∈ Y -> y' ∈ Y -> 0 < lo X ->
  Rabs (x' - x) <= ex -> Rabs (y' - y) <= ey ->
  (forall p q, p ∈ X -> q ∈ Y -> Rpower p q <= size) -> (forall p, p ∈ X -> Rabs (ln p) <= logarithm) ->
  forall t slope bend, ex / lo X <= t -> imag Y * t + logarithm * ey <= slope -> t * (imag Y * t + 2 * ey) <= bend ->
  let change := Rpower x' y' - Rpower x y in
  Rabs change <= size * slope /\
  Rabs (change - Rpower x y * (y * ((x' - x) / x) + ln x * (y' - y))) <= size * (slope * slope + bend) / 2.
Proof.
  intros Hx Hx' Hy Hy' Z Ex Ey Size Log t slope bend Ht Hs Hb. generalize (fun s => segment_inside X x x' s Hx Hx').
  generalize (fun s => segment_inside Y y y' s Hy Hy'). clear Hx Hx' Hy Hy'.
  replace (Rpower x' y') with (Rpower (x + 1 * (x' - x)) (y + 1 * (y' - y))) by (f_equal; ring). revert Ex Ey.
  generalize (x' - x) (y' - y). intros dx dy Ex Ey Q P.
  set (p := fun s => x + s * dx). set (q := fun s => y + s * dy).
  set (rise := fun s => q s * (dx / p s) + ln (p s) * dy).
  replace (y * _ + _) with (rise 0) by (unfold rise, p, q; now rewrite !Rmult_0_l, !Rplus_0_r).
  replace (Rpower x y) with (Rpower (p 0) (q 0)) by (unfold p, q; f_equal; ring).
  apply (along_segment (fun s => Rpower (p s) (q s)) (fun s => Rpower (p s) (q s) * rise s)
    (fun s => Rpower (p s) (q s) * (rise s * rise s + dx / p s * (2 * dy - q s * (dx / p s))))).
  intros s S. specialize (P s S). specialize (Q s S). assert (L := proj1 P).
  assert (W : Rabs (Rpower (p s) (q s)) <= size) by (rewrite Rabs_pos_eq by apply Rlt_le, exp_pos; now apply Size).
  assert (T : Rabs (dx / p s) <= t) by (eapply Rle_trans; [apply quotient_bound | exact Ht]; auto).
  assert (U : Rabs (q s * (dx / p s)) <= imag Y * t) by (apply product_bound; auto using imag_sound).
  assert (R : Rabs (rise s) <= slope) by (eapply Rle_trans; [apply sum_bound, product_bound | exact Hs]; auto).
  split; [| split; [| split]].
  1, 2: clear - L Z; unfold Rpower, rise, p, q; derive; try field; lra.
  - now apply product_bound.
  - apply product_bound, sum_bound; [easy | now apply product_bound |].
    eapply Rle_trans; [apply product_bound | exact Hb]; trivial. apply Rabs_le_inv in U, Ey. apply Rabs_le. lra.
Qed.

(** It is steepest at the ends, where a step e moves it by acos (1 - e) <= pi sqrt (e / 2) < 3 sqrt e. *)
Lemma asin_change a b e : -1 <= a <= 1 -> -1 <= b <= 1 -> Rabs (b - a) <= e -> Rabs (asin b - asin a) <= 3 * sqrt e.
Proof.
  assert (K : forall s t, - (PI / 2) <= s -> s <= t -> t <= PI / 2 -> (t - s) * (t - s) <= 9 * (sin t - sin s)).
  { clear. intros s t L M H. rewrite form4. set (u := (t - s) / 2). replace (t - s) with (2 * u) by (unfold u; field).
    assert (U : 0 <= u <= PI / 2) by (unfold u; lra).
    assert (P : PI <= 7 / 2) by (generalize (proj2 (PI_ineq 1)); unfold tg_alt, PI_tg; cbn; lra).
    assert (S : u - u * u * u / 6 <= sin u).
    { destruct (sin_bound u 0) as [B _]; try lra. unfold sin_approx, sin_term in B. cbn in B. lra. }
    assert (C : sin u <= cos ((t + s) / 2)).
    { rewrite <- cos_shift. destruct (Rle_dec 0 (t + s)); [| rewrite <- (cos_neg ((t + s) / 2))];
        apply cos_decr_1; unfold u; lra. }
    clearbody u. assert (0 <= u * u <= 31 / 10) by nra. assert (48 / 100 * u <= sin u) by nra. nra. }
  intros A B E%Rabs_le_inv. rewrite <- (sqrt_square 3), <- sqrt_mult_alt, <- sqrt_Rsqr_abs by lra. apply sqrt_le_1_alt.
  generalize (asin_bound a) (asin_bound b) (K (asin a) (asin b)) (K (asin b) (asin a)). rewrite !sin_asin by easy.
  unfold Rsqr. lra.
Qed.
