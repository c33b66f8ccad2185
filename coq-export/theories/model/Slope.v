(** How a node's exact result depends on its operands in a region, in both runs. That gives its shape, and its
    partial derivatives. *)
From Coq Require Import Lra.
From Fpcert Require Export Integer Through.

(** The first three have their partial derivatives taken as 0, and [Copied] speaks of the real run only. *)
Inductive slope :=
  | Flat
  | Stepped (m : mode) (x : positive)
  | Copied (x : positive)
  | Same (x : positive)
  | Negated (x : positive)
  | Sum (x y : positive)
  | Difference (x y : positive)
  | Product (x y : positive)
  | Quotient (x y : positive)
  | Root (x : positive)
  | Applied (g : function) (x : positive)
  | Angle (x y : positive)
  | Power (x y : positive).

Definition is_flat (s : slope) : bool := match s with Flat | Stepped _ _ | Copied _ => true | _ => false end.

Definition follows (s : slope) (run : positive -> R) (z : R) : Prop :=
  match s with
  | Flat | Angle _ _ => True
  | Stepped m x => z = whole m (run x)
  | Copied x | Same x => z = run x
  | Negated x => z = - run x
  | Sum x y => z = run x + run y
  | Difference x y => z = run x - run y
  | Product x y => z = run x * run y
  | Quotient x y => z = run x / run y /\ run y <> 0
  | Root x => z = sqrt (run x) /\ 0 <= run x
  | Applied g x => z = function_value g (run x)
  | Power x y => z = exp (run y * ln (run x))
  end.

