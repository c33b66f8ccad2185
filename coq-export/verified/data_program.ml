(* From terms to a program, its precondition and its claim. data.cpp and precondition.cpp write them. *)
open Data_syntax
open Data_numbers

(* A constructor without arguments, from a table of their names. *)
let one_of table = function T (name, []) when List.mem_assoc name table -> List.assoc name table | t -> malformed t

let mode : term -> Context.mode =
  one_of
    Context.[ ("NearestEven", NearestEven); ("NearestAway", NearestAway); ("ToPositive", ToPositive);
              ("ToNegative", ToNegative); ("ToZero", ToZero) ]

let context : term -> Context.context = function
  | T ("Exact", []) -> Exact
  | T ("Format", [ precision; quantum; m ]) -> Format (positive precision, z quantum, mode m)
  | t -> malformed t

let elementary : term -> Operation.coq_function =
  one_of
    Operation.[ ("Exp", Exp); ("Log", Log); ("Sin", Sin); ("Cos", Cos); ("Tan", Tan); ("Asin", Asin); ("Acos", Acos);
                ("Atan", Atan); ("Tanh", Tanh); ("Erf", Erf) ]

let operation : term -> Operation.operation = function
  | T ("Integer", [ m ]) -> Integer (mode m)
  | T ("Function", [ g ]) -> Function (elementary g)
  | t ->
      one_of
        Operation.[ ("Cast", Cast); ("Neg", Neg); ("Abs", Abs); ("Sqrt", Sqrt); ("Add", Add); ("Sub", Sub);
                    ("Mul", Mul); ("Div", Div); ("Min", Min); ("Max", Max); ("Negative", Negative);
                    ("SignBit", SignBit); ("Not", Not); ("And", And); ("When", When); ("Atan2", Atan2); ("Pow", Pow) ]
        t

let manner : term -> Program.manner = function
  | T ("Library", [ ulps ]) -> Library (number ulps)
  | T ("Misread", [ uncertainty ]) -> Misread (number uncertainty)
  | t -> one_of Program.[ ("Correct", Correct); ("Fused", Fused) ] t

let node : term -> Program.node = function
  | T ("Input", [ c ]) -> Input (context c)
  | T ("Literal", [ c; x ]) -> Literal (context c, number x)
  | T ("Compute", [ a; m; c ]) -> Compute (one_of Program.[ ("Pi", Pi); ("Invalid", Invalid) ] a, manner m, context c)
  | T ("apply", [ o; x; y; m; c ]) -> Vocabulary.apply (operation o) (int x) (int y) (manner m) (context c)
  | T ("select", [ test; x; y; m; c ]) -> Vocabulary.select (int test) (int x) (int y) (manner m) (context c)
  | T ("clamp", [ o; x; y; test; a; b ]) -> Vocabulary.clamp (operation o) (int x) (int y) (int test) (int a) (int b)
  | t -> malformed t

let role = one_of Program.[ ("Idle", Idle); ("Both", Both); ("FloatOnly", FloatOnly); ("RealOnly", RealOnly) ]

let wording : term -> Wording.wording = function
  | T ("Calling", [ place ]) -> Calling (nat place)
  | t ->
      one_of
        Wording.[ ("Inline", Inline); ("Named", Named); ("Hidden", Hidden); ("Downward", Downward);
                  ("Equality", Equality); ("Truth", Truth); ("NamedBranch", NamedBranch) ]
        t

let rec listing : term -> Vocabulary.listing = function
  | T ("End", []) -> End
  | T ("Node", [ name; guard; r; real; floating; x; later ]) ->
      Node (int name, int guard, role r, wording real, wording floating, node x, listing later)
  | t -> malformed t

let rows = function T ("rows", [ l ]) -> Vocabulary.rows (listing l) | t -> malformed t

let routine : term -> Phrase.routine = function
  | T ("Routine", [ g; c; ulps ]) ->
      { routine_function = option elementary g; routine_context = context c; routine_ulps = number ulps }
  | t -> malformed t

let spelling : term -> Phrase.spelling = function
  | T ("Plain", [ x ]) -> Plain (number x)
  | T ("Scientific", [ digits; exponent ]) -> Scientific (z digits, z exponent)
  | t -> malformed t

let assertion : term -> Phrase.assertion = function
  | T ("AbsoluteError", [ bound ]) -> AbsoluteError (spelling bound)
  | T ("ErrorModulo", [ low; high; bound ]) -> ErrorModulo (number low, number high, spelling bound)
  | T ("RelativeError", [ nonzero; bound ]) -> RelativeError (bool nonzero, spelling bound)
  | T ("UlpError", [ nonzero; c; bound ]) -> UlpError (bool nonzero, context c, spelling bound)
  | T ("ResultsInside", [ low; high ]) -> ResultsInside (spelling low, spelling high)
  | t -> malformed t

let subject : term -> Sentence.subject = function
  | T ("Subject", [ long; library; premises; body; asserted; period; result; reference ]) ->
      { long = bool long; library = list routine library; premise_rows = rows premises; body_rows = rows body;
        asserted = assertion asserted; period = id period; result_node = id result; reference_node = id reference }
  | t -> malformed t

let conjunct = function T ("conjunct", [ x; listed ]) -> (node_name x, bool listed) | t -> malformed t
let finite_input = function T ("finite_input", [ x; c ]) -> (node_name x, context c) | t -> malformed t
let side = function T ("side", [ x; low; high ]) -> (node_name x, (number low, number high)) | t -> malformed t
let side_end = function T ("side_end", [ x; upper; at ]) -> ((node_name x, bool upper), number at) | t -> malformed t

let hypothesis : term -> Premises.hypothesis = function
  | T ("Alone", [ c ]) -> Alone (conjunct c)
  | T ("Together", [ w; c; d ]) -> Together (wording w, conjunct c, conjunct d)
  | t -> malformed t

let precondition : term -> Premises.precondition = function
  | T ("Precondition", [ left_out; finite; hypotheses; enclosed; sides; implied ]) ->
      { left_out = list id left_out; finite_inputs = list finite_input finite; hypotheses = list hypothesis hypotheses;
        enclosed = list side_end enclosed; known_sides = list side sides; implied_ends = list side_end implied }
  | t -> malformed t

let variable : term -> Certificate.variable = function
  | T ("StateVariable", [ x; c; next ]) -> { variable_id = id x; variable_format = context c; variable_next = id next }
  | t -> malformed t
