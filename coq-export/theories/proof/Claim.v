(** Whether what is known at a leaf is within the claim. With the floating-point result f, the real value p of its path
    and the reference g, |f - g| <= |f - p| + |p - g|. *)
From Coq Require Import ZArith Lia Lra.
From Fpcert Require Export Relative Forward.
Open Scope R_scope.

Definition number_bound (up : bool) (n : number) : dyadic := of_rational up (number_rational n).

Lemma number_bound_sound up n : directed up (number_value n) (number_bound up n).
Proof. rewrite <- number_rational_value. apply of_rational_sound. Qed.

(** The claim, with its numbers rounded once. Without a modulus, the period is 0. *)
Record target := Target { wanted : claim; limits : interval; period : interval }.

Definition target_of (c : claim) : target :=
  Target c
    match c with
    | Absolute b | Modulo _ _ b | Relative _ b | Ulps _ _ b => Between dzero (number_bound false b)
    | Inside l h => Between (number_bound true l) (number_bound false h)
    end
    match c with Modulo l h _ => Between (number_bound false l) (number_bound true h) | _ => point dzero end.

Definition require (b : bool) : outcome unit := if b then Found tt else Fault.

Lemma require_sound b (Q : Prop) : (b = true -> Q) -> ensures (require b) (fun _ => Q).
Proof. destruct b; cbn; auto. Qed.

Definition is_scaled (c : claim) : bool := match c with Relative _ _ | Ulps _ _ _ => true | _ => false end.
Definition is_relative (c : claim) : bool := match c with Relative _ _ => true | _ => false end.
Definition wants_nonzero (c : claim) : bool := match c with Relative n _ | Ulps n _ _ => n | _ => false end.

