(** Polynomials with integer coefficients in Horner's form, in variables that range over [-1, 1].
    All arithmetic here is exact. A product says how much it left out above a given total degree. *)
From Coq Require Import Reals ZArith Lra Lia List.
From Bignums Require Import BigZ.
From Flocq Require Import Core.
Local Open Scope R_scope.

Module Horner.

Definition real (c : bigZ) : R := IZR (BigZ.to_Z c).

Lemma real_0 : real BigZ.zero = 0.
Proof. reflexivity. Qed.
Lemma real_1 : real BigZ.one = 1.
Proof. reflexivity. Qed.
Lemma real_add a b : real (BigZ.add a b) = real a + real b.
Proof. unfold real. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_sub a b : real (BigZ.sub a b) = real a - real b.
Proof. unfold real. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma real_mul a b : real (BigZ.mul a b) = real a * real b.
Proof. unfold real. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_opp a : real (BigZ.opp a) = - real a.
Proof. unfold real. now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma real_abs a : real (BigZ.abs a) = Rabs (real a).
Proof. unfold real. now rewrite BigZ.spec_abs, abs_IZR. Qed.
Global Hint Rewrite real_0 real_1 real_add real_sub real_mul real_opp real_abs : real.

Lemma real_leb a b : if BigZ.leb a b then real a <= real b else real b < real a.
Proof.
  rewrite BigZ.spec_leb. destruct (Z.leb_spec (BigZ.to_Z a) (BigZ.to_Z b)).
  - now apply IZR_le.
  - now apply IZR_lt.
Qed.

Definition is_zero (c : bigZ) : bool := match c with BigZ.Pos n | BigZ.Neg n => BigN.eqb n BigN.zero end.

Lemma is_zero_correct c : is_zero c = true -> real c = 0.
Proof.
  unfold real. destruct c as [n | n]; cbn [is_zero BigZ.to_Z]; rewrite BigN.spec_eqb; intros ->%Z.eqb_eq; reflexivity.
Qed.

(** The quotient, rounded up. *)
Definition ceiling (a b : bigZ) : bigZ := BigZ.opp (BigZ.div (BigZ.opp a) b).

Lemma ceiling_correct a b : 0 < real b -> real a <= real (ceiling a b) * real b.
Proof.
  unfold real, ceiling. intros Hb%lt_IZR. rewrite <- mult_IZR. apply IZR_le.
  rewrite BigZ.spec_opp, BigZ.spec_div, BigZ.spec_opp.
  pose proof (Z.mul_div_le (- BigZ.to_Z a) _ Hb). lia.
Qed.

(** [Next low high] is low + y * high, where y is the first variable and [low] has only the later ones. *)
Inductive t := Const (c : bigZ) | Next (low high : t).

Fixpoint eval (y : nat -> R) (i : nat) (p : t) : R :=
  match p with Const c => real c | Next low high => eval y (S i) low + y i * eval y i high end.

Definition zero : t := Const BigZ.zero.
Definition vanishes (p : t) : bool := match p with Const c => is_zero c | _ => false end.

(** Keeps constants in the form [Const], so that terms which cancel leave nothing behind. *)
Definition next (low high : t) : t :=
  match low with Const _ => if vanishes high then low else Next low high | _ => Next low high end.

Fixpoint variable (i : nat) (slope : bigZ) : t :=
  match i with O => next zero (Const slope) | S j => next (variable j slope) zero end.

Fixpoint map (f : bigZ -> bigZ) (p : t) : t :=
  match p with Const c => if is_zero c then p else Const (f c) | Next low high => next (map f low) (map f high) end.

Definition opp : t -> t := map BigZ.opp.
Definition scale (k : bigZ) : t -> t := map (BigZ.mul k).

Fixpoint add_const (k : bigZ) (p : t) : t :=
  match p with Const c => Const (BigZ.add k c) | Next low high => Next (add_const k low) high end.

