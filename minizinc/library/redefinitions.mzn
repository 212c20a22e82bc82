% The built-in constraints that the host lacks, in terms of those that it has.

include "nosets.mzn";
include "fzn_table_int.mzn";

predicate array_bool_or(array[int] of var bool: x, var bool: r) =
  if is_fixed(r) /\ fix(r) then bool_clause(x, []) else bool_clause_reif(x, [], r) endif;
predicate bool_and(var bool: a, var bool: b, var bool: r) = array_bool_and([a, b], r);
predicate bool_or(var bool: a, var bool: b, var bool: r) = array_bool_or([a, b], r);
predicate bool_le(var bool: a, var bool: b) = bool_clause([b], [a]);
predicate bool_le_reif(var bool: a, var bool: b, var bool: r) = bool_clause_reif([b], [a], r);
predicate bool_lt(var bool: a, var bool: b) = bool_clause([], [a]) /\ bool_clause([b], []);
predicate bool_lt_reif(var bool: a, var bool: b, var bool: r) = array_bool_and([not a, b], r);
predicate bool_lin_le(array[int] of int: a, array[int] of var bool: x, int: c) =
  int_lin_le(a, [bool2int(own) | own in x], c);

predicate int_lt(var int: a, var int: b) = int_lin_le([1, -1], [a, b], -1);
predicate int_lt_reif(var int: a, var int: b, var bool: r) =
  if is_fixed(b) then int_le_reif(a, fix(b) - 1, r)
  elseif is_fixed(a) then int_le_reif(fix(a) + 1, b, r)
  else int_lin_le_reif([1, -1], [a, b], -1, r) endif;
predicate int_plus(var int: a, var int: b, var int: c) = int_lin_eq([1, 1, -1], [a, b, c], 0);
predicate int_mod(var int: a, var int: b, var int: c) = let {
  int: most = max(abs(lb(a)), abs(ub(a)));
  var -most..most: quotient;
} in int_div(a, b, quotient) /\ c = a - quotient * b;

% The host's own power loses solutions.
predicate int_pow(var int: a, var int: b, var int: c) =
  if is_fixed(b) /\ fix(b) >= 0 then c = product([a | i in 1..fix(b)])
  else assert(
    has_bounds(a) /\ has_bounds(b) /\ card(dom(a)) * card(dom(b)) <= 100000,
    "pow with a variable exponent is for at most 100,000 pairs of values",
    let {
      array[int] of int: rows = [
        [x, y, if y >= 0 then pow(x, y) elseif abs(x) = 1 then pow(x, -y) else 0 endif][k]
        | x in dom(a), y in dom(b) where if x = 0 then y >= 0 else y * log2(abs(x)) < 62 endif,
        k in 1..3
      ];
    } in length(rows) > 0 /\ huub_table_int([a, b, c], rows)
  ) endif;

% Its half reifications.
predicate int_eq_imp(var int: a, var int: b, var bool: r);
predicate int_le_imp(var int: a, var int: b, var bool: r);
predicate int_ne_imp(var int: a, var int: b, var bool: r);
predicate int_lin_eq_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r);
predicate int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r);
predicate int_lin_ne_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r);
