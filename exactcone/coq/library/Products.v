(** Products of cones, and the test that an exact point lies in one. *)
Require Export Blocks Semidefinite Points Duals.

(* Reduce an equation between points to one between their entries. *)
Ltac entrywise := extensionality k; extensionality i; extensionality j; unfold mix, origin.

Lemma transport {T} (Q : T -> Prop) x z : Q x -> x = z -> Q z.
Proof. now intros H <-. Qed.

Lemma member_origin K : member K origin.
Proof. intros k _. apply in_cone_zero. Qed.

Lemma member_mix K c x d z : 0 <= c -> 0 <= d -> member K x -> member K z -> member K (mix c x d z).
Proof. intros C D X Z k I. apply in_cone_combination; auto. Qed.

Lemma inner_comm K x z : inner K x z = inner K z x.
Proof. apply sum_ext. intros. apply block_inner_comm. Qed.

Lemma inner_mix_l K c x d z w : inner K (mix c x d z) w = c * inner K x w + d * inner K z w.
Proof. apply sum_linear. intros. apply block_inner_linear. Qed.

Lemma inner_mix_r K c x d z w : inner K w (mix c x d z) = c * inner K w x + d * inner K w z.
Proof. now rewrite !(inner_comm K w), inner_mix_l. Qed.

Lemma inner_origin K w : inner K origin w = 0.
Proof. replace origin with (mix 0 w 0 w) by (entrywise; ring). rewrite inner_mix_l. ring. Qed.

Lemma inner_sum {T} K (l : list T) y X w :
  inner K (fun k i j => sum l (fun r => y r * X r k i j)) w = sum l (fun r => y r * inner K (X r) w).
Proof.
  induction l as [|r l IH]; [apply inner_origin|].
  rewrite sum_cons, <- IH, <- (Rmult_1_l (inner K (fun _ _ _ => sum l _) w)).
  rewrite <- inner_mix_l. f_equal. entrywise. rewrite sum_cons. ring.
Qed.

Lemma inner_nonneg K x z : member K x -> member (dual K) z -> 0 <= inner K z x.
Proof.
  intros X Z. apply sum_nonneg. intros k I%in_below. apply block_inner_nonneg; auto.
  specialize (Z k). unfold dual in Z. rewrite count_map in Z. specialize (Z I). unfold block, item in *.
  rewrite (nth_indep _ _ (dual_cone (Free, 0%N))) in Z by (rewrite map_length; unfold count in I; lia).
  now rewrite (map_nth dual_cone) in Z.
Qed.

(* Only the places of nonzero weight are coordinates. *)
Definition weight K (k i j : N) : Z := if (k <? count K)%N then block_weight (block K k) i j else 0.

Definition exact_point := N -> N -> N -> number.
Definition exact_origin : exact_point := fun _ _ _ => zero.
Definition exact_mix (c : number) (x : exact_point) (d : number) (z : exact_point) : exact_point :=
  fun k i j => add (mul c (x k i j)) (mul d (z k i j)).
Definition minus_one := of_integer (-1).

Section Membership.
Context `{is_root}.
Definition valued (x : exact_point) : point := fun k i j => value (x k i j).

Lemma valued_origin : valued exact_origin = origin.
Proof. entrywise. apply value_zero. Qed.

Lemma valued_mix c x d z : valued (exact_mix c x d z) = mix (value c) (valued x) (value d) (valued z).
Proof. entrywise. unfold valued, exact_mix. now values. Qed.

Definition is_in_cone (cone : shape * N) (X : N -> N -> number) (hint : psd_hint) : bool :=
  let (s, n) := cone in match s with
  | Free => true
  | Zero => forallb (fun i => is_zero (X i i)) (below n)
  | Nonneg => forallb (fun i => is_nonneg (X i i)) (below n)
  | Lorentz =>
    let square i := let x := X i i in mul x x in
    is_nonneg (X 0 0)%N && is_at_most (total (below (n - 1)) (fun i => square (i + 1)%N)) (square 0%N)
  | PSD => is_semidefinite (below n) (symmetric X) hint
  end.

Lemma is_in_cone_sound cone X hint : is_in_cone cone X hint = true -> in_cone cone (fun i j => value (X i j)).
Proof.
  destruct cone as [[] n]; cbn [is_in_cone]; intros T.
  - easy.
  - intros i I. apply is_zero_sound, (all_below _ _ T i I).
  - intros i I. apply is_nonneg_sound, (all_below _ _ T i I).
  - apply in_lorentz. apply andb_prop in T as [P%is_nonneg_sound Q%is_at_most_sound]. split; auto.
    revert Q. values. apply Rle_trans. right. apply sum_ext. intros. now values.
  - exact (is_semidefinite_sound _ _ _ (symmetric_swap X) T).
Qed.

Definition is_member K (x : exact_point) (hints : N -> psd_hint) : bool :=
  forallb (fun k => is_in_cone (block K k) (x k) (hints k)) (below (count K)).

Theorem is_member_sound K x hints : is_member K x hints = true -> member K (valued x).
Proof. intros T k I. exact (is_in_cone_sound _ _ _ (all_below _ _ T k I)). Qed.
End Membership.

Ltac points := unfold minus_one in *; rewrite ?valued_mix, ?valued_origin, ?value_one, ?value_zero, ?value_integer in *.