Fixpoint add (p q : t) : t :=
  match p, q with
  | Const c, _ => if is_zero c then q else add_const c q
  | _, Const c => if is_zero c then p else add_const c p
  | Next a b, Next c d => next (add a c) (add b d)
  end.

Definition sub (p q : t) : t := add p (opp q).

Fixpoint norm_onto (sum : bigZ) (p : t) : bigZ :=
  match p with
  | Const c => if is_zero c then sum else BigZ.add sum (BigZ.abs c)
  | Next low high => norm_onto (norm_onto sum low) high
  end.

(** The sum of the magnitudes of the coefficients. *)
Definition norm : t -> bigZ := norm_onto BigZ.zero.

Fixpoint constant (p : t) : bigZ := match p with Const c => c | Next low _ => constant low end.

(** The norm without the constant term. *)
Fixpoint swing (p : t) : bigZ :=
  match p with Const _ => BigZ.zero | Next low high => norm_onto (swing low) high end.

(** The terms of total degree at most [order], and the norm of the others. *)
Fixpoint truncate (order : nat) (p : t) : t * bigZ :=
  match p, order with
  | Const _, _ => (p, BigZ.zero)
  | Next _ _, O => (Const (constant p), swing p)
  | Next low high, S less =>
      let (a, r) := truncate order low in let (b, s) := truncate less high in (next a b, BigZ.add r s)
  end.

(** Products come with a bound on what they leave out. *)
Definition mul_const (order : nat) (k : bigZ) (p : t) : t * bigZ :=
  if is_zero k then (zero, BigZ.zero) else let (a, r) := truncate order p in (scale k a, BigZ.mul (BigZ.abs k) r).

Section Later.
  (** A product with a polynomial of the later variables, given its products with other such polynomials. *)
  Variables (times : nat -> t -> t * bigZ) (size : unit -> bigZ).

  Fixpoint mul_later (order : nat) (q : t) {struct q} : t * bigZ :=
    match q with
    | Const _ => let (a, r) := times order q in (next a zero, r)
    | Next low high =>
        let (a, r) := times order low in
        let (b, s) :=
          match order with O => (zero, BigZ.mul (size tt) (norm high)) | S less => mul_later less high end in
        (next a b, BigZ.add r s)
    end.
End Later.

Fixpoint mul (p : t) (order : nat) (q : t) : t * bigZ :=
  match p, q with
  | Const c, _ => mul_const order c q
  | _, Const c => mul_const order c p
  | Next low high, _ =>
      let (a, r) := mul_later (mul low) (fun _ => norm low) order q in
      let (b, s) := match order with O => (zero, BigZ.mul (norm high) (norm q)) | S less => mul high less q end in
      (add a (next zero b), BigZ.add r s)
  end.

