(** Finite sums. *)
From Coq Require Export Bool Lia Lra FunctionalExtensionality.
Require Export Indices.

Section Sums.
Context {T : Type}.
Implicit Types (l : list T) (f g : T -> R).

Lemma sum_cons a l f : sum (a :: l) f = f a + sum l f.
Proof. reflexivity. Qed.

Lemma sum_ext l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. induction l; simpl; intros H; [|rewrite H, IHl]; auto. Qed.

Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof. induction l; simpl; intros H; [lra | apply Rplus_le_compat; auto]. Qed.

Lemma sum_constant l c : sum l (fun _ => c) = INR (length l) * c.
Proof. induction l; cbn [length]; [simpl | rewrite sum_cons, S_INR]; lra. Qed.

Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. intros H. rewrite (sum_ext _ _ _ H), sum_constant. lra. Qed.

Lemma sum_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros H. rewrite <- (sum_zero l (fun _ => 0)) by auto. now apply sum_le. Qed.

Lemma sum_plus l f g : sum l (fun a => f a + g a) = sum l f + sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale l c f : sum l (fun a => c * f a) = c * sum l f.
Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

Lemma sum_linear l c d f g h :
  (forall a, h a = c * f a + d * g a) -> sum l h = c * sum l f + d * sum l g.
Proof. intros H. rewrite <- !sum_scale, <- sum_plus. now apply sum_ext. Qed.

Lemma sum_filter keep l f : (forall a, In a l -> keep a = false -> f a = 0) -> sum (filter keep l) f = sum l f.
Proof.
  induction l as [|a l IH]; simpl; intros H; auto.
  rewrite <- IH by auto. destruct (keep a) eqn:E; simpl; [|rewrite (H a)]; auto; lra.
Qed.

Lemma sum_squares l f : 0 <= sum l (fun a => f a * f a).
Proof. apply sum_nonneg. intros. apply Rle_0_sqr. Qed.
End Sums.

Lemma sum_swap {T U} (l : list T) (m : list U) f :
  sum l (fun a => sum m (f a)) = sum m (fun c => sum l (fun a => f a c)).
Proof. induction l; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHl]. Qed.

Lemma sum_map {T U} (h : T -> U) l f : sum (map h l) f = sum l (fun a => f (h a)).
Proof. induction l; simpl; congruence. Qed.

Lemma below_succ n : below (N.succ n) = n :: below n.
Proof. apply (N.peano_rect_succ (fun _ => list N)). Qed.

Lemma in_below i n : In i (below n) <-> (i < n)%N.
Proof. induction n using N.peano_ind; [|rewrite below_succ]; simpl; [|rewrite IHn]; lia. Qed.

Lemma below_distinct n : NoDup (below n).
Proof. induction n using N.peano_ind; [|rewrite below_succ]; constructor; [rewrite in_below; lia | auto]. Qed.

Lemma sum_single n a f : (forall i, i <> a -> f i = 0) -> sum (below n) f = if (a <? n)%N then f a else 0.
Proof.
  intros H. induction n as [|n IH] using N.peano_ind; [now destruct a|].
  rewrite below_succ, sum_cons, IH.
  destruct (N.ltb_spec a n), (N.ltb_spec a (N.succ n)); try lia.
  - rewrite H by lia. lra.
  - replace n with a by lia. lra.
  - rewrite H by lia. lra.
Qed.

Lemma sum_first n f : sum (below (N.succ n)) f = f 0%N + sum (below n) (fun i => f (i + 1)%N).
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|].
  rewrite below_succ, sum_cons, IH, below_succ, sum_cons, N.add_1_r. lra.
Qed.

Lemma item_map {T U} (f : T -> U) d l k : item (f d) (map f l) k = f (item d l k).
Proof. apply map_nth. Qed.

Lemma count_map {T U} (f : T -> U) l : count (map f l) = count l.
Proof. unfold count. now rewrite map_length. Qed.

Lemma all_below n test : forallb test (below n) = true -> forall i, (i < n)%N -> test i = true.
Proof. rewrite forallb_forall. intros H i I. now apply H, in_below. Qed.
