(** Long integers as reals, and balls with an integer centre and radius. *)
From Bignums Require Export BigZ.
Require Export Sums.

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
