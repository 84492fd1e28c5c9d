(** A lower bound on a polynomial where some conditions hold, from one identity. *)
Require Export Polynomials Semidefinite Cones.

Definition condition := (relation * formula * formula)%type.

(* A PSD quadratic form in some polynomials, times some of the conditions. *)
Record product := Product {
  factors : list nat; order : N; basis : N -> polynomial; gram : N -> N -> number; gram_hint : psd_hint }.
(* With u = bound - p: u ^ exponent + u * denominators + squares + multiples of equations = 0. *)
Record identity := Identity {
  exponent : nat; denominators : list product; squares : list product; multiples : list (nat * polynomial) }.

Section Positivity.
Context `{is_root} {naming_in_use : naming} (constants : list R) (named : map value names = constants) (conditions :
  list condition).

Definition condition_at (k : nat) : condition := nth k conditions (Equal, Integer 0, Integer 0).
Definition surplus (k : nat) := let '(r, e, f) := condition_at k in
  expanded (match r with Equal => e - f | _ => f - e end).
Definition product_polynomial (q : product) : polynomial :=
  let l := below (order q) in
  fold_right (fun k => times (surplus k))
    (added_up l (fun i => times (basis q i) (added_up l (fun j => scaled (symmetric (gram q) i j) (basis q j)))))
      (factors q).

Definition is_identity (I : identity) (u : polynomial) : bool :=
  forallb (fun q => is_semidefinite (below (order q)) (symmetric (gram q)) (gram_hint q))
    (denominators I ++ squares I) &&
  forallb (fun m => match condition_at (fst m) with (Equal, _, _) => true | _ => false end) (multiples I) &&
  is_nothing (plus (plus (raised u (exponent I)) (times u (added_up (denominators I) product_polynomial)))
    (plus (added_up (squares I) product_polynomial) (added_up (multiples I) (fun m =>
      times (surplus (fst m)) (snd m))))).

Variable x : list R.
Definition is_met (c : condition) := let '(r, e, f) := c in relates r (real constants x e) (real constants x f).
Definition given (l : list condition) (goal : Prop) := fold_right (fun c (Q : Prop) => is_met c -> Q) goal l.

Lemma given_all l (goal : Prop) : (Forall is_met l -> goal) -> given l goal.
Proof. induction l; simpl; auto. Qed.

Lemma surplus_nonneg k : Forall is_met conditions ->
  0 <= at_point (surplus k) x /\ (fst (fst (condition_at k)) = Equal -> at_point (surplus k) x = 0).
Proof.
  intros met. assert (is_met (condition_at k)) as M.
  { unfold condition_at.
    destruct (nth_in_or_default k conditions (Equal, Integer 0, Integer 0)) as [I | ->]; [|reflexivity].
    revert I. now apply Forall_forall. }
  unfold surplus. destruct (condition_at k) as [[r e] f]. rewrite (at_expanded _ _ _ named).
  destruct r; cbn in M |- *; split; try easy; lra.
Qed.

Lemma product_nonneg q : Forall is_met conditions ->
  is_semidefinite (below (order q)) (symmetric (gram q)) (gram_hint q) = true -> 0 <= at_point (product_polynomial q) x.
Proof.
  intros met P%is_semidefinite_sound; [|intros i j; unfold symmetric; now rewrite N.min_comm, N.max_comm].
  unfold product_polynomial. induction (factors q) as [|k l IH]; cbn [fold_right].
  - apply Rle_trans with (1 := P (fun i => at_point (basis q i) x)). right. rewrite at_added_up. apply sum_ext.
    intros i _.
    rewrite at_times, at_added_up, <- sum_scale. apply sum_ext. intros j _. rewrite at_scaled. ring.
  - rewrite at_times. apply Rmult_le_pos; auto. now apply surplus_nonneg.
Qed.

Lemma is_identity_sound I u : is_identity I u = true -> Forall is_met conditions -> at_point u x <= 0.
Proof.
  intros [[P M]%andb_prop Z]%andb_prop met. rewrite forallb_forall in P, M.
  generalize (is_nothing_sound _ Z x). rewrite !at_plus, at_raised, at_times, !at_added_up, (sum_zero (multiples I)).
  - assert (forall l, incl l (denominators I ++ squares I) -> 0 <= sum l (fun q => at_point (product_polynomial q) x))
      as S.
    { intros l L. apply sum_nonneg. intros q Q. apply product_nonneg; auto. }
    generalize (S _ (incl_appl _ (incl_refl _))) (S _ (incl_appr _ (incl_refl _))). intros D Q E.
    apply Rnot_lt_le. intros U. generalize (pow_lt _ (exponent I) U). nra.
  - intros m E%M. rewrite at_times, (proj2 (surplus_nonneg _ met)); [ring|].
    now destruct (condition_at _) as [[[] e] f].
Qed.

(* The stated bound may have been rounded from the identity's own. *)
Theorem bound_sound I low bound p :
  is_at_most (exact bound) low && is_identity I (plus (Constant low) (expanded (- p))) = true ->
  given conditions (real constants [] bound <= real constants x p).
Proof.
  intros [B%is_at_most_sound T]%andb_prop. apply given_all. intros L%(is_identity_sound _ _ T).
  rewrite at_plus, (at_expanded _ _ _ named) in L. rewrite (value_exact _ named) in B. cbn [real at_point] in L. lra.
Qed.

Theorem empty_sound I : is_identity I (Constant one) = true -> given conditions False.
Proof.
  intros T. apply given_all. intros L%(is_identity_sound _ _ T). cbn [at_point] in L. rewrite value_one in L. lra.
Qed.
End Positivity.
