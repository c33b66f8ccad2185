(** The inputs that a part of the proof is about. Each region is derived from its parent's, so none is left out. *)
From Coq Require Import Lra.
From Fpcert Require Export Goal Facts.

Record region := Region { region_box : box; region_facts : facts }.

Definition region_holds (v : positive -> R) (r : region) : Prop :=
  in_box v (region_box r) /\ facts_hold v (region_facts r).

Definition with_fact (change : facts -> facts) (r : region) := Region (region_box r) (change (region_facts r)).

Definition move_side (id : positive) (change : bigQ * bigQ -> bigQ * bigQ) : box -> box :=
  map (fun s => if (fst s =? id)%positive then (id, change (snd s)) else s).

Definition lower_part (id : positive) (q : bigQ) (r : region) :=
  Region (move_side id (fun s => (fst s, q)) (region_box r)) (at_most id (of_rational true q) (region_facts r)).

Definition upper_part (id : positive) (q : bigQ) (r : region) :=
  Region (move_side id (fun s => (q, snd s)) (region_box r)) (at_least id (of_rational false q) (region_facts r)).

Definition add_side (s : positive * (number * number)) (r : region) : region :=
  let id := fst s in
  let l := BigQ.red (number_rational (fst (snd s))) in let h := BigQ.red (number_rational (snd (snd s))) in
  Region ((id, (l, h)) :: region_box r)
    (at_least id (of_rational false l) (at_most id (of_rational true h) (region_facts r))).

Definition add_constraint (c : positive * bool) : facts -> facts := (if snd c then at_least else at_most) (fst c) dzero.

Definition root_region (sides : list (positive * (number * number))) (listed : list (positive * bool)) : region :=
  fold_right add_side (Region [] (fold_right add_constraint no_facts listed)) sides.

Section Meaning.
  Variable v : positive -> R.

  Lemma below_sound id q F : facts_hold v F -> v id <= rational q -> facts_hold v (at_most id (of_rational true q) F).
  Proof. intros HF H. apply at_most_sound; trivial. apply (Rle_trans _ _ _ H), (of_rational_sound true). Qed.

  Lemma above_sound id q F : facts_hold v F -> rational q <= v id -> facts_hold v (at_least id (of_rational false q) F).
  Proof. intros HF H. apply at_least_sound; trivial. eapply Rle_trans; [apply (of_rational_sound false) | exact H]. Qed.

  Lemma move_side_sound id change b : in_box v b ->
    (forall s, rational (fst s) <= v id <= rational (snd s) ->
      rational (fst (change s)) <= v id <= rational (snd (change s))) ->
    in_box v (move_side id change b).
  Proof.
    intros Hb H. apply Forall_map. revert Hb. apply Forall_impl. intros s.
    destruct (Pos.eqb_spec (fst s) id) as [-> | _]; trivial. apply H.
  Qed.

  Lemma parts_cover id q r :
    region_holds v r -> region_holds v (lower_part id q r) \/ region_holds v (upper_part id q r).
  Proof.
    intros [Hb HF]. destruct (Rle_dec (v id) (rational q)); [left | right];
      (split; [apply move_side_sound; trivial; cbn [fst snd]; intros; lra |]).
    - now apply below_sound.
    - apply above_sound; [easy | lra].
  Qed.

  Lemma root_region_sound sides listed :
    within v sides -> constrained v listed -> region_holds v (root_region sides listed).
  Proof.
    intros Hs Hc. induction sides as [| [id [l h]] sides IH].
    - split; [constructor |]. induction listed as [| [id above] listed IH]; [apply no_facts_hold |]. destruct Hc.
      destruct above; [apply at_least_sound | apply at_most_sound]; auto.
    - destruct Hs as [H Hs], (IH Hs) as [Hb HF].
      rewrite <- !number_rational_value, <- (rational_red (number_rational l)), <- (rational_red (number_rational h)) in
      H.
      split; [now constructor | apply above_sound; [apply below_sound |]; easy].
  Qed.
End Meaning.
