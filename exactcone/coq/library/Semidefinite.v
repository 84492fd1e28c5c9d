(** The test that an exact symmetric matrix is PSD. *)
Require Export Fields Tables Cholesky.

(* Each kernel vector is 1 at its index, which it removes. What is left is multiplied by "magnifier"
   and rounded to integers. *)
Record psd_hint := Hint { kernel : list (N * (N -> number)); magnifier : bigZ }.

Section Test.
Context `{is_root}.
Implicit Type M : N -> N -> number.

Fixpoint eliminates M (scale : bigZ) (vectors : list (N * (N -> number))) (l : list N) : bool :=
  match vectors with
  | [] => (BigZ.zero <? scale)%bigZ && cholesky l BigZ.zero (triangle l (fun i j => enclose scale (M i j)))
  | (a, k) :: vectors =>
    let used := filter (fun j => negb (is_blank (k j))) l in
    is_equal (k a) one && forallb (fun i => is_zero (total used (fun j => mul (M i j) (k j)))) l &&
    eliminates M scale vectors (filter (fun i => negb (i =? a)%N) l)
  end.

Lemma eliminates_sound M scale vectors : is_symmetric (fun i j => value (M i j)) ->
  forall l, eliminates M scale vectors l = true -> semidefinite l (fun i j => value (M i j)).
Proof.
  intros S. induction vectors as [|[a k] vectors IH]; intros l; cbn [eliminates].
  - intros [P%integer_ltb T]%andb_prop v.
    apply (cholesky_sound v _ _ _ (fun i j => integer scale * value (M i j))) in T;
      [|intros i j; now rewrite (S i j) | intros; apply holds_enclose].
    unfold form in *. rewrite (trace_linear l (integer scale) 0 _ (fun i j => value (M i j)) (fun _ _ => 0)) in T
      by (intros; ring).
    rewrite integer_0 in *. nra.
  - intros [[U%is_equal_sound K]%andb_prop P%IH]%andb_prop. rewrite value_one in U. rewrite forallb_forall in K.
    apply (semidefinite_by_kernel _ _ a (fun j => value (k j))); auto.
    intros i <-%K%is_zero_sound. rewrite value_total, sum_filter.
    + apply sum_ext. intros. now values.
    + intros j _ B%negb_false_iff%value_blank. values. rewrite B. ring.
Qed.

Definition is_semidefinite (l : list N) M (hint : psd_hint) : bool :=
  let M := remembered l (fun i => remembered l (M i)) in
  eliminates M (magnifier hint) (kernel hint) (filter (fun i => negb (forallb (fun j => is_zero (M i j)) l)) l).

Theorem is_semidefinite_sound l M hint : (forall i j, M i j = M j i) ->
  is_semidefinite l M hint = true -> semidefinite l (fun i j => value (M i j)).
Proof.
  intros S. assert (is_symmetric (fun i j => value (M i j))) as S' by (intros i j; now rewrite S).
  unfold is_semidefinite. replace (remembered l _) with M
    by (rewrite remembered_same; extensionality i; now rewrite remembered_same).
  intros T%eliminates_sound; auto. revert T. apply semidefinite_by_zero_rows; auto.
  intros i j J Z%negb_false_iff. rewrite forallb_forall in Z. now apply is_zero_sound, Z.
Qed.
End Test.
