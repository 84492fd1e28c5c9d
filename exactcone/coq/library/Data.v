(** A problem with exact numbers, and its linear maps. *)
Require Export Formulas Products.

Inductive datum := Datum (k i j : N) (a : formula).
Record data := Data { given_cones : list (shape * N); given_constant : formula; given_cost : list datum;
                      given_constraints : list (list datum * formula) }.

Definition real_entries constants := map (fun '(Datum k i j a) => Entry k i j (real constants [] a)).
Definition real_problem constants (D : data) : problem := {|
  cones := given_cones D; constant := real constants [] (given_constant D); cost :=
    real_entries constants (given_cost D);
  constraints := map (fun row =>
    (real_entries constants (fst row), real constants [] (snd row))) (given_constraints D) |}.

(* Three indices make one key, each written so that its end can be told. *)
Fixpoint delimited (p rest : positive) : positive :=
  match p with xH => rest~1 | p~0 => (delimited p rest)~0~0 | p~1 => (delimited p rest)~1~0 end%positive.
Definition key (k i j : N) := delimited (N.succ_pos k) (delimited (N.succ_pos i) (N.succ_pos j)).

Lemma delimited_injective p r s : forall q, delimited p r = delimited q s -> p = q /\ r = s.
Proof. induction p as [p IH|p IH|]; intros [] [= E]; auto; destruct (IH _ E); split; congruence. Qed.

Lemma key_injective k i j k' i' j' : key k i j = key k' i' j' -> k = k' /\ i = i' /\ j = j'.
Proof.
  intros [K [I J]%delimited_injective]%delimited_injective.
  repeat split; apply N.succ_inj; rewrite <- !N.succ_pos_spec; congruence.
Qed.

Definition unit_point (k' i' j' : N) : point := fun k i j => if ((k' =? k) && (i' =? i) && (j' =? j))%N then 1 else 0.

