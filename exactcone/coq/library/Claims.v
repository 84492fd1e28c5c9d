(** From the values that a side attains to the sentences of a statement. *)
Require Export Evidence.

Definition sign_of (primal maximise : bool) : Z := if xorb primal maximise then 1 else -1.
Definition unknown_of (primal : bool) : Type := if primal then point else N -> R.
Definition feasible_of P (primal maximise : bool) : unknown_of primal -> Prop :=
  if primal return unknown_of primal -> Prop then primal_feasible P else if maximise then dual_feasible P
    else lmi_feasible P.
Definition objective_of P (primal : bool) : unknown_of primal -> R :=
  if primal return unknown_of primal -> R then primal_objective P else dual_objective P.
(* The value of a witness, from the stated objective. *)
Definition level_of P (maximise : bool) (w : R) := if maximise then constant P - w else w - constant P.

Lemma attains_stated P primal maximise v : attains P (IZR (sign_of primal maximise)) primal v <->
  exists u, feasible_of P primal maximise u /\ level_of P maximise (objective_of P primal u) = v.
Proof.
  destruct primal; cbn [feasible_of objective_of].
  - unfold primal_objective. split.
    + intros (x & [E ->] & M). exists x. split; [split; auto; intros r ->%E; ring | destruct maximise; cbn; ring].
    + intros (x & [M E] & <-). exists x. repeat split; auto; [intros r ->%E; ring | destruct maximise; cbn; ring].
  - unfold dual_objective. split.
    + intros (x & (y & -> & ->) & M). exists y.
      destruct maximise; (split; [apply (transport (member _) _ _ M); entrywise|]; cbn [sign_of xorb level_of]; ring).
    + intros (y & M & <-). eexists.
      split; [exists y; split; [reflexivity|]; destruct maximise; cbn [sign_of xorb level_of]; ring|].
      destruct maximise; apply (transport (member _) _ _ M); entrywise; cbn [sign_of xorb]; ring.
Qed.

Inductive sentence :=
| Bounded (e : formula) (c : chain)
| Reached (e : formula) (u : feasible_point)
| Attained (e : formula) (u : feasible_point)
| Approached (e : formula) (u : feasible_point) (c : chain)
| Excluded (e : formula) (c : chain)
| Infeasible (c : chain)
| Unbounded (u : feasible_point) (c : chain).

