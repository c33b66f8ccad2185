(** New symbols: those that name a node's radius, and those by which folding keeps the forms of a long program short.
    A new symbol stands for a number that the old ones determine, so it changes the meaning of no other form. *)
From Coq Require Import ZArith Lia Lra Uint63.
From Fpcert Require Import Cut Row Largest.
From Fpcert Require Export Form Certificate Outcome.
Open Scope R_scope.

(** Two forms whose sum is exactly this one. The second has the terms of the symbols that are not kept, and no more. *)
Definition split_form (kept : list int) (a : affine) : affine * affine :=
  let (e, s, c, l, n, w, r) := a in let (large, small) := row_split kept l in let count := row_length large 0 in
  (Affine e s c large count (weigh large 0) r, Affine e false 0 small (n - count) (weigh small 0) 0).

Lemma split_form_sound eps kept a x : affine_holds eps a x ->
  exists y, affine_holds eps (fst (split_form kept a)) (x - y) /\ affine_holds eps (snd (split_form kept a)) y.
Proof.
  intros [y z Hy W B Hz ->]. destruct a as [e s c l n w r]. unfold split_form. form_fields.
  destruct (row_split_sound _ _ _ Hy kept) as (u & L & S). generalize (row_split_weight l kept).
  destruct row_split as [large small]. cbn [fst snd] in *. intros E.
  generalize (row_weight_nonneg large) (row_weight_nonneg small) (word_bounds c) (word_bounds r). intros ? ? ? ?.
  exists (u * bpow radix2 e). split; [apply (form_holds _ _ _ (y - u) z) | apply (form_holds _ _ _ u 0)];
    form_fields; cbn [signed]; trivial;
    rewrite ?weigh_value, ?Rabs_R0; change (to_Z 0) with 0%Z; lia || lra.
Qed.

Fixpoint count_up (n : nat) (sum : int) : int := match n with O => sum | S n => count_up n (sum + 1) end.

(** If a sum has grown long, moves all but its largest terms into its radius. *)
Definition shorten (by_folds : folding) (a : affine) : affine :=
  let count := count_up (kept_symbols by_folds) 0 in
  if (count =? 0)%uint63 then a else if (form_length a <=? 4 * count)%uint63 then a
  else let (large, small) := split_form (largest_of count a) a in
  affine_add large (affine_interval (affine_range small)).

Lemma shorten_sound eps by_folds a x : affine_holds eps a x -> affine_holds eps (shorten by_folds a) x.
Proof.
  intros H. unfold shorten. cbv zeta. generalize (count_up (kept_symbols by_folds) 0). intros n.
  case eqbP; trivial. case lebP; trivial. intros _ _. generalize (largest_of n a). intros kept.
  destruct (split_form_sound _ kept _ _ H) as (y & L & S). destruct (split_form kept a).
  replace x with (x - y + y) by ring. now apply affine_add_sound, affine_interval_sound, (affine_range_sound eps).
Qed.

(** Makes the radius the coefficient of a symbol. *)
Definition name_radius (symbol : int) (a : affine) : affine :=
  let (e, s, c, l, n, w, r) := a in
  if (r =? 0)%uint63 then a else Affine e s c (row_insert symbol r l) (n + 1) (w + r) 0.

Lemma form_extends eps delta a x : extends eps delta -> affine_holds eps a x -> affine_holds delta a x.
Proof. intros E []. econstructor; eauto using row_extends. Qed.

Lemma name_radius_sound eps symbol a x : eps symbol = None -> affine_holds eps a x ->
  exists delta, extends eps delta /\ (forall k, k <> symbol -> delta k = eps k) /\
    affine_holds delta (name_radius symbol a) x.
Proof.
  intros N H. destruct a as [e s c l n w r]. unfold name_radius.
  destruct (eqbP r 0) as [| P]; [now exists eps; split; [intros k |] |].
  destruct H as [y z Hy W B Hz ->]. form_fields. generalize (word_bounds c) (word_bounds r). intros Bc Br.
  change (to_Z 0) with 0%Z in P. assert (0 < word r) by (apply IZR_lt; lia). set (t := z / word r).
  assert (T : z = word r * t) by (unfold t; field; lra). clearbody t.
  set (delta k := if (k =? symbol)%uint63 then Some t else eps k). assert (E : extends eps delta).
  { intros k u. unfold delta. destruct (eqbP k symbol) as [->%to_Z_inj |]; congruence. }
  exists delta. split; trivial. split.
  - intros k K. unfold delta. now destruct (eqbP k symbol) as [?%to_Z_inj |].
  - apply (form_holds _ _ _ (word r * t + y) 0); form_fields;
      rewrite ?row_insert_weight, ?word_add, ?Rabs_R0 by lia; change (to_Z 0) with 0%Z;
        [| lia | lia | lra | subst; ring].
    apply row_insert_sound; eauto using row_extends; [unfold delta; now rewrite eqb_refl |].
    apply Rabs_le_inv in Hz. apply Rabs_le. nra.
