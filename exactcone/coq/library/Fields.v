(** The generator is a root of an integer polynomial: the tests of zero and of sign.
    For the rationals that polynomial is X. *)
Require Export Numbers.

(* "location" holds the generator times "precision". *)
Class field := { modulus : list bigZ; precision : bigZ; location : ball }.

Class is_root {F : field} {t : generator} : Prop := {
  precision_positive : 0 < integer precision;
  located : holds location (integer precision * alpha);
  modulus_vanishes : evaluate modulus alpha = 0 }.

Fixpoint trim (p : list bigZ) : list bigZ :=
  match p with
  | [] => []
  | c :: q => match trim q with [] => if (c =? BigZ.zero)%bigZ then [] else [c] | r => c :: r end
  end.

Lemma evaluate_trim x p : evaluate (trim p) x = evaluate p x.
Proof.
  induction p as [|c p IH]; auto. cbn [trim evaluate]. rewrite <- IH. destruct (trim p); auto.
  destruct (integer_eqb c BigZ.zero) as [->|]; auto. rewrite integer_0. simpl. ring.
Qed.

Lemma evaluate_shifted x n p : evaluate (repeat BigZ.zero n ++ p) x = x ^ n * evaluate p x.
Proof. induction n; cbn [repeat app evaluate pow]; rewrite ?IHn, ?integer_0; ring. Qed.

Lemma evaluate_continuous p : continuity (evaluate p).
Proof.
  induction p as [|c p IH]; [now apply continuity_const|].
  apply (continuity_plus (fun _ => integer c)); [now apply continuity_const|].
  apply (continuity_mult id); [apply derivable_continuous, derivable_id | exact IH].
Qed.

Section Tests.
Context {F : field}.

(* Holds precision * p(x), if B holds precision * x. *)
Fixpoint horner (B : ball) (p : list bigZ) : ball :=
  match p with
  | [] => exactly BigZ.zero
  | [c] => exactly (c * precision)
  | c :: q => ball_add (exactly (c * precision)) (ball_div (ball_mul B (horner B q)) precision)
  end.

Lemma holds_horner B x p : 0 < integer precision ->
  holds B (integer precision * x) -> holds (horner B p) (integer precision * evaluate p x).
Proof.
  intros U H. induction p as [|c p IH]; [|cbn [horner]; destruct p]; eapply holds_equal;
    eauto using holds_exactly, holds_add, holds_div, holds_mul;
    rewrite ?integer_0, ?integer_mul; cbn [evaluate]; field; lra.
Qed.

Definition changes_sign : bool :=
  let (c, r) := location in
  let low := horner (exactly (c - r)) modulus in let high := horner (exactly (c + r)) modulus in
  (BigZ.zero <? precision)%bigZ && (BigZ.zero <=? r)%bigZ &&
  (below_zero low && above_zero high || above_zero low && below_zero high).

(* The intermediate value theorem gives the generator, so nothing is assumed of it. *)
Theorem root_exists : changes_sign = true -> exists t : generator, is_root.
Proof.
  unfold changes_sign. destruct location as [c r] eqn:L.
  intros [[U%integer_ltb W%integer_leb]%andb_prop S]%andb_prop. rewrite integer_0 in U, W.
  pose (place e := integer e / integer precision).
  assert (forall e, integer precision * place e = integer e) as back by (intros; unfold place; field; lra).
  assert (forall e, holds (horner (exactly e) modulus) (integer precision * evaluate modulus (place e))) as H.
  { intros e. apply holds_horner; auto. rewrite back. apply holds_exactly. }
  generalize (back (c - r)%bigZ) (back (c + r)%bigZ). rewrite integer_add, integer_sub. intros low high.
  destruct (IVT_cor _ (place (c - r)%bigZ) (place (c + r)%bigZ) (evaluate_continuous modulus)) as (t & I & Z).
  - nra.
  - apply orb_prop in S as [[P Q]%andb_prop | [Q P]%andb_prop];
      apply (fun P => below_zero_sound _ _ P (H _)) in P; apply (fun Q => above_zero_sound _ _ Q (H _)) in Q;
      match type of P with _ * ?x < 0 => assert (x < 0) by nra end;
      match type of Q with 0 < _ * ?y => assert (0 < y) by nra end; nra.
  - exists t. split; auto. rewrite L. apply Rabs_le. unfold alpha. cbn [centre radius]. nra.
Qed.

