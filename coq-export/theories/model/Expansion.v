(** Nodes' real values as exact polynomials whose variables are nodes. *)
From Coq Require Import ZArith Lra.
From Fpcert Require Export Steps.
Open Scope R_scope.

(** A monomial lists its variables in falling order, each as often as its power. The terms are in the order of a
    dictionary, which a product keeps. Only cancellation depends on either order. *)
Definition monomial := list positive.
Definition expansion := list (monomial * bigQ).

Fixpoint compare_monomials (a b : monomial) : comparison :=
  match a, b with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: a, y :: b => match (x ?= y)%positive with Eq => compare_monomials a b | order => order end
  end.

Lemma same_monomials a : forall b, compare_monomials a b = Eq -> a = b.
Proof.
  induction a as [| x a IH]; intros [| y b]; try easy. cbn. case Pos.compare_spec; try easy. now intros -> ->%IH.
Qed.

Fixpoint monomial_mul (a : monomial) : monomial -> monomial :=
  match a with
  | [] => fun b => b
  | x :: later => fix along b :=
      match b with [] => a | y :: b' => if (x <? y)%positive then y :: along b' else x :: monomial_mul later b end
  end.

Definition with_term (m : monomial) (c : bigQ) (p : expansion) := if rational_eqb c BigQ.zero then p else (m, c) :: p.

Fixpoint expansion_add (p : expansion) : expansion -> expansion :=
  match p with
  | [] => fun q => q
  | (m, c) :: later => fix along q :=
      match q with
      | [] => p
      | (n, d) :: q' =>
          match compare_monomials m n with
          | Lt => (m, c) :: expansion_add later q
          | Gt => (n, d) :: along q'
          | Eq => with_term m (exact_sum c d) (expansion_add later q')
          end
      end
  end.

Definition expansion_mul (p q : expansion) : expansion :=
  fold_right (fun s => expansion_add (map (fun t => (monomial_mul (fst s) (fst t), BigQ.mul (snd s) (snd t))) q)) [] p.

Definition expansion_of (c : bigQ) : expansion := with_term [] c [].
Definition expansion_neg : expansion -> expansion := map (fun t => (fst t, BigQ.opp (snd t))).
Definition expansion_sub (p q : expansion) := expansion_add p (expansion_neg q).

(** A node that has not been expanded is a variable. *)
Definition expansion_at (known : table expansion) (id : positive) : expansion :=
  match entry id known with Some p => p | None => [([id], whole_number 1)] end.

Definition tasks_of (l : steps) : table task := fold_left (fun t s => enter (step_id s) (step_task s) t) l no_entries.

(** If a task is a polynomial in other nodes: those nodes, and how its expansion is made from theirs. *)
Definition recipe (tasks : table task) (t : task) : option (list positive * ((positive -> expansion) -> expansion)) :=
  match t with
  | Known k => Some ([], fun _ => expansion_of (exact_real k))
  | Ideal x | Computed (Operate Cast x _) _ => Some ([x], fun e => e x)
  | Computed (Operate Neg x _) _ => Some ([x], fun e => expansion_neg (e x))
  | Computed (Operate Add x y) _ => Some ([x; y], fun e => expansion_add (e x) (e y))
  | Computed (Operate Sub x y) _ => Some ([x; y], fun e => expansion_sub (e x) (e y))
  | Computed (Operate Mul x y) _ => Some ([x; y], fun e => expansion_mul (e x) (e y))
  | Computed (Operate Div x y) _ =>
      match constant_in tasks y with
      | Some k => if rational_eqb (exact_real k) BigQ.zero then None
                  else Some ([x], fun e => expansion_mul (expansion_of (BigQ.inv (exact_real k))) (e x))
      | None => None
      end
  | _ => None
  end.

Definition mark_all (l : list positive) (t : table unit) : table unit := fold_left (fun t x => enter x tt t) l t.

(** Expands the [wanted] nodes and what they are computed from, but not those in [over]. The last step comes first. *)
Fixpoint expansions (tasks : table task) (over wanted : table unit) (l : steps) : table expansion :=
  match l with
  | [] => no_entries
  | s :: l =>
      let id := step_id s in
      match match entry id wanted, entry id over, step_task s with
            | Some _, None, t | Some _, _, (Known _ as t) => recipe tasks t
            | _, _, _ => None
            end with
      | Some (operands, make) =>
          let known := expansions tasks over (mark_all operands wanted) l in enter id (make (expansion_at known)) known
      | None => expansions tasks over wanted l
      end
  end.

Section Meaning.
  Variable v : positive -> R.

  Fixpoint monomial_value (m : monomial) : R := match m with [] => 1 | x :: m => v x * monomial_value m end.

  Fixpoint expansion_value (p : expansion) : R :=
    match p with [] => 0 | (m, c) :: p => rational c * monomial_value m + expansion_value p end.

  Lemma monomial_mul_value a : forall b, monomial_value (monomial_mul a b) = monomial_value a * monomial_value b.
  Proof.
    induction a as [| x a IH]; [intros; cbn; ring |]. induction b as [| y b IHb]; [cbn; ring |].
    cbn [monomial_mul] in *. destruct Pos.ltb; cbn [monomial_value]; rewrite ?IHb, ?IH; cbn [monomial_value]; ring.
  Qed.

  Lemma with_term_value m c p : expansion_value (with_term m c p) = rational c * monomial_value m + expansion_value p.
  Proof. unfold with_term. case rational_eqb_spec; [intros -> | easy]. rewrite rational_zero. ring. Qed.

  Lemma expansion_add_value p : forall q, expansion_value (expansion_add p q) = expansion_value p + expansion_value q.
  Proof.
    induction p as [| [m c] p IH]; [intros; cbn; ring |]. induction q as [| [n d] q IHq]; [cbn; ring |].
    cbn [expansion_add] in *. destruct compare_monomials eqn:E; [apply same_monomials in E as <- | |];
      rewrite ?with_term_value, ?exact_sum_value; cbn [expansion_value]; rewrite ?IHq, ?IH; cbn [expansion_value]; ring.
  Qed.

  Lemma expansion_mul_value p q : expansion_value (expansion_mul p q) = expansion_value p * expansion_value q.
  Proof.
    unfold expansion_mul. induction p as [| [m c] p IH]; cbn [fold_right expansion_value fst snd]; [ring |].
    rewrite expansion_add_value, IH, Rmult_plus_distr_r. f_equal. clear.
    induction q as [| [n d] q IH]; cbn [map expansion_value fst snd]; rewrite ?IH, ?rational_mul, ?monomial_mul_value;
      ring.
  Qed.

  Lemma expansion_of_value c : expansion_value (expansion_of c) = rational c.
  Proof. unfold expansion_of. rewrite with_term_value. cbn [monomial_value expansion_value]. ring. Qed.

  Lemma expansion_neg_value p : expansion_value (expansion_neg p) = - expansion_value p.
  Proof.
    unfold expansion_neg.
    induction p as [| [m c] p IH]; cbn [map expansion_value fst snd]; rewrite ?IH, ?rational_opp; ring.
  Qed.

  Lemma expansion_sub_value p q : expansion_value (expansion_sub p q) = expansion_value p - expansion_value q.
  Proof. unfold expansion_sub. now rewrite expansion_add_value, expansion_neg_value. Qed.

  Definition expansions_hold : table expansion -> Prop := each_entry (fun id p => expansion_value p = v id).

  Lemma expansion_at_value known id : expansions_hold known -> expansion_value (expansion_at known id) = v id.
  Proof.
    intros H. unfold expansion_at. destruct entry eqn:E; [now apply H |]. cbn [expansion_value monomial_value].
    rewrite whole_number_value. ring.
  Qed.

  Variable f : positive -> R.

  Lemma tasks_of_sound l : Forall (step_holds v f) l -> tasks_hold v f (tasks_of l).
  Proof.
    intros H. unfold tasks_of. generalize (no_entries_sound _ : tasks_hold v f no_entries).
    generalize (@no_entries task).
    induction H as [| s l [S _] _ IH]; trivial. intros t T. apply IH, enter_sound; eauto.
  Qed.

  Lemma recipe_sound tasks id c t e : tasks_hold v f tasks -> task_holds v f id c t ->
    (forall x, expansion_value (e x) = v x) -> whenever (recipe tasks t) (fun r => expansion_value (snd r e) = v id).
  Proof.
    intros T H E.
    destruct t as [| k | [[] x y | | |] m | x | x]; try exact I; destruct H as [H _]; cbn [recipe whenever snd];
      rewrite ?expansion_neg_value, ?expansion_add_value, ?expansion_sub_value, ?expansion_mul_value, ?E;
      try exact (eq_sym H).
    - rewrite expansion_of_value. apply H.
    - generalize (constant_in_sound _ _ _ y T). destruct constant_in as [k |]; [intros K%exact_real_holds | easy].
      destruct rational_eqb; [easy |]. cbn [whenever snd].
      rewrite expansion_mul_value, expansion_of_value, rational_inv, E, K, Rmult_comm. exact (eq_sym H).
  Qed.

  Lemma expansions_sound tasks over l : tasks_hold v f tasks -> Forall (step_holds v f) l ->
    forall wanted, expansions_hold (expansions tasks over wanted l).
  Proof.
    intros T. induction 1 as [| s l [S _] _ IH]; intros wanted; [apply no_entries_sound |]. cbn [expansions].
    set (r := match entry (step_id s) wanted with Some _ => _ | None => _ end).
    assert (r = None \/ r = recipe tasks (step_task s)) as [-> | ->]; [| apply IH |].
    { unfold r. destruct (entry (step_id s) wanted), (entry (step_id s) over), (step_task s); auto. }
    generalize (fun e => recipe_sound _ _ _ _ e T S). destruct recipe as [[operands make] |]; intros R; [| apply IH].
    apply enter_sound, IH. apply R. intros x. apply expansion_at_value, IH.
  Qed.
End Meaning.
