(** How witnesses are written. They are all tested, so nothing here needs a proof. *)
Require Export Semidefinite.

Notation "<[ x ; .. ; y ]>" := (@cons bigZ x%bigZ .. (@cons bigZ y%bigZ (@nil bigZ)) ..).

Definition fraction (d : bigZ) (coefficients : list bigZ) := Fraction (trim coefficients) d.
Definition over (d : bigZ) := map (fun p => fraction d [p]).
Definition over_field (d : bigZ) := map (fraction d).

Definition keyed {T} (default : T) (keys : list N) (l : list T) : N -> T :=
  let table := fold_left (fun table '(i, a) =>
    PositiveMap.add (N.succ_pos i) a table) (combine keys l) (PositiveMap.empty T) in
  fun i => match PositiveMap.find (N.succ_pos i) table with Some a => a | None => default end.
Definition listed {T} (default : T) (l : list T) : N -> T := keyed default (rev' (below (count l))) l.

Definition vector := listed zero.
Definition sparse_vector := keyed zero.

(* The blocks of a point. Row i of an upper triangle starts at column i. *)
Definition upper {T} (default : T) (l : list (N -> T)) : N -> N -> T :=
  let row := listed (fun _ => default) l in fun i j => row i (j - i)%N.
Definition diagonal {T} (default : T) (v : N -> T) : N -> N -> T := fun i j => if (i =? j)%N then v i else default.
Definition blocks {T} (default : T) : list (N -> N -> T) -> N -> N -> N -> T := listed (fun _ _ => default).

Definition no_hint := Hint [] BigZ.one.
Definition hints := keyed no_hint.
