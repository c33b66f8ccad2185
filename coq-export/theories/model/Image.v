(** Each operation on intervals. It is a fault if the operation may be undefined. *)
From Coq Require Import Lra.
From Fpcert Require Export Integer Elementary.

Definition indicator (b : bool) : dyadic := if b then done else dzero.

(** [same]: the two operands are one node. *)
Definition image (o : operation) (same : bool) (i j : interval) : outcome interval :=
  match o with
  | Cast | When => Found i
  | Neg => Found (ineg i)
  | Abs => Found (iabs i)
  | Sqrt => if nonnegative (lo i) then Found (isqrt i) else Fault
  | Add => Found (iadd i j)
  | Sub => Found (isub i j)
  | Mul => Found (if same then isquare i else imul i j)
  | Div => if has_zero j then Fault else Found (idiv i j)
  | Min | And => Found (imin i j)
  | Max => Found (imax i j)
  | Negative => Found (Between (indicator (negb (nonnegative (hi i)))) (indicator (negb (nonnegative (lo i)))))
  | SignBit => Found (Between (indicator (negb (nonnegative (hi i)))) (indicator (nonpositive (lo i))))
  | Not => Found (isub (point done) i)
  | Integer m => Found (whole_interval m i)
  | Function g => function_image g i
  | Atan2 => angle_image i j
  | Pow => power_image i j
  end.

Lemma image_sound o same i j x y z : x ∈ i -> y ∈ j -> (same = true -> y = x) -> gives o x y z ->
  ensures (image o same i j) (fun r => z ∈ r /\ defined o x y).
Proof.
  intros Hx Hy Hs H. destruct o; cbn [image]; try (cbn [gives operate] in H; subst z);
    try (split; [solve [auto with interval] | exact I]).
  - compare_signs; [| exact I]. split; [auto with interval | destruct Hx; cbn [defined]; lra].
  - split; [| exact I]. destruct same; [rewrite Hs by easy; now apply isquare_sound | auto with interval].
  - destruct has_zero eqn:Z; [exact I |]. split; [auto with interval | now apply (has_zero_sound j)].
  - split; [| exact I]. clear Hy. case Rlt_bool_spec; repeat compare_signs; cbn [negb indicator]; intros; by_cases.
  - split; [| exact I]. clear Hy. destruct H as [-> | [-> ->]]; cbn [operate]; try case Rlt_bool_spec;
      repeat compare_signs; cbn [negb indicator]; intros; by_cases.
  - split; [now apply whole_interval_sound | exact I].
  - now apply function_image_sound.
  - now apply angle_image_sound.
  - now apply power_image_sound.
Qed.
