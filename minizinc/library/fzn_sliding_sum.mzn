include "colim_filters.mzn";
include "colim_encodings.mzn";

% Such as -D 'colim_encoding="PS"'.
opt string: colim_encoding;

predicate fzn_sliding_sum(int: low, int: up, int: seq, array[int] of var int: vs) = let {
  array[int] of var int: x = array1d(vs);
  string: name = if occurs(colim_encoding) then deopt(colim_encoding) else "CS" endif;
} in
  if seq > length(x) then true
  elseif seq < 1 then low <= 0 /\ 0 <= up
  elseif not forall(own in x)(has_bounds(own)) then colim_among_decomposition(low, up, seq, x)
  else colim_encoded(name, low, up, seq, x) /\ colim_sliding_sum(low, up, seq, x) endif;
