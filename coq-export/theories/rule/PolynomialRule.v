(** The two polynomial rules, as the methods that the checker is given. *)
From Fpcert Require Import Goal Polynomial PolynomialShape Bernstein.
From Fpcert Require Export KrivineStengle.

Inductive polynomial_rule :=
  | ByBernstein (order : nat) (degree : list nat)
  | ByKrivineStengle (order : nat) (r : identities).

Definition method_of (rule : polynomial_rule) (b : box) : method Poly.t :=
  match rule with
  | ByBernstein order degree =>
      Method (polynomials order) (input_polynomial b) (fun _ g => Some (bernstein order degree g))
  | ByKrivineStengle order r =>
      Method (polynomials order) (input_polynomial b) (fun listed g => Some (krivine_stengle r listed g))
  end.

Theorem method_of_sound rule b v : in_box v b -> exists holds, method_sound (method_of rule b) v holds.
Proof.
  intros Hbox. pose proof (position_bounded v b Hbox) as bounded. exists (Poly.holds (position v b)).
  destruct rule; (split; [now apply polynomials_sound | intros id s; now apply input_polynomial_sound |]);
    intros listed g found x Hlisted Hg [= <-].
  - now apply (bernstein_sound (position v b)).
  - now apply (krivine_stengle_sound (position v b)).
Qed.
