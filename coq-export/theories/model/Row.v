(** The terms of an affine form: whole multiples of symbols that range over [-1, 1]. *)
From Coq Require Import ZArith Reals Lia Lra Uint63 List.
From Flocq Require Import Core.
From Fpcert Require Import Word Cut.
Open Scope R_scope.

(** By falling symbol, so that a new one comes early. *)
Inductive row := Stop | Times (symbol : int) (minus : bool) (units : int) (later : row).

Fixpoint row_weight (l : row) : Z := match l with Stop => 0 | Times _ _ m l => to_Z m + row_weight l end.

Lemma row_weight_nonneg l : (0 <= row_weight l)%Z.
Proof. induction l as [| k s m l IH]; cbn [row_weight]; [| generalize (word_bounds m)]; lia. Qed.

Fixpoint row_neg (l : row) : row := match l with Stop => Stop | Times k s m l => Times k (negb s) m (row_neg l) end.

Lemma row_neg_weight l : row_weight (row_neg l) = row_weight l.
Proof. induction l; cbn [row_neg row_weight]; congruence. Qed.

Fixpoint row_insert (symbol n : int) (l : row) : row :=
  match l with
  | Times k s m later =>
      if (symbol <? k)%uint63 then Times k s m (row_insert symbol n later) else Times symbol false n l
  | Stop => Times symbol false n Stop
  end.

Lemma row_insert_weight k n l : row_weight (row_insert k n l) = (row_weight l + to_Z n)%Z.
Proof. induction l; cbn [row_insert]; [| destruct ltb]; cbn [row_weight]; lia. Qed.

(** A row, with its length, its weight, and the most that it leaves out. A capped sum may have overflowed. *)
Record tally := Tally { tally_row : row; tally_length : int; tally_weight : int; tally_loss : int }.

Definition push : int -> cut -> tally -> tally := Eval cbv beta delta [capped] in fun k c t =>
  let (s, m, e) := c in let (l, n, w, r) := t in
  if (m =? 0)%uint63 then Tally l n w (capped r e) else Tally (Times k s m l) (n + 1) (capped w m) (capped r e).

Section Merge.
  (** The coefficient of a symbol that only the first row has, only the second, or both. *)
  Variables (first second : bool -> int -> cut) (shared : bool -> int -> bool -> int -> cut).

  Fixpoint map_row (g : bool -> int -> cut) (l : row) : tally :=
    match l with Stop => Tally Stop 0 0 0 | Times k s m l => push k (g s m) (map_row g l) end.

  Fixpoint merge (a b : row) {struct a} : tally :=
    match a with
    | Stop => map_row second b
    | Times i s m a_later =>
        (fix along b :=
          match b with
          | Stop => map_row first a
          | Times j t n b_later =>
              if (i =? j)%uint63 then push i (shared s m t n) (merge a_later b_later)
              else if (j <? i)%uint63 then push i (first s m) (merge a_later b)
              else push j (second t n) (along b_later)
          end) b
    end.
End Merge.

Fixpoint drop_above (k : int) (kept : list int) : list int :=
  match kept with j :: later => if (k <? j)%uint63 then drop_above k later else kept | nil => nil end.

(** The terms of the symbols that are kept, which come in falling order, and the other terms. *)
Fixpoint row_split (kept : list int) (l : row) : row * row :=
  match l with
  | Stop => (Stop, Stop)
  | Times k s m l =>
      let kept := drop_above k kept in
      let (large, small) := row_split kept l in
      if match kept with j :: _ => (j =? k)%uint63 | nil => false end
      then (Times k s m large, small) else (large, Times k s m small)
  end.

Lemma row_split_weight l : forall kept,
  (row_weight (fst (row_split kept l)) + row_weight (snd (row_split kept l)) = row_weight l)%Z.
Proof.
  induction l as [| k s m l IH]; intros kept; [easy |]. cbn [row_split]. specialize (IH (drop_above k kept)).
  destruct row_split, (match drop_above k kept with nil => false | _ => _ end); cbn [fst snd row_weight] in *; lia.
Qed.

