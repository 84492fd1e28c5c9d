(* A counterexample to the conjecture of Section 4 of Pataki's paper: the longest step from the basic solution
   x along the extreme ray (f, g) ends at a feasible point that is not basic. The problem is written as a
   minimisation.

   Theorem main proves "statement". Read as far as the line of stars. To trust nothing below that line,
   compile this file, say as Proof.v, and then compile these lines in another:
     Require Proof. Check (Proof.main : Proof.statement). Print Assumptions Proof.main.
   They must list only axioms of the standard reals and of machine integers.

   Written by exactcone 0.1.0. *)

From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

(* Finite sums. Indices count from 0, and "below n" lists those under n. *)
Definition sum {T} (l : list T) (f : T -> R) : R := fold_right (fun a s => f a + s) 0 l.
Definition below (n : N) : list N := N.recursion [] cons n.
Definition count {T} (l : list T) : N := N.of_nat (length l).
Definition item {T} (default : T) (l : list T) (k : N) : T := nth (N.to_nat k) l default.

(* x k i j is entry (i, j) of block k, for i <= j. A vector is the diagonal of its block. *)
Definition point := N -> N -> N -> R.
Definition symmetric {T} (X : N -> N -> T) (i j : N) : T := X (N.min i j) (N.max i j).
Inductive shape := Free | Zero | Nonneg | Lorentz | PSD.
Definition in_cone (cone : shape * N) (X : N -> N -> R) : Prop :=
  let (s, n) := cone in match s with
  | Free => True
  | Zero => forall i, (i < n)%N -> X i i = 0
  | Nonneg => forall i, (i < n)%N -> 0 <= X i i
  | Lorentz => sqrt (sum (below (n - 1)) (fun i => X (i + 1)%N (i + 1)%N ^ 2)) <= X 0%N 0%N
  | PSD => forall v, 0 <= sum (below n) (fun i => sum (below n) (fun j => symmetric X i j * (v i * v j)))
  end.
Definition block_inner (cone : shape * N) (X Z : N -> N -> R) : R :=
  let (s, n) := cone in match s with
  | PSD => sum (below n) (fun i => sum (below n) (fun j => symmetric X i j * symmetric Z i j))
  | _ => sum (below n) (fun i => X i i * Z i i)
  end.
(* A list K of cones stands for their product. *)
Definition block := item (Free, 0%N).
Definition member K (x : point) : Prop := forall k, (k < count K)%N -> in_cone (block K k) (x k).
Definition inner K (x z : point) : R := sum (below (count K)) (fun k => block_inner (block K k) (x k) (z k)).

Definition origin : point := fun _ _ _ => 0.
Definition mix (c : R) (x : point) (d : R) (z : point) : point := fun k i j => c * x k i j + d * z k i j.

