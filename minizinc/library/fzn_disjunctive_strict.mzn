predicate huub_disjunctive_strict(array[int] of var int: s, array[int] of int: d);

% The pairs give the host something to branch on and to learn.
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  forall(own in d)(own >= 0) /\
  forall(i, j in index_set(s) where i < j)(s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]) /\
  if length(s) > 2 /\ is_fixed(d) /\ lb_array(d) > 0 then huub_disjunctive_strict(s, fix(d)) endif;
