(** The rule [krivine-stengle], of Rocca, Magron and Dang. A combination of products of generators is not negative, so
    factor = multiple * (plus - minus) gives |factor| <= |multiple| * (plus + minus), and one last identity bounds the
    sum. Whatever is left of an identity is added to the bound, so none has to be exact. *)
From Coq Require Import Lra.
From Fpcert Require Import Goal PolynomialHorner Polynomial PolynomialShape.
Local Open Scope R_scope.

(** An input's distance from the lower or the upper end of its side, or a listed constraint. All count from 1. *)
Inductive generator := Rising (input : positive) | Falling (input : positive) | Listed (place : positive).
Record product := Product { product_weight : bigQ; product_generators : list generator }.
Record multiple := Multiple { multiple_term : option positive; multiple_value : bigQ }.
Record group := Group { group_weight : bigQ; members : list multiple; plus : list product; minus : list product }.
Record identities := Identities {
  scale : bigQ; stated_bound : bigQ; signed : list multiple; groups : list group; slack : list product }.

(** No product of generators is truncated below this degree. *)
Definition full_order : nat := 1024.

Definition times (q : bigQ) (p : Poly.t) : Poly.t := Poly.mul full_order (polynomial_of_rational q) p.
Definition polynomial_mag (p : Poly.t) : dyadic := imag (polynomial_range p).
Definition not_negative (q : bigQ) : bigQ := if rational_leb BigQ.zero q then q else BigQ.zero.

Definition same_name (a b : option positive) : bool :=
  match a, b with Some i, Some j => Pos.eqb i j | None, None => true | _, _ => false end.

Fixpoint extract (wanted : option positive) (l : list (term Poly.t)) : option (term Poly.t * list (term Poly.t)) :=
  match l with
  | [] => None
  | t :: others =>
      if same_name wanted (name t) then Some (t, others)
      else match extract wanted others with Some (found, kept) => Some (found, t :: kept) | None => None end
  end.

Section Rule.
  Variables (listed : list Poly.t) (S : bigQ).

  Definition generator_polynomial (g : generator) : Poly.t :=
    match g with
    | Rising id => line half half (Nat.pred (Pos.to_nat id))
    | Falling id => line half (Poly.opp half) (Nat.pred (Pos.to_nat id))
    | Listed place => nth (Nat.pred (Pos.to_nat place)) listed Poly.zero
    end.

  (** A negative weight counts as 0, and so shows in a residual. *)
  Definition product_polynomial (p : product) : Poly.t :=
    times (not_negative (product_weight p))
      (fold_right (fun g => Poly.mul full_order (generator_polynomial g)) (polynomial_of_dyadic done)
        (product_generators p)).

  Definition expand (combination : list product) : Poly.t :=
    fold_left (fun sum p => Poly.add sum (product_polynomial p)) combination Poly.zero.

  Definition take_signed (g : goal Poly.t) (m : multiple) : goal Poly.t :=
    match extract (multiple_term m) (terms g) with
    | None => g
    | Some (t, others) =>
        let slope := BigQ.mul S (multiple_value m) in
        Goal (add_up (rest g) (excess t (enclose_rational slope)))
             (Poly.add (plain g) (times slope (form (factor t)))) others
    end.

  (** Beside the goal goes how many times plus + minus the members have need of, beyond the group's weight. *)
  Definition take_member (difference : Poly.t) (state : goal Poly.t * dyadic) (m : multiple) : goal Poly.t * dyadic :=
    let (g, uncovered) := state in
    match extract (multiple_term m) (terms g) with
    | None => state
    | Some (t, others) =>
        let residual := Poly.add (form (factor t)) (Poly.opp (times (multiple_value m) difference)) in
        (Goal (add_up (rest g) (mul_up (weight t) (polynomial_mag residual))) (plain g) others,
         add_up uncovered (mul_up (weight t) (imag (enclose_rational (multiple_value m)))))
    end.

  Definition take_group (g : goal Poly.t) (gr : group) : goal Poly.t :=
    let above := expand (plus gr) in
    let below := expand (minus gr) in
    let sum := Poly.add above below in
    let covered := BigQ.mul S (group_weight gr) in
    let (g, uncovered) :=
      fold_left (take_member (Poly.add above (Poly.opp below))) (members gr) (g, of_rational true (BigQ.opp covered)) in
    Goal (add_up (rest g) (mul_up (dmax dzero uncovered) (polynomial_mag sum)))
         (Poly.add (plain g) (times covered sum)) (terms g).
End Rule.

Definition by_intervals (start : dyadic) (l : list (term Poly.t)) : dyadic :=
  fold_right (fun t => add_up (mul_up (weight t) (imag (range (factor t))))) start l.

Definition krivine_stengle (r : identities) (listed : list Poly.t) (g : goal Poly.t) : dyadic :=
  let S := not_negative (scale r) in
  let g := fold_left (take_group listed S) (groups r) (fold_left (take_signed S) (signed r) g) in
  let level := BigQ.mul S (stated_bound r) in
  let residual :=
    Poly.add (Poly.add (plain g) (times S (expand listed (slack r)))) (Poly.opp (polynomial_of_rational level)) in
  add_up (add_up (by_intervals (rest g) (terms g)) (polynomial_mag residual)) (of_rational true level).

Lemma not_negative_sound q : 0 <= rational (not_negative q).
Proof. unfold not_negative. destruct (rational_leb_spec BigQ.zero q); rewrite rational_zero in *; lra. Qed.

Lemma fold_left_keeps {A B} (P : A -> Prop) (step : A -> B -> A) :
  (forall a b, P a -> P (step a b)) -> forall l a, P a -> P (fold_left step l a).
Proof. intros H. induction l; cbn [fold_left]; auto. Qed.

Section Sound.
  Variable y : nat -> R.
  Hypothesis bounded : forall i, Rabs (y i) <= 1.
  Notation holds := (Poly.holds y).
  Let nonnegative p := exists v, holds p v /\ 0 <= v.
  Variable listed : list Poly.t.
  Hypothesis constraints_hold : Forall nonnegative listed.
  Let add_sound := Poly.add_correct y bounded.

  Lemma times_sound q p v : holds p v -> holds (times q p) (rational q * v).
  Proof. now apply Poly.mul_correct, polynomial_of_rational_sound. Qed.

  Lemma polynomial_mag_sound p v : holds p v -> Rabs v <= polynomial_mag p.
  Proof. intros H. now apply imag_sound, (polynomial_range_sound y). Qed.

  Lemma zero_nonnegative : nonnegative Poly.zero.
  Proof. exists 0. split; [apply Poly.zero_correct | lra]. Qed.

  Lemma generator_sound g : nonnegative (generator_polynomial listed g).
  Proof.
    destruct g as [id | id | place]; cbn [generator_polynomial]; try generalize (Nat.pred (Pos.to_nat id)).
    - intros i. eexists. split; [apply line_sound; eauto using half_sound|].
      pose proof (Rabs_le_inv _ _ (bounded i)). lra.
    - intros i. eexists. split; [apply line_sound; eauto using half_sound, Poly.opp_correct|].
      pose proof (Rabs_le_inv _ _ (bounded i)). lra.
    - destruct (nth_in_or_default (Nat.pred (Pos.to_nat place)) listed Poly.zero)
        as [H | ->]; [|apply zero_nonnegative].
      now apply (proj1 (Forall_forall _ _) constraints_hold).
  Qed.

  Lemma product_sound p : nonnegative (product_polynomial listed p).
  Proof.
    unfold product_polynomial. set (all := fold_right _ _ _). assert (nonnegative all) as (v & Hv & Hpos).
    { subst all. induction (product_generators p) as [|g others (v & Hv & Hpos)]; cbn [fold_right].
      - exists done. split; [apply polynomial_of_dyadic_sound | rewrite done_value; lra].
      - destruct (generator_sound g) as (w & Hw & Hg). exists (w * v). split; [now apply Poly.mul_correct | nra]. }
    eexists. split; [apply times_sound, Hv | apply Rmult_le_pos; [apply not_negative_sound | easy]].
  Qed.

  Lemma expand_sound combination : nonnegative (expand listed combination).
  Proof.
    unfold expand. apply (fold_left_keeps nonnegative); [|apply zero_nonnegative]. intros sum p (v & Hv & Hpos).
    destruct (product_sound p) as (w & Hw & Hp). exists (v + w). split; [now apply add_sound | lra].
  Qed.

  Lemma extract_sound wanted l s : sums holds l s -> forall t others, extract wanted l = Some (t, others) ->
    exists x r, 0 <= weight t /\ encloses holds (factor t) x /\ sums holds others r /\ s = weight t * Rabs x + r.
  Proof.
    induction 1 as [|first l x s Hw Hx Hs IH]; intros t others; cbn [extract]; [easy|]. destruct (same_name _ _).
    - intros [= <- <-]. now exists x, s.
    - destruct (extract wanted l) as [[found kept]|]; [|easy]. intros [= <- <-].
      destruct (IH _ _ eq_refl) as (z & r & Hfound & Hz & Hr & ->).
      exists z, (weight first * Rabs x + r). repeat apply conj; try apply Hz; [easy | now constructor | ring].
  Qed.

  Lemma take_signed_sound S x g m : dominates holds g x -> dominates holds (take_signed S g m) x.
  Proof.
    intros H. unfold take_signed. destruct (extract _ _) as [[t others]|] eqn:E; [|easy].
    destruct H as (p & s & Hp & Hs & Hx). destruct (extract_sound _ _ _ Hs _ _ E) as (z & r & Hw & [Hin Hz] & Hr & ->).
    set (slope := BigQ.mul _ _). exists (p + rational slope * z), r. cbn [rest plain terms].
    repeat apply conj; [now apply add_sound, times_sound | easy |].
    pose proof (excess_sound t _ _ _ Hw Hin (enclose_rational_sound slope)).
    pose proof (add_up_sound (rest g) (excess t (enclose_rational slope))). lra.
  Qed.

  Lemma take_member_sound difference a b covered x state m : holds difference (a + - b) -> 0 <= a -> 0 <= b ->
    let P (state : goal Poly.t * dyadic) := dominates holds (fst state) (x - (snd state + covered) * (a + b)) in
    P state -> P (take_member difference state m).
  Proof.
    destruct state as [g uncovered]. intros Hd Ha Hb P H. unfold take_member.
    destruct (extract _ _) as [[t others]|] eqn:E; [|easy].
    destruct H as (p & s & Hp & Hs & Hx). cbn [fst snd] in *.
    destruct (extract_sound _ _ _ Hs _ _ E) as (z & r & Hw & [_ Hz] & Hr & ->).
    exists p, r. cbn [fst snd rest plain terms]. repeat apply conj; [easy .. |].
    apply (times_sound (multiple_value m)), Poly.opp_correct in Hd.
    pose proof (polynomial_mag_sound _ _ (add_sound _ _ _ _ Hz Hd)) as Hleft.
    pose proof (imag_sound _ _ (enclose_rational_sound (multiple_value m))) as Hsize.
    set (residual := polynomial_mag _) in *. set (size := imag _) in *.
    assert (Hfactor : Rabs z <= residual + size * (a + b)).
    { apply Rabs_le_inv in Hleft, Hsize. apply Rabs_le. split; nra. }
    apply (Rmult_le_compat_l _ _ _ Hw) in Hfactor.
    pose proof (add_up_le _ _ _ _ (Rle_refl (rest g)) (mul_up_sound (weight t) residual)).
    pose proof (add_up_le _ _ _ _ (Rle_refl uncovered) (mul_up_sound (weight t) size)) as Hmore.
    apply (Rmult_le_compat_r (a + b)) in Hmore; lra.
  Qed.

  Lemma take_group_sound S x g gr : dominates holds g x -> dominates holds (take_group listed S g gr) x.
  Proof.
    intros H. unfold take_group. set (covered := BigQ.mul _ _).
    destruct (expand_sound (plus gr)) as (a & Ha & Ha0), (expand_sound (minus gr)) as (b & Hb & Hb0).
    set (last := fold_left _ _ _).
    assert (Hlast : dominates holds (fst last) (x - (snd last + rational covered) * (a + b))).
    { subst last. apply (fold_left_keeps
        (fun state => dominates holds (fst state) (x - (real_of (snd state) + rational covered) * (a + b)))).
      - intros state m. apply take_member_sound; auto using Poly.opp_correct.
      - destruct H as (p & s & Hp & Hs & Hx). exists p, s. repeat apply conj; [easy .. |]. cbn [fst snd].
        assert (Hup : rational (BigQ.opp covered) <= of_rational true (BigQ.opp covered))
          by apply (of_rational_sound true).
        rewrite rational_opp in Hup. nra. }
    destruct last as [h uncovered]. destruct Hlast as (p & s & Hp & Hs & Hx). cbn [fst snd] in *.
    pose proof (add_sound _ _ _ _ Ha Hb) as Hsum. exists (p + rational covered * (a + b)), s. cbn [rest plain terms].
    repeat apply conj; [now apply add_sound, times_sound | easy |].
    apply polynomial_mag_sound, Rabs_le_inv in Hsum. set (size := polynomial_mag _) in *.
    pose proof (add_up_le _ _ _ _ (Rle_refl (rest h)) (mul_up_sound (dmax dzero uncovered) size)) as Hrest.
    rewrite dmax_value, dzero_value in Hrest. pose proof (Rmax_l 0 uncovered). pose proof (Rmax_r 0 uncovered).
    assert (uncovered * (a + b) <= Rmax 0 uncovered * size) by nra. lra.
  Qed.

  Lemma by_intervals_sound (start : dyadic) l s : sums holds l s -> s + start <= by_intervals start l.
  Proof.
    induction 1 as [|t l x s Hw [Hx _] _ IH]; cbn [by_intervals fold_right]; [lra|].
    rewrite Rplus_assoc. apply add_up_le; [|exact IH].
    apply mul_up_le; [lra | split; [apply Rabs_pos | now apply imag_sound]].
  Qed.

  Theorem krivine_stengle_sound r g x : dominates holds g x -> x <= krivine_stengle r listed g.
  Proof.
    intros H. unfold krivine_stengle. pose proof (not_negative_sound (scale r)) as HS.
    set (S := not_negative _) in *. set (last := fold_left _ _ _). set (level := BigQ.mul _ _).
    assert (dominates holds last x) as (p & s & Hp & Hs%(by_intervals_sound (rest last)) & Hx).
    { apply (fold_left_keeps (fun g => dominates holds g x)); [apply take_group_sound|].
      apply (fold_left_keeps (fun g => dominates holds g x)); [apply take_signed_sound | easy]. }
    destruct (expand_sound (slack r)) as (a & Ha%(times_sound S) & Ha0).
    pose proof (Poly.opp_correct y _ _ (polynomial_of_rational_sound y bounded level)) as Hlevel.
    pose proof (polynomial_mag_sound _ _ (add_sound _ _ _ _ (add_sound _ _ _ _ Hp Ha) Hlevel)) as Hleft%Rabs_le_inv.
    eapply Rle_trans; [|apply add_up_le; [apply add_up_le; [apply Hs | apply Hleft] | apply (of_rational_sound true)]].
    nra.
  Qed.
End Sound.