(** The operands' errors, times the partial derivatives at the real values. *)
Definition first_order (v f : positive -> R) (id : positive) (s : slope) : R :=
  match s with
  | Flat | Stepped _ _ | Copied _ => 0
  | Same x => f x - v x
  | Negated x => - (f x - v x)
  | Sum x y => (f x - v x) + (f y - v y)
  | Difference x y => (f x - v x) - (f y - v y)
  | Product x y => v y * (f x - v x) + v x * (f y - v y)
  | Quotient x y => / v y * (f x - v x) - v id * / v y * (f y - v y)
  | Root x => / (v id + v id) * (f x - v x)
  | Applied g x => derivative g (v x) * (f x - v x)
  | Angle x y => v y * / (v x * v x + v y * v y) * (f x - v x) + - v x * / (v x * v x + v y * v y) * (f y - v y)
  | Power x y => v id * (v y * / v x) * (f x - v x) + v id * ln (v x) * (f y - v y)
  end.

Lemma flat_order v f id s : is_flat s = true -> first_order v f id s = 0.
Proof. now destruct s. Qed.

Section Shapes.
  Context {S : Type} (ops : shape S) (values : table (enclosure S)).

  Definition value_of (s : slope) (known : interval) : outcome S :=
    match s with
    | Flat | Angle _ _ => Found (of_interval ops known)
    | Stepped m x => do a <- fetch x values; Found (shape_add ops (form a) (of_interval ops (whole_offset m (range a))))
    | Copied x | Same x => do a <- fetch x values; Found (form a)
    | Negated x => do a <- fetch x values; Found (shape_neg ops (form a))
    | Sum x y => do a <- fetch x values; do b <- fetch y values; Found (shape_add ops (form a) (form b))
    | Difference x y =>
        do a <- fetch x values; do b <- fetch y values; Found (shape_add ops (form a) (shape_neg ops (form b)))
    | Product x y => do a <- fetch x values; do b <- fetch y values; Found (shape_mul ops (form a) (form b))
    | Quotient x y =>
        do a <- fetch x values; do b <- fetch y values; do r <- reciprocal ops b;
        Found (shape_mul ops (form a) (form r))
    | Root x => do a <- fetch x values; do r <- root ops a; Found (form r)
    | Applied g x => do a <- fetch x values; do r <- through ops g a; Found (form r)
    | Power x y =>
        do a <- fetch x values; do b <- fetch y values; do l <- through ops Log a;
        do r <- through ops Exp (emul ops b l); Found (form r)
    end.

  (** Multiples of the errors of some nodes. *)
  Definition shares := list (positive * enclosure S).

  (** A node without error needs no share. *)
  Variable erring : positive -> bool.

  Let share (x : positive) (a : unit -> enclosure S) : shares := if erring x then [(x, a tt)] else [].

  (** [a] times each partial derivative of node [id]. *)
  Definition passes (id : positive) (s : slope) (a : enclosure S) : outcome shares :=
    match s with
    | Flat | Stepped _ _ | Copied _ => Found []
    | Same x => Found (share x (fun _ => a))
    | Negated x => Found (share x (fun _ => eneg ops a))
    | Sum x y => Found (share x (fun _ => a) ++ share y (fun _ => a))
    | Difference x y => Found (share x (fun _ => a) ++ share y (fun _ => eneg ops a))
    | Product x y =>
        do p <- fetch x values; do q <- fetch y values;
        Found (share x (fun _ => emul ops a q) ++ share y (fun _ => emul ops a p))
    | Quotient x y =>
        do z <- fetch id values; do q <- fetch y values; do r <- reciprocal ops q;
        Found (share x (fun _ => emul ops a r) ++ share y (fun _ => emul ops a (eneg ops (emul ops z r))))
    | Root x =>
        if erring x then do z <- fetch id values; do r <- reciprocal ops (eadd ops z z);
          Found (share x (fun _ => emul ops a r))
        else Found []
    | Applied g x =>
        if erring x then do z <- fetch id values; do p <- fetch x values; do r <- function_partial ops g p z;
          Found (share x (fun _ => emul ops a r))
        else Found []
    | Angle x y =>
        do p <- fetch x values; do q <- fetch y values; do r <- over_norm ops p q;
        Found (share x (fun _ => emul ops a (emul ops q r)) ++ share y (fun _ => emul ops a (emul ops (eneg ops p) r)))
    | Power x y =>
        do z <- fetch id values; do p <- fetch x values; do q <- fetch y values;
        do r <- reciprocal ops p; do l <- through ops Log p;
        Found (share x (fun _ => emul ops a (emul ops z (emul ops q r))) ++ share y (fun _ =>
          emul ops a (emul ops z l)))
    end.

  Context (holds : S -> R -> Prop) (sound : shape_sound ops holds) (v f : positive -> R).
  Hypothesis values_hold : each_entry (fun id a => encloses holds a (v id)) values.
  Let fetched id := fetch_sound _ id _ values_hold.
  Let times := emul_sound _ _ sound.

  Lemma value_of_sound s known z : follows s v z -> z ∈ known -> ensures (value_of s known) (fun p => holds p z).
  Proof.
    intros H Hz. destruct s; cbn [value_of follows] in *; try (now apply sound);
      step (fetched x) as a Ha; try (step (fetched y) as b Hb).
    - replace z with (v x + (whole m (v x) - v x)) by lra.
      apply sound; [apply Ha | apply sound, whole_offset_sound, Ha].
    - rewrite H. apply Ha.
    - rewrite H. apply Ha.
    - rewrite H. apply sound, Ha.
    - rewrite H. apply sound; [apply Ha | apply Hb].
    - rewrite H. apply sound; [apply Ha | apply sound, Hb].
    - rewrite H. apply sound; [apply Ha | apply Hb].
    - step (reciprocal_sound _ _ sound _ _ Hb) as r Hr. rewrite (proj1 H). apply sound; [apply Ha | apply Hr].
    - step (root_sound _ _ sound _ _ Ha) as r Hr. rewrite (proj1 H). apply Hr.
    - step (through_sound _ _ sound g _ _ Ha) as r Hr. rewrite H. apply Hr.
    - step (through_sound _ _ sound Log _ _ Ha) as l Hl.
      step (through_sound _ _ sound Exp _ _ (times _ _ _ _ Hb Hl)) as r Hr. rewrite H. apply Hr.
  Qed.

  Inductive weighs : shares -> R -> Prop :=
    | weighs_nil t : t = 0 -> weighs [] t
    | weighs_cons id a l x s t :
      encloses holds a x -> weighs l s -> t = x * (f id - v id) + s -> weighs ((id, a) :: l) t.

  Hypothesis erring_sound : forall x, erring x = false -> f x = v x.

  Lemma share_sound x a p l s t :
    encloses holds (a tt) p -> weighs l s -> t = p * (f x - v x) + s -> weighs (share x a ++ l) t.
  Proof.
    intros Ha Hl ->. unfold share. destruct (erring x) eqn:E; [econstructor; eauto |].
    rewrite (erring_sound _ E). now replace (p * _ + s) with s by ring.
  Qed.

  Lemma one_share x a p t : encloses holds (a tt) p -> t = p * (f x - v x) -> weighs (share x a) t.
  Proof. intros Ha ->. rewrite <- app_nil_r at 1. eapply share_sound; [eassumption | now constructor | ring]. Qed.

  Lemma two_shares x y a b p q t : encloses holds (a tt) p -> encloses holds (b tt) q ->
    t = p * (f x - v x) + q * (f y - v y) -> weighs (share x a ++ share y b) t.
  Proof. intros Ha Hb. apply (share_sound _ _ _ _ _ _ Ha). now apply (one_share _ _ _ _ Hb). Qed.

  Lemma passes_sound id s a p : follows s v (v id) ->
    encloses holds a p -> ensures (passes id s a) (fun l => weighs l (p * first_order v f id s)).
  Proof.
    intros Hs Ha. assert (N := eneg_sound _ _ sound). assert (M := fun b y => times _ b _ y Ha).
    destruct s; cbn [passes first_order]; try (constructor; ring).
    - now eapply one_share; [exact Ha |].
    - eapply one_share; [apply N, Ha | ring].
    - eapply two_shares; [exact Ha | exact Ha | ring].
    - eapply two_shares; [exact Ha | apply N, Ha | ring].
    - step (fetched x) as b Hb. step (fetched y) as c Hc. eapply two_shares; [apply M, Hc | apply M, Hb | ring].
    - step (fetched id) as z Hz. step (fetched y) as c Hc. step (reciprocal_sound _ _ sound _ _ Hc) as r Hr.
      eapply two_shares; [apply M, Hr | apply M, N, (times _ _ _ _ Hz Hr) | ring].
    - destruct (erring x) eqn:E; [| constructor; rewrite (erring_sound _ E); ring].
      step (fetched id) as z Hz. step (reciprocal_sound _ _ sound _ _ (eadd_sound _ _ sound _ _ _ _ Hz Hz)) as r Hr.
      eapply one_share; [apply M, Hr | ring].
    - destruct (erring x) eqn:E; [| constructor; rewrite (erring_sound _ E); ring].
      step (fetched id) as z Hz. step (fetched x) as b Hb. cbv beta in Hz. rewrite Hs in Hz.
      step (function_partial_sound _ _ sound _ _ _ _ Hb Hz) as r Hr. eapply one_share; [apply M, Hr | ring].
    - step (fetched x) as b Hb. step (fetched y) as c Hc. step (over_norm_sound _ _ sound _ _ _ _ Hb Hc) as r Hr.
      eapply two_shares; [apply M, (times _ _ _ _ Hc Hr) | apply M, (times _ _ _ _ (N _ _ Hb) Hr) | ring].
    - step (fetched id) as z Hz. step (fetched x) as b Hb. step (fetched y) as c Hc.
      step (reciprocal_sound _ _ sound _ _ Hb) as r Hr. step (through_sound _ _ sound Log _ _ Hb) as l Hl.
      eapply two_shares; [apply M, (times _ _ _ _ Hz (times _ _ _ _ Hc Hr)) | apply M, (times _ _ _ _ Hz Hl) |].
      cbn [function_value]. ring.
  Qed.
End Shapes.
