(** Cholesky's method in integers, on a matrix of balls. What rounding leaves in a column is charged
    to the diagonal, so no exact factor is needed. *)
Require Export Balls Forms.

Fixpoint triangle (l : list N) (G : N -> N -> ball) : list (list ball) :=
  match l with [] => [] | a :: rest => map (G a) l :: triangle rest G end.

Definition lowered (B : ball) (p : bigZ) := Ball (centre B - p) (radius B).
Fixpoint lower_row (c : bigZ) (column : list bigZ) (row : list ball) : list ball :=
  match column, row with d :: column, B :: row => lowered B (c * d) :: lower_row c column row | _, _ => [] end.
Fixpoint deflate (column : list bigZ) (matrix : list (list ball)) : list (list ball) :=
  match column, matrix with c :: rest, row :: matrix => lower_row c column row :: deflate rest matrix | _, _ => [] end.

(* Whether the matrix, less "margin" times the identity, is PSD. *)
Fixpoint cholesky (l : list N) (margin : bigZ) (matrix : list (list ball)) : bool :=
  match l, matrix with
  | [], _ => true
  | _ :: l, (pivot :: row) :: matrix =>
    let error := (BigZ.sqrt (centre pivot) + BigZ.two)%bigZ in
    let square := (centre pivot - radius pivot - margin - BigZ.of_Z (Z.of_nat (length l)) * error)%bigZ in
    let root := BigZ.sqrt square in
    let is_near B := (BigZ.abs (centre B - root * (centre B / root)) + radius B <=? error)%bigZ in
    if (root * root <=? square)%bigZ && forallb is_near row
    then cholesky l (margin + error) (deflate (map (fun B => centre B / root)%bigZ row) matrix)
    else false
  | _, _ => false
  end.

Lemma deflate_triangle L G l :
  deflate (map L l) (triangle l G) = triangle l (fun i j => lowered (G i j) (L i * L j)).
Proof.
  induction l as [|a l IH]; auto. cbn [map triangle deflate lower_row]. rewrite IH. do 2 f_equal.
  clear IH. induction l; cbn [map lower_row]; congruence.
Qed.

Lemma cross_terms l r e s v : (forall j, In j l -> - e <= r j <= e) ->
  - e * (INR (length l) * (s * s) + dot l v v) <= 2 * s * dot l r v.
Proof.
  intros H. unfold dot. rewrite <- sum_constant, <- sum_plus, <- !sum_scale. apply sum_le. intros j J%H.
  assert (0 <= (e + r j) * ((s + v j) * (s + v j))) by (apply Rmult_le_pos; [lra | apply Rle_0_sqr]).
  assert (0 <= (e - r j) * ((s - v j) * (s - v j))) by (apply Rmult_le_pos; [lra | apply Rle_0_sqr]). lra.
Qed.

Theorem cholesky_sound v l : forall margin G M, is_symmetric M -> (forall i j, holds (G i j) (M i j)) ->
  cholesky l margin (triangle l G) = true -> integer margin * dot l v v <= form l M v.
Proof.
  induction l as [|a l IH]; intros margin G M S H; [cbn; lra|]. cbn [triangle map cholesky].
  generalize (BigZ.sqrt (centre (G a a)) + BigZ.two)%bigZ. intros error.
  set (square := (_ - _ * error)%bigZ). generalize (BigZ.sqrt square). intros root.
  destruct (_ && _) eqn:tests; [|easy]. apply andb_prop in tests as [fits%integer_leb near].
  rewrite map_map, deflate_triangle. pose (L j := integer (centre (G a j) / root)).
  intros rest%(IH _ _ (fun i j => M i j - 1 * (L i * L j))).
  - rewrite form_cons, (form_deflated l M 1 L) by auto. pose (r j := M a j - integer root * L j).
    replace (dot l (M a) v) with (integer root * dot l L v + 1 * dot l r v)
      by (symmetry; apply sum_linear; intros; unfold r; ring).
    assert (forall j, In j l -> - integer error <= r j <= integer error) as small.
    { intros j J. rewrite forallb_forall in near. generalize (integer_leb _ _ (near _ (in_map (G a) _ _ J))).
      autorewrite with integer. fold (L j). intros E%Rle_minus. generalize (Rabs_between _ _ (H a j)).
      generalize (Rabs_between _ _ (Rle_refl (Rabs (integer (centre (G a j)) - integer root * L j)))). unfold r. lra. }
    generalize (cross_terms l r _ (v a) v small) (Rle_0_sqr (integer root * v a + dot l L v)).
    unfold square in fits. autorewrite with integer in fits, rest. rewrite <- INR_IZR_INZ in fits.
    assert (0 <= (M a a - integer margin - INR (length l) * integer error - integer root * integer root) * (v a * v a)).
    { apply Rmult_le_pos; [generalize (Rabs_between _ _ (H a a)); lra | apply Rle_0_sqr]. }
    change (dot (a :: l) v v) with (v a * v a + dot l v v). unfold Rsqr. lra.
  - intros i j. rewrite (S i j). ring.
  - intros i j. generalize (Rabs_between _ _ (H i j)). intros. apply Rabs_le.
    cbn [lowered centre radius]. autorewrite with integer. fold (L i) (L j). lra.
Qed.