Fixpoint row_length (l : row) (n : int) : int := match l with Stop => n | Times _ _ _ l => row_length l (n + 1) end.
Fixpoint weigh (l : row) (w : int) : int := match l with Stop => w | Times _ _ m l => weigh l (w + m) end.

Lemma weigh_value l : forall w, (to_Z w + row_weight l < 2 ^ 63 -> to_Z (weigh l w) = to_Z w + row_weight l)%Z.
Proof.
  induction l as [| k s m l IH]; cbn [weigh row_weight]; intros w H; [lia |]. generalize (row_weight_nonneg l). intros.
  rewrite IH; rewrite word_add; lia.
Qed.

Fixpoint coefficient_of (symbol : int) (l : row) : cut :=
  match l with
  | Stop => Cut false 0 0
  | Times k s m l => if (k =? symbol)%uint63 then Cut s m 0 else coefficient_of symbol l
  end.

(** The least symbol whose coefficient is greatest. *)
Fixpoint leading (l : row) (symbol most : int) : int :=
  match l with
  | Stop => symbol
  | Times k _ m l => if (m <? most)%uint63 then leading l symbol most else leading l k m
  end.

(** The values of the symbols that have been named so far. *)
Definition valuation := int -> option R.

Section Meaning.
  Variable eps : valuation.

  Inductive row_holds : row -> R -> Prop :=
    | stop_holds x : x = 0 -> row_holds Stop x
    | times_holds k s m l t y x :
        eps k = Some t -> Rabs t <= 1 -> row_holds l y -> x = signed s (word m) * t + y -> row_holds (Times k s m l) x.

  Lemma symbol_bound a t (b : R) : Rabs a <= b -> Rabs t <= 1 -> Rabs (a * t) <= b.
  Proof. rewrite Rabs_mult. generalize (Rabs_pos a). nra. Qed.

  Lemma row_bound l x : row_holds l x -> Rabs x <= IZR (row_weight l).
  Proof.
    induction 1; subst; cbn [row_weight]; [rewrite Rabs_R0; apply Rle_refl |]. rewrite plus_IZR.
    eapply Rle_trans; [apply Rabs_triang | apply Rplus_le_compat; trivial]. apply symbol_bound; trivial.
    apply Req_le, signed_size.
  Qed.

  Lemma row_neg_sound l x : row_holds l x -> row_holds (row_neg l) (- x).
  Proof. induction 1; subst; econstructor; eauto; [| destruct s; cbn [negb signed]]; ring. Qed.

  Lemma row_insert_sound k n t l x : eps k = Some t -> Rabs t <= 1 -> row_holds l x ->
    row_holds (row_insert k n l) (word n * t + x).
  Proof.
    intros Hk Ht H. assert (F : forall l x, row_holds l x -> row_holds (Times k false n l) (word n * t + x)).
    { intros. econstructor; eauto. }
    induction H as [| j s m l u y x Hj Hu Hl IH ->]; cbn [row_insert]; [| destruct ltb];
      [| econstructor; eauto; ring |]; apply F; econstructor; eauto.
  Qed.

  Lemma row_split_sound l x : row_holds l x -> forall kept,
    exists y, row_holds (fst (row_split kept l)) (x - y) /\ row_holds (snd (row_split kept l)) y.
  Proof.
    induction 1 as [x -> | k s m l t y x Hk Ht Hl IH ->]; intros kept; [exists 0; split; constructor; ring |].
    cbn [row_split]. destruct (IH (drop_above k kept)) as (z & L & S).
    destruct row_split, (match drop_above k kept with nil => false | _ => _ end); cbn [fst snd] in *.
    - exists z. split; trivial. econstructor; eauto. ring.
    - exists (signed s (word m) * t + z). split; [| econstructor; eauto]. now replace (_ - _) with (y - z) by ring.
  Qed.

  Definition tallies (t : tally) (x : R) : Prop := short_word (tally_weight t) -> short_word (tally_loss t) ->
    exists y, row_holds (tally_row t) y /\ row_weight (tally_row t) = to_Z (tally_weight t) /\
      Rabs (x - y) <= word (tally_loss t).

  Lemma push_sound k c t u a x z :
    eps k = Some u -> Rabs u <= 1 -> near c a -> tallies t x -> z = a * u + x -> tallies (push k c t) z.
  Proof.
    intros Hk Hu Hc H ->. destruct c as [s m e], t as [l n w r]. apply (fun H => symbol_bound _ _ _ H Hu) in Hc.
    change (push _ _ _) with
      (if (m =? 0)%uint63 then Tally l n w (capped r e) else Tally (Times k s m l) (n + 1) (capped w m) (capped r e)).
    generalize (word_bounds m) (word_bounds e). intros Bm Be. unfold tallies, cut_value in *.
    destruct (eqbP m 0) as [E | _]; cbn [tally_row tally_weight tally_loss minus units loss row_weight] in *;
      rewrite !capped_value; intros W L; (destruct H as (y & Hy & Hw & Hr); [lia .. |]);
      rewrite !Z.min_l, plus_IZR by lia; apply Rabs_le_inv in Hc, Hr.
    - exists y. repeat split; trivial. rewrite E in Hc. change (to_Z 0) with 0%Z in Hc. apply Rabs_le.
      destruct s; cbn [signed] in Hc; lra.
    - exists (signed s (word m) * u + y). split; [econstructor; eauto | split; [lia | apply Rabs_le; lra]].
  Qed.

  Definition scales (g : bool -> int -> cut) (most : Z) (factor : R) : Prop :=
    forall s m, (to_Z m <= most)%Z -> near (g s m) (signed s (word m) * factor).

  Lemma weight_parts k s m l most :
    (row_weight (Times k s m l) <= most -> to_Z m <= most /\ row_weight l <= most)%Z.
  Proof. generalize (word_bounds m) (row_weight_nonneg l). cbn [row_weight]. lia. Qed.

  Lemma map_row_sound g most p l x : scales g most p -> row_holds l x -> (row_weight l <= most)%Z ->
    tallies (map_row g l) (x * p).
  Proof.
    intros G. induction 1 as [x -> | k s m l t y x Hk Ht Hl IH ->].
    - intros _ _ _. exists 0. repeat split; [now constructor |]. apply Rabs_le. cbn. lra.
    - intros []%weight_parts. cbn [map_row]. eapply push_sound; eauto. ring.
  Qed.

  Lemma merge_sound first second shared A B p q a x : scales first A p -> scales second B q ->
    (forall s m t n, (to_Z m <= A)%Z -> (to_Z n <= B)%Z ->
      near (shared s m t n) (signed s (word m) * p + signed t (word n) * q)) ->
    row_holds a x -> (row_weight a <= A)%Z -> forall b y, row_holds b y -> (row_weight b <= B)%Z ->
    tallies (merge first second shared a b) (x * p + y * q).
  Proof.
    intros F S G. induction 1 as [x -> | i s m a u x' x Hi Hu Ha IH E]; intros Wa b y.
    { rewrite Rmult_0_l, Rplus_0_l. now apply map_row_sound. }
    destruct (weight_parts _ _ _ _ _ Wa). induction 1 as [y -> | j t n b w y' y Hj Hw Hb IHb E']; intros Wb.
    { rewrite Rmult_0_l, Rplus_0_r. apply (map_row_sound first A); trivial. econstructor; eauto. }
    destruct (weight_parts _ _ _ _ _ Wb). cbn [merge]. destruct (eqbP i j) as [<-%to_Z_inj | _]; [| destruct ltb].
    - replace w with u in * by congruence. eapply push_sound; eauto. subst. ring.
    - eapply push_sound; [eauto .. | apply (IH ltac:(easy) _ y); [econstructor; eauto | easy] | subst; ring].
    - eapply push_sound; [eauto .. | now apply IHb | subst; ring].
  Qed.
End Meaning.

Definition extends (eps delta : valuation) : Prop := forall k t, eps k = Some t -> delta k = Some t.

Lemma row_extends eps delta l x : extends eps delta -> row_holds eps l x -> row_holds delta l x.
Proof. intros H. induction 1; econstructor; eauto. Qed.
