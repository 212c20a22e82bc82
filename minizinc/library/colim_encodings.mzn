% The encodings of Brand, Narodytska, Quimper, Stuckey and Walsh. In each, every k terms in a row
% of y, whose index set begins at 1, have a sum from l to u.

include "regular.mzn";

predicate colim_encoded(string: name, int: l, int: u, int: k, array[int] of var int: y) = let {
  bool: is_binary = lb_array(y) >= 0 /\ ub_array(y) <= 1;
} in
  if name = "AD" then colim_among_decomposition(l, u, k, y)
  elseif name = "PS" then colim_partial_sums(l, u, k, y)
  elseif name = "LG" then colim_logarithmic(l, u, k, y)
  elseif name = "CD" /\ is_binary then colim_differences(l, u, k, y)
  elseif name = "LO" /\ is_binary then
    colim_last_occurrences(u, k, y) /\ colim_last_occurrences(k - l, k, [1 - own | own in y])
  else
    assert(
      name = "CS" \/ name = "CD" \/ name = "LO", "colim_encoding is AD, CS, CD, PS, LG or LO",
      colim_cumulative_sums(l, u, k, y)
    )
  endif;

% A variable for the sum of the terms from i to j, which nothing defines yet.
function var int: colim_sum_of(array[int] of var int: y, int: i, int: j) = let {
  var sum(at in i..j)(lb(y[at]))..sum(at in i..j)(ub(y[at])): own;
} in own;

predicate colim_among_decomposition(int: l, int: u, int: k, array[int] of var int: y) =
  forall(i in 1..length(y) - k + 1)(l <= sum(y[i..i + k - 1]) /\ sum(y[i..i + k - 1]) <= u);

predicate colim_windows(int: l, int: u, int: k, array[int] of var int: s) =
  forall(i in k..max(index_set(s)))(l <= s[i] - s[i - k] /\ s[i] - s[i - k] <= u);

function array[int] of var int: colim_sums_so_far(array[int] of var int: y) =
  array1d(0..length(y), [colim_sum_of(y, 1, i) | i in 0..length(y)]);

predicate colim_cumulative_sums(int: l, int: u, int: k, array[int] of var int: y) = let {
  array[int] of var int: s = colim_sums_so_far(y);
} in forall(i in index_set(y))(s[i] = s[i - 1] + y[i]) /\ colim_windows(l, u, k, s);

% The host reasons on one difference at a time. The generalised filter reasons on all together.
predicate colim_differences(int: l, int: u, int: k, array[int] of var int: y) = let {
  array[int] of var int: s = colim_sums_so_far(y);
} in
  forall(i in index_set(y))(
    s[i - 1] <= s[i] /\ s[i] <= s[i - 1] + 1 /\ (y[i] = 1 <-> s[i - 1] < s[i])
  ) /\ colim_windows(l, u, k, s);

% p[i, m] is the sum of m terms from i.
predicate colim_partial_sums(int: l, int: u, int: k, array[int] of var int: y) = let {
  int: n = length(y);
  array[1..n, 1..k] of var int: p = array2d(1..n, 1..k, [
    if m = 1 then y[i] elseif i + m - 1 <= n then colim_sum_of(y, i, i + m - 1) else 0 endif
    | i in 1..n, m in 1..k
  ]);
} in
  forall(m in 2..k, i in 1..n - m + 1, first in 1..m - 1)(
    p[i, m] = p[i, first] + p[i + first, m - first]
  ) /\ forall(i in 1..n - k + 1)(p[i, k] in l..u);

% p[i, b] is the sum of 2^b terms from i. A window is one such block for each bit of k.
predicate colim_logarithmic(int: l, int: u, int: k, array[int] of var int: y) = let {
  int: n = length(y);
  set of int: Bit = 0..max(b in 0..30 where pow(2, b) <= k)(b);
  array[1..n, Bit] of var int: p = array2d(1..n, Bit, [
    if b = 0 then y[i] elseif i + pow(2, b) - 1 <= n then colim_sum_of(y, i, i + pow(2, b) - 1) else 0 endif
    | i in 1..n, b in Bit
  ]);
} in
  forall(b in Bit where b > 0, i in 1..n - pow(2, b) + 1)(
    p[i, b] = p[i, b - 1] + p[i + pow(2, b - 1), b - 1]
  ) /\
  forall(i in 1..n - k + 1)(
    sum(b in Bit where k div pow(2, b) mod 2 = 1)(p[i + k mod pow(2, b), b]) in l..u
  );

% At most u of any k terms are 1. A state says which of the last k - 1 were, so it is a number with
% at most u bits set, and stands for the places of the last occurrences.
predicate colim_last_occurrences(int: u, int: k, array[int] of var int: y) =
  if u >= k then true
  elseif u < 0 then false
  else assert(k <= 16, "the encoding LO is for windows of up to 16 terms", let {
    int: size = pow(2, k - 1);
    array[0..size - 1] of int: ones =
      array1d(0..size - 1, [sum(b in 0..k - 2)(own div pow(2, b) mod 2) | own in 0..size - 1]);
    array[int] of int: states = [own | own in 0..size - 1 where ones[own] <= u];
    array[0..size - 1] of int: number =
      array1d(0..size - 1, [count(other in states)(other <= own) | own in 0..size - 1]);
  } in regular(
    [own + 1 | own in y], length(states), 2,
    array2d(1..length(states), 1..2, [
      if ones[own] + bit <= u then number[(2 * own + bit) mod size] else 0 endif
      | own in states, bit in 0..1
    ]),
    1, 1..length(states)
  )) endif;