(* Pseudo-division by the modulus. *)
Fixpoint reduce_steps (fuel : nat) (x : number) : number :=
  let (p, d) := x in let leading := last modulus BigZ.one in
  match fuel with
  | S fuel =>
    if (length p <? length modulus)%nat then x else if (leading =? BigZ.zero)%bigZ then x else
    let multiple := repeat BigZ.zero (length p - length modulus) ++ scale_list (- last p BigZ.zero) modulus in
    reduce_steps fuel (Fraction (trim (add_lists (scale_list leading p) multiple)) (leading * d))
  | O => x
  end.
Definition reduce (x : number) := reduce_steps (length (numerator x)) (Fraction (trim (numerator x)) (denominator x)).

Definition is_zero (x : number) := is_blank (reduce x).
Definition is_equal (x y : number) := is_zero (sub x y).
Definition is_positive (x : number) :=
  let (p, d) := reduce x in (BigZ.zero <? d)%bigZ && above_zero (horner location p).
Definition is_nonneg (x : number) := if is_zero x then true else is_positive x.
Definition is_less (x y : number) := is_positive (sub y x).
Definition is_at_most (x y : number) := is_nonneg (sub y x).
Definition enclose (scale : bigZ) (x : number) : ball :=
  let (p, d) := reduce x in ball_div (ball_mul (exactly scale) (horner location p)) (d * precision).

(* Lowest terms. Testing the result spares a proof about the divisions. *)
Definition simplify (x : number) : number :=
  let (p, d) := reduce x in
  let g := fold_left BigZ.gcd p d in
  let short := Fraction (map (fun c => c / g)%bigZ p) (d / g) in
  if is_equal short (Fraction p d) then short else x.

Context {t : generator} {rooted : is_root}.

Lemma value_reduce x : value (reduce x) = value x.
Proof.
  transitivity (value (Fraction (trim (numerator x)) (denominator x)));
    [|unfold value; cbn [numerator denominator]; now rewrite evaluate_trim].
  unfold reduce. generalize (Fraction (trim (numerator x)) (denominator x)).
  induction (length (numerator x)) as [|fuel IH]; intros [p d]; cbn [reduce_steps]; auto.
  destruct (_ <? _)%nat; auto. destruct (integer_eqb (last modulus BigZ.one) BigZ.zero) as [|L]; auto.
  rewrite IH. unfold value, Rdiv. cbn [numerator denominator].
  rewrite evaluate_trim, evaluate_add, evaluate_shifted, !evaluate_scale, modulus_vanishes, integer_mul, Rinv_mult.
  generalize (/ integer d). intros. now field.
Qed.

Lemma is_zero_sound x : is_zero x = true -> value x = 0.
Proof. rewrite <- value_reduce. apply value_blank. Qed.

Lemma is_equal_sound x y : is_equal x y = true -> value x = value y.
Proof. intros H%is_zero_sound. rewrite value_sub in H. lra. Qed.

Lemma is_positive_sound x : is_positive x = true -> 0 < value x.
Proof.
  rewrite <- value_reduce. unfold is_positive. destruct (reduce x) as [p d].
  intros [D%integer_ltb P]%andb_prop. apply Rdiv_lt_0_compat; auto.
  generalize precision_positive (above_zero_sound _ _ P (holds_horner _ _ p precision_positive located)).
  cbn [numerator]. nra.
Qed.

Lemma is_nonneg_sound x : is_nonneg x = true -> 0 <= value x.
Proof.
  unfold is_nonneg. destruct (is_zero x) eqn:E; [apply is_zero_sound in E | intros H%is_positive_sound]; lra.
Qed.

Lemma is_less_sound x y : is_less x y = true -> value x < value y.
Proof. intros H%is_positive_sound. rewrite value_sub in H. lra. Qed.

Lemma is_at_most_sound x y : is_at_most x y = true -> value x <= value y.
Proof. intros H%is_nonneg_sound. rewrite value_sub in H. lra. Qed.

Lemma holds_enclose scale x : holds (enclose scale x) (integer scale * value x).
Proof.
  rewrite <- value_reduce. unfold enclose. destruct (reduce x) as [p d]. eapply holds_equal.
  - apply holds_div, holds_mul; [apply holds_exactly | apply (holds_horner _ _ p precision_positive located)].
  - unfold value, Rdiv. cbn [numerator denominator]. rewrite integer_mul, Rinv_mult.
    generalize (/ integer d) precision_positive. intros. field. lra.
Qed.

Lemma value_simplify x : value (simplify x) = value x.
Proof.
  unfold simplify. generalize (value_reduce x). destruct (reduce x) as [p d].
  destruct (is_equal _ _) eqn:E; auto. now rewrite (is_equal_sound _ _ E).
Qed.
End Tests.