(* "Entry k i j a" is a nonzero of the data, as in an SDPA file. A constraint is a pair (A_r, b_r). *)
Inductive entry := Entry (k i j : N) (a : R).
Definition dense (l : list entry) : point := fun k i j =>
  sum l (fun '(Entry k' i' j' a) => if ((k' =? k) && (i' =? i) && (j' =? j))%N%bool then a else 0).
Record problem := { cones : list (shape * N); constant : R; cost : list entry; constraints : list (list entry * R) }.
Definition rows P : list N := below (count (constraints P)).
Definition C P : point := dense (cost P).
Definition A P r : point := dense (fst (item ([], 0) (constraints P) r)).
Definition b P r : R := snd (item ([], 0) (constraints P) r).
Definition primal_objective P x := constant P + inner (cones P) (C P) x.
Definition primal_feasible P x := member (cones P) x /\ forall r, In r (rows P) -> inner (cones P) (A P r) x = b P r.

(* Equal as vectors: what a point holds outside its blocks does not count. *)
Definition same K x z := forall w, inner K w x = inner K w z.
(* Definition 3.1 of Pataki's paper: an extreme point of the feasible set. *)
Definition basic P x := primal_feasible P x /\ forall u v t, primal_feasible P u -> primal_feasible P v ->
  0 < t < 1 -> same (cones P) x (mix t u (1 - t) v) -> same (cones P) u v.
Definition is_face K (F : point -> Prop) := (forall u, F u -> member K u) /\
  (forall s u t v, 0 <= s -> 0 <= t -> F u -> F v -> F (mix s u t v)) /\
  (forall u v, member K u -> member K v -> F (mix 1 u 1 v) -> F u).
Definition smallest_face K x u := forall F, is_face K F -> F x -> F u.
(* The cone D_F of Lemma 3.8, and its extreme rays. *)
Definition direction P (F : point -> Prop) f g := (exists u v, F u /\ F v /\ f = mix 1 u (-1) v) /\
  member (cones P) g /\ forall r, In r (rows P) -> inner (cones P) (A P r) (mix 1 f 1 g) = 0.
Definition extreme_ray P F f g := let same := same (cones P) in
  direction P F f g /\ ~ (same f origin /\ same g origin) /\
  forall f1 g1 f2 g2, direction P F f1 g1 -> direction P F f2 g2 -> same f (mix 1 f1 1 f2) -> same g (mix 1 g1 1 g2) ->
    exists t, same f1 (mix t f 0 origin) /\ same g1 (mix t g 0 origin).

Definition statement_about P x f g : Prop :=
  inner (cones P) (C P) (mix 1 f 1 g) < 0 /\
  let K := cones P in let d := mix 1 f 1 g in let step := 1 in
  basic P x /\ extreme_ray P (smallest_face K x) f g /\
  0 < step /\ (forall s, member K (mix 1 x s d) -> s <= step) /\
  primal_feasible P (mix 1 x step d) /\ ~ basic P (mix 1 x step d).

Definition P := {|
  cones := [(PSD, 3%N)];
  constant := 0;
  cost := [Entry 0 0 0 1];
  constraints := [([Entry 0 0 1 1], 0);
    ([Entry 0 0 0 (-1); Entry 0 1 1 2], -1);
    ([Entry 0 0 0 1; Entry 0 2 2 2], 3)] |}.
Definition x := dense ([Entry 0 0 0 3; Entry 0 1 1 1]).
Definition f := dense ([Entry 0 0 0 (-2); Entry 0 1 1 (-1)]).
Definition g := dense ([Entry 0 2 2 1]).

Definition statement := statement_about P x f g.

(****************************************************************************************************)

From Coq Require Bool Lia Lra FunctionalExtensionality.
From Bignums Require BigZ.
From Coq Require FMapPositive.

Module Checked.
Import Bool Lia Lra FunctionalExtensionality.
Import BigZ.
Import FMapPositive.

(** Finite sums. *)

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

(** Long integers as reals, and balls with an integer centre and radius. *)

Definition integer (a : bigZ) : R := IZR (BigZ.to_Z a).

Lemma integer_0 : integer BigZ.zero = 0. Proof. reflexivity. Qed.
Lemma integer_1 : integer BigZ.one = 1. Proof. reflexivity. Qed.
Lemma integer_2 : integer BigZ.two = 2. Proof. reflexivity. Qed.
Lemma integer_of z : integer (BigZ.of_Z z) = IZR z.
Proof. unfold integer. now rewrite BigZ.spec_of_Z. Qed.
Lemma integer_add p q : integer (p + q) = integer p + integer q.
Proof. unfold integer. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma integer_sub p q : integer (p - q) = integer p - integer q.
Proof. unfold integer. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma integer_mul p q : integer (p * q) = integer p * integer q.
Proof. unfold integer. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma integer_opp p : integer (- p) = - integer p.
Proof. unfold integer. now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma integer_abs p : integer (BigZ.abs p) = Rabs (integer p).
Proof. unfold integer. now rewrite BigZ.spec_abs, abs_IZR. Qed.
#[export] Hint Rewrite integer_0 integer_1 integer_2 integer_of : integer.
#[export] Hint Rewrite integer_add integer_sub integer_mul integer_opp integer_abs : integer.

Lemma integer_eqb p q : reflect (integer p = integer q) (p =? q)%bigZ.
Proof.
  rewrite BigZ.spec_eqb. unfold integer.
  destruct (Z.eqb_spec (BigZ.to_Z p) (BigZ.to_Z q)); constructor; auto using eq_IZR, f_equal.
Qed.
Lemma integer_leb p q : (p <=? q)%bigZ = true -> integer p <= integer q.
Proof. rewrite BigZ.spec_leb. intros H%Z.leb_le. now apply IZR_le. Qed.
Lemma integer_ltb p q : (p <? q)%bigZ = true -> integer p < integer q.
Proof. rewrite BigZ.spec_ltb. intros H%Z.ltb_lt. now apply IZR_lt. Qed.

(* Division by 0 gives 0, both of integers and of reals. *)
Lemma integer_div p d : Rabs (integer p / integer d - integer (p / d)) <= 1.
Proof.
  unfold integer. rewrite BigZ.spec_div. generalize (BigZ.to_Z p) (BigZ.to_Z d). clear. intros p d.
  destruct (Z.eq_dec d 0) as [->|D].
  - unfold Rdiv. rewrite Rinv_0, Zdiv.Zdiv_0_r. apply Rabs_le. lra.
  - assert (IZR d <> 0) as D' by now apply not_0_IZR.
    replace (IZR p / IZR d - IZR (p / d)) with (IZR (p mod d) * / IZR d)
      by (rewrite Z.mod_eq, minus_IZR, mult_IZR by auto; now field).
    apply Rmult_le_reg_r with (Rabs (IZR d)); [now apply Rabs_pos_lt|].
    rewrite <- Rabs_mult, Rmult_assoc, Rinv_l, Rmult_1_r, Rmult_1_l, <- !abs_IZR by auto.
    apply IZR_le, Z.lt_le_incl, Z.mod_bound_abs, D.
Qed.

Lemma Rabs_between x r : Rabs x <= r -> - r <= x <= r.
Proof. unfold Rabs. destruct (Rcase_abs x); lra. Qed.

Record ball := Ball { centre : bigZ; radius : bigZ }.
Definition holds (B : ball) (x : R) : Prop := Rabs (x - integer (centre B)) <= integer (radius B).

Definition exactly (c : bigZ) := Ball c BigZ.zero.
Definition ball_add (B D : ball) := Ball (centre B + centre D) (radius B + radius D).
Definition ball_mul (B D : ball) :=
  Ball (centre B * centre D) ((BigZ.abs (centre B) + radius B) * radius D + radius B * BigZ.abs (centre D)).
Definition ball_div (B : ball) (d : bigZ) := Ball (centre B / d) (radius B / BigZ.abs d + BigZ.two).
Definition above_zero (B : ball) := (radius B <? centre B)%bigZ.
Definition below_zero (B : ball) := (radius B <? - centre B)%bigZ.

Lemma holds_exactly c : holds (exactly c) (integer c).
Proof. apply Rabs_le. cbn [exactly centre radius]. rewrite integer_0. lra. Qed.

Lemma holds_add B D x y : holds B x -> holds D y -> holds (ball_add B D) (x + y).
Proof.
  intros H%Rabs_between G%Rabs_between. apply Rabs_le.
  cbn [ball_add centre radius]. rewrite !integer_add. lra.
Qed.

Lemma holds_mul B D x y : holds B x -> holds D y -> holds (ball_mul B D) (x * y).
Proof.
  unfold holds. cbn [ball_mul centre radius]. autorewrite with integer.
  generalize (integer (centre B)) (integer (centre D)). intros p q H G.
  replace (x * y - p * q) with (x * (y - q) + (x - p) * q) by ring.
  eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult.
  apply Rplus_le_compat; apply Rmult_le_compat; auto using Rabs_pos, Rle_refl.
  generalize (Rabs_triang_inv x p). lra.
Qed.

Lemma holds_div B d x : holds B x -> holds (ball_div B d) (x / integer d).
Proof.
  unfold holds. cbn [ball_div centre radius]. rewrite integer_add, integer_2. intros H.
  assert (Rabs ((x - integer (centre B)) / integer d) <= integer (radius B) / integer (BigZ.abs d)) as G.
  { unfold Rdiv. rewrite integer_abs, <- Rabs_inv, Rabs_mult. apply Rmult_le_compat_r; auto using Rabs_pos. }
  apply Rabs_between in G. apply Rabs_le.
  generalize (Rabs_between _ _ (integer_div (centre B) d)).
  generalize (Rabs_between _ _ (integer_div (radius B) (BigZ.abs d))). lra.
Qed.

Lemma above_zero_sound B x : above_zero B = true -> holds B x -> 0 < x.
Proof. intros H%integer_ltb G%Rabs_between. lra. Qed.

Lemma below_zero_sound B x : below_zero B = true -> holds B x -> x < 0.
Proof. intros H%integer_ltb G%Rabs_between. rewrite integer_opp in H. lra. Qed.

Lemma holds_equal B x y : holds B x -> x = y -> holds B y.
Proof. now intros H <-. Qed.

(** An exact number is an integer polynomial in one real number, the generator, over an integer. *)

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

(** The generator is a root of an integer polynomial: the tests of zero and of sign.
    For the rationals that polynomial is X. *)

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

(** Functions on indices that are computed once and then looked up. *)

Definition remembered {T} (l : list N) (f : N -> T) : N -> T :=
  let table := fold_right (fun i => PositiveMap.add (N.succ_pos i) (f i)) (PositiveMap.empty T) l in
  fun i => match PositiveMap.find (N.succ_pos i) table with Some a => a | None => f i end.

Lemma remembered_same {T} l (f : N -> T) : remembered l f = f.
Proof.
  extensionality i. unfold remembered. induction l as [|j l IH]; cbn [fold_right]; [now rewrite PositiveMap.gempty|].
  rewrite PositiveMapAdditionalFacts.gsspec. destruct (PositiveMap.E.eq_dec _ _) as [E|]; auto.
  f_equal. apply N.succ_inj. now rewrite <- !N.succ_pos_spec, E.
Qed.

(** Quadratic forms over the reals, on a list of indices. *)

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

(** Cholesky's method in integers, on a matrix of balls. What rounding leaves in a column is charged
    to the diagonal, so no exact factor is needed. *)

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

(** The test that an exact symmetric matrix is PSD. *)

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

(** How witnesses are written. They are all tested, so nothing here needs a proof. *)

Notation "<[ x ; .. ; y ]>" := (@cons bigZ x%bigZ .. (@cons bigZ y%bigZ (@nil bigZ)) ..).

Definition fraction (d : bigZ) (coefficients : list bigZ) := Fraction (trim coefficients) d.
Definition over (d : bigZ) := map (fun p => fraction d [p]).
Definition over_field (d : bigZ) := map (fraction d).

Definition keyed {T} (default : T) (keys : list N) (l : list T) : N -> T :=
  let table := fold_left (fun table '(i, a) =>
    PositiveMap.add (N.succ_pos i) a table) (combine keys l) (PositiveMap.empty T) in
  fun i => match PositiveMap.find (N.succ_pos i) table with Some a => a | None => default end.
Definition listed {T} (default : T) (l : list T) : N -> T := keyed default (rev' (below (count l))) l.

Definition vector := listed zero.
Definition sparse_vector := keyed zero.

(* The blocks of a point. Row i of an upper triangle starts at column i. *)
Definition upper {T} (default : T) (l : list (N -> T)) : N -> N -> T :=
  let row := listed (fun _ => default) l in fun i j => row i (j - i)%N.
Definition diagonal {T} (default : T) (v : N -> T) : N -> N -> T := fun i j => if (i =? j)%N then v i else default.
Definition blocks {T} (default : T) : list (N -> N -> T) -> N -> N -> N -> T := listed (fun _ _ => default).

Definition no_hint := Hint [] BigZ.one.
Definition hints := keyed no_hint.

(** The second-order cone: pairs of a real and a vector whose norm is at most that real. *)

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

(** What the proofs need of each cone: it is convex, it pairs nonnegatively with its dual,
    and it holds the squares of a symmetric product of vectors. *)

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

Definition dual := map (fun '(s, n) => (match s with Free => Zero | Zero => Free | _ => s end, n : N)).
Definition adjoint P (y : N -> R) : point := fun k i j => sum (rows P) (fun r => y r * A P r k i j).
Definition dual_objective P y := constant P + sum (rows P) (fun r => y r * b P r).
Definition dual_feasible P y := member (dual (cones P)) (fun k i j => C P k i j - adjoint P y k i j).
Definition lmi_feasible P y := member (dual (cones P)) (fun k i j => adjoint P y k i j - C P k i j).

(** Products of cones, and the test that an exact point lies in one. *)

(* Reduce an equation between points to one between their entries. *)
Ltac entrywise := extensionality k; extensionality i; extensionality j; unfold mix, origin.

Lemma transport {T} (Q : T -> Prop) x z : Q x -> x = z -> Q z.
Proof. now intros H <-. Qed.

Lemma member_origin K : member K origin.
Proof. intros k _. apply in_cone_zero. Qed.

Lemma member_mix K c x d z : 0 <= c -> 0 <= d -> member K x -> member K z -> member K (mix c x d z).
Proof. intros C D X Z k I. apply in_cone_combination; auto. Qed.

Lemma inner_comm K x z : inner K x z = inner K z x.
Proof. apply sum_ext. intros. apply block_inner_comm. Qed.

Lemma inner_mix_l K c x d z w : inner K (mix c x d z) w = c * inner K x w + d * inner K z w.
Proof. apply sum_linear. intros. apply block_inner_linear. Qed.

Lemma inner_mix_r K c x d z w : inner K w (mix c x d z) = c * inner K w x + d * inner K w z.
Proof. now rewrite !(inner_comm K w), inner_mix_l. Qed.

Lemma inner_origin K w : inner K origin w = 0.
Proof. replace origin with (mix 0 w 0 w) by (entrywise; ring). rewrite inner_mix_l. ring. Qed.

Lemma inner_sum {T} K (l : list T) y X w :
  inner K (fun k i j => sum l (fun r => y r * X r k i j)) w = sum l (fun r => y r * inner K (X r) w).
Proof.
  induction l as [|r l IH]; [apply inner_origin|].
  rewrite sum_cons, <- IH, <- (Rmult_1_l (inner K (fun _ _ _ => sum l _) w)).
  rewrite <- inner_mix_l. f_equal. entrywise. rewrite sum_cons. ring.
Qed.

Lemma inner_nonneg K x z : member K x -> member (dual K) z -> 0 <= inner K z x.
Proof.
  intros X Z. apply sum_nonneg. intros k I%in_below. apply block_inner_nonneg; auto.
  specialize (Z k). unfold dual in Z. rewrite count_map in Z. specialize (Z I). unfold block, item in *.
  rewrite (nth_indep _ _ (dual_cone (Free, 0%N))) in Z by (rewrite map_length; unfold count in I; lia).
  now rewrite (map_nth dual_cone) in Z.
Qed.

(* Only the places of nonzero weight are coordinates. *)
Definition weight K (k i j : N) : Z := if (k <? count K)%N then block_weight (block K k) i j else 0.

Definition exact_point := N -> N -> N -> number.
Definition exact_origin : exact_point := fun _ _ _ => zero.
Definition exact_mix (c : number) (x : exact_point) (d : number) (z : exact_point) : exact_point :=
  fun k i j => add (mul c (x k i j)) (mul d (z k i j)).
Definition minus_one := of_integer (-1).

Section Membership.
Context `{is_root}.
Definition valued (x : exact_point) : point := fun k i j => value (x k i j).

Lemma valued_origin : valued exact_origin = origin.
Proof. entrywise. apply value_zero. Qed.

Lemma valued_mix c x d z : valued (exact_mix c x d z) = mix (value c) (valued x) (value d) (valued z).
Proof. entrywise. unfold valued, exact_mix. now values. Qed.

Definition is_in_cone (cone : shape * N) (X : N -> N -> number) (hint : psd_hint) : bool :=
  let (s, n) := cone in match s with
  | Free => true
  | Zero => forallb (fun i => is_zero (X i i)) (below n)
  | Nonneg => forallb (fun i => is_nonneg (X i i)) (below n)
  | Lorentz =>
    let square i := let x := X i i in mul x x in
    is_nonneg (X 0 0)%N && is_at_most (total (below (n - 1)) (fun i => square (i + 1)%N)) (square 0%N)
  | PSD => is_semidefinite (below n) (symmetric X) hint
  end.

Lemma is_in_cone_sound cone X hint : is_in_cone cone X hint = true -> in_cone cone (fun i j => value (X i j)).
Proof.
  destruct cone as [[] n]; cbn [is_in_cone]; intros T.
  - easy.
  - intros i I. apply is_zero_sound, (all_below _ _ T i I).
  - intros i I. apply is_nonneg_sound, (all_below _ _ T i I).
  - apply in_lorentz. apply andb_prop in T as [P%is_nonneg_sound Q%is_at_most_sound]. split; auto.
    revert Q. values. apply Rle_trans. right. apply sum_ext. intros. now values.
  - exact (is_semidefinite_sound _ _ _ (symmetric_swap X) T).
Qed.

Definition is_member K (x : exact_point) (hints : N -> psd_hint) : bool :=
  forallb (fun k => is_in_cone (block K k) (x k) (hints k)) (below (count K)).

Theorem is_member_sound K x hints : is_member K x hints = true -> member K (valued x).
Proof. intros T k I. exact (is_in_cone_sound _ _ _ (all_below _ _ T k I)). Qed.
End Membership.

Ltac points := unfold minus_one in *; rewrite ?valued_mix, ?valued_origin, ?value_one, ?value_zero, ?value_integer in *.

(** Facial reduction, and limits of feasible points, in one argument.

    Both are about a convex cone of "good" points that holds K. If a square v.v and its negative are
    both good, then so is v.w, because (w + s v).(w + s v) is in K for every s. *)

(* With an anchor, only what a multiple of the anchor dominates can be made negligible. *)
Record extends K (anchor : option point) (good : point -> Prop) : Prop := {
  good_member : forall x, member K x -> good x;
  good_mix : forall c x d z, 0 <= c -> 0 <= d -> good x -> good z -> good (mix c x d z);
  good_limit : forall e u,
    match anchor with Some a => exists c, 0 < c /\ member K (mix c a (-1) u) | None => True end ->
    (forall h, 0 < h -> good (mix 1 e h u)) -> good e }.

Definition negated (x : point) := mix (-1) x 0 x.

Lemma good_cross_term K anchor good u e n : extends K anchor good ->
  match anchor with Some a => exists c, 0 < c /\ member K (mix c a (-1) u) | None => True end ->
  good (negated n) -> (forall s, member K (mix 1 u 1 (mix (2 * s) e (s * s) n))) -> good e /\ good (negated e).
Proof.
  intros [inside cone limit] bounded N squares.
  assert (forall s h, 0 < h -> s * s = 1 -> good (mix 1 (mix s e 0 e) h u)) as near.
  { intros s h P S. eapply transport.
    - refine (cone h _ (/ (4 * h)) _ _ _ (inside _ (squares (s / (2 * h)))) N); [|left; apply Rinv_0_lt_compat]; lra.
    - unfold negated. entrywise. replace (s / (2 * h) * (s / (2 * h))) with (s * s / (4 * h * h)) by (field; lra).
      rewrite S. field. lra. }
  split; apply (limit _ u bounded); intros h P; [|apply near; lra].
  apply (transport good _ _ (near 1 h P (Rmult_1_l 1))). entrywise. ring.
Qed.

Definition exact_vector := N -> number.

Definition exact_jordan (cone : shape * N) (v w : exact_vector) (i j : N) : number :=
  match cone with
  | (Free, _) | (Zero, _) => zero
  | (Lorentz, n) =>
    if (i =? 0)%N then add (mul (v 0%N) (w 0%N)) (total (below (n - 1)) (fun k => mul (v (k + 1)%N) (w (k + 1)%N)))
    else add (mul (v 0%N) (w i)) (mul (w 0%N) (v i))
  | _ => add (mul (v i) (w j)) (mul (w i) (v j))
  end.

(* A point is the sum of the products v.w of "pairs", and of a remainder in the cone. The sum of the v.v
   is below "multiple" times the point that cuts out the face, and that of the w.w likewise below the anchor. *)
Record support := Support {
  pairs : N -> list (exact_vector * exact_vector); multiple : number;
  face_hints : N -> psd_hint; anchor_hints : N -> psd_hint; remainder_hints : N -> psd_hint }.

Section Supports.
Context `{is_root} (K : list (shape * N)) (anchor : option exact_point).

Lemma value_jordan cone v w i j :
  value (exact_jordan cone v w i j) = jordan cone (fun k => value (v k)) (fun k => value (w k)) i j.
Proof.
  destruct cone as [[] n]; cbn [exact_jordan jordan]; try destruct (i =? 0)%N; values; auto.
  f_equal. apply sum_ext. intros. now values.
Qed.

Definition products (S : support) (f g : exact_vector * exact_vector -> exact_vector) : exact_point :=
  fun k i j => total (pairs S k) (fun p => exact_jordan (block K k) (f p) (g p) i j).

Lemma member_products S s :
  member K (mix 1 (valued (products S snd snd)) 1
    (mix (2 * s) (valued (products S fst snd)) (s * s) (valued (products S fst fst)))).
Proof.
  intros k _. unfold mix, valued, products. induction (pairs S k) as [|[v w] l IH].
  - apply (transport _ _ _ (in_cone_zero _)). extensionality i; extensionality j. cbn [total fold_right]. values. ring.
  - pose (u i := value (w i) + s * value (v i)).
    apply (transport _ _ _ (in_cone_combination _ 1 1 _ _ Rle_0_1 Rle_0_1 (in_cone_square _ u) IH)).
    extensionality i; extensionality j. rewrite !value_total, !sum_cons, !value_jordan.
    unfold u. rewrite (jordan_expanded _ s (fun i => value (v i)) (fun i => value (w i))). cbn [fst snd]. ring.
Qed.

Definition has_products (face : exact_point) (S : support) : bool :=
  is_positive (multiple S) &&
  is_member K (exact_mix (multiple S) face minus_one (products S fst fst)) (face_hints S) &&
  match anchor with
  | Some a => is_member K (exact_mix (multiple S) a minus_one (products S snd snd)) (anchor_hints S)
  | None => true
  end.
Definition remainder (z : exact_point) (S : support) := exact_mix one z minus_one (products S fst snd).

(* Each step is a point whose negative is good. Its remainder cuts the face further. *)
Fixpoint descends (face : exact_point) (steps : list (exact_point * support)) (z : exact_point) (last : support) :
  bool :=
  match steps with
  | [] => has_products face last && is_member K (remainder z last) (remainder_hints last)
  | (step, hint) :: steps =>
    has_products face hint && is_member K (remainder step hint) (remainder_hints hint) &&
    descends (exact_mix one face one (remainder step hint)) steps z last
  end.

Variable good : point -> Prop.
Hypothesis is_extension : extends K (option_map valued anchor) good.

Lemma good_sum x z w : good x -> good z -> mix 1 x 1 z = w -> good w.
Proof. intros X Z <-. apply (good_mix _ _ _ is_extension); auto; lra. Qed.

Lemma has_products_sound face S : has_products face S = true -> good (negated (valued face)) ->
  good (valued (products S fst snd)) /\ good (negated (valued (products S fst snd))).
Proof.
  intros [[P%is_positive_sound V%is_member_sound]%andb_prop W]%andb_prop G.
  apply good_cross_term with (1 := is_extension) (4 := member_products S).
  - destruct anchor; [|easy]. apply is_member_sound in W. points. cbn [option_map]. eauto.
  - points. apply (good_member _ _ _ is_extension) in V.
    apply (transport _ _ _ (good_mix _ _ _ is_extension 1 _ _ _ Rle_0_1 (Rlt_le _ _ P) V G)).
    unfold negated. entrywise. ring.
Qed.

Theorem descends_sound steps z last : Forall (fun step => good (negated (valued (fst step)))) steps ->
  descends exact_origin steps z last = true -> good (valued z).
Proof.
  assert (good (negated (valued exact_origin))) as G.
  { apply (good_member _ _ _ is_extension), (transport _ _ _ (member_origin K)). points. unfold negated. entrywise.
    ring. }
  intros N. revert G. generalize exact_origin.
  induction N as [|[step hint] steps N _ IH]; intros face G; cbn [descends].
  - intros [T R%is_member_sound%(good_member _ _ _ is_extension)]%andb_prop.
    destruct (has_products_sound _ _ T G) as [E _].
    apply (good_sum _ _ _ E R). unfold remainder. points. entrywise. ring.
  - intros [[T _]%andb_prop rest]%andb_prop. destruct (has_products_sound _ _ T G) as [E _]. revert rest. apply IH.
    apply (good_sum _ _ _ G (good_sum _ _ _ N E eq_refl)). unfold remainder, negated. points. cbn [fst]. entrywise.
    ring.
Qed.
End Supports.

(* Facial reduction: the good points are those that are nonnegative on a given one. *)
Lemma extends_by_pairing K L x :
  (forall z, member L z -> 0 <= inner K z x) -> extends L None (fun z => 0 <= inner K z x).
Proof.
  intros M. split; auto.
  - intros. rewrite inner_mix_l. nra.
  - intros e u _ L'. apply Rnot_lt_le. intros E. pose (size := Rabs (inner K u x) + 1).
    assert (0 < size /\ inner K u x < size) as [P Q]
      by (generalize (Rabs_pos (inner K u x)) (Rle_abs (inner K u x)); unfold size; lra).
    assert (0 < - inner K e x / size) as small by (apply Rdiv_lt_0_compat; lra).
    generalize (L' _ small) (Rmult_lt_compat_l _ _ _ small Q). rewrite inner_mix_l.
    replace (- inner K e x / size * size) with (- inner K e x) by (field; lra). lra.
Qed.

(** The formulas of a statement as data. Evaluating one in the reals gives back the statement's own text. *)

Inductive formula :=
| Integer (z : Z) | Name (k : nat) | Unknown (k : nat) | Negative (e : formula)
| Plus (e f : formula) | Minus (e f : formula) | Times (e f : formula) | Over (e : formula) (z : Z) | Power (e :
  formula) (n : nat).

Declare Scope formula_scope.
Delimit Scope formula_scope with formula.
Bind Scope formula_scope with formula.
Definition as_integer (e : formula) := match e with Integer z => Some z | _ => None end.
Number Notation formula Integer as_integer : formula_scope.
Notation "- e" := (Negative e) : formula_scope.
Infix "+" := Plus : formula_scope.
Infix "-" := Minus : formula_scope.
Infix "*" := Times : formula_scope.
Infix "/" := Over : formula_scope.
Infix "^" := Power : formula_scope.

Fixpoint real (constants unknowns : list R) (e : formula) : R :=
  let real := real constants unknowns in
  match e with
  | Integer z => IZR z | Name k => nth k constants 0 | Unknown k => nth k unknowns 0 | Negative e => - real e
  | Plus e f => real e + real f | Minus e f => real e - real f | Times e f => real e * real f
  | Over e z => real e / IZR z | Power e n => real e ^ n
  end.

(* The statement's irrational constants, and their powers, as exact numbers. *)
Class naming := names : list number.

Section Exact.
Context `{is_root} {naming_in_use : naming}.

Fixpoint power (x : number) (n : nat) : number := match n with O => one | S n => simplify (mul x (power x n)) end.

Fixpoint exact_at (unknowns : list number) (e : formula) : number :=
  let exact := exact_at unknowns in
  match e with
  | Integer z => of_integer z | Name k => nth k names zero | Unknown k => nth k unknowns zero | Negative e =>
    opp (exact e)
  | Plus e f => add (exact e) (exact f) | Minus e f => sub (exact e) (exact f) | Times e f => mul (exact e) (exact f)
  | Over e z => divide (exact e) z | Power e n => power (exact e) n
  end.
Definition exact := exact_at [].

Lemma value_power x n : value (power x n) = value x ^ n.
Proof. induction n; cbn [power pow]; rewrite ?value_simplify; values; congruence. Qed.

Fixpoint higher_powers (x last : number) (n : nat) : list number :=
  match n with O => [] | S n => let next := simplify (mul x last) in next :: higher_powers x next n end.
Definition powers (x : number) (n : nat) := x :: higher_powers x x n.

Lemma names_powers x n l constants : map value l = constants ->
  map value (powers x n ++ l) = value x :: map (pow (value x)) (seq 2 n) ++ constants.
Proof.
  intros <-. rewrite map_app. cbn [powers map app]. do 2 f_equal.
  generalize (eq_sym (pow_1 (value x))). generalize x at 1 4. generalize 1%nat.
  induction n as [|n IH]; intros k last E; cbn [higher_powers map seq]; auto.
  assert (value (simplify (mul x last)) = value x ^ S k) as next by now rewrite value_simplify, value_mul, E.
  now rewrite next, (IH _ _ next).
Qed.

Lemma names_square_root z x l constants : is_nonneg x && is_equal (mul x x) (of_integer z) = true ->
  map value l = constants -> map value (x :: l) = sqrt (IZR z) :: constants.
Proof.
  intros [P%is_nonneg_sound S%is_equal_sound]%andb_prop <-. rewrite value_mul, value_integer in S.
  now rewrite <- S, sqrt_square.
Qed.

Variable constants : list R.
Hypothesis named : map value names = constants.

Lemma value_exact_at unknowns e : value (exact_at unknowns e) = real constants (map value unknowns) e.
Proof.
  induction e; cbn [exact_at real]; rewrite ?value_power; values; try congruence;
    now rewrite <- ?named, <- (map_nth value), value_zero.
Qed.

Lemma value_exact e : value (exact e) = real constants [] e.
Proof. apply value_exact_at. Qed.

Inductive relation := Equal | Less | AtMost.
Definition relates (r : relation) (x y : R) := match r with Equal => x = y | Less => x < y | AtMost => x <= y end.
Definition is_related (r : relation) := match r with Equal => is_equal | Less => is_less | AtMost => is_at_most end.

Theorem by_arithmetic unknowns r e f : is_related r (exact_at unknowns e) (exact_at unknowns f) = true ->
  relates r (real constants (map value unknowns) e) (real constants (map value unknowns) f).
Proof.
  rewrite <- !value_exact_at.
  destruct r; cbn [is_related relates]; auto using is_equal_sound, is_less_sound, is_at_most_sound.
Qed.
End Exact.

(* So that comparing a statement with its formulas unfolds no real number. *)
Strategy expand [real nth].

(** A problem with exact numbers, and its linear maps. *)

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

(** Linear equations that hold on a face, from a point of the dual cone that exposes it. *)

Definition over_places K (f : N -> N -> N -> R) : R :=
  sum (below (count K)) (fun k => let l := below (snd (block K k)) in sum l (fun i => sum l (f k i))).
Definition all_places K (test : N -> N -> N -> bool) : bool :=
  forallb (fun k => let l := below (snd (block K k)) in
    forallb (fun i => forallb (fun j => if (weight K k i j =? 0)%Z then true else test k i j) l) l) (below (count K)).

Lemma inner_weighted K x z : inner K x z = over_places K (fun k i j => IZR (weight K k i j) * x k i j * z k i j).
Proof. apply sum_ext. intros k I%in_below%N.ltb_lt. unfold weight. rewrite I. apply block_inner_weighted. Qed.

Lemma same_by_places K test x z : all_places K test = true ->
  (forall k i j, test k i j = true -> inner K (unit_point k i j) x = inner K (unit_point k i j) z) -> same K x z.
Proof.
  intros T E w. rewrite !inner_weighted.
  apply sum_ext. intros k I%in_below. apply sum_ext. intros i I'%in_below. apply sum_ext. intros j I''%in_below.
  generalize (all_below _ _ (all_below _ _ (all_below _ _ T k I) i I') j I'').
  destruct (Z.eqb_spec (weight K k i j) 0) as [->|_]; [intros; ring|]. intros G%E. rewrite !inner_unit in G.
  rewrite !(Rmult_comm _ (w k i j)), !Rmult_assoc. now rewrite G.
Qed.

Lemma orthogonal_face K z : member (dual K) z -> is_face K (fun u => member K u /\ inner K z u = 0).
Proof.
  intros Z. split; [tauto|]. split.
  - intros s u t v S T [U U0] [V V0]. split; [now apply member_mix|]. rewrite inner_mix_r, U0, V0. ring.
  - intros u v U V [_ E]. rewrite inner_mix_r in E. generalize (inner_nonneg _ _ _ U Z) (inner_nonneg _ _ _ V Z).
    split; auto. lra.
Qed.

Lemma in_smallest_face K x c u : 0 <= c -> member K u -> member K (mix c x (-1) u) -> smallest_face K x u.
Proof.
  intros P U V F (_ & cone & closed) X. apply (closed _ _ U V), (transport _ _ _ (cone c _ 0 _ P (Rle_refl 0) X X)).
  entrywise. ring.
Qed.

Record exposer := Exposer { exposing_point : exact_point; exposing_hints : N -> psd_hint }.

Section Exposing.
Context `{is_root} (K : list (shape * N)).

Definition exact_inner (x z : exact_point) : number :=
  total (below (count K)) (fun k => let l := below (snd (block K k)) in
    total l (fun i => total l (fun j => mul (mul (of_integer (weight K k i j)) (x k i j)) (z k i j)))).
Definition exact_unit (k' i' j' : N) : exact_point :=
  fun k i j => if ((k' =? k) && (i' =? i) && (j' =? j))%N then one else zero.

Lemma value_inner x z : value (exact_inner x z) = inner K (valued x) (valued z).
Proof. rewrite inner_weighted. unfold exact_inner. do 3 (rewrite value_total; apply sum_ext; intros). now values. Qed.

Lemma valued_unit k' i' j' : valued (exact_unit k' i' j') = unit_point k' i' j'.
Proof. entrywise. unfold valued, exact_unit, unit_point. destruct (_ && _); now values. Qed.

Definition exposes (Z : exposer) (x : exact_point) : bool :=
  is_member (dual K) (exposing_point Z) (exposing_hints Z) && is_zero (exact_inner (exposing_point Z) x).
Definition exposed (Z : exposer) (u : point) := member K u /\ inner K (valued (exposing_point Z)) u = 0.

Lemma exposes_sound Z x : exposes Z x = true -> member K (valued x) -> is_face K (exposed Z) /\ exposed Z (valued x).
Proof.
  intros [M%is_member_sound E%is_zero_sound]%andb_prop X. rewrite value_inner in E.
  split; [now apply orthogonal_face | now split].
Qed.

(* Whether e is orthogonal to the whole exposed face. *)
Definition annihilates (Z : exposer) (e : exact_point) (S : support) : bool :=
  has_products (dual K) None (exposing_point Z) S && all_places K (fun k i j => is_zero (remainder (dual K) e S k i j)).

Lemma annihilates_sound Z e S u : annihilates Z e S = true -> exposed Z u -> inner K (valued e) u = 0.
Proof.
  intros [T R]%andb_prop [U E].
  destruct (has_products_sound _ None _ (extends_by_pairing K _ u (fun z => inner_nonneg K u z U)) _ _ T)
    as [above below].
  { unfold negated. rewrite inner_mix_l. lra. }
  assert (same K (valued (remainder (dual K) e S)) origin) as nothing.
  { apply (same_by_places _ _ _ _ R). intros k i j V%is_zero_sound. rewrite !inner_unit. unfold valued. now rewrite V. }
  generalize (nothing u). rewrite !(inner_comm K u), inner_origin. unfold remainder, negated in *. points.
  rewrite inner_mix_l in below |- *. lra.
Qed.
End Exposing.

(** A step from a basic solution along an extreme ray, which ends at a point that is not basic. *)

(* For one coordinate: multipliers, and why what they leave vanishes on the faces of x and of g. *)
Record equation := Equation { multipliers : N -> number; on_x : support; on_g : support }.
Record membership := Membership { factor : number; plus_hints : N -> psd_hint; minus_hints : N -> psd_hint }.
Record counterexample := Counterexample {
  x_hints : N -> psd_hint; g_hints : N -> psd_hint; new_hints : N -> psd_hint;
  x_exposer : exposer; g_exposer : exposer; new_exposer : exposer;
  x_equations : N -> N -> N -> equation; g_equations : N -> N -> N -> equation;
  ruler : exact_point; f_in_face : membership; half_segment : exact_point; segment : membership }.

Definition refutes P x f g (length : R) : Prop :=
  let K := cones P in let d := mix 1 f 1 g in
  basic P x /\ extreme_ray P (smallest_face K x) f g /\ 0 < length /\
    (forall s, member K (mix 1 x s d) -> s <= length) /\
  primal_feasible P (mix 1 x length d) /\ ~ basic P (mix 1 x length d).

Section Conjecture.
Context `{is_root} {naming_in_use : naming} (constants : list R) (D : data) (E : counterexample).
Hypothesis named : map value names = constants.
Let K := given_cones D.
Let P := real_problem constants D.
Let exposed := exposed K.

Definition less_rows (e : exact_point) (q : equation) := exact_mix one e minus_one (exact_adjoint D (multipliers q)).

Lemma inner_rows y u v : (forall r, In r (rows P) -> inner K (A P r) u = inner K (A P r) v) ->
  inner K (valued (exact_adjoint D y)) u = inner K (valued (exact_adjoint D y)) v.
Proof.
  intros G. rewrite (valued_adjoint _ _ named). unfold adjoint. rewrite !inner_sum. apply sum_ext. intros r I.
  f_equal. now apply G.
Qed.

(* Theorem 3.2: A is injective on the face of x. *)
Definition is_injective : bool :=
  all_places K (fun k i j => let q := x_equations E k i j in
    annihilates K (x_exposer E) (less_rows (exact_unit k i j) q) (on_x q)).

Definition spanned (f : point) := forall e S, annihilates K (x_exposer E) e S = true -> inner K (valued e) f = 0.

Lemma injective_sound u v : is_injective = true -> spanned u -> spanned v ->
  (forall r, In r (rows P) -> inner K (A P r) u = inner K (A P r) v) -> same K u v.
Proof.
  intros T U V G. apply (same_by_places _ _ _ _ T). intros k i j N. generalize (U _ _ N) (V _ _ N).
  unfold less_rows. points. rewrite valued_unit, !inner_mix_l, (inner_rows _ _ _ G). lra.
Qed.

Lemma exposed_spanned u : exposed (x_exposer E) u -> spanned u.
Proof. intros U e S T. exact (annihilates_sound _ _ _ _ _ T U). Qed.

Lemma spanned_mix c u d v : spanned u -> spanned v -> spanned (mix c u d v).
Proof. intros U V e S T. rewrite inner_mix_r, (U _ _ T), (V _ _ T). ring. Qed.

Lemma summand_exposed Z x c u d v : exposes K Z x = true -> same K (valued x) (mix c u d v) ->
  0 < c -> 0 < d -> member K u -> member K v -> exposed Z u /\ exposed Z v.
Proof.
  intros [M%is_member_sound O%is_zero_sound]%andb_prop S Pc Pd U V. rewrite value_inner, S, inner_mix_r in O.
  generalize (inner_nonneg _ _ _ U M) (inner_nonneg _ _ _ V M). repeat split; auto; nra.
Qed.

Variables (x f g : exact_point) (length : number).
Let d := exact_mix one f one g.
Let new := exact_mix one x length d.

Definition is_feasible_at u hints := is_member K u hints && solves D one u.
Definition is_basic := is_feasible_at x (x_hints E) && exposes K (x_exposer E) x && is_injective.

Lemma feasible_at_sound u hints : is_feasible_at u hints = true -> primal_feasible P (valued u).
Proof.
  intros [M%is_member_sound S]%andb_prop. split; auto. intros r I.
  unfold P. rewrite (solves_sound _ _ named _ _ S r I), value_one. apply Rmult_1_l.
Qed.

Lemma is_basic_sound : is_basic = true -> basic P (valued x).
Proof.
  intros [[X%feasible_at_sound Z]%andb_prop T]%andb_prop. split; auto. intros u v s [U EU] [V EV] between S.
  destruct (summand_exposed _ _ _ _ _ _ Z S) as [U' V']; auto; try lra.
  apply injective_sound; auto using exposed_spanned. intros r I. exact (eq_trans (EU r I) (eq_sym (EV r I))).
Qed.

(* Whether c u + v and c u - v are both in the cone. *)
Definition is_balanced (c : number) (u v : exact_point) (m : membership) : bool :=
  is_member K (exact_mix c u one v) (plus_hints m) && is_member K (exact_mix c u minus_one v) (minus_hints m).

(* Every part of g that D_F allows is the multiple of g that the ruler measures. *)
Definition is_extreme : bool :=
  is_nonneg (factor (f_in_face E)) && is_balanced (factor (f_in_face E)) x f (f_in_face E) &&
  is_member K g (g_hints E) && solves D zero d && is_positive (exact_inner K g g) && exposes K (g_exposer E) g &&
  all_places K (fun k i j =>
    let q := g_equations E k i j in let share := opp (mul (of_integer (weight K k i j)) (g k i j)) in
    annihilates K (x_exposer E) (exact_adjoint D (multipliers q)) (on_x q) &&
    annihilates K (g_exposer E) (less_rows (exact_mix one (exact_unit k i j) share (ruler E)) q) (on_g q)).

Lemma is_extreme_sound :
  is_basic = true -> is_extreme = true -> extreme_ray P (smallest_face K (valued x)) (valued f) (valued g).
Proof.
  intros [[[X _]%feasible_at_sound Zx]%andb_prop injective]%andb_prop.
  intros [[[[[[C%is_nonneg_sound [above%is_member_sound below%is_member_sound]%andb_prop]%andb_prop
    G%is_member_sound]%andb_prop
    S]%andb_prop nonzero%is_positive_sound]%andb_prop Zg]%andb_prop T]%andb_prop.
  destruct (exposes_sound _ _ _ Zx X) as [face inside]. set (c := value (factor (f_in_face E))) in *. points.
  fold c in above, below.
  assert (forall f1 g1, direction P (smallest_face K (valued x)) f1 g1 -> spanned f1) as leaving.
  { intros f1 g1 [(u & v & U & V & ->) _]. apply spanned_mix; apply exposed_spanned; [apply U | apply V]; auto. }
  assert (direction P (smallest_face K (valued x)) (valued f) (valued g)) as whole.
  { split; [|split; auto].
    - exists (mix c (valued x) 1 (valued f)), (mix c (valued x) 0 (valued x)). split; [|split; [|entrywise; ring]].
      + apply (in_smallest_face _ _ (2 * c)); auto; [lra|]. apply (transport _ _ _ below). entrywise. ring.
      + intros F' (_ & cone & _) X'. apply cone; auto. lra.
    - intros r I. generalize (solves_sound _ _ named _ _ S r I). unfold d. points. now rewrite Rmult_0_l. }
  split; [exact whole|]. split.
  { intros [_ zero]. rewrite value_inner, zero, inner_comm, inner_origin in nonzero. lra. }
  intros f1 g1 f2 g2 D1 (_ & G2 & _) _ parts. pose proof (leaving _ _ D1) as F1. destruct D1 as (_ & G1 & A1).
  destruct (summand_exposed _ _ _ _ _ _ Zg parts Rlt_0_1 Rlt_0_1 G1 G2) as [exposed1 _].
  set (s := inner K (valued (ruler E)) g1). exists s. change (cones P) with K in *.
  assert (same K g1 (mix s (valued g) 0 origin)) as entering.
  { apply (same_by_places _ _ _ _ T). intros k i j [N1%F1 N2]%andb_prop.
    generalize (annihilates_sound _ _ _ _ _ N2 exposed1).
    unfold less_rows. points. rewrite valued_unit, !inner_mix_l, inner_mix_r, (inner_unit _ _ _ _ (valued g)).
    rewrite (inner_rows _ g1 (mix (-1) f1 0 f1)), inner_mix_r, N1.
    - values. fold s. unfold valued. lra.
    - intros r I. generalize (A1 r I). rewrite !inner_mix_r. lra. }
  split; auto. intros w.
  rewrite (injective_sound f1 (mix s (valued f) 0 (valued f))), !inner_mix_r; eauto using spanned_mix; [ring|].
  intros r I. generalize (A1 r I) (proj2 (proj2 whole) r I). change (cones P) with K.
  rewrite !inner_mix_r, entering, inner_mix_r. nra.
Qed.

(* The exposer of the new point falls along d, and the new point is the middle of a feasible segment. *)
Definition is_inner_end : bool :=
  is_positive length && is_feasible_at new (new_hints E) && exposes K (new_exposer E) new &&
  is_less (exact_inner K (exposing_point (new_exposer E)) d) zero &&
  is_balanced one new (half_segment E) (segment E) && solves D zero (half_segment E) &&
  is_positive (exact_inner K (half_segment E) (half_segment E)).

Theorem refutes_sound :
  is_basic && is_extreme && is_inner_end = true -> refutes P (valued x) (valued f) (valued g) (value length).
Proof.
  intros [[B X]%andb_prop T]%andb_prop. split; [now apply is_basic_sound|]. split; [now apply is_extreme_sound|].
  clear B X.
  revert T. intros [[[[[[L%is_positive_sound N%feasible_at_sound]%andb_prop
    [Z%is_member_sound O%is_zero_sound]%andb_prop]%andb_prop
    falls%is_less_sound]%andb_prop [above%is_member_sound below%is_member_sound]%andb_prop]%andb_prop S]%andb_prop
    nonzero%is_positive_sound]%andb_prop.
  replace (mix 1 (valued f) 1 (valued g)) with (valued d) by (unfold d; now points).
  assert (valued new = mix 1 (valued x) (value length) (valued d)) as place
    by (unfold new; now rewrite valued_mix, value_one).
  rewrite <- place. rewrite value_inner in *. rewrite valued_mix in above, below. unfold minus_one in below.
  rewrite ?value_one, ?value_zero, ?value_integer in *. split; auto. split; [|split; auto].
  - intros s M. generalize (inner_nonneg _ _ _ M Z). rewrite place in O. change (cones P) with K.
    rewrite inner_mix_r in *. nra.
  - assert (forall s, member K (mix 1 (valued new) s (valued (half_segment E))) ->
                      primal_feasible P (mix 1 (valued new) s (valued (half_segment E)))) as ends.
    { intros s M. split; auto. intros r I. rewrite inner_mix_r, (proj2 N r I). unfold P.
      rewrite (solves_sound _ _ named _ _ S r I), value_zero. ring. }
    intros [_ extreme]. specialize (extreme _ _ (1 / 2) (ends _ above) (ends _ below)). change (cones P) with K in *.
    enough (same K (mix 1 (valued new) 1 (valued (half_segment E)))
      (mix 1 (valued new) (-1) (valued (half_segment E)))) as equal.
    + generalize (equal (valued (half_segment E))). rewrite !inner_mix_r. lra.
    + apply extreme; [lra|]. intros w. rewrite !inner_mix_r. lra.
Qed.
End Conjecture.

Section Stated.
Context `{is_root} {naming_in_use : naming} (constants : list R) (named : map value names = constants) (D :
  data) (x f g : list datum).
Let stated l := dense (real_entries constants l).

Theorem counterexample_sound E length (P : problem) : P = real_problem constants D ->
  (let x := exact_dense x in let f := exact_dense f in let g := exact_dense g in
   is_basic D E x && is_extreme D E x f g && is_inner_end D E x f g (exact length)) = true ->
  refutes P (stated x) (stated f) (stated g) (real constants [] length).
Proof. intros -> T%(refutes_sound _ _ _ named). now rewrite !(valued_dense _ named), (value_exact _ named) in T. Qed.

Theorem improvement_sound P : P = real_problem constants D ->
  is_less (pairing (given_cones D) (given_cost D) (exact_mix one (exact_dense f) one (exact_dense g))) zero = true ->
  inner (cones P) (C P) (mix 1 (stated f) 1 (stated g)) < 0.
Proof.
  intros -> T%is_less_sound. rewrite (value_pairing _ named) in T. points. now rewrite !(valued_dense _ named) in T.
Qed.
End Stated.

(** The witnesses. *)

#[local] Instance numbers : field := {| modulus := <[0; 1]>;
  precision := 2 ^ 0; location := Ball (0) 4 |}.
#[local] Instance exact_constants : naming := [].
Definition tested := Data ([(PSD, 3%N)]) ((0)%formula) ([Datum 0 0 0 1]) ([([Datum 0 0 1 1], (0)%formula);
    ([Datum 0 0 0 (-1); Datum 0 1 1 2], (-1)%formula);
    ([Datum 0 0 0 1; Datum 0 2 2 2], (3)%formula)]).
Definition witness_0 := ([Datum 0 0 0 3; Datum 0 1 1 1] : list datum).
Definition witness_1 := ([Datum 0 0 0 (-2); Datum 0 1 1 (-1)] : list datum).
Definition witness_2 := ([Datum 0 2 2 1] : list datum).
Definition witness_3 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 16))]) (hints [] []) (hints [] [])) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 16))]) (hints [] []) (hints [] [])).
Definition witness_4 := Equation (vector (over 1 <[0; 0; 1]>)) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[0; 0; -1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[0; 0; -1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_5 := Equation (vector (over 1 <[1]>)) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])).
Definition witness_6 := Equation (vector []) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_7 := Equation (vector (over 2 <[0; 1; 1]>)) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 2 <[0; 0; -1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 2 <[0; 0; -1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_8 := Equation (vector []) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[0; 1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 1 <[0; 1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_9 := Equation (vector []) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 2 <[0; 0; 1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 0; 1]>)), (vector (over 2 <[0; 0; 1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_10 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[1]>)), (vector (over 2 <[1]>)))]]) (fraction 1 <[2]>) (hints [0%N] [(Hint [] (2 ^ 12))]) (hints [] []) (hints [] [])).
Definition witness_11 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[1]>)), (vector (over 2 <[0; 1]>))); ((vector (over 1 <[0; 1]>)), (vector (over 2 <[1]>)))]]) (fraction 1 <[2]>) (hints [] []) (hints [] []) (hints [] [])).
Definition witness_12 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[1]>)), (vector (over 1 <[0; 0; 1]>)))]]) (fraction 1 <[2]>) (hints [0%N] [(Hint [] (2 ^ 12))]) (hints [] []) (hints [] [])).
Definition witness_13 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 1]>)), (vector (over 2 <[0; 1]>)))]]) (fraction 1 <[2]>) (hints [0%N] [(Hint [] (2 ^ 12))]) (hints [] []) (hints [] [])).
Definition witness_14 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [0%N] [[((vector (over 1 <[0; 1]>)), (vector (over 1 <[0; 0; 1]>)))]]) (fraction 1 <[2]>) (hints [0%N] [(Hint [] (2 ^ 12))]) (hints [] []) (hints [] [])).
Definition witness_15 := Equation (vector []) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [] []) (hints [] [])) (Support (keyed [] [] []) (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 17))]) (hints [] []) (hints [] [])).
Definition witness_16 := Counterexample (hints [0%N] [(Hint [] (2 ^ 16))]) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [0%N] [(Hint [] (2 ^ 17))]) (Exposer (blocks zero [upper zero [(vector []); (vector []); (vector (over 1 <[1]>))]]) (hints [0%N] [(Hint [] (2 ^ 13))])) (Exposer (blocks zero [upper zero [(vector (over 1 <[1]>)); (vector (over 1 <[1]>)); (vector [])]]) (hints [0%N] [(Hint [] (2 ^ 17))])) (Exposer (blocks zero [upper zero [(vector []); (vector (over 1 <[1]>)); (vector [])]]) (hints [0%N] [(Hint [] (2 ^ 13))])) (blocks witness_3 [upper witness_3 [listed witness_3 [witness_4; witness_5; witness_6]; listed witness_3 [witness_7; witness_8]; listed witness_3 [witness_9]]]) (blocks witness_3 [upper witness_3 [listed witness_3 [witness_10; witness_11; witness_12]; listed witness_3 [witness_13; witness_14]; listed witness_3 [witness_15]]]) (blocks zero [upper zero [(vector []); (vector []); (vector (over 1 <[1]>))]]) (Membership (fraction 1 <[1]>) (hints [0%N] [(Hint [] (2 ^ 13))]) (hints [0%N] [(Hint [] (2 ^ 15))])) (blocks zero [upper zero [(vector (over 1 <[0; 0; 1]>)); (vector []); (vector [])]]) (Membership (fraction 1 <[1]>) (hints [0%N] [(Hint [(2%N, (vector (over 1 <[-1; 0; 1]>)))] (2 ^ 13))]) (hints [0%N] [(Hint [(2%N, (vector (over 1 <[1; 0; 1]>)))] (2 ^ 13))])).
Lemma test_17 : is_basic tested witness_16 (exact_dense witness_0) && is_extreme tested witness_16 (exact_dense witness_0) (exact_dense witness_1) (exact_dense witness_2) && is_inner_end tested witness_16 (exact_dense witness_0) (exact_dense witness_1) (exact_dense witness_2) (exact (1)) = true.
Proof. vm_cast_no_check (eq_refl true). Qed.
Lemma test_18 : is_less (pairing (given_cones tested) (given_cost tested) (exact_mix one (exact_dense witness_1) one (exact_dense witness_2))) zero = true.
Proof. vm_cast_no_check (eq_refl true). Qed.
Lemma test_19 : changes_sign = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Lemma statement_holds : statement.
Proof.
  unfold statement, statement_about.
  destruct (root_exists test_19) as [generator_in_use rooted].
  assert (named : map value names = []) by exact (eq_refl (map value [])).
  assert (same_data : P = real_problem [] tested) by reflexivity.
  split; [exact (improvement_sound _ named _ _ _ _ same_data test_18) | exact (counterexample_sound _ named _ _ _ _ _ _ _ same_data test_17)].
Qed.

End Checked.

Theorem main :
  inner (cones P) (C P) (mix 1 f 1 g) < 0 /\
  let K := cones P in let d := mix 1 f 1 g in let step := 1 in
  basic P x /\ extreme_ray P (smallest_face K x) f g /\
  0 < step /\ (forall s, member K (mix 1 x s d) -> s <= step) /\
  primal_feasible P (mix 1 x step d) /\ ~ basic P (mix 1 x step d).
Proof. exact Checked.statement_holds. Qed.