Qed.

(** The forms of the values, or those of the errors, by node. The symbols from [free_from] to below [free_below] are
    unused: a node takes its name, and a fold counts down. [open_nodes], the latest first, are those worth folding. *)
Record family := Family {
  forms : table (enclosure affine); free_from : int; free_below : int; open_nodes : list positive }.

Definition no_family := Family no_entries 0 mantissa_limit [].

Definition with_form (id : positive) (i : interval) (a : affine) (F : family) := enter id (Enclosure i a) (forms F).

(** Enters a node's enclosure; with the flag, its form is first named by the node. Nodes come by rising name. *)
Definition add_form (named : bool) (id : positive) (a : enclosure affine) (F : family) : outcome family :=
  if named then
    let k := of_pos id in
    if ((free_from F <=? k) && (k <? free_below F))%uint63
    then Found (Family (with_form id (range a) (name_radius k (form a)) F) (k + 1) (free_below F) (open_nodes F))
    else Fault
  else Found (Family (enter id a (forms F)) (free_from F) (free_below F) (open_nodes F)).

(** A pair of a basis holds one number q, in the old symbols and in its own. l + s = (l + ratio q) + (s - ratio q). *)
Definition move_across (parts pair : affine * affine) : affine * affine :=
  let (large, small) := parts in let (in_old, in_new) := pair in
  let ratio := affine_interval (point (ratio_to small in_old)) in
  let left := affine_add small (affine_mul (affine_neg ratio) in_old) in
  if dltb (imag (affine_range left)) (imag (affine_range small))
  then (affine_add large (affine_mul ratio in_new), left) else parts.

Fixpoint fold_nodes (most : nat) (kept : list int) (l : list positive) (basis : list (affine * affine)) (F : family) :=
  match l with
  | [] => Found F
  | id :: l =>
      do a <- fetch id (forms F);
      let (large, small) := fold_left move_across basis (split_form kept (form a)) in
      let k := (free_below F - 1)%uint63 in let named := name_radius k (affine_interval (affine_range small)) in
      if (free_from F <? free_below F)%uint63 then
        fold_nodes (Nat.pred most) kept l (match most with O => basis | _ => basis ++ [(small, named)] end)
          (Family (with_form id (range a) (affine_add large named) F) (free_from F) k (open_nodes F))
      else Fault
  end.

Definition form_at (F : family) (id : positive) : affine :=
  match entry id (forms F) with Some a => form a | None => affine_zero end.

(** Takes note of a node whose form has been entered. If that is long, folds those that later nodes will use. *)
Definition fold_forms (by_folds : folding) (last_use : table positive) (id : positive) (F : family) : outcome family :=
  let count := count_up (kept_symbols by_folds) 0 in
  if (count =? 0)%uint63 then Found F else
  let n := form_length (form_at F id) in let with_open := Family (forms F) (free_from F) (free_below F) in
  if (n + n <=? count)%uint63 then Found F
  else if (n <=? count + count)%uint63 then Found (with_open (id :: open_nodes F))
  else
    let used x := match entry x last_use with Some y => (id <? y)%positive | None => false end in
    let l := filter used (id :: open_nodes F) in
    fold_nodes (basis_size by_folds) (largest_symbols count (map (form_at F) l)) (rev_append l []) [] (with_open l).

Section Meaning.
  Variable value : positive -> R.

  Definition all_enclose (eps : symbols) := each_entry (fun id a => encloses (affine_holds eps) a (value id)).

  Definition family_holds (eps : symbols) (F : family) : Prop :=
    all_enclose eps (forms F) /\ forall k, (to_Z (free_from F) <= to_Z k < to_Z (free_below F))%Z -> eps k = None.

  Lemma no_family_holds : exists eps, family_holds eps no_family.
  Proof. exists (fun _ => None). split; [apply no_entries_sound | easy]. Qed.

  Lemma forms_hold eps F : family_holds eps F ->
    each_entry (fun id a => encloses (affine_holds eps) a (value id)) (forms F).
  Proof. now intros []. Qed.

  Lemma with_form_sound eps delta id i a F : extends eps delta -> all_enclose eps (forms F) ->
    value id ∈ i -> affine_holds delta a (value id) -> all_enclose delta (with_form id i a F).
  Proof.
    intros E H Hi Ha. apply enter_sound; [now split |]. intros x b []%H. split; eauto using form_extends.
  Qed.

  Lemma add_form_sound eps F named id a : family_holds eps F -> encloses (affine_holds eps) a (value id) ->
    ensures (add_form named id a F) (fun G => exists eps, family_holds eps G).
  Proof.
    intros [H U] Ha. unfold add_form. destruct named; [| exists eps; split; [now apply enter_sound | exact U]].
    generalize (of_pos id). intros k. cbv zeta. case lebP; [| easy]. case ltbP; [| easy]. intros B A.
    destruct Ha as [Hi Ha].
    destruct (name_radius_sound _ k _ _ (U k (conj A B)) Ha) as (delta & E & O & N). exists delta.
    split; [now apply (with_form_sound eps) |]. cbn [free_from free_below]. generalize (word_bounds (free_below F)).
    intros ? j. rewrite word_add; change (to_Z 1) with 1%Z; [| lia]. intros J. rewrite O; [apply U | intros ->]; lia.
  Qed.

  Definition pair_holds eps (p : affine * affine) := exists q, affine_holds eps (fst p) q /\ affine_holds eps (snd p) q.
  Definition parts_hold eps (p : affine * affine) x :=
    exists y, affine_holds eps (fst p) (x - y) /\ affine_holds eps (snd p) y.

  Lemma move_across_sound eps x basis : Forall (pair_holds eps) basis ->
    forall parts, parts_hold eps parts x -> parts_hold eps (fold_left move_across basis parts) x.
  Proof.
    induction 1 as [| [old new] basis (q & O & N) _ IH]; trivial. intros [large small] H. cbn [fold_left]. apply IH.
    unfold move_across. generalize (ratio_to small old). intros r. cbv zeta. destruct dltb; trivial.
    destruct H as (y & L & S). assert (R := affine_interval_sound eps _ _ (point_sound r)). exists (y + - r * q).
    replace (x - _) with (x - y + r * q) by ring. cbn [fst snd] in *.
    split; apply affine_add_sound, affine_mul_sound; auto using affine_neg_sound.
  Qed.

  Lemma fold_nodes_sound kept l : forall most basis eps F, family_holds eps F -> Forall (pair_holds eps) basis ->
    ensures (fold_nodes most kept l basis F) (fun G => exists eps, family_holds eps G).
  Proof.
    induction l as [| id l IH]; intros most basis eps F HF Hb; [now exists eps |]. cbn [fold_nodes].
    destruct HF as [H U].
    step (fetch_sound _ id _ H) as a [Hi Ha].
    destruct (move_across_sound _ _ _ Hb _ (split_form_sound _ kept _ _ Ha)) as (y & L & S).
    destruct fold_left as [large small]. cbn [fst snd] in *. case ltbP; [intros B | easy].
    assert (K : to_Z (free_below F - 1) = (to_Z (free_below F) - 1)%Z).
    { apply word_sub. generalize (word_bounds (free_from F)). change (to_Z 1) with 1%Z. lia. }
    set (k := (free_below F - 1)%uint63) in *. clearbody k.
    destruct (name_radius_sound eps k _ y (U k ltac:(lia)) (affine_interval_sound _ _ _ (affine_range_sound _ _ _ S)))
      as (delta & E & O & N).
    apply (IH _ _ delta); [split |]; cbn [forms free_from free_below].
    - apply (with_form_sound eps); trivial. replace (value id) with (value id - y + y) by ring.
      apply affine_add_sound; eauto using form_extends.
    - intros j J. rewrite O; [apply U | intros ->]; lia.
    - assert (Forall (pair_holds delta) basis).
      { revert Hb. apply Forall_impl. intros p (q & ? & ?). exists q. eauto using form_extends. }
      destruct most; trivial. apply Forall_app. repeat constructor; trivial. exists y. eauto using form_extends.
  Qed.

  Lemma fold_forms_sound eps F by_folds last_use id : family_holds eps F ->
    ensures (fold_forms by_folds last_use id F) (fun G => exists eps, family_holds eps G).
  Proof.
    intros H. unfold fold_forms. cbv zeta. case eqbP; [now exists eps |]. do 2 (case lebP; [now exists eps |]). intros.
    now apply (fold_nodes_sound _ _ _ _ eps).
  Qed.
End Meaning.
