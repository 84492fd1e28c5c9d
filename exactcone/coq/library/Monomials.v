(** How the polynomials of a witness are written. They are all tested, so nothing here needs a proof. *)
Require Export Polynomials Literals.

Definition monomial (exponents : list nat) (c : number) : polynomial :=
  fold_right (fun e rest => Nat.iter e (Horner nothing) (Horner rest nothing)) (Constant c) exponents.
Definition monomials (l : list (list nat)) := listed nothing (map (fun exponents => monomial exponents one) l).
Definition from_terms (l : list (list nat)) (coefficients : list number) :=
  added_up (combine l coefficients) (fun '(exponents, c) => monomial exponents c).
