(* What library.cpp calls: from the data of a script to the library's finding, within a limit on work. *)
open Data_syntax
open Data_numbers
open Data_program
open Data_proof

let finding = function
  | T ("Script", [ stated; version_2; how; given; first; proof ]) ->
      Extract.finding_of
        { script_subject = subject stated; second_version = bool version_2; script_model = model how;
          script_precondition = precondition given; script_first = id first; script_proof = cases proof }
  | T ("RunScript", [ stated; how; at_first; at_each; state; always; calls; proof ]) ->
      Extract.run_finding_of
        { run_subject = subject stated; run_script_model = model how; at_first = precondition at_first;
          at_each = precondition at_each; state = list variable state; kept_true = optional_id always;
          calls = option n calls; run_script_proof = run_tree proof }
  | t -> malformed t

exception Over_limit

(* The library has no limits of its own. Whatever it does allocates, so its work is counted in words, never in time.
   A step of the C++ checker is worth this many words in all, and this many that are kept at once. *)
let words_per_step = 200.
let kept_words_per_step = 2.5

(* Each minor collection frees the last value that was given to [finalise_last], and so runs [watch] again. *)
let within_limit steps task =
  let running = ref true and before = Gc.quick_stat () in
  let rec watch () =
    let now = Gc.quick_stat () in
    let made = now.minor_words -. before.minor_words and kept = float (now.heap_words - before.heap_words) in
    if !running && (made > words_per_step *. steps || kept > kept_words_per_step *. steps) then raise Over_limit;
    if !running then Gc.finalise_last watch (ref ())
  in
  Gc.finalise_last watch (ref ());
  match task () with
  | result ->
      running := false;
      result
  | exception failure ->
      running := false;
      raise failure

(* The number of a Finding in library.hpp. *)
let examine data steps =
  match within_limit (float steps) (fun () -> finding (parse data)) with
  | Holds -> 0
  | BoxFails -> 1
  | ProofFails -> 2
  | exception Malformed _ -> 3
  | exception (Over_limit | Out_of_memory | Stack_overflow) ->
      Gc.compact ();
      4

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 18; space_overhead = 200 };
  Callback.register "examine" examine