Lemma inner_unit K k i j x : inner K (unit_point k i j) x = IZR (weight K k i j) * x k i j.
Proof.
  assert (forall k' i' j', k' <> k \/ i' <> i \/ j' <> j -> unit_point k i j k' i' j' = 0) as elsewhere.
  { intros. unfold unit_point. destruct (N.eqb_spec k k'), (N.eqb_spec i i'), (N.eqb_spec j j'); auto. lia. }
  unfold inner, weight. rewrite (sum_single _ k).
  - destruct (k <? _)%N; [|ring]. rewrite block_inner_weighted, (sum_single _ i), (sum_single _ j).
    + unfold unit_point, block_weight. rewrite !N.eqb_refl. destruct (block K k) as [s n]. cbn [snd andb].
      destruct (N.ltb_spec i n), (N.ltb_spec j n), (N.eqb_spec i j), (N.ltb_spec i j); try lia; try ring; destruct s;
        ring.
    + intros. rewrite elsewhere by auto. ring.
    + intros. apply sum_zero. intros. rewrite elsewhere by auto. ring.
  - intros. rewrite block_inner_weighted. do 2 (apply sum_zero; intros). rewrite elsewhere by auto. ring.
Qed.

Lemma inner_dense K l x : inner K (dense l) x = sum l (fun '(Entry k i j a) => a * (IZR (weight K k i j) * x k i j)).
Proof.
  transitivity (sum l (fun e =>
    (let '(Entry _ _ _ a) := e in a) * inner K (let '(Entry k i j _) := e in unit_point k i j) x)).
  - rewrite <- inner_sum. f_equal. entrywise. apply sum_ext. intros [] _. unfold unit_point. destruct (_ && _); ring.
  - apply sum_ext. intros [] _. now rewrite inner_unit.
Qed.

Section Maps.
Context `{is_root} {naming_in_use : naming}.

Definition looked_up (table : PositiveMap.t number) (p : positive) :=
  match PositiveMap.find p table with Some a => a | None => zero end.
Definition added (c : number) (l : list datum) (table : PositiveMap.t number) :=
  if is_blank c then table else
  fold_left (fun table '(Datum k i j a) =>
    let p := key k i j in PositiveMap.add p (add (mul c (exact a)) (looked_up table p)) table) l table.

Definition combination {T} (l : list T) (y : T -> number) (entries : T -> list datum) : exact_point :=
  let table := fold_right (fun r => added (y r) (entries r)) (PositiveMap.empty number) l in
  fun k i j => looked_up table (key k i j).

Definition pairing K (l : list datum) (x : exact_point) : number :=
  total l (fun '(Datum k i j a) => mul (mul (exact a) (of_integer (weight K k i j))) (x k i j)).

Definition exact_dense (l : list datum) := combination [l] (fun _ => one) (fun l => l).

Variable D : data.
Definition given_rows := below (count (given_constraints D)).
Definition given_row := item ([], Integer 0) (given_constraints D).
Definition exact_adjoint (y : N -> number) := combination given_rows y (fun r => fst (given_row r)).
(* Whether A x = p b. *)
Definition solves (p : number) (x : exact_point) : bool :=
  forallb (fun r => let (l, right) := given_row r in
    is_equal (pairing (given_cones D) l x) (mul p (exact right))) given_rows.

Variable constants : list R.
Hypothesis named : map value names = constants.
Let P := real_problem constants D.

Lemma value_added c l k i j : forall table, value (looked_up (added c l table) (key k i j)) =
  value c * dense (real_entries constants l) k i j + value (looked_up table (key k i j)).
Proof.
  unfold added. destruct (is_blank c) eqn:B; [intros; rewrite (value_blank _ B); ring|].
  unfold dense, real_entries. induction l as [|[k' i' j' a] l IH]; intros table; cbn [fold_left map]; [simpl; ring|].
  rewrite IH, sum_cons. unfold looked_up at 1. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct (PositiveMap.E.eq_dec _ _) as [(-> & -> & ->)%key_injective | other].
  - rewrite !N.eqb_refl. values. rewrite (value_exact _ named). cbn [andb]. ring.
  - fold (looked_up table (key k i j)).
    destruct (N.eqb_spec k' k), (N.eqb_spec i' i), (N.eqb_spec j' j); cbn [andb]; try ring. congruence.
Qed.

Lemma valued_combination {T} (l : list T) y entries :
  valued (combination l y entries) = fun k i j =>
    sum l (fun r => value (y r) * dense (real_entries constants (entries r)) k i j).
Proof.
  entrywise. unfold valued, combination. induction l as [|r l IH]; cbn [fold_right].
  - unfold looked_up. rewrite PositiveMap.gempty. apply value_zero.
  - now rewrite value_added, IH.
Qed.

Lemma value_pairing K l x : value (pairing K l x) = inner K (dense (real_entries constants l)) (valued x).
Proof.
  unfold pairing, real_entries. rewrite inner_dense, value_total, sum_map. apply sum_ext. intros [] _.
  values. rewrite (value_exact _ named). unfold valued. ring.
Qed.

Lemma rows_given : rows P = given_rows.
Proof. unfold rows. cbn [P real_problem constraints]. now rewrite count_map. Qed.

Lemma row_given r : A P r = dense (real_entries constants (fst (given_row r))) /\
  b P r = value (exact (snd (given_row r))).
Proof.
  unfold A, b. cbn [P real_problem constraints]. rewrite (value_exact _ named).
  now rewrite (item_map (fun row => (real_entries constants (fst row), real constants [] (snd row))) ([], Integer 0)).
Qed.

Lemma valued_dense l : valued (exact_dense l) = dense (real_entries constants l).
Proof. unfold exact_dense. rewrite valued_combination. entrywise. rewrite sum_cons, value_one. simpl. ring. Qed.

Lemma valued_adjoint y : valued (exact_adjoint y) = adjoint P (fun r => value (y r)).
Proof.
  unfold exact_adjoint, adjoint. rewrite valued_combination, rows_given. entrywise.
  apply sum_ext. intros r _. now rewrite (proj1 (row_given r)).
Qed.

Lemma solves_sound p x :
  solves p x = true -> forall r, In r (rows P) -> inner (cones P) (A P r) (valued x) = value p * b P r.
Proof.
  unfold solves. rewrite forallb_forall, rows_given. intros T r E%T. destruct (row_given r) as [-> ->], (given_row r).
  apply is_equal_sound in E. now rewrite value_pairing, value_mul in E.
Qed.
End Maps.
