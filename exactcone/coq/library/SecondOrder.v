(** The second-order cone: pairs of a real and a vector whose norm is at most that real. *)
Require Export Forms.

Definition dominates l (s : R) (u : N -> R) := 0 <= s /\ dot l u u <= s * s.

Lemma dominates_norm l s u : sqrt (sum l (fun i => u i ^ 2)) <= s <-> dominates l s u.
Proof.
  replace (sum l _) with (dot l u u) by (apply sum_ext; intros; ring).
  generalize (sqrt_pos (dot l u u)) (sqrt_sqrt (dot l u u) (sum_squares l u)). unfold dominates. split; nra.
Qed.

Lemma dot_expanded l c d u w v : (forall i, v i = c * u i + d * w i) ->
  dot l v v = c * c * dot l u u + 2 * c * d * dot l u w + d * d * dot l w w.
Proof. intros H. unfold dot. rewrite <- !sum_scale, <- !sum_plus. apply sum_ext. intros. rewrite H. ring. Qed.

Lemma cauchy_schwarz l u w : dot l u w * dot l u w <= dot l u u * dot l w w.
Proof.
  destruct (discriminant (dot l u u) (dot l u w) (dot l w w)) as [(-> & -> & _)|[P H]]; [|lra|].
  - intros s. generalize (sum_squares l (fun i => s * u i + 1 * w i)).
    fold (dot l (fun i => s * u i + 1 * w i) (fun i => s * u i + 1 * w i)). rewrite (dot_expanded l s 1 u w) by auto.
    lra.
  - apply (Rmult_le_pos (dot l u u)) in H; [|lra]. field_simplify in H; lra.
Qed.

Lemma dominates_dot l s u r w : dominates l s u -> dominates l r w -> - (s * r) <= dot l u w <= s * r.
Proof.
  intros [S U] [R W]. generalize (cauchy_schwarz l u w) (Rmult_le_pos _ _ S R).
  generalize (Rmult_le_compat _ _ _ _ (sum_squares l u) (sum_squares l w) U W). fold (dot l u u) (dot l w w).
  replace (s * s * (r * r)) with (s * r * (s * r)) by ring. generalize (s * r) (dot l u u * dot l w w). split; nra.
Qed.

Lemma dominates_combination l c d s u r w : 0 <= c -> 0 <= d -> dominates l s u -> dominates l r w ->
  dominates l (c * s + d * r) (fun i => c * u i + d * w i).
Proof.
  intros C D U W. destruct (dominates_dot _ _ _ _ _ U W) as [_ H], U as [S U], W as [R W]. split; [nra|].
  rewrite (dot_expanded l c d u w) by auto.
  generalize (Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ C C) U) (Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ D D) W).
  generalize (Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ C D) H). lra.
Qed.

(* The Jordan square of (s, u). *)
Lemma dominates_square l s u : dominates l (s * s + dot l u u) (fun i => s * u i + s * u i).
Proof.
  generalize (sum_squares l u) (Rle_0_sqr s) (Rle_0_sqr (s * s - dot l u u)). fold (dot l u u). unfold Rsqr.
  split; [|rewrite (dot_expanded l s s u u) by auto]; lra.
Qed.
