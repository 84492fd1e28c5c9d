Require Export Cones.

(* "Entry k i j a" is a nonzero of the data, as in an SDPA file. A constraint is a pair (A_r, b_r). *)
Inductive entry := Entry (k i j : N) (a : R).
Definition dense (l : list entry) : point := fun k i j =>
  sum l (fun '(Entry k' i' j' a) => if ((k' =? k) && (i' =? i) && (j' =? j))%N%bool then a else 0).
Record problem := { cones : list (shape * N); constant : R; cost : list entry; constraints : list (list entry * R) }.
Definition rows P : list N := below (count (constraints P)).
Definition C P : point := dense (cost P).
Definition A P r : point := dense (fst (item ([], 0) (constraints P) r)).
Definition b P r : R := snd (item ([], 0) (constraints P) r).
Definition primal_objective P x := constant P + inner (cones P) (C P) x.
Definition primal_feasible P x := member (cones P) x /\ forall r, In r (rows P) -> inner (cones P) (A P r) x = b P r.
