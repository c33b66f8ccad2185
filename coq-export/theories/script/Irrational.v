(** Proves the bounds that a script needs on irrational constants. Only such a script loads Coq Interval's tactic. *)
From Coq Require Import Lra.
From Interval Require Import Tactic.
From Fpcert Require Import Wording.
Open Scope R_scope.

Ltac compare_constants := first [interval with (i_prec 80) | interval with (i_prec 400) | lra].

Ltac has_no_test x :=
  lazymatch x with context [Rle_dec] => fail | context [Rlt_bool] => fail | context [Rle_bool] => fail | _ => idtac end.

(** Decides a comparison that has no other inside it. *)
Ltac settle :=
  match goal with
  | |- context [Rle_dec ?x ?y] =>
      has_no_test (x, y);
      first [ assert (x <= y) by compare_constants; destruct (Rle_dec x y); [| contradiction]
            | assert (~ x <= y) by (apply Rlt_not_le; compare_constants); destruct (Rle_dec x y); [contradiction |] ]
  | |- context [Rlt_bool ?x ?y] =>
      has_no_test (x, y);
      first [rewrite (Rlt_bool_true x y) by compare_constants | rewrite (Rlt_bool_false x y) by compare_constants]
  | |- context [Rle_bool ?x ?y] =>
      has_no_test (x, y);
      first [rewrite (Rle_bool_true x y) by compare_constants | rewrite (Rle_bool_false x y) by compare_constants]
  end; cbv [andb orb negb].

Ltac enclose :=
  intros e;
  lazymatch goal with |- Forall _ ?l => let facts := eval vm_compute in l in change l with facts end;
  repeat apply Forall_cons; try apply Forall_nil;
  cbv [holds states value truth operate function_value number_value to_integer signed_atan2 real_power Rpower
       tanh sinh cosh asin acos Rsqr Rmin Rmax];
  repeat settle; compare_constants.
