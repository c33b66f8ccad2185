(** How a node's exact result depends on its operands in a region, in both runs. That gives its shape, and its
    partial derivatives. *)
From Coq Require Import Lra.
From Fpcert Require Export Enclosure.

(** The partial derivatives of [Flat] are taken as 0. *)
Inductive slope :=
  | Flat
  | Same (x : positive)
  | Negated (x : positive)
  | Sum (x y : positive)
  | Difference (x y : positive)
  | Product (x y : positive)
  | Quotient (x y : positive)
  | Root (x : positive).

Definition follows (s : slope) (run : positive -> R) (z : R) : Prop :=
  match s with
  | Flat => True
  | Same x => z = run x
  | Negated x => z = - run x
  | Sum x y => z = run x + run y
  | Difference x y => z = run x - run y
  | Product x y => z = run x * run y
  | Quotient x y => z = run x / run y /\ run y <> 0
  | Root x => z = sqrt (run x) /\ 0 <= run x
  end.

(** The operands' errors, times the partial derivatives at the real values. *)
Definition first_order (v f : positive -> R) (id : positive) (s : slope) : R :=
  match s with
  | Flat => 0
  | Same x => f x - v x
  | Negated x => - (f x - v x)
  | Sum x y => (f x - v x) + (f y - v y)
  | Difference x y => (f x - v x) - (f y - v y)
  | Product x y => v y * (f x - v x) + v x * (f y - v y)
  | Quotient x y => / v y * (f x - v x) - v id * / v y * (f y - v y)
  | Root x => / (v id + v id) * (f x - v x)
  end.

Section Shapes.
  Context {S : Type} (ops : shape S) (values : table (enclosure S)).

  Definition value_of (s : slope) (known : interval) : outcome S :=
    match s with
    | Flat => Found (of_interval ops known)
    | Same x => do a <- fetch x values; Found (form a)
    | Negated x => do a <- fetch x values; Found (shape_neg ops (form a))
    | Sum x y => do a <- fetch x values; do b <- fetch y values; Found (shape_add ops (form a) (form b))
    | Difference x y =>
        do a <- fetch x values; do b <- fetch y values; Found (shape_add ops (form a) (shape_neg ops (form b)))
    | Product x y => do a <- fetch x values; do b <- fetch y values; Found (shape_mul ops (form a) (form b))
    | Quotient x y =>
        do a <- fetch x values; do b <- fetch y values; do r <- reciprocal ops b;
        Found (shape_mul ops (form a) (form r))
    | Root x => do a <- fetch x values; do r <- root ops a; Found (form r)
    end.

  (** Multiples of the errors of some nodes. *)
  Definition shares := list (positive * enclosure S).

  (** A node without error needs no share. *)
  Variable erring : positive -> bool.

  Let share (x : positive) (a : unit -> enclosure S) : shares := if erring x then [(x, a tt)] else [].

  (** [a] times each partial derivative of node [id]. *)
  Definition passes (id : positive) (s : slope) (a : enclosure S) : outcome shares :=
    match s with
    | Flat => Found []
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
    end.

  Context (holds : S -> R -> Prop) (sound : shape_sound ops holds) (v f : positive -> R).
  Hypothesis values_hold : each_entry (fun id a => encloses holds a (v id)) values.

  Lemma value_of_sound s known z : follows s v z -> z ∈ known -> ensures (value_of s known) (fun p => holds p z).
  Proof.
    intros H Hz. destruct s; cbn [value_of follows] in *; [now apply sound | ..];
      step (fetch_sound _ x _ values_hold) as a Ha; try (step (fetch_sound _ y _ values_hold) as b Hb).
    - rewrite H. apply Ha.
    - rewrite H. apply sound, Ha.
    - rewrite H. apply sound; [apply Ha | apply Hb].
    - rewrite H. apply sound; [apply Ha | apply sound, Hb].
    - rewrite H. apply sound; [apply Ha | apply Hb].
    - step (reciprocal_sound _ _ sound _ _ Hb) as r Hr. rewrite (proj1 H). apply sound; [apply Ha | apply Hr].
    - step (root_sound _ _ sound _ _ Ha) as r Hr. rewrite (proj1 H). apply Hr.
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

  Lemma last_share_sound x a p t : encloses holds (a tt) p -> t = p * (f x - v x) -> weighs (share x a) t.
  Proof. intros Ha ->. rewrite <- app_nil_r at 1. eapply share_sound; [eassumption | now constructor | ring]. Qed.

  Lemma passes_sound id s a p :
    encloses holds a p -> ensures (passes id s a) (fun l => weighs l (p * first_order v f id s)).
  Proof.
    intros Ha. assert (Hn := eneg_sound _ _ sound _ _ Ha). assert (M := fun b y => emul_sound _ _ sound _ b _ y Ha).
    destruct s; cbn [passes first_order].
    - constructor. ring.
    - now eapply last_share_sound; [exact Ha |].
    - eapply last_share_sound; [exact Hn | ring].
    - eapply share_sound; [exact Ha | now eapply last_share_sound; [exact Ha |] | ring].
    - eapply share_sound; [exact Ha | now eapply last_share_sound; [exact Hn |] | ring].
    - step (fetch_sound _ x _ values_hold) as b Hb. step (fetch_sound _ y _ values_hold) as c Hc.
      eapply share_sound; [apply M, Hc | now eapply last_share_sound; [apply M, Hb |] | ring].
    - step (fetch_sound _ id _ values_hold) as z Hz. step (fetch_sound _ y _ values_hold) as c Hc.
      step (reciprocal_sound _ _ sound _ _ Hc) as r Hr.
      eapply share_sound; [apply M, Hr | eapply last_share_sound; [| reflexivity] |].
      + exact (M _ _ (eneg_sound _ _ sound _ _ (emul_sound _ _ sound _ _ _ _ Hz Hr))).
      + ring.
    - destruct (erring x) eqn:E; [| constructor; rewrite (erring_sound _ E); ring].
      step (fetch_sound _ id _ values_hold) as z Hz.
      step (reciprocal_sound _ _ sound _ _ (eadd_sound _ _ sound _ _ _ _ Hz Hz)) as r Hr.
      eapply last_share_sound; [apply M, Hr | ring].
  Qed.
End Shapes.
