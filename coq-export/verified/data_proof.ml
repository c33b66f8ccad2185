(* From terms to a proof. proof_data.cpp writes them. *)
open Data_syntax
open Data_numbers

let model = Data_program.one_of Certificate.[ ("Binade", Binade); ("Simple", Simple) ]

let generator : term -> KrivineStengle.generator = function
  | T ("Rising", [ input ]) -> Rising (id input)
  | T ("Falling", [ input ]) -> Falling (id input)
  | T ("Listed", [ place ]) -> Listed (positive place)
  | t -> malformed t

let product : term -> KrivineStengle.product = function
  | T ("Product", [ weight; l ]) -> { product_weight = rational weight; product_generators = list generator l }
  | t -> malformed t

let multiple : term -> KrivineStengle.multiple = function
  | T ("Multiple", [ x; value ]) -> { multiple_term = optional_id x; multiple_value = rational value }
  | t -> malformed t

let group : term -> KrivineStengle.group = function
  | T ("Group", [ weight; members; plus; minus ]) ->
      { group_weight = rational weight; members = list multiple members; plus = list product plus;
        minus = list product minus }
  | t -> malformed t

let identities : term -> KrivineStengle.identities = function
  | T ("Identities", [ scale; bound; signed; groups; slack ]) ->
      { scale = rational scale; stated_bound = rational bound; signed = list multiple signed;
        groups = list group groups; slack = list product slack }
  | t -> malformed t

let polynomial_rule : term -> PolynomialRule.polynomial_rule = function
  | T ("ByBernstein", [ order; degree ]) -> ByBernstein (nat order, list nat degree)
  | T ("ByKrivineStengle", [ order; r ]) -> ByKrivineStengle (nat order, identities r)
  | t -> malformed t

let multiplier = function T ("multiplier", [ x; by ]) -> (node_name x, number by) | t -> malformed t

let folding : term -> Certificate.folding = function
  | T ("folds", [ kept; basis ]) -> { kept_symbols = nat kept; basis_size = nat basis }
  | t -> malformed t

let rule : term -> _ Certificate.rule = function
  | T ("by_interval", []) -> ByInterval
  | T ("by_affine", [ l ]) -> ByAffine (list multiplier l)
  | T ("by_zonotope", [ l; folds ]) -> ByZonotope (list multiplier l, folding folds)
  | T ("by_empty", []) -> ByEmpty
  | T ("by_polynomial", [ p ]) -> ByPolynomial (polynomial_rule p)
  | t -> malformed t

let gap_rule : term -> Certificate.gap_rule = function
  | T ("GapRule", [ order; degree; wide ]) ->
      { gap_order = nat order; gap_degree = list nat degree; gap_wide = bool wide }
  | t -> malformed t

let rec tree : term -> _ Certificate.tree = function
  | T ("leaf", [ r ]) -> Leaf (None, rule r)
  | T ("gap_leaf", [ gap; r ]) -> Leaf (Some (gap_rule gap), rule r)
  | T ("split_at", [ x; at; below; above ]) -> Split (node_name x, number at, tree below, tree above)
  | T ("upper_lemma", [ x; p; next ]) -> Upper (node_name x, polynomial_rule p, tree next)
  | T ("lower_lemma", [ x; p; next ]) -> Lower (node_name x, polynomial_rule p, tree next)
  | t -> malformed t

let factor : term -> Certificate.relation_factor = function
  | T ("Less", [ x; less ]) -> Less (id x, number less)
  | T ("Equation", [ x ]) -> Equation (id x)
  | t -> malformed t

let summand = function T ("summand", [ weight; factors ]) -> (number weight, list factor factors) | t -> malformed t

let relation : term -> Certificate.relation = function
  | T ("Relation", [ x; about; over; times; products ]) ->
      { relation_node = id x; relation_about = number about; relation_over = list id over;
        relation_times = list summand times; relation_products = list summand products }
  | t -> malformed t

let rec cases : term -> _ Certificate.cases = function
  | T ("replay", [ relations; steps ]) -> Replay (list relation relations, tree steps)
  | T ("decide", [ x; listed ]) -> Decide (node_name x, alternatives listed)
  | t -> malformed t

and alternatives : term -> _ Certificate.alternatives = function
  | T ("case", [ floating; real; joined; proof; others ]) ->
      Case (z floating, z real, list id joined, cases proof, alternatives others)
  | T ("otherwise", [ joined; proof ]) -> Otherwise (list id joined, cases proof)
  | t -> malformed t

let held : term -> Certificate.held = function
  | T ("Held", [ x; low; high; error ]) ->
      { held_id = id x; held_low = number low; held_high = number high; held_error = number error }
  | t -> malformed t

let rec run_tree : term -> Certificate.run_tree = function
  | T ("Induction", [ calls; folds; invariant ]) -> Induction (nat calls, folding folds, list held invariant)
  | T ("SplitState", [ x; at; below; above ]) -> SplitState (id x, number at, run_tree below, run_tree above)
  | t -> malformed t
