(** The library's checker as OCaml, for fpcert-verified. It makes the two computations that an exported script makes,
    which are the premises of [sentences_hold] in Sentence.v and of [by_induction] in RunSentence.v. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOCamlInt63.
From Fpcert Require Import Vocabulary.

Inductive finding := Holds | BoxFails | ProofFails.

(** The sentences are found only if the sides of the box follow from the precondition. *)
Definition finding_of (d : script) : finding :=
  match sentences_of d with Found _ => if accepts d then Holds else ProofFails | _ => BoxFails end.

Definition run_finding_of (d : run_script) : finding :=
  match run_sentences_of d with Found _ => if accepts_run d then Holds else ProofFails | _ => BoxFails end.

Extraction Blacklist Bool List Uint63.
Separate Extraction finding_of run_finding_of
  id count binary minus_binary fraction apply select clamp rows BigZ.of_Z BigN.of_N Z.pow.
