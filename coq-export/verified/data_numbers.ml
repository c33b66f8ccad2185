(* From terms to the library's numbers, and to the lists and options that hold them. Each function here and in the other
   data_ files is named for the type that it gives, and takes the words of Vocabulary.v as Coq does. *)
open Data_syntax

let bool = function T ("true", []) -> true | T ("false", []) -> false | t -> malformed t

let list entry t =
  let rec gather found = function
    | T ("nil", []) -> List.rev found
    | T ("::", [ first; rest ]) -> gather (entry first :: found) rest
    | t -> malformed t
  in
  gather [] t

let option entry = function T ("None", []) -> None | T ("Some", [ x ]) -> Some (entry x) | t -> malformed t

(* A primitive integer. *)
let int (T (digits, _) as t) = match int_of_string_opt digits with Some n when n >= 0 -> n | _ -> malformed t

let nat = function T ("count", [ n ]) | n -> Vocabulary.count (int n)
let node_name n = Vocabulary.id (int n)
let id = function T ("id", [ n ]) -> node_name n | t -> malformed t
let optional_id = function T ("None", []) -> None | T ("of_node", [ n ]) -> Some (node_name n) | t -> malformed t

(* Digits are taken nine at a time. *)
let natural digits =
  let size = String.length digits in
  let rec from place so_far =
    if place = size then so_far
    else
      let width = min 9 (size - place) in
      let group = Uint0.to_Z (int (T (String.sub digits place width, []))) in
      let scale = Uint0.to_Z (int_of_string ("1" ^ String.make width '0')) in
      from (place + width) (BinInt.Z.add (BinInt.Z.mul scale so_far) group)
  in
  from 0 BinNums.Z0

let rec z = function
  | T ("*", [ x; y ]) -> BinInt.Z.mul (z x) (z y)
  | T ("^", [ base; exponent ]) -> BinInt.Z.pow (z base) (z exponent)
  | T (digits, []) when digits.[0] = '-' -> BinInt.Z.opp (natural (String.sub digits 1 (String.length digits - 1)))
  | T (digits, []) -> natural digits
  | t -> malformed t

let positive t = match z t with BinNums.Zpos p -> p | _ -> malformed t
let n t = BinNums.Npos (positive t)

let rational = function
  | T ("fraction", [ top; bottom ]) -> Vocabulary.fraction (BigZ.BigZ.of_Z (z top)) (BigN.BigN.of_N (n bottom))
  | t -> malformed t

let number : term -> Context.number = function
  | T ("Whole", [ x ]) -> Whole (z x)
  | T ("Ratio", [ top; bottom ]) -> Ratio (z top, positive bottom)
  | T ("Decimal", [ T ("Qmake", [ top; bottom ]) ]) -> Decimal { coq_Qnum = z top; coq_Qden = positive bottom }
  | T ("Scaled", [ m; e ]) -> Scaled (z m, z e)
  | T ("binary", [ m; e ]) -> Vocabulary.binary (int m) (int e)
  | T ("minus_binary", [ m; e ]) -> Vocabulary.minus_binary (int m) (int e)
  | t -> malformed t
