(** What the proofs need of each cone: it is convex, it pairs nonnegatively with its dual,
    and it holds the squares of a symmetric product of vectors. *)
Require Export Cones SecondOrder.

Definition dual_cone : shape * N -> shape * N :=
  fun '(s, n) => (match s with Free => Zero | Zero => Free | _ => s end, n).
Definition tail_of (X : matrix) (i : N) := X (i + 1)%N (i + 1)%N.

Lemma symmetric_swap {T} (X : N -> N -> T) i j : symmetric X i j = symmetric X j i.
Proof. unfold symmetric. now rewrite N.min_comm, N.max_comm. Qed.

Lemma in_lorentz n X : in_cone (Lorentz, n) X <-> dominates (below (n - 1)) (X 0 0)%N (tail_of X).
Proof. apply dominates_norm. Qed.

Lemma in_cone_zero cone : in_cone cone (fun _ _ => 0).
Proof.
  destruct cone as [[] n]; cbn [in_cone]; intros; auto using Rle_refl; rewrite sum_zero; rewrite ?sqrt_0; try lra;
    intros.
  - ring.
  - apply sum_zero. intros. unfold symmetric. ring.
Qed.

Lemma in_cone_combination cone c d X Z : 0 <= c -> 0 <= d -> in_cone cone X -> in_cone cone Z ->
  in_cone cone (fun i j => c * X i j + d * Z i j).
Proof.
  intros C D. destruct cone as [[] n]; [easy| | | rewrite !in_lorentz; now apply dominates_combination |]; intros H G.
  - intros i I. rewrite H, G by auto. ring.
  - intros i I. generalize (H i I) (G i I). nra.
  - intros v. generalize (H v) (G v).
    change (0 <= form (below n) (symmetric X) v -> 0 <= form (below n) (symmetric Z) v ->
      0 <= form (below n) (fun i j => c * symmetric X i j + d * symmetric Z i j) v).
    unfold form. rewrite (trace_linear _ c d (fun _ _ => _ + _) (symmetric X) (symmetric Z)) by auto. nra.
Qed.

Lemma block_inner_comm cone X Z : block_inner cone X Z = block_inner cone Z X.
Proof. destruct cone as [[] n]; repeat (apply sum_ext; intros); ring. Qed.

Lemma block_inner_linear cone c d X Z W :
  block_inner cone (fun i j => c * X i j + d * Z i j) W = c * block_inner cone X W + d * block_inner cone Z W.
Proof. destruct cone as [[] n]; repeat (apply sum_linear; intros); unfold symmetric; ring. Qed.

Lemma block_inner_nonneg cone X Z : in_cone cone X -> in_cone (dual_cone cone) Z -> 0 <= block_inner cone Z X.
Proof.
  destruct cone as [[] n]; cbn [dual_cone block_inner]; rewrite ?in_lorentz; intros H G.
  - apply sum_nonneg. intros i I%in_below. rewrite (G i I). lra.
  - apply sum_nonneg. intros i I%in_below. rewrite (H i I). lra.
  - apply sum_nonneg. intros i I%in_below. apply Rmult_le_pos; auto.
  - destruct n using N.peano_ind; [apply Rle_refl|]. rewrite sum_first. replace (N.succ n - 1)%N with n in * by lia.
    generalize (dominates_dot _ _ _ _ _ G H). unfold dot, tail_of. lra.
  - apply trace_nonneg; auto using below_distinct; exact (symmetric_swap _).
Qed.

Definition jordan (cone : shape * N) (v w : N -> R) : matrix := fun i j =>
  match cone with
  | (Free, _) | (Zero, _) => 0
  | (Lorentz, n) =>
    if (i =? 0)%N then v 0%N * w 0%N + sum (below (n - 1)) (fun k => v (k + 1)%N * w (k + 1)%N)
    else v 0%N * w i + w 0%N * v i
  | _ => v i * w j + w i * v j
  end.

Lemma jordan_expanded cone s v w i j : let u k := w k + s * v k in
  jordan cone u u i j = jordan cone w w i j + 2 * s * jordan cone v w i j + s * s * jordan cone v v i j.
Proof.
  intros u. destruct cone as [[] n]; cbn [jordan]; try (unfold u; ring). destruct (i =? 0)%N; [|unfold u; ring].
  generalize (dot_expanded (below (n - 1)) s 1 (fun k => v (k + 1)%N) (fun k => w (k + 1)%N) (fun k => u (k + 1)%N)).
  unfold dot. intros ->; intros; unfold u; ring.
Qed.

Lemma in_cone_square cone v : in_cone cone (jordan cone v v).
Proof.
  destruct cone as [[] n]; [easy | easy | intros i _; cbn [jordan]; nra | apply in_lorentz | intros u].
  - replace (tail_of _) with (fun i => v 0%N * v (i + 1)%N + v 0%N * v (i + 1)%N); [apply dominates_square|].
    extensionality i. unfold tail_of, jordan. destruct (N.eqb_spec (i + 1) 0); [lia | easy].
  - change (0 <= form (below n) (symmetric (jordan (PSD, n) v v)) u). unfold form.
    rewrite (trace_linear _ 2 0 _ (fun i j => v i * v j) (fun _ _ => 0)).
    + generalize (form_outer (below n) v u). unfold form. nra.
    + intros i j. unfold symmetric, jordan.
      destruct (N.le_ge_cases i j); [rewrite N.min_l, N.max_r | rewrite N.min_r, N.max_l]; auto; ring.
Qed.

(* The weight of entry (i, j) in the inner product; 0 if it is no coordinate of the cone. *)
Definition block_weight (cone : shape * N) (i j : N) : Z :=
  let (s, n) := cone in
  if (j <? n)%N then if (i =? j)%N then 1 else match s with PSD => if (i <? j)%N then 2 else 0 | _ => 0 end else 0.

Lemma block_inner_weighted cone X W : let l := below (snd cone) in
  block_inner cone X W = sum l (fun i => sum l (fun j => IZR (block_weight cone i j) * X i j * W i j)).
Proof.
  destruct cone as [s n]. cbn [snd block_weight]. set (l := below n).
  assert (sum l (fun i => X i i * W i i) = sum l (fun i => sum l (fun j =>
            IZR (if (j <? n)%N then if (i =? j)%N then 1 else 0 else 0) * X i j * W i j))) as diagonal.
  { apply sum_ext. intros i I%in_below%N.ltb_lt. unfold l. rewrite (sum_single n i), I, N.eqb_refl; [ring|].
    intros j other. destruct (N.eqb_spec i j), (j <? n)%N; try congruence; ring. }
  destruct s; auto. clear diagonal. pose (above i j := if (i <? j)%N then X i j * W i j else 0).
  pose (upper i j := if (i <=? j)%N then X i j * W i j else 0).
  transitivity (1 * sum l (fun i => sum l (upper i)) + 1 * sum l (fun i => sum l (fun j => above j i))).
  - apply sum_linear. intros i. apply sum_linear. intros j. unfold symmetric, upper, above.
    destruct (N.leb_spec i j), (N.ltb_spec j i); try lia; [rewrite N.min_l, N.max_r | rewrite N.min_r, N.max_l];
      try lia; ring.
  - rewrite (sum_swap l l (fun i j => above j i)), !Rmult_1_l, <- sum_plus. apply sum_ext. intros i _.
    rewrite <- sum_plus. apply sum_ext. intros j ->%in_below%N.ltb_lt. unfold upper, above.
    destruct (N.leb_spec i j), (N.ltb_spec i j), (N.eqb_spec i j); try ring; lia.
Qed.
