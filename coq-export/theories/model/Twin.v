(** A node's twin is the first node with the same real expression. Contexts play no part in a real value, and neither do
    casts or the order of a sum's or a product's operands. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Steps.
Open Scope R_scope.

(** Nodes by a key, in buckets under its hash. *)
Definition buckets (K : Type) := table (list (K * positive)).

Definition bucket {K} (hash : positive) (b : buckets K) := match entry hash b with Some l => l | None => [] end.

Definition look_up {K} (same : K -> bool) (hash : positive) (b : buckets K) : option positive :=
  option_map snd (find (fun p => same (fst p)) (bucket hash b)).

Definition file_under {K} (key : K) (hash id : positive) (b : buckets K) := enter hash ((key, id) :: bucket hash b) b.

Definition buckets_hold {K} (P : K -> positive -> Prop) : buckets K -> Prop :=
  each_entry (fun _ l => forall key id, In (key, id) l -> P key id).

Lemma bucket_sound {K} P (b : buckets K) hash key id : buckets_hold P b -> In (key, id) (bucket hash b) -> P key id.
Proof. intros H. unfold bucket. destruct entry eqn:E; [apply (H _ _ E) | easy]. Qed.

Lemma look_up_sound {K} P same hash (b : buckets K) : buckets_hold P b ->
  whenever (look_up same hash b) (fun id => exists key, same key = true /\ P key id).
Proof.
  intros H. unfold look_up. destruct find as [[key id] |] eqn:E; [| easy]. apply find_some in E as [].
  exists key. split; trivial. now apply (bucket_sound P b hash).
Qed.

Lemma file_under_sound {K} (P : K -> positive -> Prop) key hash id b :
  P key id -> buckets_hold P b -> buckets_hold P (file_under key hash id b).
Proof. intros N H. apply enter_sound, H. intros k x [[= <- <-] | I]; [easy | now apply (bucket_sound P b hash)]. Qed.

Definition action_eq_dec (a b : action) : {a = b} + {a <> b}.
Proof. decide equality; try apply Pos.eq_dec. repeat decide equality. Defined.

Definition action_hash (a : action) : positive :=
  match a with
  | Operate _ x y => Pos.shiftl x 20 + y
  | Choose c x y => Pos.shiftl (Pos.shiftl c 20 + x) 20 + y
  | _ => 1
  end.

Definition constant_hash (k : folded) : positive := let (m, e) := parts (lo (real_range k)) in Z.to_pos (Z.abs (m + e)).

Record pairing :=
  Pairing { paired : table (positive * bool); constants_met : buckets bigQ; actions_met : buckets action }.

Definition first_with (p : pairing) (a : action) : option positive :=
  look_up (fun b => if action_eq_dec b a then true else false) (action_hash a) (actions_met p).

Definition first_name (p : pairing) (x : positive) := match entry x (paired p) with Some (y, false) => y | _ => x end.

Definition pair_with (p : pairing) (id twin : positive) (negated : bool) :=
  Pairing (enter id (twin, negated) (paired p)) (constants_met p) (actions_met p).

Definition pair_action (p : pairing) (id : positive) (a : action) : pairing :=
  match first_with p a with
  | Some twin => pair_with p id twin false
  | None => Pairing (paired p) (constants_met p) (file_under a (action_hash a) id (actions_met p))
  end.

Definition pair_operation (p : pairing) (id : positive) (o : operation) (x y : positive) : pairing :=
  match o with
  | Cast => pair_with p id x false
  | SignBit | Atan2 | When => p
  | Add | Mul => pair_action p id (if (y <? x)%positive then Operate o y x else Operate o x y)
  | Sub =>
      match first_with p (Operate Sub y x) with
      | Some twin => pair_with p id twin true
      | None => pair_action p id (Operate Sub x y)
      end
  | _ => pair_action p id (Operate o x y)
  end.

(** No cast is filed, so that key is free for [Lost]. *)
Definition pair_step (p : pairing) (s : step) : pairing :=
  let id := step_id s in let name := first_name p in
  match step_task s with
  | Known k =>
      let hash := constant_hash k in
      match look_up (rational_eqb (exact_real k)) hash (constants_met p) with
      | Some twin => pair_with p id twin false
      | None => Pairing (paired p) (file_under (exact_real k) hash id (constants_met p)) (actions_met p)
      end
  | Computed (Operate o x y) _ => pair_operation p id o (name x) (name y)
  | Computed (Choose c x y) _ => pair_action p id (Choose (name c) (name x) (name y))
  | Computed Pi _ => pair_action p id Pi
  | Ideal x => pair_with p id (name x) false
  | Lost x => pair_action p id (Operate Cast (name x) (name x))
  | Given | Computed Invalid _ => p
  end.

(** The flag says that the twin is negated. *)
Definition twins_of (l : steps) : table (positive * bool) :=
  paired (fold_left pair_step l (Pairing no_entries no_entries no_entries)).

Section Meaning.
  Variable v : positive -> R.

  Definition twins_hold : table (positive * bool) -> Prop :=
    each_entry (fun id (t : positive * bool) => v id = if snd t then - v (fst t) else v (fst t)).

  Let value (a : action) : R :=
    match a with
    | Operate o x y => operate o (v x) (v y)
    | Choose c x y => if Rlt_bool 0 (v c) then v x else v y
    | _ => PI
    end.

  Definition pairing_holds (p : pairing) : Prop :=
    twins_hold (paired p) /\ buckets_hold (fun q id => v id = rational q) (constants_met p) /\
    buckets_hold (fun a id => v id = value a) (actions_met p).

  Variable p : pairing.
  Hypothesis H : pairing_holds p.

  Lemma first_with_sound a : whenever (first_with p a) (fun id => v id = value a).
  Proof.
    eapply whenever_weaken; [apply look_up_sound, H |]. intros id (b & E & V). now destruct action_eq_dec as [<- |].
  Qed.

  Lemma first_name_sound x : v (first_name p x) = v x.
  Proof. unfold first_name. destruct entry as [[y []] |] eqn:E; trivial. symmetry. apply (proj1 H _ _ E). Qed.

  Lemma pair_with_sound id twin (negated : bool) :
    v id = (if negated then - v twin else v twin) -> pairing_holds (pair_with p id twin negated).
  Proof. intros E. split; [apply enter_sound; [exact E |] |]; apply H. Qed.

  Lemma pair_action_sound id a : v id = value a -> pairing_holds (pair_action p id a).
  Proof.
    intros E. unfold pair_action. generalize (first_with_sound a). destruct first_with; cbn [whenever]; intros T.
    - apply pair_with_sound. congruence.
    - split; [| split; [| apply file_under_sound; [exact E |]]]; apply H.
  Qed.

  Lemma pair_operation_sound id o x y : gives o (v x) (v y) (v id) -> pairing_holds (pair_operation p id o x y).
  Proof.
    destruct o; cbn [gives pair_operation]; intros E; trivial; try exact (pair_action_sound _ (Operate _ _ _) E).
    - now apply pair_with_sound.
    - apply pair_action_sound. rewrite E. destruct Pos.ltb; cbn; ring.
    - generalize (first_with_sound (Operate Sub y x)). destruct first_with; [| intros _; now apply pair_action_sound].
      intros T. apply pair_with_sound. rewrite E, T. cbn. ring.
    - apply pair_action_sound. rewrite E. destruct Pos.ltb; cbn; ring.
  Qed.

  Lemma pair_step_sound f s : step_holds v f s -> pairing_holds (pair_step p s).
  Proof.
    intros [T _]. unfold pair_step.
    destruct (step_task s) as [| k | [] m | x | x]; trivial; destruct T as [T _]; cbv zeta.
    - apply exact_real_holds in T. generalize (look_up_sound _ (rational_eqb (exact_real k)) (constant_hash k) _
        (proj1 (proj2 H))). destruct look_up.
      + intros (q & E & V). apply pair_with_sound. destruct (rational_eqb_spec (exact_real k) q); congruence.
      + split; [| split; [apply file_under_sound; [now symmetry |] |]]; apply H.
    - apply pair_operation_sound. now rewrite !first_name_sound.
    - apply pair_action_sound. cbn [value]. now rewrite !first_name_sound.
    - now apply pair_action_sound.
    - apply pair_with_sound. now rewrite first_name_sound.
    - apply pair_action_sound. cbn [value operate]. now rewrite first_name_sound.
  Qed.
End Meaning.

Theorem twins_of_sound v f l : Forall (step_holds v f) l -> twins_hold v (twins_of l).
Proof.
  intros H. unfold twins_of. set (p := Pairing _ _ _).
  assert (P : pairing_holds v p) by (repeat split; apply no_entries_sound). clearbody p. revert p P.
  induction H; intros p P; [apply P | cbn [fold_left]; eauto using pair_step_sound].
Qed.