Section Claims.
Context `{is_root} {naming_in_use : naming} (constants : list R) (D : data) (primal maximise : bool).
Local Notation sign := (sign_of primal maximise).

Definition meaning (P : problem) (s : sentence) : Prop :=
  let feasible := feasible_of P primal maximise in let objective := objective_of P primal in
  let no_worse v w := if maximise then w <= v else v <= w in let real := real constants [] in
  match s with
  | Bounded e _ => forall u, feasible u -> no_worse (real e) (objective u)
  | Reached e _ => exists u, feasible u /\ no_worse (objective u) (real e)
  | Attained e _ => exists u, feasible u /\ objective u = real e
  | Approached e _ _ =>
    forall eps, 0 < eps -> exists u, feasible u /\
      no_worse (objective u) (if maximise then real e - eps else real e + eps)
  | Excluded e _ => forall u, feasible u -> objective u <> real e
  | Infeasible _ => forall u, ~ feasible u
  | Unbounded _ _ => forall M, exists u, feasible u /\ no_worse (objective u) M
  end.

Definition exact_level (e : formula) := exact (if maximise then given_constant D - e else e - given_constant D).

Definition is_proved (s : sentence) : bool :=
  let weighs p c := is_equal (step_weight (last_step c)) p in
  let own c := step_value D sign primal (last_step c) in let other c := step_value D sign (negb primal) (last_step c) in
  match s with
  | Bounded e c => is_reduction D sign primal c && weighs one c && is_at_most (exact_level e) (opp (other c))
  | Reached e u => is_feasible D sign primal u && is_at_most (value_at D sign primal u) (exact_level e)
  | Attained e u => is_feasible D sign primal u && is_equal (value_at D sign primal u) (exact_level e)
  | Approached e u c => is_limit D sign primal u c && weighs one c && is_at_most (own c) (exact_level e)
  | Excluded e c => is_exclusion D sign primal (exact_level e) c
  | Infeasible c => is_reduction D sign primal c && weighs zero c && is_less (other c) zero
  | Unbounded u c => is_limit D sign primal u c && weighs zero c && is_less (own c) zero
  end.

Hypothesis named : map value names = constants.

Lemma small_share w a eps : 0 < eps -> exists h, 0 < h /\ (w + h * a) / (1 + h) <= w + eps.
Proof.
  intros small. generalize (Rabs_pos (a - w)) (Rle_abs (a - w)). generalize (Rabs (a - w)). intros s S bound.
  assert (0 < eps / (s + 1)) as positive by (apply Rdiv_lt_0_compat; lra).
  assert (eps / (s + 1) * (s + 1) = eps) as product by (field; lra).
  exists (eps / (s + 1)). split; auto. apply Rmult_le_reg_r with (1 + eps / (s + 1)); [lra|].
  unfold Rdiv at 1. rewrite Rmult_assoc, Rinv_l by lra. nra.
Qed.

Lemma far_share w a level : w < 0 -> exists h, 0 < h /\ (w + h * a) / (0 + h) <= level.
Proof.
  intros falls. generalize (Rabs_pos (a - level)) (Rle_abs (a - level)). generalize (Rabs (a - level)).
  intros s S bound.
  exists (- w / (s + 1)). split; [apply Rdiv_lt_0_compat; lra|].
  replace (_ / (0 + _)) with (a - (s + 1)) by (field; lra). lra.
Qed.

Theorem is_proved_sound P s : P = real_problem constants D -> is_proved s = true -> meaning P s.
Proof.
  intros -> T. set (P := real_problem constants D). pose proof (attains_stated P primal maximise) as stated.
  assert (forall e, value (exact_level e) = level_of P maximise (real constants [] e)) as level.
  { intros e. unfold exact_level. rewrite (value_exact _ named). now destruct maximise. }
  assert (forall u, feasible_of P primal maximise u ->
    attains P (IZR sign) primal (level_of P maximise (objective_of P primal u)))
    as attained by (intros u U; apply stated; eauto).
  destruct s as [e c|e u|e u|e u c|e c|c|u c]; cbn [is_proved meaning] in *.
  - apply andb_prop in T as [[T W%is_equal_sound]%andb_prop L%is_at_most_sound].
    intros u B%attained%(is_reduction_sound _ _ _ _ named _ _ T). revert B L. rewrite W, level. values.
    unfold level_of. destruct maximise; lra.
  - apply andb_prop in T as [T%(is_feasible_sound _ _ _ _ named) L%is_at_most_sound].
    destruct (proj1 (stated _) (ex_intro _ _ T)) as (x & X & V). exists x. split; auto.
    revert L. rewrite <- V, level. unfold level_of. destruct maximise; lra.
  - apply andb_prop in T as [T%(is_feasible_sound _ _ _ _ named) L%is_equal_sound].
    destruct (proj1 (stated _) (ex_intro _ _ T)) as (x & X & V). exists x. split; auto.
    revert L. rewrite <- V, level. unfold level_of. destruct maximise; lra.
  - apply andb_prop in T as [[T W%is_equal_sound]%andb_prop L%is_at_most_sound]. intros eps small.
    destruct (small_share (value (step_value D sign primal (last_step c))) (value (value_at D sign primal u)) eps
      small) as (h & S & B).
    destruct (proj1 (stated _) (is_limit_sound _ _ _ _ named _ _ _ T S)) as (x & X & V). exists x. split; auto.
    rewrite W, value_one in V. revert B L. rewrite <- V, level. unfold level_of. destruct maximise; lra.
  - intros u B%attained E. apply (is_exclusion_sound _ _ _ _ named _ _ T). now rewrite level, <- E.
  - apply andb_prop in T as [[T W%is_equal_sound]%andb_prop L%is_less_sound].
    intros u B%attained%(is_reduction_sound _ _ _ _ named _ _ T). revert B L. rewrite W. values. lra.
  - apply andb_prop in T as [[T W%is_equal_sound]%andb_prop L%is_less_sound]. intros M. rewrite value_zero in *.
    destruct (far_share _ (value (value_at D sign primal u)) (level_of P maximise M) L) as (h & S & B).
    destruct (proj1 (stated _) (is_limit_sound _ _ _ _ named _ _ _ T S)) as (x & X & V). exists x. split; auto.
    rewrite W in V. revert B. rewrite <- V. unfold level_of. destruct maximise; lra.
Qed.
End Claims.
