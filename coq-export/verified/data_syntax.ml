(* Parses the data of an exported script: some "Definition NAME := TERM.", of which the last is the certificate. *)

(* A name with its arguments, or an infix operator with its two. A numeral is a name that has none. *)
type term = T of string * term list

exception Malformed of string

let malformed (T (name, _)) = raise (Malformed name)

(* The text, its next token, the place after that, and the definitions so far. *)
type reader = { text : string; mutable token : string; mutable place : int; defined : (string, term) Hashtbl.t }

let in_word = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' | '-' -> true | _ -> false
let is_word token = token <> "" && in_word token.[0]

(* A scope, such as %nat, is dropped. At the end of the text the token is empty. *)
let advance r =
  let at place test = place < String.length r.text && test r.text.[place] in
  let rec past test place = if at place test then past test (place + 1) else place in
  let start = past (fun c -> c = ' ' || c = '\n') r.place in
  let stop = if at start in_word then past in_word start else if at start (( = ) ':') then start + 2 else start + 1 in
  r.token <- (if stop <= String.length r.text then String.sub r.text start (stop - start) else "");
  r.place <- (if at stop (( = ) '%') then past in_word (stop + 1) else stop)

let take r =
  let token = r.token in
  advance r;
  token

let expect r token = if take r <> token then raise (Malformed token)

(* The operators are listed from the loosest, and all group to the right. *)
let rec infix r = function
  | [] -> application r
  | operator :: tighter as operators ->
      let left = infix r tighter in
      if r.token <> operator then left
      else (
        advance r;
        T (operator, [ left; infix r operators ]))

and term r = infix r [ "::"; "*"; "^" ]

and application r =
  let rec arguments found = if r.token = "(" || is_word r.token then arguments (atom r :: found) else List.rev found in
  let (T (name, given) as head) = atom r in
  match arguments [] with [] -> head | more -> T (name, given @ more)

and atom r =
  match take r with
  | "(" ->
      let inner = term r in
      expect r ")";
      inner
  | word when is_word word -> Option.value (Hashtbl.find_opt r.defined word) ~default:(T (word, []))
  | token -> raise (Malformed token)

let parse text =
  let r = { text; token = ""; place = 0; defined = Hashtbl.create 64 } in
  let rec definitions () =
    expect r "Definition";
    let name = take r in
    expect r ":=";
    let meaning = term r in
    expect r ".";
    Hashtbl.replace r.defined name meaning;
    if r.token = "" then meaning else definitions ()
  in
  advance r;
  definitions ()
