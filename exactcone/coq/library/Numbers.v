(** An exact number is an integer polynomial in one real number, the generator, over an integer. *)
Require Export Balls.

Fixpoint evaluate (p : list bigZ) (x : R) : R :=
  match p with [] => 0 | c :: q => integer c + x * evaluate q x end.

Fixpoint add_lists (p q : list bigZ) : list bigZ :=
  match p, q with c :: p', d :: q' => (c + d)%bigZ :: add_lists p' q' | [], _ => q | _, [] => p end.
Definition scale_list (c : bigZ) := map (BigZ.mul c).
Fixpoint convolve (p q : list bigZ) : list bigZ :=
  match p with
  | [] => []
  | [c] => scale_list c q
  | c :: p' => add_lists (scale_list c q) (BigZ.zero :: convolve p' q)
  end.

Lemma evaluate_add x p : forall q, evaluate (add_lists p q) x = evaluate p x + evaluate q x.
Proof. induction p; intros [|d q]; cbn [add_lists evaluate]; rewrite ?integer_add, ?IHp; ring. Qed.

Lemma evaluate_scale x c p : evaluate (scale_list c p) x = integer c * evaluate p x.
Proof. unfold scale_list. induction p; cbn [map evaluate]; rewrite ?integer_mul, ?IHp; ring. Qed.

Lemma evaluate_convolve x p q : evaluate (convolve p q) x = evaluate p x * evaluate q x.
Proof.
  induction p as [|c p IH]; [simpl; ring|]. cbn [convolve]. destruct p.
  - rewrite evaluate_scale. cbn [evaluate]. ring.
  - rewrite evaluate_add, evaluate_scale. cbn [evaluate]. rewrite IH, integer_0. cbn [evaluate]. ring.
Qed.

Record number := Fraction { numerator : list bigZ; denominator : bigZ }.

Definition zero := Fraction [] BigZ.one.
Definition of_integer (z : Z) := Fraction [BigZ.of_Z z] BigZ.one.
Definition one := of_integer 1.
Definition is_blank (x : number) := match numerator x with [] => true | _ => false end.
Definition opp (x : number) := Fraction (map BigZ.opp (numerator x)) (denominator x).
Definition mul (x y : number) :=
  if is_blank x || is_blank y then zero
  else Fraction (convolve (numerator x) (numerator y)) (denominator x * denominator y).
Definition divide (x : number) (z : Z) := Fraction (numerator x) (denominator x * BigZ.of_Z z).
Definition is_plainly_zero (x : number) := is_blank x || (denominator x =? BigZ.zero)%bigZ.
Definition add (x y : number) :=
  if is_plainly_zero x then y else if is_plainly_zero y then x else
  let (p, d) := x in let (q, e) := y in
  if (d =? e)%bigZ then Fraction (add_lists p q) d else
  let g := BigZ.gcd d e in
  Fraction (add_lists (scale_list (e / g) p) (scale_list (d / g) q)) (d * (e / g)).
Definition sub (x y : number) := add x (opp y).
Definition total {T} (l : list T) (f : T -> number) := fold_right (fun a s => add (f a) s) zero l.

Lemma cofactors d e : integer d <> 0 ->
  integer d = integer (BigZ.gcd d e) * integer (d / BigZ.gcd d e) /\
  integer e = integer (BigZ.gcd d e) * integer (e / BigZ.gcd d e).
Proof.
  unfold integer. rewrite !BigZ.spec_div, BigZ.spec_gcd, <- !mult_IZR. intros D.
  assert (Z.gcd (BigZ.to_Z d) (BigZ.to_Z e) <> 0%Z) as G by (intros E%Z.gcd_eq_0_l; now rewrite E in D).
  split; f_equal; apply Z.div_exact, Z.mod_divide; auto using Z.gcd_divide_l, Z.gcd_divide_r.
Qed.

Class generator := alpha : R.

Section Values.
Context {t : generator}.
Definition value (x : number) : R := evaluate (numerator x) alpha / integer (denominator x).

Lemma value_blank x : is_blank x = true -> value x = 0.
Proof. unfold is_blank, value. destruct (numerator x); [simpl; lra | easy]. Qed.

Lemma value_zero : value zero = 0.
Proof. now apply value_blank. Qed.

Lemma value_integer z : value (of_integer z) = IZR z.
Proof. unfold value. cbn [of_integer numerator denominator evaluate]. rewrite integer_of, integer_1. lra. Qed.

Lemma value_one : value one = 1.
Proof. apply value_integer. Qed.

Lemma value_opp x : value (opp x) = - value x.
Proof.
  unfold value. cbn [opp numerator denominator]. rewrite <- Ropp_div. f_equal.
  induction (numerator x) as [|c p IH]; cbn [map evaluate]; rewrite ?integer_opp, ?IH; ring.
Qed.

Lemma value_mul x y : value (mul x y) = value x * value y.
Proof.
  unfold mul. destruct (is_blank x || is_blank y) eqn:E.
  - apply orb_prop in E as [->%value_blank | ->%value_blank]; rewrite value_zero; ring.
  - unfold value, Rdiv. cbn [numerator denominator]. rewrite evaluate_convolve, integer_mul, Rinv_mult. ring.
Qed.

Lemma value_divide x z : value (divide x z) = value x / IZR z.
Proof. unfold value, Rdiv. cbn [divide numerator denominator]. rewrite integer_mul, integer_of, Rinv_mult. ring. Qed.

Lemma plainly_zero_cases x : if is_plainly_zero x then value x = 0 else integer (denominator x) <> 0.
Proof.
  unfold is_plainly_zero. destruct (is_blank x) eqn:E; [now apply value_blank|].
  destruct (integer_eqb (denominator x) BigZ.zero) as [D|D]; [|exact D].
  unfold value, Rdiv. cbn [orb]. rewrite D, integer_0, Rinv_0. ring.
Qed.

Lemma value_add x y : value (add x y) = value x + value y.
Proof.
  unfold add. generalize (plainly_zero_cases x) (plainly_zero_cases y).
  destruct (is_plainly_zero x); [lra|]. destruct (is_plainly_zero y); [lra|].
  destruct x as [p d], y as [q e]. cbn [denominator]. intros D E.
  destruct (integer_eqb d e) as [same|_]; unfold value; cbn [numerator denominator].
  - rewrite evaluate_add, same. lra.
  - rewrite evaluate_add, !evaluate_scale, integer_mul. destruct (cofactors d e D) as [G H].
    rewrite G in D |- *. rewrite H in E |- *. apply Rmult_neq_0_reg in D, E. now field.
Qed.

Lemma value_sub x y : value (sub x y) = value x - value y.
Proof. unfold sub. now rewrite value_add, value_opp. Qed.

Lemma value_total {T} (l : list T) f : value (total l f) = sum l (fun a => value (f a)).
Proof. induction l; simpl; [apply value_zero | now rewrite value_add, IHl]. Qed.
End Values.

(* Push "value" through the arithmetic. *)
Ltac values := repeat progress
  rewrite ?value_add, ?value_sub, ?value_mul, ?value_opp, ?value_divide, ?value_total,
    ?value_zero, ?value_one, ?value_integer.
