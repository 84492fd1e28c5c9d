(** Quadratic forms over the reals, on a list of indices. *)
Require Export Sums.

Definition matrix := N -> N -> R.
Definition is_symmetric (M : matrix) := forall i j, M i j = M j i.
Definition trace l (M X : matrix) := sum l (fun i => sum l (fun j => M i j * X i j)).
Definition form l (M : matrix) (v : N -> R) := trace l M (fun i j => v i * v j).
Definition dot l (u v : N -> R) := sum l (fun i => u i * v i).
Definition semidefinite l (M : matrix) := forall v, 0 <= form l M v.

Lemma trace_comm l M X : trace l M X = trace l X M.
Proof. do 2 (apply sum_ext; intros). ring. Qed.

Lemma trace_linear l c d M M' M'' X :
  (forall i j, M i j = c * M' i j + d * M'' i j) -> trace l M X = c * trace l M' X + d * trace l M'' X.
Proof. intros H. do 2 (apply sum_linear; intros). rewrite H. ring. Qed.

Lemma trace_cons a l M X : is_symmetric M -> is_symmetric X ->
  trace (a :: l) M X = M a a * X a a + 2 * dot l (M a) (X a) + trace l M X.
Proof.
  intros SM SX. unfold trace, dot. rewrite !sum_cons.
  rewrite (sum_linear l 1 1 (fun i => M a i * X a i) (fun i => sum l (fun j => M i j * X i j)) (fun i =>
    sum (a :: l) _));
    [ring|].
  intros i. rewrite sum_cons, (SM i), (SX i). ring.
Qed.

Lemma form_cons a l M v : is_symmetric M ->
  form (a :: l) M v = M a a * (v a * v a) + 2 * v a * dot l (M a) v + form l M v.
Proof.
  intros S. unfold form. rewrite trace_cons, Rmult_assoc by (auto; intros i j; ring).
  unfold dot. rewrite <- (sum_scale l (v a)). do 3 f_equal. apply sum_ext. intros. ring.
Qed.

Lemma form_outer l u v : form l (fun i j => u i * u j) v = dot l u v * dot l u v.
Proof.
  unfold dot at 2. rewrite <- sum_scale. apply sum_ext. intros i _.
  unfold dot. rewrite Rmult_comm, <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma form_deflated l M c u v :
  form l M v = form l (fun i j => M i j - c * (u i * u j)) v + c * (dot l u v * dot l u v).
Proof. rewrite <- form_outer, <- (Rmult_1_l (form l (fun _ _ => _ - _) v)). apply trace_linear. intros. ring. Qed.

Lemma semidefinite_cons a l M : ~ In a l -> is_symmetric M -> semidefinite (a :: l) M ->
  forall s v, 0 <= M a a * (s * s) + 2 * s * dot l (M a) v + form l M v.
Proof.
  intros new S P s v. pose (w i := if (i =? a)%N then s else v i).
  assert (forall i, In i l -> w i = v i) as W by (intros i I; unfold w; destruct (N.eqb_spec i a); congruence).
  replace (dot l (M a) v) with (dot l (M a) w) by (apply sum_ext; intros; now rewrite W).
  replace (form l M v) with (form l M w) by (do 2 (apply sum_ext; intros); now rewrite !W).
  replace s with (w a) by (unfold w; now rewrite N.eqb_refl). now rewrite <- form_cons.
Qed.

Lemma discriminant p q r : (forall s, 0 <= p * (s * s) + 2 * s * q + r) ->
  p = 0 /\ q = 0 /\ 0 <= r \/ 0 < p /\ 0 <= r - / p * (q * q).
Proof.
  intros H. generalize (H 0). intros R0. destruct (Rtotal_order p 0) as [P|[->|P]].
  - exfalso. pose (s := 1 - r / p). generalize (H s) (H (- s)).
    assert (p * s = p - r) by (unfold s; field; lra). assert (1 <= s) by nra. nra.
  - left. destruct (Req_dec q 0); [lra|]. generalize (H (- (r + 1) / (2 * q))).
    replace (2 * _ * q) with (- (r + 1)) by now field. lra.
  - right. split; auto. eapply Rle_trans; [apply (H (- q / p))|]. right. field. lra.
Qed.

(* The PSD cone lies in its dual: split off one square from M at a time. *)
Theorem trace_nonneg l X : NoDup l -> is_symmetric X -> semidefinite l X ->
  forall M, is_symmetric M -> semidefinite l M -> 0 <= trace l M X.
Proof.
  intros D SX. induction D as [|a l new _ IH]; intros PX M SM PM; [apply Rle_refl|].
  generalize (semidefinite_cons a l X new SX PX) (semidefinite_cons a l M new SM PM). clear PX PM. intros PX PM.
  assert (semidefinite l X) as P by (intros v; generalize (PX 0 v); lra). specialize (IH P).
  assert (forall v, _) as cases by (intros v; exact (discriminant _ _ _ (fun s => PM s v))).
  rewrite trace_cons by auto. destruct (cases (X a)) as [(-> & -> & _)|[pivot _]].
  - enough (0 <= trace l M X) by lra. apply IH; auto. intros v. generalize (PM 0 v). lra.
  - pose (rest i j := M i j - / M a a * (M a i * M a j)).
    rewrite (trace_linear l 1 (/ M a a) M rest (fun i j => M a i * M a j)) by (intros; unfold rest; ring).
    assert (0 <= trace l rest X).
    { apply IH; [intros i j; unfold rest; rewrite (SM i j); ring|]. intros v.
      destruct (cases v) as [[? _]|[_ H]]; [lra|]. rewrite (form_deflated l M (/ M a a) (M a)) in H. fold rest in H.
      lra. }
    generalize (Rmult_le_pos _ _ (Rlt_le _ _ (Rinv_0_lt_compat _ pivot)) (PX (M a a) (M a))).
    replace (dot l (X a) (M a)) with (dot l (M a) (X a)) by (apply sum_ext; intros; ring).
    unfold form. rewrite (trace_comm l X). generalize (trace l (fun i j => M a i * M a j) X). intros u.
    replace (/ M a a * (_ + u)) with (M a a * X a a + 2 * dot l (M a) (X a) + / M a a * u) by (field; lra). lra.
Qed.

(* Adding a multiple of a kernel vector k changes no value, and can make coordinate a zero. *)
Lemma semidefinite_by_kernel l M a k : is_symmetric M -> k a = 1 ->
  (forall i, In i l -> dot l (M i) k = 0) ->
  semidefinite (filter (fun i => negb (i =? a)%N) l) M -> semidefinite l M.
Proof.
  intros S unit kernel P v. pose (w i := v i - v a * k i).
  assert (forall u, trace l M (fun i j => u i * k j) = 0) as right.
  { intros u. apply sum_zero. intros i I. rewrite <- (Rmult_0_r (u i)), <- (kernel i I). unfold dot.
    rewrite <- sum_scale. apply sum_ext. intros. ring. }
  assert (forall u, trace l M (fun i j => k i * u j) = 0) as left.
  { intros u. rewrite <- (right u). unfold trace. rewrite sum_swap. do 2 (apply sum_ext; intros). rewrite S. ring. }
  assert (forall i, negb (i =? a)%N = false -> w i = 0) as W.
  { intros i ->%negb_false_iff%N.eqb_eq. unfold w. rewrite unit. ring. }
  replace (form l M v) with
    (1 * (1 * form l M w + v a * trace l M (fun i j => k i * w j)) + v a * trace l M (fun i j => v i * k j))
    by (symmetry; do 2 (unfold form, trace; rewrite <- ?sum_scale, <- ?sum_plus, <- ?sum_scale, <- ?sum_plus;
      apply sum_ext; intros);
        unfold w; ring).
  rewrite left, right. enough (form (filter (fun i => negb (i =? a)%N) l) M w = form l M w) by (generalize (P w); lra).
  unfold form, trace. rewrite sum_filter by (intros i _ ->%W; apply sum_zero; intros; ring).
  apply sum_ext. intros i _. apply sum_filter. intros j _ ->%W. ring.
Qed.

Lemma semidefinite_by_zero_rows keep l M : is_symmetric M ->
  (forall i j, In j l -> keep i = false -> M i j = 0) -> semidefinite (filter keep l) M -> semidefinite l M.
Proof.
  intros S Z P v. eapply Rle_trans; [apply (P v)|]. right. unfold form, trace.
  rewrite sum_filter by (intros i _ K; apply sum_zero; intros j [J _]%filter_In; rewrite Z by auto; ring).
  apply sum_ext. intros i I. apply sum_filter. intros j _ K. rewrite S, Z by auto. ring.
Qed.