Section Correct.
  Variable y : nat -> R.
  Notation eval := (eval y).

  Lemma eval_zero i : eval i zero = 0.
  Proof. reflexivity. Qed.

  Lemma vanishes_correct i p : vanishes p = true -> eval i p = 0.
  Proof. destruct p; [apply is_zero_correct | easy]. Qed.

  Lemma eval_next i low high : eval i (next low high) = eval (S i) low + y i * eval i high.
  Proof.
    unfold next. destruct low; [|easy]. destruct (vanishes high) eqn:E; [|easy].
    rewrite (vanishes_correct i _ E). cbn [Horner.eval]. ring.
  Qed.

  Lemma eval_variable j slope i : eval i (variable j slope) = real slope * y (j + i).
  Proof.
    revert i. induction j as [|j IH]; intros i; cbn [variable]; rewrite eval_next, eval_zero.
    - cbn [Horner.eval Nat.add]. ring.
    - rewrite IH, Nat.add_succ_r. cbn [Nat.add]. ring.
  Qed.

  Lemma eval_map f k : (forall c, real (f c) = k * real c) -> forall p i, eval i (map f p) = k * eval i p.
  Proof.
    intros Hf. induction p as [c | low IHl high IHh]; intros i; cbn [map].
    - destruct (is_zero c) eqn:E; cbn [Horner.eval]; [|apply Hf]. rewrite (is_zero_correct _ E). ring.
    - rewrite eval_next, IHl, IHh. cbn [Horner.eval]. ring.
  Qed.

  Lemma eval_scale i k p : eval i (scale k p) = real k * eval i p.
  Proof. apply eval_map, real_mul. Qed.

  Lemma eval_opp i p : eval i (opp p) = - eval i p.
  Proof. unfold opp. rewrite (eval_map _ (-1)); [ring|]. intros c. rewrite real_opp. ring. Qed.

  Lemma eval_add_const k p i : eval i (if is_zero k then p else add_const k p) = real k + eval i p.
  Proof.
    destruct (is_zero k) eqn:E.
    - rewrite (is_zero_correct _ E). ring.
    - revert i. induction p as [c | low IH high _]; intros i; cbn [add_const Horner.eval].
      + apply real_add.
      + rewrite IH. ring.
  Qed.

  Lemma eval_add p : forall q i, eval i (add p q) = eval i p + eval i q.
  Proof.
    induction p as [c | a IHa b IHb]; intros q i.
    - apply eval_add_const.
    - destruct q as [k | c d]; cbn [add].
      + rewrite eval_add_const. apply Rplus_comm.
      + rewrite eval_next, IHa, IHb. cbn [Horner.eval]. ring.
  Qed.

  Lemma eval_sub i p q : eval i (sub p q) = eval i p - eval i q.
  Proof. unfold sub. now rewrite eval_add, eval_opp. Qed.

  Hypothesis bounded : forall i, Rabs (y i) <= 1.

  Lemma step_bound i a b r s : Rabs a <= r -> Rabs b <= s -> Rabs (a + y i * b) <= r + s.
  Proof.
    intros Ha Hb. eapply Rle_trans; [apply Rabs_triang|]. rewrite Rabs_mult.
    pose proof (bounded i). pose proof (Rabs_pos b). nra.
  Qed.

  Lemma norm_onto_correct p : forall i sum, Rabs (eval i p) <= real (norm_onto sum p) - real sum.
  Proof.
    induction p as [c | low IHl high IHh]; intros i sum; cbn [norm_onto Horner.eval].
    - destruct (is_zero c) eqn:E.
      + rewrite (is_zero_correct _ E), Rabs_R0. lra.
      + autorewrite with real. lra.
    - eapply Rle_trans; [apply step_bound; [apply (IHl _ sum) | apply (IHh _ (norm_onto sum low))]|]. lra.
  Qed.

  Lemma norm_correct i p : Rabs (eval i p) <= real (norm p).
  Proof. pose proof (norm_onto_correct p i BigZ.zero) as H. rewrite real_0 in H. unfold norm. lra. Qed.

  Lemma swing_correct p : forall i, Rabs (eval i p - real (constant p)) <= real (swing p).
  Proof.
    induction p as [c | low IH high _]; intros i; cbn [swing constant Horner.eval].
    - rewrite Rminus_diag_eq, Rabs_R0, real_0; [lra | easy].
    - pose proof (step_bound i _ _ _ _ (IH (S i)) (norm_onto_correct high i (swing low))) as H.
      apply Rabs_le_inv in H. apply Rabs_le. lra.
  Qed.

  (** A polynomial and a bound on its distance from v. *)
  Definition near (i : nat) (result : t * bigZ) (v : R) : Prop := Rabs (v - eval i (fst result)) <= real (snd result).

  Lemma near_exact i p v : v = eval i p -> near i (p, BigZ.zero) v.
  Proof. intros ->. unfold near. cbn [fst snd]. rewrite Rminus_diag_eq, Rabs_R0, real_0; [lra | easy]. Qed.

  Lemma near_next i a r b s u v :
    near (S i) (a, r) u -> near i (b, s) v -> near i (next a b, BigZ.add r s) (u + y i * v).
  Proof.
    unfold near. cbn [fst snd]. intros Hu Hv. rewrite eval_next, real_add.
    eapply Rle_trans; [|apply (step_bound i _ _ _ _ Hu Hv)]. right. f_equal. ring.
  Qed.

  Lemma near_dropped i j p q : near i (zero, BigZ.mul (norm p) (norm q)) (eval j p * eval i q).
  Proof.
    unfold near. cbn [fst snd]. rewrite eval_zero, Rminus_0_r, Rabs_mult, real_mul.
    apply Rmult_le_compat; auto using Rabs_pos, norm_correct.
  Qed.

  Lemma truncate_correct p : forall order i, near i (truncate order p) (eval i p).
  Proof.
    induction p as [c | low IHl high IHh]; intros [|less] i; cbn [truncate].
    - now apply near_exact.
    - now apply near_exact.
    - apply swing_correct.
    - specialize (IHl (S less) (S i)). specialize (IHh less i).
      destruct (truncate (S less) low), (truncate less high). now apply near_next.
  Qed.

  Lemma mul_const_correct order k p i : near i (mul_const order k p) (real k * eval i p).
  Proof.
    unfold mul_const. destruct (is_zero k) eqn:E.
    - apply near_exact. rewrite (is_zero_correct _ E), eval_zero. ring.
    - pose proof (truncate_correct p order i) as H. destruct (truncate order p) as [a r].
      unfold near in *. cbn [fst snd] in *. rewrite eval_scale, <- Rmult_minus_distr_l, Rabs_mult.
      autorewrite with real. apply Rmult_le_compat_l; auto using Rabs_pos.
  Qed.

  Lemma mul_later_correct times p i :
    (forall order q, near (S i) (times order q) (eval (S i) p * eval (S i) q)) ->
    forall q order, near i (mul_later times (fun _ => norm p) order q) (eval (S i) p * eval i q).
  Proof.
    intros Ht. induction q as [c | low _ high IH]; intros order; cbn [mul_later].
    - specialize (Ht order (Const c)). destruct (times order (Const c)) as [a r].
      unfold near in *. cbn [fst snd] in *. now rewrite eval_next, eval_zero, Rmult_0_r, Rplus_0_r.
    - specialize (Ht order low). destruct (times order low) as [a r].
      replace (_ * _) with (eval (S i) p * eval (S i) low + y i * (eval (S i) p * eval i high))
        by (cbn [Horner.eval]; ring).
      destruct order as [|less].
      + apply near_next; [easy | apply near_dropped].
      + specialize (IH less). destruct (mul_later _ _ less high). now apply near_next.
  Qed.

  Theorem mul_correct p : forall order q i, near i (mul p order q) (eval i p * eval i q).
  Proof.
    induction p as [c | low IHl high IHh]; intros order q i.
    - apply mul_const_correct.
    - cbn [mul]. destruct q as [c | c d].
      + rewrite Rmult_comm. apply mul_const_correct.
      + generalize (Next c d). intros q.
        pose proof (mul_later_correct (mul low) low i (fun order q => IHl order q (S i)) q order) as Hlow.
        destruct (mul_later _ _ order q) as [a r].
        set (upper := match order with O => _ | S less => _ end).
        assert (Hhigh : near i upper (eval i high * eval i q)).
        { destruct order; [apply near_dropped | apply IHh]. }
        destruct upper as [b s]. unfold near in *. cbn [fst snd] in *.
        rewrite eval_add, eval_next, eval_zero, real_add.
        eapply Rle_trans; [|apply (step_bound i _ _ _ _ Hlow Hhigh)]. right. f_equal. cbn [Horner.eval]. ring.
  Qed.
End Correct.

End Horner.
