(** Facial reduction, and limits of feasible points, in one argument.

    Both are about a convex cone of "good" points that holds K. If a square v.v and its negative are
    both good, then so is v.w, because (w + s v).(w + s v) is in K for every s. *)
Require Export Products.

(* With an anchor, only what a multiple of the anchor dominates can be made negligible. *)
Record extends K (anchor : option point) (good : point -> Prop) : Prop := {
  good_member : forall x, member K x -> good x;
  good_mix : forall c x d z, 0 <= c -> 0 <= d -> good x -> good z -> good (mix c x d z);
  good_limit : forall e u,
    match anchor with Some a => exists c, 0 < c /\ member K (mix c a (-1) u) | None => True end ->
    (forall h, 0 < h -> good (mix 1 e h u)) -> good e }.

Definition negated (x : point) := mix (-1) x 0 x.

Lemma good_cross_term K anchor good u e n : extends K anchor good ->
  match anchor with Some a => exists c, 0 < c /\ member K (mix c a (-1) u) | None => True end ->
  good (negated n) -> (forall s, member K (mix 1 u 1 (mix (2 * s) e (s * s) n))) -> good e /\ good (negated e).
Proof.
  intros [inside cone limit] bounded N squares.
  assert (forall s h, 0 < h -> s * s = 1 -> good (mix 1 (mix s e 0 e) h u)) as near.
  { intros s h P S. eapply transport.
    - refine (cone h _ (/ (4 * h)) _ _ _ (inside _ (squares (s / (2 * h)))) N); [|left; apply Rinv_0_lt_compat]; lra.
    - unfold negated. entrywise. replace (s / (2 * h) * (s / (2 * h))) with (s * s / (4 * h * h)) by (field; lra).
      rewrite S. field. lra. }
  split; apply (limit _ u bounded); intros h P; [|apply near; lra].
  apply (transport good _ _ (near 1 h P (Rmult_1_l 1))). entrywise. ring.
Qed.

Definition exact_vector := N -> number.

Definition exact_jordan (cone : shape * N) (v w : exact_vector) (i j : N) : number :=
  match cone with
  | (Free, _) | (Zero, _) => zero
  | (Lorentz, n) =>
    if (i =? 0)%N then add (mul (v 0%N) (w 0%N)) (total (below (n - 1)) (fun k => mul (v (k + 1)%N) (w (k + 1)%N)))
    else add (mul (v 0%N) (w i)) (mul (w 0%N) (v i))
  | _ => add (mul (v i) (w j)) (mul (w i) (v j))
  end.

(* A point is the sum of the products v.w of "pairs", and of a remainder in the cone. The sum of the v.v
   is below "multiple" times the point that cuts out the face, and that of the w.w likewise below the anchor. *)
Record support := Support {
  pairs : N -> list (exact_vector * exact_vector); multiple : number;
  face_hints : N -> psd_hint; anchor_hints : N -> psd_hint; remainder_hints : N -> psd_hint }.

