(** Linear equations that hold on a face, from a point of the dual cone that exposes it. *)
Require Export Supports Data Faces.

Definition over_places K (f : N -> N -> N -> R) : R :=
  sum (below (count K)) (fun k => let l := below (snd (block K k)) in sum l (fun i => sum l (f k i))).
Definition all_places K (test : N -> N -> N -> bool) : bool :=
  forallb (fun k => let l := below (snd (block K k)) in
    forallb (fun i => forallb (fun j => if (weight K k i j =? 0)%Z then true else test k i j) l) l) (below (count K)).

Lemma inner_weighted K x z : inner K x z = over_places K (fun k i j => IZR (weight K k i j) * x k i j * z k i j).
Proof. apply sum_ext. intros k I%in_below%N.ltb_lt. unfold weight. rewrite I. apply block_inner_weighted. Qed.

Lemma same_by_places K test x z : all_places K test = true ->
  (forall k i j, test k i j = true -> inner K (unit_point k i j) x = inner K (unit_point k i j) z) -> same K x z.
Proof.
  intros T E w. rewrite !inner_weighted.
  apply sum_ext. intros k I%in_below. apply sum_ext. intros i I'%in_below. apply sum_ext. intros j I''%in_below.
  generalize (all_below _ _ (all_below _ _ (all_below _ _ T k I) i I') j I'').
  destruct (Z.eqb_spec (weight K k i j) 0) as [->|_]; [intros; ring|]. intros G%E. rewrite !inner_unit in G.
  rewrite !(Rmult_comm _ (w k i j)), !Rmult_assoc. now rewrite G.
Qed.

Lemma orthogonal_face K z : member (dual K) z -> is_face K (fun u => member K u /\ inner K z u = 0).
Proof.
  intros Z. split; [tauto|]. split.
  - intros s u t v S T [U U0] [V V0]. split; [now apply member_mix|]. rewrite inner_mix_r, U0, V0. ring.
  - intros u v U V [_ E]. rewrite inner_mix_r in E. generalize (inner_nonneg _ _ _ U Z) (inner_nonneg _ _ _ V Z).
    split; auto. lra.
Qed.

Lemma in_smallest_face K x c u : 0 <= c -> member K u -> member K (mix c x (-1) u) -> smallest_face K x u.
Proof.
  intros P U V F (_ & cone & closed) X. apply (closed _ _ U V), (transport _ _ _ (cone c _ 0 _ P (Rle_refl 0) X X)).
  entrywise. ring.
Qed.

Record exposer := Exposer { exposing_point : exact_point; exposing_hints : N -> psd_hint }.

Section Exposing.
Context `{is_root} (K : list (shape * N)).

Definition exact_inner (x z : exact_point) : number :=
  total (below (count K)) (fun k => let l := below (snd (block K k)) in
    total l (fun i => total l (fun j => mul (mul (of_integer (weight K k i j)) (x k i j)) (z k i j)))).
Definition exact_unit (k' i' j' : N) : exact_point :=
  fun k i j => if ((k' =? k) && (i' =? i) && (j' =? j))%N then one else zero.

Lemma value_inner x z : value (exact_inner x z) = inner K (valued x) (valued z).
Proof. rewrite inner_weighted. unfold exact_inner. do 3 (rewrite value_total; apply sum_ext; intros). now values. Qed.

Lemma valued_unit k' i' j' : valued (exact_unit k' i' j') = unit_point k' i' j'.
Proof. entrywise. unfold valued, exact_unit, unit_point. destruct (_ && _); now values. Qed.

Definition exposes (Z : exposer) (x : exact_point) : bool :=
  is_member (dual K) (exposing_point Z) (exposing_hints Z) && is_zero (exact_inner (exposing_point Z) x).
Definition exposed (Z : exposer) (u : point) := member K u /\ inner K (valued (exposing_point Z)) u = 0.

Lemma exposes_sound Z x : exposes Z x = true -> member K (valued x) -> is_face K (exposed Z) /\ exposed Z (valued x).
Proof.
  intros [M%is_member_sound E%is_zero_sound]%andb_prop X. rewrite value_inner in E.
  split; [now apply orthogonal_face | now split].
Qed.

(* Whether e is orthogonal to the whole exposed face. *)
Definition annihilates (Z : exposer) (e : exact_point) (S : support) : bool :=
  has_products (dual K) None (exposing_point Z) S && all_places K (fun k i j => is_zero (remainder (dual K) e S k i j)).

Lemma annihilates_sound Z e S u : annihilates Z e S = true -> exposed Z u -> inner K (valued e) u = 0.
Proof.
  intros [T R]%andb_prop [U E].
  destruct (has_products_sound _ None _ (extends_by_pairing K _ u (fun z => inner_nonneg K u z U)) _ _ T)
    as [above below].
  { unfold negated. rewrite inner_mix_l. lra. }
  assert (same K (valued (remainder (dual K) e S)) origin) as nothing.
  { apply (same_by_places _ _ _ _ R). intros k i j V%is_zero_sound. rewrite !inner_unit. unfold valued. now rewrite V. }
  generalize (nothing u). rewrite !(inner_comm K u), inner_origin. unfold remainder, negated in *. points.
  rewrite inner_mix_l in below |- *. lra.
Qed.
End Exposing.
