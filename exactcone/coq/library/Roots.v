(** A polynomial has at most one root in an interval on which its slopes keep one sign. *)
Require Export Formulas.

Definition integer_polynomial (p : list Z) (x : R) := fold_right (fun c s => IZR c + x * s) 0 p.

Section Roots.
Context `{is_root} {naming_in_use : naming}.

Fixpoint slope (B : ball) (p : list bigZ) : ball :=
  match p with [] => exactly BigZ.zero | _ :: q =>
    ball_add (horner B q) (ball_div (ball_mul B (slope B q)) precision) end.

Lemma holds_slope B x y p : holds B (integer precision * x) -> holds B (integer precision * y) ->
  exists s, holds (slope B p) (integer precision * s) /\ evaluate p x - evaluate p y = (x - y) * s.
Proof.
  intros X Y. pose proof precision_positive as U. induction p as [|c q (s & S & E)]; cbn [slope evaluate].
  - exists 0. split; [|ring]. rewrite Rmult_0_r. exact (holds_exactly BigZ.zero).
  - exists (evaluate q x + y * s).
    split; [|rewrite Rmult_plus_distr_l, <- Rmult_assoc, (Rmult_comm _ y), Rmult_assoc, <- E; ring].
    apply (holds_equal _ _ _
      (holds_add _ _ _ _ (holds_horner _ _ q U X) (holds_div _ precision _ (holds_mul _ _ _ _ Y S)))).
    field. lra.
Qed.

Definition is_isolating (low high : formula) (p : list Z) : bool :=
  let L := enclose precision (exact low) in let U := enclose precision (exact high) in
  let S := slope (Ball (centre L) (BigZ.abs (centre U - centre L) + radius L + radius U)) (map BigZ.of_Z p) in
  above_zero S || below_zero S.

Theorem unique_root constants low high p x y : map value names = constants -> is_isolating low high p = true ->
  real constants [] low < x < real constants [] high -> integer_polynomial p x = 0 ->
  real constants [] low < y < real constants [] high -> integer_polynomial p y = 0 -> x = y.
Proof.
  intros named. unfold is_isolating. set (B := Ball _ _). rewrite <- !(value_exact _ named). intros T X PX Y PY.
  assert (forall z, value (exact low) < z < value (exact high) -> holds B (integer precision * z)) as inside.
  { intros z Z. generalize (Rabs_between _ _ (holds_enclose precision (exact low))).
    generalize (Rabs_between _ _ (holds_enclose precision (exact high))) precision_positive. intros U positive L.
    apply Rabs_le. cbn [B centre radius]. autorewrite with integer.
    match goal with |- context [Rabs ?e] => generalize (Rabs_pos e) (Rle_abs e) end. nra. }
  assert (forall z, evaluate (map BigZ.of_Z p) z = integer_polynomial p z) as same.
  { clear. intros z. induction p as [|c p IH]; cbn [map evaluate]; auto. now rewrite integer_of, IH. }
  destruct (holds_slope B x y (map BigZ.of_Z p) (inside _ X) (inside _ Y)) as (s & S & E). rewrite !same, PX, PY in E.
  assert (s <> 0) as nonzero.
  { intros ->. apply orb_prop in
      T as [T|T]; [generalize (above_zero_sound _ _ T S) | generalize (below_zero_sound _ _ T S)]; lra. }
  apply Rminus_diag_uniq, Rmult_eq_reg_r with s; auto. lra.
Qed.
End Roots.