Section Supports.
Context `{is_root} (K : list (shape * N)) (anchor : option exact_point).

Lemma value_jordan cone v w i j :
  value (exact_jordan cone v w i j) = jordan cone (fun k => value (v k)) (fun k => value (w k)) i j.
Proof.
  destruct cone as [[] n]; cbn [exact_jordan jordan]; try destruct (i =? 0)%N; values; auto.
  f_equal. apply sum_ext. intros. now values.
Qed.

Definition products (S : support) (f g : exact_vector * exact_vector -> exact_vector) : exact_point :=
  fun k i j => total (pairs S k) (fun p => exact_jordan (block K k) (f p) (g p) i j).

Lemma member_products S s :
  member K (mix 1 (valued (products S snd snd)) 1
    (mix (2 * s) (valued (products S fst snd)) (s * s) (valued (products S fst fst)))).
Proof.
  intros k _. unfold mix, valued, products. induction (pairs S k) as [|[v w] l IH].
  - apply (transport _ _ _ (in_cone_zero _)). extensionality i; extensionality j. cbn [total fold_right]. values. ring.
  - pose (u i := value (w i) + s * value (v i)).
    apply (transport _ _ _ (in_cone_combination _ 1 1 _ _ Rle_0_1 Rle_0_1 (in_cone_square _ u) IH)).
    extensionality i; extensionality j. rewrite !value_total, !sum_cons, !value_jordan.
    unfold u. rewrite (jordan_expanded _ s (fun i => value (v i)) (fun i => value (w i))). cbn [fst snd]. ring.
Qed.

Definition has_products (face : exact_point) (S : support) : bool :=
  is_positive (multiple S) &&
  is_member K (exact_mix (multiple S) face minus_one (products S fst fst)) (face_hints S) &&
  match anchor with
  | Some a => is_member K (exact_mix (multiple S) a minus_one (products S snd snd)) (anchor_hints S)
  | None => true
  end.
Definition remainder (z : exact_point) (S : support) := exact_mix one z minus_one (products S fst snd).

(* Each step is a point whose negative is good. Its remainder cuts the face further. *)
Fixpoint descends (face : exact_point) (steps : list (exact_point * support)) (z : exact_point) (last : support) :
  bool :=
  match steps with
  | [] => has_products face last && is_member K (remainder z last) (remainder_hints last)
  | (step, hint) :: steps =>
    has_products face hint && is_member K (remainder step hint) (remainder_hints hint) &&
    descends (exact_mix one face one (remainder step hint)) steps z last
  end.

Variable good : point -> Prop.
Hypothesis is_extension : extends K (option_map valued anchor) good.

Lemma good_sum x z w : good x -> good z -> mix 1 x 1 z = w -> good w.
Proof. intros X Z <-. apply (good_mix _ _ _ is_extension); auto; lra. Qed.

Lemma has_products_sound face S : has_products face S = true -> good (negated (valued face)) ->
  good (valued (products S fst snd)) /\ good (negated (valued (products S fst snd))).
Proof.
  intros [[P%is_positive_sound V%is_member_sound]%andb_prop W]%andb_prop G.
  apply good_cross_term with (1 := is_extension) (4 := member_products S).
  - destruct anchor; [|easy]. apply is_member_sound in W. points. cbn [option_map]. eauto.
  - points. apply (good_member _ _ _ is_extension) in V.
    apply (transport _ _ _ (good_mix _ _ _ is_extension 1 _ _ _ Rle_0_1 (Rlt_le _ _ P) V G)).
    unfold negated. entrywise. ring.
Qed.

Theorem descends_sound steps z last : Forall (fun step => good (negated (valued (fst step)))) steps ->
  descends exact_origin steps z last = true -> good (valued z).
Proof.
  assert (good (negated (valued exact_origin))) as G.
  { apply (good_member _ _ _ is_extension), (transport _ _ _ (member_origin K)). points. unfold negated. entrywise.
    ring. }
  intros N. revert G. generalize exact_origin.
  induction N as [|[step hint] steps N _ IH]; intros face G; cbn [descends].
  - intros [T R%is_member_sound%(good_member _ _ _ is_extension)]%andb_prop.
    destruct (has_products_sound _ _ T G) as [E _].
    apply (good_sum _ _ _ E R). unfold remainder. points. entrywise. ring.
  - intros [[T _]%andb_prop rest]%andb_prop. destruct (has_products_sound _ _ T G) as [E _]. revert rest. apply IH.
    apply (good_sum _ _ _ G (good_sum _ _ _ N E eq_refl)). unfold remainder, negated. points. cbn [fst]. entrywise.
    ring.
Qed.
End Supports.

(* Facial reduction: the good points are those that are nonnegative on a given one. *)
Lemma extends_by_pairing K L x :
  (forall z, member L z -> 0 <= inner K z x) -> extends L None (fun z => 0 <= inner K z x).
Proof.
  intros M. split; auto.
  - intros. rewrite inner_mix_l. nra.
  - intros e u _ L'. apply Rnot_lt_le. intros E. pose (size := Rabs (inner K u x) + 1).
    assert (0 < size /\ inner K u x < size) as [P Q]
      by (generalize (Rabs_pos (inner K u x)) (Rle_abs (inner K u x)); unfold size; lra).
    assert (0 < - inner K e x / size) as small by (apply Rdiv_lt_0_compat; lra).
    generalize (L' _ small) (Rmult_lt_compat_l _ _ _ small Q). rewrite inner_mix_l.
    replace (- inner K e x / size * size) with (- inner K e x) by (field; lra). lra.
Qed.
