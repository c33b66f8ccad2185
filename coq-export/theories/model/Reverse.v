(** The reverse pass: from the states to a sum of weighted magnitudes that bounds the error of the result.
    That error is always what has been collected, plus the shares of the nodes that are still to come. *)
From Coq Require Import Lra.
From Fpcert Require Export Goal Certificate Proportion.

Section Pass.
  Context {S : Type} (ops : shape S) (how : model) (states : table state) (values : table (enclosure S)).
  (** A rule that folds keeps its sums short. It also goes on with an adjoint that is only near the true one, so that
      radii do not grow along the program: [loosen] gives that, and how near it is. *)
  Variables (tidy : S -> S) (loosen : enclosure S -> enclosure S * dyadic).

  Definition tidied (a : enclosure S) := Enclosure (range a) (tidy (form a)).

  (** Shares are kept by falling node, so that the next to be visited comes first. *)
  Fixpoint accumulate (id : positive) (a : enclosure S) (l : shares) : shares :=
    match l with
    | [] => [(id, tidied a)]
    | (k, b) :: later =>
        match (id ?= k)%positive with
        | Gt => (id, tidied a) :: l
        | Eq => (k, tidied (eadd ops b a)) :: later
        | Lt => (k, b) :: accumulate id a later
        end
    end.

  Definition accumulate_all (new l : shares) : shares := fold_left (fun l s => accumulate (fst s) (snd s) l) new l.

  Record collected := Collected { small : dyadic; weighted : list (term S); constants : option (enclosure S) }.

  Definition add_small (r : dyadic) (c : collected) := Collected (add_up (small c) r) (weighted c) (constants c).

  Definition add_term (id : positive) (w : dyadic) (a : unit -> enclosure S) (c : collected) :=
    if nonpositive w then c else Collected (small c) (Term (Some id) w (a tt) :: weighted c) (constants c).

  Definition add_constant (a : enclosure S) (c : collected) :=
    Collected (small c) (weighted c) (Some (tidied match constants c with Some b => eadd ops b a | None => a end)).

  (** Takes in the adjoint [a] times the node's local error. *)
  Definition collect (id : positive) (z : state) (a : enclosure S) (c : collected) : outcome collected :=
    match how, task_at z, slope_of (before z) with
    | Simple, _, _ =>
        do value <- fetch id values;
        Found (add_term id (relative (after z)) (fun _ => emul ops a value)
          (add_small (mul_up (imag (range a)) (add_up (unscaled (after z)) (second (before z)))) c))
    | Binade, Known k, Flat =>
        Found (add_constant
          (emul ops a (Enclosure (error_range k) (of_constant ops (exact_error k) (error_range k)))) c)
    | Binade, _, _ => Found (add_term id (local z) (fun _ => a) c)
    end.

  Fixpoint sweep (visited : list (positive * state)) (pending : shares) (c : collected) : outcome collected :=
    match pending, visited with
    | [], _ => Found c
    | _, [] => Fault
    | (k, a) :: later, (id, z) :: visited =>
        if (k =? id)%positive then
          let (a, moved) := loosen a in
          do new <- passes ops values (erring states) id (slope_of (before z)) a;
          do c <- collect id z a (add_small (mul_up moved (error z)) c);
          sweep visited (accumulate_all new later) c
        else sweep visited pending c
    end.

  Definition goal_of (c : collected) : goal S :=
    Goal (small c) (of_interval ops (point dzero))
      match constants c with Some a => weighted c ++ [Term None done a] | None => weighted c end.

  Definition error_goal (visited : list (positive * state)) (result : positive) : outcome (goal S) :=
    do c <- sweep visited [(result, enclose ops (point done))] (Collected dzero [] None); Found (goal_of c).

  Context (holds : S -> R -> Prop) (sound : shape_sound ops holds) (v f : positive -> R).
  Hypothesis states_hold : each_entry (state_holds v f) states.
  Hypothesis values_hold : each_entry (fun id a => encloses holds a (v id)) values.
  Hypothesis tidy_sound : forall s x, holds s x -> holds (tidy s) x.
  Hypothesis loosen_sound : forall a x,
    encloses holds a x -> exists y, encloses holds (fst (loosen a)) y /\ Rabs (x - y) <= snd (loosen a).

  Lemma tidied_sound a x : encloses holds a x -> encloses holds (tidied a) x.
  Proof. intros []. split; [easy | now apply tidy_sound]. Qed.

  Lemma accumulate_sound id a x l s : encloses holds a x -> weighs holds v f l s ->
    weighs holds v f (accumulate id a l) (x * (f id - v id) + s).
  Proof.
    intros Ha. assert (Ht := tidied_sound _ _ Ha).
    induction 1 as [t -> | k b l y s t Hb Hl IH ->]; cbn [accumulate].
    - econstructor; eauto. now constructor.
    - destruct (Pos.compare_spec id k) as [-> | _ | _].
      + econstructor; [apply tidied_sound, eadd_sound | |]; eauto. ring.
      + econstructor; eauto. ring.
      + econstructor; eauto. econstructor; eauto.
  Qed.

  Lemma accumulate_all_sound new t : weighs holds v f new t ->
    forall l s, weighs holds v f l s -> weighs holds v f (accumulate_all new l) (t + s).
  Proof.
    induction 1 as [t -> | k b new y u t Hb _ IH ->]; intros l s Hl; [now rewrite Rplus_0_l |].
    rewrite (Rplus_comm _ u), Rplus_assoc. now apply IH, accumulate_sound.
  Qed.

  Definition covers (c : collected) (x : R) : Prop :=
    exists k s, match constants c with Some a => encloses holds a k | None => k = 0 end /\
      sums holds (weighted c) s /\ Rabs (x - k) <= small c + s.

  Lemma add_small_sound (r : dyadic) c x y : Rabs y <= r -> covers c x -> covers (add_small r c) (x + y).
  Proof.
    intros Hy (k & s & Hk & Hs & H). exists k, s. repeat (split; trivial). cbn [add_small small].
    generalize (add_up_sound (small c) r). clear Hk. intros. by_cases.
  Qed.

  Lemma add_term_sound id (w : dyadic) a p c x y :
    encloses holds (a tt) p -> Rabs y <= w * Rabs p -> covers c x -> covers (add_term id w a c) (x + y).
  Proof.
    intros Ha Hy (k & s & Hk & Hs & H). generalize (Rabs_triang (x - k) y) (Rabs_pos p). intros T P.
    replace (x - k + y) with (x + y - k) in T by ring. unfold add_term. compare_signs.
    - exists k, s. repeat (split; trivial). nra.
    - exists k, (w * Rabs p + s). split; trivial. split; [| cbn [small]; lra].
      apply (sums_cons _ (Term _ w _)); trivial. cbn [weight]. lra.
  Qed.

  Lemma add_constant_sound a c x y : encloses holds a y -> covers c x -> covers (add_constant a c) (x + y).
  Proof.
    intros Ha (k & s & Hk & Hs & H). exists (k + y), s. replace (x + y - (k + y)) with (x - k) by ring.
    split; [| easy]. cbn [add_constant constants]. apply tidied_sound. destruct (constants c); [now apply eadd_sound |].
    now rewrite Hk, Rplus_0_l.
  Qed.

  Lemma collect_sound id z a p c x : state_holds v f id z -> encloses holds a p -> covers c x ->
    ensures (collect id z a c) (fun c => covers c (x + p * (f id - v id - first_order v f id (slope_of (before z))))).
  Proof.
    intros Hz Ha Hc. unfold collect. case how.
    - assert (G : covers (add_term id (local z) (fun _ => a) c)
        (x + p * (f id - v id - first_order v f id (slope_of (before z))))).
      { apply (add_term_sound _ _ _ p); trivial. rewrite Rabs_mult, Rmult_comm.
        apply Rmult_le_compat_r; auto using Rabs_pos, local_sound. }
      generalize (task_at_holds _ _ _ _ Hz). destruct (task_at z) as [| k | | |]; trivial. destruct slope_of; trivial.
      intros [[_ _ E _ _ He _] _]. cbn [first_order]. rewrite Rminus_0_r. apply add_constant_sound, Hc.
      apply emul_sound; trivial. split; trivial. rewrite <- E in *. now apply sound.
    - step (fetch_sound _ id _ values_hold) as value Hv.
      destruct Hz as [w [_ _ _ [_ _ _ _ _ Hr] [_ _ (Pr & Pu & Hd) _] _ _ _ _]]. set (l := first_order _ _ _ _) in *.
      destruct (split_bound _ _ _ (Rmult_le_pos _ _ Pr (Rabs_pos _)) Pu Hd) as (s & t & E & Hs & Ht).
      replace (x + _) with (x + p * (t + (w - v id - l)) + p * s) by (replace s with (f id - w - t) by lra; ring).
      apply (add_term_sound _ _ _ (p * v id));
        [now apply emul_sound | rewrite !Rabs_mult; generalize (Rabs_pos p); nra |].
      apply add_small_sound, Hc. apply mul_up_abs; [apply imag_sound, Ha | now apply add_up_abs].
  Qed.

  Lemma sweep_sound visited : Forall (fun s => state_holds v f (fst s) (snd s)) visited ->
    forall pending t c x, weighs holds v f pending t -> covers c x ->
    ensures (sweep visited pending c) (fun c => covers c (x + t)).
  Proof.
    induction 1 as [| [id z] visited Hz _ IH]; intros pending t c x Hp Hc; generalize Hp;
      destruct Hp as [t -> | k a later p s t Ha Hl E]; intros Hp; cbn [sweep ensures]; try now rewrite ?Rplus_0_r.
    destruct (Pos.eqb_spec k id) as [-> | _]; [| now apply IH].
    cbn [fst snd] in Hz. destruct (loosen_sound _ _ Ha) as (q & Hq & Hm). destruct loosen as [b moved].
    assert (Hc' := add_small_sound _ _ _ _ (mul_up_abs _ _ _ _ Hm (error_holds _ _ _ _ Hz)) Hc).
    step (passes_sound _ _ _ _ sound _ _ values_hold (erring_sound _ _ _ states_hold) id _ _ _
      (slope_holds _ _ _ _ Hz) Hq)
      as new Hn.
    step (collect_sound _ _ _ _ _ _ Hz Hq Hc') as d Hd.
    apply (ensures_weaken _ _ _ (IH _ _ _ _ (accumulate_all_sound _ _ Hn _ _ Hl) Hd)). intros e.
    match goal with |- covers e ?a -> covers e ?b => now replace b with a by (rewrite E; ring) end.
  Qed.

  Lemma sums_app l m s t : sums holds l s -> sums holds m t -> sums holds (l ++ m) (s + t).
  Proof. induction 1; intros; [now rewrite Rplus_0_l | rewrite Rplus_assoc; constructor; auto]. Qed.

  Lemma goal_of_sound c x : covers c x -> dominates holds (goal_of c) (Rabs x).
  Proof.
    intros (k & s & Hk & Hs & H). exists 0, (s + (done * Rabs k + 0)). split; [apply sound, zero_inside |].
    cbn [goal_of terms rest]. split; [| rewrite done_value; generalize (Rabs_triang_inv x k); lra].
    destruct (constants c) as [a |].
    - apply sums_app, (sums_cons _ (Term None done a)); trivial; [cbn [weight]; rewrite done_value; lra | constructor].
    - now rewrite Hk, Rabs_R0, Rmult_0_r, !Rplus_0_r.
  Qed.

  Lemma error_goal_sound visited result : Forall (fun s => state_holds v f (fst s) (snd s)) visited ->
    ensures (error_goal visited result) (fun g => dominates holds g (Rabs (f result - v result))).
  Proof.
    intros H. eapply ensures_then.
    - apply (sweep_sound _ H _ (f result - v result) _ 0).
      + econstructor; [apply (enclose_sound _ _ sound), one_inside | now constructor | ring].
      + exists 0, 0. split; [easy | split; [constructor | cbn [small]; by_cases]].
    - intros c. rewrite Rplus_0_l. apply goal_of_sound.
  Qed.
End Pass.
