(** The symbols that have the greatest share in some affine forms. They only guide folding, so nothing is proved. *)
From Coq Require Import Uint63.
From Fpcert Require Import Cut Row Form.
Open Scope uint63_scope.

(** A share is about [digits] / 2^[depth], and has 62 digits. *)
Record share := Share { owner : int; depth : int; digits : int }.

Definition precedes (a b : share) : bool :=
  let (i, d, m) := a in let (j, e, n) := b in if d =? e then if m =? n then i <? j else n <? m else d <? e.

(** m over the weight, rounded up. The weight has been shifted left by k places, to 62 digits. *)
Definition share_of (k weight symbol m : int) : share :=
  let j := room m in let m := m << j in let less := m <? weight in
  let (q, over) := diveucl_21 (m >> 1) (m << 62) (if less then weight else weight + weight) in
  Share symbol (if less then j - k + 1 else j - k) (if over =? 0 then q else q + 1).

(** Both lists are by falling symbol. *)
Fixpoint raise (k weight : int) (l : row) (shares : list share) {struct l} : list share :=
  match l with
  | Stop => shares
  | Times symbol _ m l =>
      let new := share_of k weight symbol m in
      (fix along shares :=
        match shares with
        | [] => new :: raise k weight l []
        | old :: later =>
            if owner old =? symbol then (if precedes new old then new else old) :: raise k weight l later
            else if symbol <? owner old then old :: along later else new :: raise k weight l shares
        end) shares
  end.

Definition raise_shares (shares : list share) (a : affine) : list share :=
  let k := room (form_spread a) in raise k (form_spread a << k) (form_row a) shares.

Fixpoint halfway (slow fast : list share) : list share :=
  match slow, fast with _ :: slow, _ :: _ :: fast => halfway slow fast | _, _ => slow end.

Fixpoint around_pivot (pivot : share) (l before after : list share) (n : int) :=
  match l with
  | [] => (before, after, n)
  | s :: l =>
      if precedes s pivot then around_pivot pivot l (s :: before) after (n + 1)
      else around_pivot pivot l before (if owner s =? owner pivot then after else s :: after) n
  end.

(** The share that has [count] others before it, by Hoare's selection. [fuel] is as long as the list. *)
Fixpoint select (fuel l : list share) (count : int) : option share :=
  match fuel, halfway l l with
  | _ :: fuel, pivot :: _ =>
      let '(before, after, n) := around_pivot pivot l [] [] 0 in
      if n =? count then Some pivot else if count <? n then select fuel before count
      else select fuel after (count - n - 1)
  | _, _ => None
  end.

Definition first_owners (count : int) (l : list share) : list int :=
  map owner match select l l count with Some limit => filter (fun s => precedes s limit) l | None => l end.

(** By falling symbol. *)
Definition largest_symbols (count : int) (l : list affine) : list int :=
  first_owners count (fold_left raise_shares l []).

Fixpoint own_shares (l : row) : list share :=
  match l with Stop => [] | Times k _ m l => Share k 0 m :: own_shares l end.

(** Within one form the shares are in the order of the coefficients, which saves the divisions. *)
Definition largest_of (count : int) (a : affine) : list int := first_owners count (own_shares (form_row a)).
