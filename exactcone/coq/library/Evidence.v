(** What witnesses prove about the values that one side attains. *)
Require Export Supports Sides.

Record feasible_point := Feasible { own_witness : exact_point; own_hints : N -> psd_hint }.
Record step := Step { step_weight : number; step_witness : exact_point; step_support : support }.
Record chain := Chain { first_steps : list step; last_step : step }.

Section Evidence.
Context `{is_root} {naming_in_use : naming} (D : data) (sign : Z) (primal : bool).

Definition exact_cone (side : bool) := if side then given_cones D else dual (given_cones D).
Definition step_point side (s : step) := point_of D sign side (step_weight s) (step_witness s).
Definition step_value side (s : step) := value_of D sign side (step_witness s).
Definition value_at (u : feasible_point) := value_of D sign primal (own_witness u).

Definition is_feasible (u : feasible_point) : bool :=
  is_witness D primal one (own_witness u) &&
  is_member (exact_cone primal) (point_of D sign primal one (own_witness u)) (own_hints u).

Definition is_chain side anchor (admissible : step -> bool) (c : chain) : bool :=
  let meets s := is_witness D side (step_weight s) (step_witness s) in
  forallb (fun s => meets s && admissible s) (first_steps c) && meets (last_step c) &&
  descends (exact_cone side) anchor exact_origin (map (fun s => (step_point side s, step_support s)) (first_steps c))
    (step_point side (last_step c)) (step_support (last_step c)).

(* The inner product of a step of the opposite side with the feasible points whose value is "level". *)
Definition product_at (level : number) (s : step) := add (mul (step_weight s) level) (step_value (negb primal) s).
Definition is_direction side (s : step) := is_zero (step_weight s) && is_zero (step_value side s).
Definition is_reduction := is_chain (negb primal) None (is_direction (negb primal)).
Definition is_exclusion (level : number) (c : chain) :=
  is_chain (negb primal) None (fun s => is_zero (product_at level s)) c &&
    is_less (product_at level (last_step c)) zero.
Definition is_limit (u : feasible_point) (c : chain) :=
  is_feasible u && is_nonneg (step_weight (last_step c)) &&
  is_chain primal (Some (point_of D sign primal one (own_witness u))) (is_direction primal) c.

Variable constants : list R.
Hypothesis named : map value names = constants.
Let P := real_problem constants D.
Let reaches := reaches P (IZR sign).
Let attains := attains P (IZR sign) primal.

Lemma is_feasible_sound u : is_feasible u = true ->
  let x := valued (point_of D sign primal one (own_witness u)) in
  reaches primal 1 x (value (value_at u)) /\ member (cone_of P primal) x.
Proof. intros [W%(is_witness_sound D sign _ _ _ _ named) M%is_member_sound]%andb_prop. now rewrite value_one in W. Qed.

Lemma is_chain_sound side anchor admissible c good : is_chain side anchor admissible c = true ->
  extends (cone_of P side) (option_map valued anchor) good ->
  (forall s z, admissible s = true -> reaches side (value (step_weight s)) z (value (step_value side s)) ->
    good (negated z)) ->
  exists z, reaches side (value (step_weight (last_step c))) z (value (step_value side (last_step c))) /\ good z.
Proof.
  intros [[S L]%andb_prop T]%andb_prop E G. eexists. split; [exact (is_witness_sound D sign _ _ _ _ named L)|].
  revert T. apply descends_sound; [exact E|]. rewrite forallb_forall in S.
  apply Forall_forall. intros _ (s & <- & [W Q]%S%andb_prop)%in_map_iff.
  exact (G s _ Q (is_witness_sound D sign _ _ _ _ named W)).
Qed.

Lemma opposite_chain admissible c v : is_chain (negb primal) None admissible c = true -> attains v ->
  (forall s, admissible s = true -> value (step_weight s) * v + value (step_value (negb primal) s) = 0) ->
  0 <= value (step_weight (last_step c)) * v + value (step_value (negb primal) (last_step c)).
Proof.
  intros T (x & X & M) orthogonal.
  destruct (is_chain_sound _ _ _ _ (fun z => 0 <= inner (cones P) z x) T) as (z & Z & G).
  - apply extends_by_pairing. intros z. now apply weak_duality.
  - intros s z E%orthogonal Z. unfold negated. rewrite inner_mix_l, (reaches_pairing _ _ _ _ _ _ _ _ _ X Z). lra.
  - rewrite (reaches_pairing _ _ _ _ _ _ _ _ _ X Z) in G. lra.
Qed.

Theorem is_reduction_sound c v : is_reduction c = true -> attains v ->
  0 <= value (step_weight (last_step c)) * v + value (step_value (negb primal) (last_step c)).
Proof. intros T V. apply (opposite_chain _ _ _ T V). intros s [->%is_zero_sound ->%is_zero_sound]%andb_prop. ring. Qed.

Theorem is_exclusion_sound level c : is_exclusion level c = true -> ~ attains (value level).
Proof.
  intros [T L%is_less_sound]%andb_prop V. revert L. unfold product_at. values.
  apply Rle_not_lt, (opposite_chain _ _ _ T V).
  intros s E%is_zero_sound. revert E. unfold product_at. now values.
Qed.

(* The good points come into the cone with any share of the anchor, and a direction of value 0. *)
Definition approached (a z : point) := forall h, 0 < h ->
  exists d, reaches primal 0 d 0 /\ member (cone_of P primal) (mix 1 (mix 1 z h a) 1 d).

Lemma direction_mix c d x z : reaches primal 0 x 0 -> reaches primal 0 z 0 -> reaches primal 0 (mix c x d z) 0.
Proof. intros X Z. generalize (reaches_mix _ _ _ c _ _ _ d _ _ _ X Z). now rewrite !Rmult_0_r, Rplus_0_r. Qed.

Lemma extends_by_limits a v : reaches primal 1 a v -> member (cone_of P primal) a ->
  extends (cone_of P primal) (Some a) (approached a).
Proof.
  intros W M. generalize (reaches_mix _ _ _ 0 _ _ _ 0 _ _ _ W W). rewrite !Rmult_0_l, Rplus_0_r. intros still. split.
  - intros x X h small. exists (mix 0 a 0 a). split; auto.
    apply (transport _ _ _ (member_mix _ 1 x h a Rle_0_1 (Rlt_le _ _ small) X M)). entrywise. ring.
  - intros c x d z Pc Pd X Z h small. pose (share := h / (c + d + 1)).
    assert (0 < share) as S by (apply Rdiv_lt_0_compat; lra).
    destruct (X _ S) as (d1 & D1 & M1), (Z _ S) as (d2 & D2 & M2). exists (mix c d1 d d2).
    split; [now apply direction_mix|].
    apply (transport _ _ _ (member_mix _ 1 _ share a Rle_0_1 (Rlt_le _ _ S) (member_mix _ _ _ _ _ Pc Pd M1 M2) M)).
    entrywise. unfold share. field. lra.
  - intros e u (c & Pc & U) near h small. pose (share := h / (c + 1)).
    assert (0 < share) as S by (apply Rdiv_lt_0_compat; lra).
    destruct (near _ S _ S) as (d & D1 & M1). exists d. split; auto.
    apply (transport _ _ _ (member_mix _ 1 _ share _ Rle_0_1 (Rlt_le _ _ S) M1 U)). entrywise. unfold share. field. lra.
Qed.

Theorem is_limit_sound u c h : is_limit u c = true -> 0 < h ->
  attains ((value (step_value primal (last_step c)) + h * value (value_at u)) /
    (value (step_weight (last_step c)) + h)).
Proof.
  intros [[[W M]%is_feasible_sound Q%is_nonneg_sound]%andb_prop T]%andb_prop small.
  destruct (is_chain_sound _ _ _ _ _ T (extends_by_limits _ _ W M)) as (z & Z & G).
  - intros s d [->%is_zero_sound ->%is_zero_sound]%andb_prop direction h' small'. exists d. split; auto.
    apply (transport _ _ _ (member_mix _ h' _ 0 _ (Rlt_le _ _ small') (Rle_refl 0) M M)). unfold negated. entrywise.
    ring.
  - destruct (G h small) as (d & direction & inside). set (mass := value (step_weight (last_step c)) + h).
    assert (0 < mass) as positive by (unfold mass; lra).
    generalize (reaches_mix _ _ _ (/ mass) _ _ _ (/ mass) _ _ _ (reaches_mix _ _ _ 1 _ _ _ h _ _ _ Z W) direction).
    replace (/ mass * (_ + h * 1) + / mass * 0) with 1 by (unfold mass in *; field; lra).
    replace (_ + / mass * 0) with ((value (step_value primal (last_step c)) + h * value (value_at u)) / mass)
      by (field; lra).
    intros reached. eexists. split; [exact reached|].
    apply (transport _ _ _
      (member_mix _ (/ mass) _ 0 _ (Rlt_le _ _ (Rinv_0_lt_compat _ positive)) (Rle_refl 0) inside inside)).
    entrywise. ring.
Qed.
End Evidence.
