(** The formulas of a statement as data. Evaluating one in the reals gives back the statement's own text. *)
Require Export Fields.

Inductive formula :=
| Integer (z : Z) | Name (k : nat) | Unknown (k : nat) | Negative (e : formula)
| Plus (e f : formula) | Minus (e f : formula) | Times (e f : formula) | Over (e : formula) (z : Z) | Power (e :
  formula) (n : nat).

Declare Scope formula_scope.
Delimit Scope formula_scope with formula.
Bind Scope formula_scope with formula.
Definition as_integer (e : formula) := match e with Integer z => Some z | _ => None end.
Number Notation formula Integer as_integer : formula_scope.
Notation "- e" := (Negative e) : formula_scope.
Infix "+" := Plus : formula_scope.
Infix "-" := Minus : formula_scope.
Infix "*" := Times : formula_scope.
Infix "/" := Over : formula_scope.
Infix "^" := Power : formula_scope.

Fixpoint real (constants unknowns : list R) (e : formula) : R :=
  let real := real constants unknowns in
  match e with
  | Integer z => IZR z | Name k => nth k constants 0 | Unknown k => nth k unknowns 0 | Negative e => - real e
  | Plus e f => real e + real f | Minus e f => real e - real f | Times e f => real e * real f
  | Over e z => real e / IZR z | Power e n => real e ^ n
  end.

(* The statement's irrational constants, and their powers, as exact numbers. *)
Class naming := names : list number.

Section Exact.
Context `{is_root} {naming_in_use : naming}.

Fixpoint power (x : number) (n : nat) : number := match n with O => one | S n => simplify (mul x (power x n)) end.

Fixpoint exact_at (unknowns : list number) (e : formula) : number :=
  let exact := exact_at unknowns in
  match e with
  | Integer z => of_integer z | Name k => nth k names zero | Unknown k => nth k unknowns zero | Negative e =>
    opp (exact e)
  | Plus e f => add (exact e) (exact f) | Minus e f => sub (exact e) (exact f) | Times e f => mul (exact e) (exact f)
  | Over e z => divide (exact e) z | Power e n => power (exact e) n
  end.
Definition exact := exact_at [].

Lemma value_power x n : value (power x n) = value x ^ n.
Proof. induction n; cbn [power pow]; rewrite ?value_simplify; values; congruence. Qed.

Fixpoint higher_powers (x last : number) (n : nat) : list number :=
  match n with O => [] | S n => let next := simplify (mul x last) in next :: higher_powers x next n end.
Definition powers (x : number) (n : nat) := x :: higher_powers x x n.

Lemma names_powers x n l constants : map value l = constants ->
  map value (powers x n ++ l) = value x :: map (pow (value x)) (seq 2 n) ++ constants.
Proof.
  intros <-. rewrite map_app. cbn [powers map app]. do 2 f_equal.
  generalize (eq_sym (pow_1 (value x))). generalize x at 1 4. generalize 1%nat.
  induction n as [|n IH]; intros k last E; cbn [higher_powers map seq]; auto.
  assert (value (simplify (mul x last)) = value x ^ S k) as next by now rewrite value_simplify, value_mul, E.
  now rewrite next, (IH _ _ next).
Qed.

Lemma names_square_root z x l constants : is_nonneg x && is_equal (mul x x) (of_integer z) = true ->
  map value l = constants -> map value (x :: l) = sqrt (IZR z) :: constants.
Proof.
  intros [P%is_nonneg_sound S%is_equal_sound]%andb_prop <-. rewrite value_mul, value_integer in S.
  now rewrite <- S, sqrt_square.
Qed.

Variable constants : list R.
Hypothesis named : map value names = constants.

Lemma value_exact_at unknowns e : value (exact_at unknowns e) = real constants (map value unknowns) e.
Proof.
  induction e; cbn [exact_at real]; rewrite ?value_power; values; try congruence;
    now rewrite <- ?named, <- (map_nth value), value_zero.
Qed.

Lemma value_exact e : value (exact e) = real constants [] e.
Proof. apply value_exact_at. Qed.

Inductive relation := Equal | Less | AtMost.
Definition relates (r : relation) (x y : R) := match r with Equal => x = y | Less => x < y | AtMost => x <= y end.
Definition is_related (r : relation) := match r with Equal => is_equal | Less => is_less | AtMost => is_at_most end.

Theorem by_arithmetic unknowns r e f : is_related r (exact_at unknowns e) (exact_at unknowns f) = true ->
  relates r (real constants (map value unknowns) e) (real constants (map value unknowns) f).
Proof.
  rewrite <- !value_exact_at.
  destruct r; cbn [is_related relates]; auto using is_equal_sound, is_less_sound, is_at_most_sound.
Qed.
End Exact.

(* So that comparing a statement with its formulas unfolds no real number. *)
Strategy expand [real nth].
