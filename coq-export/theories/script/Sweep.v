(** Bounds on the nodes of a precondition, carried along its comparisons from what depends on no input. *)
From Coq Require Import Lra.
From Fpcert Require Import Outcome Constant.
Open Scope R_scope.

(** An end is a node's upper bound, or the negative of its lower one. *)
Definition end_of (id : positive) (upper : bool) : positive := if upper then id~1 else id~0.
Definition bounds := table bigQ.

Definition tighten (key : positive) (q : bigQ) (known : bounds) : bounds :=
  match entry key known with
  | Some old => if rational_leb old q then known else enter key q known
  | None => enter key q known
  end.

Definition oriented (upper : bool) (n : number) : bigQ :=
  if upper then number_rational n else BigQ.opp (number_rational n).

Definition seed (known : bounds) (s : positive * bool * number) : bounds :=
  let '(id, upper, n) := s in tighten (end_of id upper) (oriented upper n) known.

(** The first end is at most the second. *)
Definition relax (known : bounds) (link : positive * positive) : bounds :=
  match entry (snd link) known with Some q => tighten (fst link) q known | None => known end.

Definition nodes := table node.
Definition nodes_of (p : program) : nodes := fold_left (fun t l => enter (line_id l) (line_node l) t) p no_entries.

Definition operands (all : nodes) (id : positive) : option (operation * positive * positive) :=
  match entry id all with Some (Compute (Operate o x y) _ _) => Some (o, x, y) | _ => None end.

(** The difference of a comparison, and whether that is at least 0 where the comparison holds. *)
Definition difference_of (all : nodes) (conjunct : positive) : list (positive * bool) :=
  match operands all conjunct with
  | Some (Negative, d, _) => [(d, false)]
  | Some (Not, c, _) => match operands all c with Some (Negative, d, _) => [(d, true)] | _ => [] end
  | _ => []
  end.

Definition ordered (all : nodes) (small big : positive) : list (positive * positive) :=
  (small~1, big~1)%positive :: (big~0, small~0)%positive ::
  match operands all small with Some (Abs, x, _) => [(x~1, big~1); (x~0, big~1)]%positive | _ => [] end.

Definition links_of (all : nodes) (sign : positive * bool) : list (positive * positive) :=
  match operands all (fst sign) with
  | Some (Sub, x, y) => if snd sign then ordered all y x else ordered all x y
  | _ => []
  end.

Definition exact_value (known : table bigQ) (n : node) : option bigQ :=
  match n with
  | Input _ => None
  | Literal _ n => Some (number_rational n)
  | Compute a _ _ => act_exactly (fun id => entry id known) a
  | Clamp o x y _ _ _ =>
      match o with Min | Max => act_exactly (fun id => entry id known) (Operate o x y) | _ => None end
  end.

(** The exact values, and the bounds that they are. A number that grows too long is given up. *)
Fixpoint constants (exact : table bigQ) (known : bounds) (p : program) : bounds :=
  match p with
  | [] => known
  | l :: p =>
      match exact_value exact (line_node l) with
      | Some q =>
          let id := line_id l in let q := reduced q in
          constants (if (bit_size q <=? 200000)%Z then enter id q exact else exact)
            (tighten id~0 (BigQ.opp q) (tighten id~1 q known)) p
      | None => constants exact known p
      end
  end.

Definition reaches (known : bounds) (id : positive) (upper : bool) (n : number) : bool :=
  match entry (end_of id upper) known with Some q => rational_leb q (oriented upper n) | None => false end.

(** Whether the sides follow from the conjuncts and the seeds. *)
Definition sides_follow (p : program) (conjuncts : list positive) (seeds : list (positive * bool * number))
    (wanted : sides) : bool :=
  let all := nodes_of p in
  let links := flat_map (links_of all) (flat_map (difference_of all) conjuncts) in
  let known :=
    fold_left relax (links ++ rev' links ++ links) (fold_left seed seeds (constants no_entries no_entries p)) in
  forallb (fun s => reaches known (fst s) false (fst (snd s)) && reaches known (fst s) true (snd (snd s))) wanted.

Lemma fold_left_keeps {A B} (P : A -> Prop) (Q : B -> Prop) (g : A -> B -> A) l :
  (forall a b, P a -> Q b -> P (g a b)) -> Forall Q l -> forall a, P a -> P (fold_left g l a).
Proof. intros H. induction 1; cbn [fold_left]; auto. Qed.

Section Sound.
  Variables v f : positive -> R.

  Definition seed_holds (s : positive * bool * number) : Prop :=
    let '(id, upper, n) := s in if upper then v id <= number_value n else number_value n <= v id.

  Let signed (key : positive) : R := match key with xI id => v id | xO id => - v id | xH => 0 end.
  Let bounds_hold : bounds -> Prop := each_entry (fun key q => signed key <= rational q).
  Let link_holds (link : positive * positive) := signed (fst link) <= signed (snd link).
  Let nodes_hold : nodes -> Prop := each_entry (obeys v f).

  Lemma tighten_sound key q known : signed key <= rational q -> bounds_hold known -> bounds_hold (tighten key q known).
  Proof. intros Q H. unfold tighten. destruct entry; [destruct rational_leb |]; trivial; now apply enter_sound. Qed.

  Lemma oriented_spec id upper n :
    signed (end_of id upper) <= rational (oriented upper n) <-> seed_holds (id, upper, n).
  Proof.
    destruct upper; cbn [oriented end_of signed seed_holds]; rewrite ?rational_opp, number_rational_value; lra.
  Qed.

  Lemma nodes_of_sound p : runs v f p -> nodes_hold (nodes_of p).
  Proof. intros H. refine (fold_left_keeps _ _ _ _ _ H _ (no_entries_sound _)). intros. now apply enter_sound. Qed.

  Lemma operands_sound all id o x y : nodes_hold all -> operands all id = Some (o, x, y) -> gives o (v x) (v y) (v id).
  Proof.
    intros H. unfold operands. destruct entry as [[| | [] |] |] eqn:E; try easy. intros [= <- <- <-]. apply (H _ _ E).
  Qed.

  Lemma difference_of_sound all c : nodes_hold all -> v c = 1 -> constrained v (difference_of all c).
  Proof.
    intros H. unfold difference_of, constrained.
    destruct (operands all c) as [[[[] x] ?] |] eqn:E; try easy; apply operands_sound in E; trivial.
    - rewrite E. cbn [operate]. case Rlt_bool_spec; intros; constructor; cbn; trivial; lra.
    - destruct (operands all x) as [[[[] d] ?] |] eqn:D; try easy. apply operands_sound in D; trivial.
      rewrite E, D. cbn [operate]. case Rlt_bool_spec; intros; constructor; cbn; trivial; lra.
  Qed.

  Lemma differences_sound p conjuncts : runs v f p -> Forall (fun c => v c = 1) conjuncts ->
    constrained v (flat_map (difference_of (nodes_of p)) conjuncts).
  Proof.
    intros H%nodes_of_sound C. apply Forall_flat_map. revert C. apply Forall_impl. intros c.
    now apply difference_of_sound.
  Qed.

  Lemma ordered_sound all small big : nodes_hold all -> v small <= v big -> Forall link_holds (ordered all small big).
  Proof.
    intros H L. do 2 (constructor; [unfold link_holds; cbn; lra |]).
    destruct operands as [[[[] x] ?] |] eqn:E; trivial. apply operands_sound in E; trivial. rewrite E in L.
    apply Rabs_le_inv in L. do 2 (constructor; [unfold link_holds; cbn; lra |]). constructor.
  Qed.

  Lemma links_of_sound all signs :
    nodes_hold all -> constrained v signs -> Forall link_holds (flat_map (links_of all) signs).
  Proof.
    intros H S. apply Forall_flat_map. revert S. apply Forall_impl. intros [d above]. unfold links_of. cbn [fst snd].
    destruct operands as [[[[] x] y] |] eqn:E; trivial. apply operands_sound in E; trivial. rewrite E.
    destruct above; cbn [operate]; intros L; apply ordered_sound; trivial; lra.
  Qed.

  Lemma exact_value_sound exact id n : each_entry (fun id q => rational q = v id) exact -> obeys v f id n ->
    whenever (exact_value exact n) (fun q => rational q = v id).
  Proof.
    intros H.
    assert (A : forall a, acts a v (v id) ->
      whenever (act_exactly (fun id => entry id exact) a) (fun q => rational q = v id)).
    { intros a Acts. eapply whenever_weaken; [apply act_exactly_sound with (2 := Acts) | now intros ? []].
      intros x. generalize (H x). destruct entry; cbn; auto. }
    destruct n as [| | | []]; try easy; intros [V _]; try now apply A. rewrite V. apply number_rational_value.
  Qed.

  Lemma constants_sound p : runs v f p -> forall exact known,
    each_entry (fun id q => rational q = v id) exact -> bounds_hold known -> bounds_hold (constants exact known p).
  Proof.
    induction 1 as [| l p L _ IH]; intros exact known E K; trivial. cbn [constants].
    generalize (exact_value_sound _ _ _ E L). destruct exact_value as [q |]; [| auto]. cbn [whenever].
    rewrite <- reduced_value. intros Q. apply IH.
    - destruct Z.leb; trivial. now apply enter_sound.
    - repeat apply tighten_sound; trivial; cbn [signed]; rewrite ?rational_opp; lra.
  Qed.

  Lemma reaches_sound known id upper n :
    bounds_hold known -> reaches known id upper n = true -> seed_holds (id, upper, n).
  Proof.
    intros H. unfold reaches. destruct entry eqn:E; [| easy]. apply H in E. case rational_leb_spec; [| easy].
    intros L _. apply oriented_spec. lra.
  Qed.

  Theorem sides_follow_sound p conjuncts seeds wanted : runs v f p -> Forall (fun c => v c = 1) conjuncts ->
    Forall seed_holds seeds -> sides_follow p conjuncts seeds wanted = true -> within v wanted.
  Proof.
    intros P C S. unfold sides_follow. set (known := fold_left relax _ _). assert (K : bounds_hold known).
    { pose proof (links_of_sound _ _ (nodes_of_sound _ P) (differences_sound _ _ P C)) as L.
      apply (fold_left_keeps _ link_holds).
      - intros t link T Link. unfold relax. destruct entry eqn:E; trivial. apply T in E.
        apply tighten_sound; trivial. now apply (Rle_trans _ _ _ Link).
      - unfold rev'. rewrite <- rev_alt, !Forall_app. auto using Forall_rev.
      - apply (fold_left_keeps _ seed_holds); [| easy | apply constants_sound; trivial; apply no_entries_sound].
        intros t [[id upper] n] T Seed. apply tighten_sound; trivial. now apply oriented_spec. }
    rewrite forallb_forall. intros H. apply Forall_forall. intros s [Low High]%H%andb_prop.
    split; [apply (reaches_sound _ _ _ _ K Low) | apply (reaches_sound _ _ _ _ K High)].
  Qed.
End Sound.