(** The unit of the claim's bound, where the reference is g. *)
Definition unit_at (c : claim) (g : R) : R :=
  match c with Relative _ _ => Rabs g | Ulps _ format _ => ulp_in format g | _ => 1 end.

Lemma unit_at_pos c g : 0 <= unit_at c g.
Proof. destruct c as [| | | ? [] |]; cbn; auto using Rle_0_1, Rabs_pos, Rle_refl, ulp_ge_0. Qed.

Definition in_units (c : claim) (V : interval) (e : dyadic) : option dyadic :=
  if nonpositive e then Some dzero
  else match c with
    | Relative _ _ => by_size e V
    | Ulps _ Exact _ => None
    | Ulps _ (Format p q _) _ => Some (dshift e (- least_spacing p q V))
    | _ => Some e
    end.

Lemma in_units_sound c V (e : dyadic) g : g ∈ V -> whenever (in_units c V e) (fun q : dyadic => e <= q * unit_at c g).
Proof.
  intros H. unfold in_units. destruct (nonpositive_spec e) as [| N]; [cbn [whenever]; rewrite dzero_value; lra |].
  destruct c as [| | | ? [| p q m] |]; cbn [whenever unit_at ulp_in]; trivial; try lra.
  - assert (E : Rabs (g + e - g) = e) by (clear H; by_cases).
    apply (whenever_weaken _ _ _ (by_size_sound e V g (g + e) (Req_le _ _ E) H)). intros q []%close_bound. lra.
  - rewrite dshift_value, bpow_opp, Rmult_assoc. rewrite <- (Rmult_1_r e) at 1. apply Rmult_le_compat_l; [lra |].
    rewrite <- (Rinv_l (bpow radix2 (least_spacing p q V))) by apply Rgt_not_eq, bpow_gt_0.
    apply Rmult_le_compat_l; [apply Rlt_le, Rinv_0_lt_compat, bpow_gt_0 | now apply least_spacing_sound].
Qed.

(** A ratio to |g|, in the claim's units. *)
Definition ratio_in_units (c : claim) (r : dyadic) : option dyadic :=
  match c with Relative _ _ => Some r | Ulps _ (Format p _ _) _ => Some (dshift r (Zpos p)) | _ => None end.

Lemma ratio_in_units_sound c (r : dyadic) g :
  0 <= r -> whenever (ratio_in_units c r) (fun q : dyadic => r * Rabs g <= q * unit_at c g /\ is_scaled c = true).
Proof.
  intros H. destruct c as [| | | ? [| p q m] |]; try exact I; (split; [| easy]); [apply Rle_refl |].
  rewrite dshift_value, Rmult_assoc. apply Rmult_le_compat_l; trivial. cbn [unit_at ulp_in].
  generalize (@ulp_FLT_gt radix2 q (Zpos p) eq_refl g) (bpow_gt_0 radix2 (Zpos p)). rewrite bpow_opp. intros L P.
  replace (Rabs g) with (bpow radix2 (Zpos p) * (Rabs g * / bpow radix2 (Zpos p))) by (field; lra). nra.
Qed.

(** Bounds |x - k period| for one whole k. *)
Definition off_period (P i : interval) : dyadic :=
  imag (isub i (imul (point (whole_dyadic NearestEven (div_up (middle i) (hi P)))) P)).

Lemma off_period_sound P i p x : p ∈ P -> x ∈ i -> exists k, Rabs (x - IZR k * p) <= off_period P i.
Proof.
  intros Hp Hx. eexists. apply imag_sound, isub_sound, imul_sound; trivial.
  generalize (point_sound (whole_dyadic NearestEven (div_up (middle i) (hi P)))). rewrite whole_dyadic_value at 1.
  intros H. exact H.
Qed.

Section Leaf.
  (** [Z] is the state of the result, and [V] holds the reference. [gap] holds p - g, and [by_basis] is a second bound
      on
      that: over |g| in a relative claim. [carried] is a proportion of f - p. *)
  Variables (t : target) (Z : state) (V gap : interval) (by_basis : option dyadic) (carried : option proportion).
  Let c := wanted t.
  Let units := in_units c V.
  Let least := either dmin.

  Definition gap_bound : option dyadic :=
    least (units (off_period (period t) gap))
      match by_basis with Some b => if is_relative c then by_basis else units b | None => None end.

  (** |f - p| <= ratio |p| + offset <= ratio |g| + ratio |p - g| + offset. *)
  Definition carried_bound : option dyadic :=
    match carried, gap_bound with
    | Some p, Some G =>
        both (fun r o => add_up (add_up r (mul_up (ratio p) G)) o) (ratio_in_units c (ratio p)) (units (offset p))
    | _, _ => None
    end.

  (** [absolute] bounds |f - p|. *)
  Definition suffices (absolute : dyadic) : bool :=
    match least (both add_up (least (units absolute) carried_bound) gap_bound)
                (units (off_period (period t) (isub (F_of Z) V))) with
    | Some q => dleb q (hi (limits t))
    | None => false
    end.

  Variables f p g P : R.
  Hypotheses (f_in : f ∈ F_of Z) (g_in : g ∈ V) (gap_in : p - g ∈ gap) (P_in : P ∈ period t).
  Hypothesis no_period : is_scaled c = true -> P = 0.
  Hypothesis by_basis_holds :
    whenever by_basis (fun b : dyadic => Rabs (p - g) <= b * if is_relative c then Rabs g else 1).
  Hypothesis carried_in : whenever carried (fun r => in_proportion r p (f - p)).
  Let small x (q : dyadic) := Rabs x <= q * unit_at c g.
  Let near x q := exists k, small (x - IZR k * P) q.

  Lemma units_small x (e : dyadic) : Rabs x <= e -> whenever (units e) (small x).
  Proof. intros H. apply (whenever_weaken _ _ _ (in_units_sound c _ e _ g_in)). intros q. now apply Rle_trans. Qed.

  Lemma units_near i x : x ∈ i -> whenever (units (off_period (period t) i)) (near x).
  Proof.
    intros H. destruct (off_period_sound _ _ _ _ P_in H) as [k K]. apply (whenever_weaken _ _ _ (units_small _ _ K)).
    now exists k.
  Qed.

  Lemma gap_bound_sound : whenever gap_bound (near (p - g)).
  Proof.
    apply either_sound; [apply dmin_either | now apply units_near |]. apply (whenever_weaken _ (small (p - g))).
    2: { exists 0%Z. now rewrite Rmult_0_l, Rminus_0_r. }
    destruct by_basis as [b |]; [| exact I]. cbn [whenever] in by_basis_holds. destruct is_relative eqn:E.
    - unfold small. now destruct c.
    - apply units_small. lra.
  Qed.

  Lemma carried_bound_sound : whenever carried_bound (small (f - p)).
  Proof.
    generalize gap_bound_sound. unfold carried_bound. destruct carried as [r |]; [| easy].
    destruct gap_bound as [G |]; [| easy].
    intros [k HG]. destruct carried_in as (Hr & Ho & H).
    apply (both_sound _ _ _ _ _ _ (ratio_in_units_sound c _ g Hr) (in_units_sound c _ (offset r) _ g_in)).
    intros a b [Ha S] Hb. unfold small in *. rewrite (no_period S), Rmult_0_r, Rminus_0_r in HG.
    generalize (add_up_le _ _ _ _ (add_up_le _ _ _ _ (Rle_refl a) (mul_up_sound (ratio r) G)) (Rle_refl b)).
    intros T%(Rmult_le_compat_r _ _ _ (unit_at_pos c g)).
    apply (Rle_trans _ _ _ (Rabs_triang_inv p g)), (Rmult_le_compat_l _ _ _ Hr) in HG. lra.
  Qed.

  Lemma suffices_sound (absolute : dyadic) :
    Rabs (f - p) <= absolute -> suffices absolute = true -> near (f - g) (hi (limits t)).
  Proof.
    intros H. unfold suffices. set (found := least _ _). assert (K : whenever found (near (f - g))).
    { apply either_sound; [apply dmin_either | | apply units_near; auto with interval].
      eapply both_sound; [| apply gap_bound_sound |].
      - apply either_sound; [apply dmin_either | apply units_small, H | apply carried_bound_sound].
      - intros a b Ha [k Hb]. exists k. unfold small in *.
        replace (f - g - _) with (f - p + (p - g - IZR k * P)) by ring.
        eapply Rle_trans; [apply Rabs_triang |].
        generalize (Rmult_le_compat_r _ _ _ (unit_at_pos c g) (add_up_sound a b)).
        lra. }
    destruct found as [q |]; [| easy]. compare_dyadics; [| easy]. intros _. destruct K as [k K]. exists k.
    apply (Rle_trans _ _ _ K), Rmult_le_compat_r; auto using unit_at_pos.
  Qed.
End Leaf.

(** If |p - g| <= q |g| and q < 1, then g = p / (1 +- q), which may be further from 0 than its interval shows. *)
Definition through_ratio (V path : interval) (q : dyadic) : interval :=
  let factor := iadd (point done) (around q) in if has_zero factor then V else meet V (idiv path factor).

Lemma through_ratio_sound V path (q : dyadic) g p :
  g ∈ V -> p ∈ path -> Rabs (p - g) <= q * Rabs g -> g ∈ through_ratio V path (dabs q).
Proof.
  intros Hg Hp H. unfold through_ratio. destruct has_zero eqn:Z; trivial. apply meet_sound; trivial.
  destruct (bound_close g p (dabs q)) as (d & Hd & E); rewrite ?dabs_value; [apply Rabs_pos | |].
  { apply (Rle_trans _ _ _ H), Rmult_le_compat_r; auto using Rabs_pos, Rle_abs. }
  assert (K := iadd_sound _ _ _ _ one_inside (around_sound _ _ Hd)).
  replace g with (p / (1 + d)); [now apply idiv_sound | rewrite E; field; exact (has_zero_sound _ _ Z K)].
Qed.

(** No number is further than half a period from a multiple of it. *)
Lemma half_period x P : 0 < P -> exists k, Rabs (x - IZR k * P) <= P / 2.
Proof.
  intros H. exists (ZnearestE (x / P)). generalize (Znearest_half (fun n => negb (Z.even n)) (x / P)).
  generalize (IZR (ZnearestE (x / P))). intros k K. replace (x - k * P) with ((x / P - k) * P) by (field; lra).
  rewrite Rabs_mult, (Rabs_pos_eq P) by lra. nra.
Qed.

Definition allows_half_period (c : claim) : bool :=
  match c with
  | Modulo l h b =>
      negb (rational_leb (number_rational l) BigQ.zero) &&
      rational_leb (number_rational h) (BigQ.add (number_rational b) (number_rational b))
  | _ => false
  end.

Lemma allows_half_period_sound c g f : allows_half_period c = true -> meets c g f.
Proof.
  destruct c as [| l h b | | |]; try discriminate. cbn [allows_half_period meets].
  case rational_leb_spec; [discriminate |]. case rational_leb_spec; [| discriminate].
  rewrite rational_add, rational_zero, !number_rational_value. intros Half Positive _ P HP.
  destruct (half_period (f - g) P) as [k K]; [lra |]. exists k. lra.
Qed.

(** [by_rule] bounds |f - p|. It is not run if the forward pass is enough. *)
Definition reaches (t : target) (Z G : state) (gap : interval) (by_basis : option dyadic) (carried : option proportion)
    (by_rule : unit -> outcome dyadic) : outcome unit :=
  match wanted t with
  | Inside _ _ => let all :=
    hull (V_of G) (F_of Z) in require (dleb (lo (limits t)) (lo all) && dleb (hi all) (hi (limits t)))
  | c =>
      do V <- inhabited match by_basis, is_relative c with
        | Some q, true => through_ratio (V_of G) (V_of Z) (dabs q)
        | _, _ => V_of G
        end;
      if wants_nonzero c && has_zero V then Fault
      else if suffices t Z V gap by_basis carried (error Z) then Found tt
      else if allows_half_period c then Found tt
      else do e <- by_rule tt; require (suffices t Z V gap by_basis carried e)
  end.

Lemma suffices_meets c Z V gap by_basis carried (e : dyadic) f p g : f ∈ F_of Z -> g ∈ V -> p - g ∈ gap ->
  whenever by_basis (fun b : dyadic => Rabs (p - g) <= b * if is_relative c then Rabs g else 1) ->
  whenever carried (fun r => in_proportion r p (f - p)) -> wants_nonzero c && has_zero V = false ->
  Rabs (f - p) <= e -> suffices (target_of c) Z V gap by_basis carried e = true ->
  match c with Inside _ _ => True | _ => meets c g f end.
Proof.
  intros Hf Hg Hgap Hb Hc Hz He S.
  assert (K := fun P HP N => suffices_sound (target_of c) _ _ _ _ _ _ _ _ P Hf Hg Hgap HP N Hb Hc _ He S).
  clear S Hb Hc.
  assert (N : wants_nonzero c = true -> g <> 0) by (intros E; rewrite E in Hz; now apply (has_zero_sound V)).
  assert (B := fun n => Rmult_le_compat_r _ _ _ (unit_at_pos c g) (number_bound_sound false n)).
  destruct c as [b | l h b | n b | n format b |]; trivial; specialize (B b);
    cbn [target_of wanted limits period hi meets] in *.
  2: { intros P HP. destruct (K P) as [k H]; [| easy | exists k; cbn [unit_at] in *; lra].
       generalize (number_bound_sound false l) (number_bound_sound true h). unfold directed, inside. cbn [lo hi]. lra. }
  all: destruct (K 0 zero_inside) as [k H]; trivial; rewrite Rmult_0_r, Rminus_0_r in H; cbn [unit_at] in *;
    try split; trivial; lra.
Qed.

Theorem reaches_sound v f c result reference Z G gap by_basis carried by_rule :
  state_holds v f result Z -> state_holds v f reference G -> v result - v reference ∈ gap ->
  whenever by_basis (fun b : dyadic =>
    Rabs (v result - v reference) <= b * if is_relative c then Rabs (v reference) else 1) ->
  whenever carried (fun r => in_proportion r (v result) (f result - v result)) ->
  ensures (by_rule tt) (fun e : dyadic => Rabs (f result - v result) <= e) ->
  ensures (reaches (target_of c) Z G gap by_basis carried by_rule) (fun _ => meets c (v reference) (f result)).
Proof.
  intros HZ HG%V_holds Hgap Hb Hc Hr. assert (HF := F_holds _ _ _ _ HZ).
  assert (M := fun V e HV => suffices_meets c Z V gap by_basis carried e _ _ _ HF HV Hgap Hb Hc).
  assert (HV : v reference ∈ match by_basis, is_relative c with
    | Some q, true => through_ratio (V_of G) (V_of Z) (dabs q) | _, _ => V_of G end).
  { destruct by_basis; [destruct is_relative |]; trivial.
    exact (through_ratio_sound _ _ _ _ _ HG (V_holds _ _ _ _ HZ) Hb). }
  unfold reaches. change (wanted (target_of c)) with c. destruct c as [| | | | l h].
  1-4: step (inhabited_sound _ _ HV) as V K; destruct andb eqn:N; [exact I |];
    destruct suffices eqn:S; [exact (M _ _ K N (error_holds _ _ _ _ HZ) S) |];
    destruct allows_half_period eqn:A; [exact (allows_half_period_sound _ _ _ A) |];
    step Hr as e He; apply require_sound; exact (M _ _ K N He).
  apply require_sound. generalize (hull_left _ (F_of Z) _ HG) (hull_right (V_of G) _ _ HF).
  generalize (hull (V_of G) (F_of Z)) (number_bound_sound true l) (number_bound_sound false h). clear. intros all.
  unfold directed, inside. cbn [target_of limits lo hi meets]. do 2 (compare_dyadics; [| easy]). lra.
Qed.
