(** The operations, on real numbers. Each is total here; [defined] says where a program may use it. *)
From Coquelicot Require RInt.
From Fpcert Require Export Context.
(** Coquelicot changes these for every file that loads it. *)
Global Unset Asymmetric Patterns.
Global Set Bullet Behavior "Strict Subproofs".
Open Scope R_scope.

Definition erf (x : R) : R := 2 / sqrt PI * @RInt.RInt Hierarchy.R_CompleteNormedModule (fun t => exp (- (t * t))) 0 x.

Inductive function := Exp | Log | Sin | Cos | Tan | Asin | Acos | Atan | Tanh | Erf.

Definition function_value (g : function) : R -> R :=
  match g with
  | Exp => exp | Log => ln | Sin => sin | Cos => cos | Tan => tan
  | Asin => asin | Acos => acos | Atan => atan | Tanh => tanh | Erf => erf
  end.

Definition in_domain (g : function) (x : R) : Prop :=
  match g with Log => 0 < x | Tan => cos x <> 0 | Asin | Acos => -1 <= x <= 1 | _ => True end.

(** The angle of the point (x, y). On the negative axis it is PI; see [gives]. *)
Definition atan2 (y x : R) : R :=
  if Rlt_bool 0 x then atan (y / x)
  else if Rlt_bool 0 y then PI / 2 - atan (x / y)
  else if Rlt_bool y 0 then - (PI / 2) - atan (x / y)
  else PI.

Definition real_power (x y : R) : R := if Rlt_bool 0 x then Rpower x y else 0.

(** A condition is the number 0 or 1. [When] opens a branch, and has the value of its condition. *)
Inductive operation :=
  | Cast | Neg | Abs | Sqrt | Add | Sub | Mul | Div | Min | Max
  | Negative | SignBit | Not | And | When
  | Integer (m : mode) | Function (g : function) | Atan2 | Pow.

Definition operate (o : operation) (x y : R) : R :=
  match o with
  | Cast | When => x
  | Neg => - x
  | Abs => Rabs x
  | Sqrt => sqrt x
  | Add => x + y
  | Sub => x - y
  | Mul => x * y
  | Div => x / y
  | Min | And => Rmin x y
  | Max => Rmax x y
  | Negative | SignBit => if Rlt_bool x 0 then 1 else 0
  | Not => 1 - x
  | Integer m => IZR (to_integer m x)
  | Function g => function_value g x
  | Atan2 => atan2 x y
  | Pow => real_power x y
  end.

(** A zero has a sign, which the reals do not show. So two operations may give either of two results there. *)
Definition gives (o : operation) (x y z : R) : Prop :=
  match o with
  | SignBit => z = operate o x y \/ x = 0 /\ z = 1
  | Atan2 => z = operate o x y \/ x = 0 /\ y < 0 /\ z = - PI
  | _ => z = operate o x y
  end.

Definition defined (o : operation) (x y : R) : Prop :=
  match o with
  | Div => y <> 0
  | Sqrt => 0 <= x
  | Function g => in_domain g x
  | Atan2 => x <> 0 \/ y <> 0
  | Pow => 0 < x \/ x = 0 /\ 0 < y
  | _ => True
  end.

Lemma operate_gives o x y : gives o x y (operate o x y).
Proof. destruct o; cbn [gives]; auto. Qed.
