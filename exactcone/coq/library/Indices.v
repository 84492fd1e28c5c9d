Require Export Preamble.

(* Finite sums. Indices count from 0, and "below n" lists those under n. *)
Definition sum {T} (l : list T) (f : T -> R) : R := fold_right (fun a s => f a + s) 0 l.
Definition below (n : N) : list N := N.recursion [] cons n.
Definition count {T} (l : list T) : N := N.of_nat (length l).
Definition item {T} (default : T) (l : list T) (k : N) : T := nth (N.to_nat k) l default.
