(* Coq's primitive integers, which have 63 bits and no sign, in OCaml's, which have 63 bits and a sign.
   Each function meets its specification in Coq's Uint63.v. *)

type t = int
type 'a carry = C0 of 'a | C1 of 'a

let () = if Sys.int_size <> 63 then failwith "OCaml's integers must have 63 bits"
let of_int (x : int) : t = x

(* Flipping the top bit turns the order without signs into the order with them. *)
let equal (x : t) (y : t) = x = y
let lt x y = x lxor min_int < y lxor min_int
let le x y = x lxor min_int <= y lxor min_int
let compare x y = Int.compare (x lxor min_int) (y lxor min_int)

let l_sl x count = if lt count 63 then x lsl count else 0
let l_sr x count = if lt count 63 then x lsr count else 0
let l_and = ( land )
let l_or = ( lor )
let l_xor = ( lxor )
let addmuldiv count x y = l_sl x count lor l_sr y (63 - count)

let add = ( + )
let sub = ( - )
let mul = ( * )
let addc x y = if lt (x + y) x then C1 (x + y) else C0 (x + y)
let addcarryc x y = if le (x + y + 1) x then C1 (x + y + 1) else C0 (x + y + 1)
let subc x y = if lt x y then C1 (x - y) else C0 (x - y)
let subcarryc x y = if le x y then C1 (x - y - 1) else C0 (x - y - 1)

(* These need twice the width, and are in words.cpp. *)
external high_product : t -> t -> t = "fpcert_high_product" [@@noalloc]
external wide_quotient : t -> t -> t -> t = "fpcert_wide_quotient" [@@noalloc]

let mulc x y = (high_product x y, x * y)

let div x y = if y = 0 then 0 else if x >= 0 && y > 0 then x / y else wide_quotient 0 x y
let rem x y = x - (div x y * y)
let diveucl x y = (div x y, rem x y)

(* Divides high 2^63 + low. The remainder is below y, so its low word is all of it. *)
let div21 high low y =
  if le y high then (0, 0)
  else
    let quotient = wide_quotient high low y in
    (quotient, low - (quotient * y))

(* The zeros before the highest 1, by halving. *)
let head0 x =
  let rec search x zeros width =
    if width = 0 then zeros
    else if x lsr (63 - width) = 0 then search (x lsl width) (zeros + width) (width / 2)
    else search x zeros (width / 2)
  in
  search x 0 32

(* The zeros after the lowest 1. *)
let tail0 x = if x = 0 then 63 else 62 - head0 (x land -x)
