(** A step from a basic solution along an extreme ray, which ends at a point that is not basic. *)
Require Export Exposing.

(* For one coordinate: multipliers, and why what they leave vanishes on the faces of x and of g. *)
Record equation := Equation { multipliers : N -> number; on_x : support; on_g : support }.
Record membership := Membership { factor : number; plus_hints : N -> psd_hint; minus_hints : N -> psd_hint }.
Record counterexample := Counterexample {
  x_hints : N -> psd_hint; g_hints : N -> psd_hint; new_hints : N -> psd_hint;
  x_exposer : exposer; g_exposer : exposer; new_exposer : exposer;
  x_equations : N -> N -> N -> equation; g_equations : N -> N -> N -> equation;
  ruler : exact_point; f_in_face : membership; half_segment : exact_point; segment : membership }.

Definition refutes P x f g (length : R) : Prop :=
  let K := cones P in let d := mix 1 f 1 g in
  basic P x /\ extreme_ray P (smallest_face K x) f g /\ 0 < length /\
    (forall s, member K (mix 1 x s d) -> s <= length) /\
  primal_feasible P (mix 1 x length d) /\ ~ basic P (mix 1 x length d).

Section Conjecture.
Context `{is_root} {naming_in_use : naming} (constants : list R) (D : data) (E : counterexample).
Hypothesis named : map value names = constants.
Let K := given_cones D.
Let P := real_problem constants D.
Let exposed := exposed K.

Definition less_rows (e : exact_point) (q : equation) := exact_mix one e minus_one (exact_adjoint D (multipliers q)).

Lemma inner_rows y u v : (forall r, In r (rows P) -> inner K (A P r) u = inner K (A P r) v) ->
  inner K (valued (exact_adjoint D y)) u = inner K (valued (exact_adjoint D y)) v.
Proof.
  intros G. rewrite (valued_adjoint _ _ named). unfold adjoint. rewrite !inner_sum. apply sum_ext. intros r I.
  f_equal. now apply G.
Qed.

(* Theorem 3.2: A is injective on the face of x. *)
Definition is_injective : bool :=
  all_places K (fun k i j => let q := x_equations E k i j in
    annihilates K (x_exposer E) (less_rows (exact_unit k i j) q) (on_x q)).

Definition spanned (f : point) := forall e S, annihilates K (x_exposer E) e S = true -> inner K (valued e) f = 0.

Lemma injective_sound u v : is_injective = true -> spanned u -> spanned v ->
  (forall r, In r (rows P) -> inner K (A P r) u = inner K (A P r) v) -> same K u v.
Proof.
  intros T U V G. apply (same_by_places _ _ _ _ T). intros k i j N. generalize (U _ _ N) (V _ _ N).
  unfold less_rows. points. rewrite valued_unit, !inner_mix_l, (inner_rows _ _ _ G). lra.
Qed.

Lemma exposed_spanned u : exposed (x_exposer E) u -> spanned u.
Proof. intros U e S T. exact (annihilates_sound _ _ _ _ _ T U). Qed.

Lemma spanned_mix c u d v : spanned u -> spanned v -> spanned (mix c u d v).
Proof. intros U V e S T. rewrite inner_mix_r, (U _ _ T), (V _ _ T). ring. Qed.

Lemma summand_exposed Z x c u d v : exposes K Z x = true -> same K (valued x) (mix c u d v) ->
  0 < c -> 0 < d -> member K u -> member K v -> exposed Z u /\ exposed Z v.
Proof.
  intros [M%is_member_sound O%is_zero_sound]%andb_prop S Pc Pd U V. rewrite value_inner, S, inner_mix_r in O.
  generalize (inner_nonneg _ _ _ U M) (inner_nonneg _ _ _ V M). repeat split; auto; nra.
Qed.

Variables (x f g : exact_point) (length : number).
Let d := exact_mix one f one g.
Let new := exact_mix one x length d.

Definition is_feasible_at u hints := is_member K u hints && solves D one u.
Definition is_basic := is_feasible_at x (x_hints E) && exposes K (x_exposer E) x && is_injective.

Lemma feasible_at_sound u hints : is_feasible_at u hints = true -> primal_feasible P (valued u).
Proof.
  intros [M%is_member_sound S]%andb_prop. split; auto. intros r I.
  unfold P. rewrite (solves_sound _ _ named _ _ S r I), value_one. apply Rmult_1_l.
Qed.

Lemma is_basic_sound : is_basic = true -> basic P (valued x).
Proof.
  intros [[X%feasible_at_sound Z]%andb_prop T]%andb_prop. split; auto. intros u v s [U EU] [V EV] between S.
  destruct (summand_exposed _ _ _ _ _ _ Z S) as [U' V']; auto; try lra.
  apply injective_sound; auto using exposed_spanned. intros r I. exact (eq_trans (EU r I) (eq_sym (EV r I))).
Qed.

(* Whether c u + v and c u - v are both in the cone. *)
Definition is_balanced (c : number) (u v : exact_point) (m : membership) : bool :=
  is_member K (exact_mix c u one v) (plus_hints m) && is_member K (exact_mix c u minus_one v) (minus_hints m).

(* Every part of g that D_F allows is the multiple of g that the ruler measures. *)
Definition is_extreme : bool :=
  is_nonneg (factor (f_in_face E)) && is_balanced (factor (f_in_face E)) x f (f_in_face E) &&
  is_member K g (g_hints E) && solves D zero d && is_positive (exact_inner K g g) && exposes K (g_exposer E) g &&
  all_places K (fun k i j =>
    let q := g_equations E k i j in let share := opp (mul (of_integer (weight K k i j)) (g k i j)) in
    annihilates K (x_exposer E) (exact_adjoint D (multipliers q)) (on_x q) &&
    annihilates K (g_exposer E) (less_rows (exact_mix one (exact_unit k i j) share (ruler E)) q) (on_g q)).

Lemma is_extreme_sound :
  is_basic = true -> is_extreme = true -> extreme_ray P (smallest_face K (valued x)) (valued f) (valued g).
Proof.
  intros [[[X _]%feasible_at_sound Zx]%andb_prop injective]%andb_prop.
  intros [[[[[[C%is_nonneg_sound [above%is_member_sound below%is_member_sound]%andb_prop]%andb_prop
    G%is_member_sound]%andb_prop
    S]%andb_prop nonzero%is_positive_sound]%andb_prop Zg]%andb_prop T]%andb_prop.
  destruct (exposes_sound _ _ _ Zx X) as [face inside]. set (c := value (factor (f_in_face E))) in *. points.
  fold c in above, below.
  assert (forall f1 g1, direction P (smallest_face K (valued x)) f1 g1 -> spanned f1) as leaving.
  { intros f1 g1 [(u & v & U & V & ->) _]. apply spanned_mix; apply exposed_spanned; [apply U | apply V]; auto. }
  assert (direction P (smallest_face K (valued x)) (valued f) (valued g)) as whole.
  { split; [|split; auto].
    - exists (mix c (valued x) 1 (valued f)), (mix c (valued x) 0 (valued x)). split; [|split; [|entrywise; ring]].
      + apply (in_smallest_face _ _ (2 * c)); auto; [lra|]. apply (transport _ _ _ below). entrywise. ring.
      + intros F' (_ & cone & _) X'. apply cone; auto. lra.
    - intros r I. generalize (solves_sound _ _ named _ _ S r I). unfold d. points. now rewrite Rmult_0_l. }
  split; [exact whole|]. split.
  { intros [_ zero]. rewrite value_inner, zero, inner_comm, inner_origin in nonzero. lra. }
  intros f1 g1 f2 g2 D1 (_ & G2 & _) _ parts. pose proof (leaving _ _ D1) as F1. destruct D1 as (_ & G1 & A1).
  destruct (summand_exposed _ _ _ _ _ _ Zg parts Rlt_0_1 Rlt_0_1 G1 G2) as [exposed1 _].
  set (s := inner K (valued (ruler E)) g1). exists s. change (cones P) with K in *.
  assert (same K g1 (mix s (valued g) 0 origin)) as entering.
  { apply (same_by_places _ _ _ _ T). intros k i j [N1%F1 N2]%andb_prop.
    generalize (annihilates_sound _ _ _ _ _ N2 exposed1).
    unfold less_rows. points. rewrite valued_unit, !inner_mix_l, inner_mix_r, (inner_unit _ _ _ _ (valued g)).
    rewrite (inner_rows _ g1 (mix (-1) f1 0 f1)), inner_mix_r, N1.
    - values. fold s. unfold valued. lra.
    - intros r I. generalize (A1 r I). rewrite !inner_mix_r. lra. }
  split; auto. intros w.
  rewrite (injective_sound f1 (mix s (valued f) 0 (valued f))), !inner_mix_r; eauto using spanned_mix; [ring|].
  intros r I. generalize (A1 r I) (proj2 (proj2 whole) r I). change (cones P) with K.
  rewrite !inner_mix_r, entering, inner_mix_r. nra.
Qed.

(* The exposer of the new point falls along d, and the new point is the middle of a feasible segment. *)
Definition is_inner_end : bool :=
  is_positive length && is_feasible_at new (new_hints E) && exposes K (new_exposer E) new &&
  is_less (exact_inner K (exposing_point (new_exposer E)) d) zero &&
  is_balanced one new (half_segment E) (segment E) && solves D zero (half_segment E) &&
  is_positive (exact_inner K (half_segment E) (half_segment E)).

Theorem refutes_sound :
  is_basic && is_extreme && is_inner_end = true -> refutes P (valued x) (valued f) (valued g) (value length).
Proof.
  intros [[B X]%andb_prop T]%andb_prop. split; [now apply is_basic_sound|]. split; [now apply is_extreme_sound|].
  clear B X.
  revert T. intros [[[[[[L%is_positive_sound N%feasible_at_sound]%andb_prop
    [Z%is_member_sound O%is_zero_sound]%andb_prop]%andb_prop
    falls%is_less_sound]%andb_prop [above%is_member_sound below%is_member_sound]%andb_prop]%andb_prop S]%andb_prop
    nonzero%is_positive_sound]%andb_prop.
  replace (mix 1 (valued f) 1 (valued g)) with (valued d) by (unfold d; now points).
  assert (valued new = mix 1 (valued x) (value length) (valued d)) as place
    by (unfold new; now rewrite valued_mix, value_one).
  rewrite <- place. rewrite value_inner in *. rewrite valued_mix in above, below. unfold minus_one in below.
  rewrite ?value_one, ?value_zero, ?value_integer in *. split; auto. split; [|split; auto].
  - intros s M. generalize (inner_nonneg _ _ _ M Z). rewrite place in O. change (cones P) with K.
    rewrite inner_mix_r in *. nra.
  - assert (forall s, member K (mix 1 (valued new) s (valued (half_segment E))) ->
                      primal_feasible P (mix 1 (valued new) s (valued (half_segment E)))) as ends.
    { intros s M. split; auto. intros r I. rewrite inner_mix_r, (proj2 N r I). unfold P.
      rewrite (solves_sound _ _ named _ _ S r I), value_zero. ring. }
    intros [_ extreme]. specialize (extreme _ _ (1 / 2) (ends _ above) (ends _ below)). change (cones P) with K in *.
    enough (same K (mix 1 (valued new) 1 (valued (half_segment E)))
      (mix 1 (valued new) (-1) (valued (half_segment E)))) as equal.
    + generalize (equal (valued (half_segment E))). rewrite !inner_mix_r. lra.
    + apply extreme; [lra|]. intros w. rewrite !inner_mix_r. lra.
Qed.
End Conjecture.

Section Stated.
Context `{is_root} {naming_in_use : naming} (constants : list R) (named : map value names = constants) (D :
  data) (x f g : list datum).
Let stated l := dense (real_entries constants l).

Theorem counterexample_sound E length (P : problem) : P = real_problem constants D ->
  (let x := exact_dense x in let f := exact_dense f in let g := exact_dense g in
   is_basic D E x && is_extreme D E x f g && is_inner_end D E x f g (exact length)) = true ->
  refutes P (stated x) (stated f) (stated g) (real constants [] length).
Proof. intros -> T%(refutes_sound _ _ _ named). now rewrite !(valued_dense _ named), (value_exact _ named) in T. Qed.

Theorem improvement_sound P : P = real_problem constants D ->
  is_less (pairing (given_cones D) (given_cost D) (exact_mix one (exact_dense f) one (exact_dense g))) zero = true ->
  inner (cones P) (C P) (mix 1 (stated f) 1 (stated g)) < 0.
Proof.
  intros -> T%is_less_sound. rewrite (value_pairing _ named) in T. points. now rewrite !(valued_dense _ named) in T.
Qed.
End Stated.
