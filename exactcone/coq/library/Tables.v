(** Functions on indices that are computed once and then looked up. *)
From Coq Require Export FMapPositive.
Require Export Sums.

Definition remembered {T} (l : list N) (f : N -> T) : N -> T :=
  let table := fold_right (fun i => PositiveMap.add (N.succ_pos i) (f i)) (PositiveMap.empty T) l in
  fun i => match PositiveMap.find (N.succ_pos i) table with Some a => a | None => f i end.

Lemma remembered_same {T} l (f : N -> T) : remembered l f = f.
Proof.
  extensionality i. unfold remembered. induction l as [|j l IH]; cbn [fold_right]; [now rewrite PositiveMap.gempty|].
  rewrite PositiveMapAdditionalFacts.gsspec. destruct (PositiveMap.E.eq_dec _ _) as [E|]; auto.
  f_equal. apply N.succ_inj. now rewrite <- !N.succ_pos_spec, E.
Qed.
