(** Both sides of a problem, read as minimisations. A witness of weight 1 is a point, and one of weight 0 a
    direction. With sign 1 the primal is the minimisation as stated; with sign -1 the dual is. *)
Require Export Data.

Section Sides.
Variables (P : problem) (sign : R).

(* Whether a witness of weight p has the point x and the value v. *)
Definition reaches (primal : bool) (p : R) (x : point) (v : R) : Prop :=
  if primal then (forall r, In r (rows P) -> inner (cones P) (A P r) x = p * b P r) /\
    v = sign * inner (cones P) (C P) x
  else exists y, x = mix (sign * p) (C P) (- sign) (adjoint P y) /\ v = - sign * sum (rows P) (fun r => y r * b P r).

Definition cone_of (primal : bool) := if primal then cones P else dual (cones P).
Definition attains primal (v : R) := exists x, reaches primal 1 x v /\ member (cone_of primal) x.

Lemma reaches_mix primal c p x v d q z w : reaches primal p x v -> reaches primal q z w ->
  reaches primal (c * p + d * q) (mix c x d z) (c * v + d * w).
Proof.
  destruct primal.
  - intros [X ->] [Z ->]. split; intros; rewrite inner_mix_r, ?X, ?Z by auto; ring.
  - intros (y & -> & ->) (u & -> & ->). exists (fun r => c * y r + d * u r). split.
    + entrywise. unfold adjoint.
      rewrite (sum_linear _ c d (fun r => y r * A P r k i j) (fun r => u r * A P r k i j) (fun r => (_ + _) * _));
        intros; ring.
    + rewrite (sum_linear _ c d (fun r => y r * b P r) (fun r => u r * b P r) (fun r => (_ + _) * _)); intros; ring.
Qed.

Lemma reaches_pairing primal p x v q z w :
  reaches primal p x v -> reaches (negb primal) q z w -> inner (cones P) z x = q * v + p * w.
Proof.
  assert (forall p x v q z w, reaches true p x v -> reaches false q z w -> inner (cones P) z x = q * v + p * w)
    as pairing.
  { clear. intros p x v q z w [X ->] (y & -> & ->). unfold adjoint. rewrite inner_mix_l, inner_sum.
    rewrite (sum_ext _ _ (fun r => p * (y r * b P r))), sum_scale; [ring|]. intros r ->%X. ring. }
  destruct primal; [apply pairing|]. intros X Z. rewrite inner_comm, (pairing _ _ _ _ _ _ Z X). ring.
Qed.

Lemma weak_duality primal x z :
  member (cone_of primal) x -> member (cone_of (negb primal)) z -> 0 <= inner (cones P) z x.
Proof. destruct primal; intros X Z; [|rewrite inner_comm]; now apply inner_nonneg. Qed.
End Sides.

(* A dual witness y is the diagonal of block 0. *)
Section Witnesses.
Context `{is_root} {naming_in_use : naming} (D : data) (sign : Z).

Definition is_witness (primal : bool) (p : number) (w : exact_point) := if primal then solves D p w else true.
Definition point_of (primal : bool) (p : number) (w : exact_point) : exact_point :=
  if primal then w
  else exact_mix (mul (of_integer sign) p) (exact_dense (given_cost D)) (opp (of_integer sign))
    (exact_adjoint D (fun r => w 0%N r r)).
Definition value_of (primal : bool) (w : exact_point) : number :=
  if primal then mul (of_integer sign) (pairing (given_cones D) (given_cost D) w)
  else mul (opp (of_integer sign)) (total (given_rows D) (fun r => mul (w 0%N r r) (exact (snd (given_row D r))))).

Theorem is_witness_sound constants primal p w : map value names = constants -> is_witness primal p w = true ->
  reaches (real_problem constants D) (IZR sign) primal (value p) (valued (point_of primal p w))
    (value (value_of primal w)).
Proof.
  intros named. destruct primal; cbn [is_witness point_of value_of]; intros T.
  - split; [now apply solves_sound|]. values. now rewrite (value_pairing _ named).
  - exists (fun r => value (w 0%N r r)). rewrite valued_mix, (valued_dense _ named), (valued_adjoint _ _ named). values.
    split; auto. rewrite rows_given. f_equal. apply sum_ext. intros r _. values.
    now rewrite (proj2 (row_given D _ named r)).
Qed.
End Witnesses.
