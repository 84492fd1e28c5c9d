(** Polynomials in any number of unknowns, with exact coefficients. *)
Require Export Formulas.

(* "Horner low high" is low + x high, where x is the first unknown and low is in the later ones. *)
Inductive polynomial := Constant (c : number) | Horner (low high : polynomial).
Definition nothing := Constant zero.

Fixpoint add_constant (c : number) (p : polynomial) : polynomial :=
  match p with Constant d => Constant (add c d) | Horner low high => Horner (add_constant c low) high end.
Fixpoint plus (p q : polynomial) : polynomial :=
  match p, q with
  | Constant c, _ => add_constant c q
  | _, Constant c => add_constant c p
  | Horner low high, Horner low' high' => Horner (plus low low') (plus high high')
  end.
Fixpoint scaled (c : number) (p : polynomial) : polynomial :=
  match p with Constant d => Constant (mul c d) | Horner low high => Horner (scaled c low) (scaled c high) end.
Definition shifted (p : polynomial) :=
  match p with Constant c => if is_blank c then nothing else Horner nothing p | _ => Horner nothing p end.
Fixpoint times (p q : polynomial) : polynomial :=
  match p with
  | Constant c => if is_blank c then nothing else scaled c q
  | Horner low high =>
    let fix by_low (q : polynomial) :=
      match q with
      | Constant c => if is_blank c then nothing else Horner (scaled c low) nothing
      | Horner low' high' => Horner (times low low') (by_low high')
      end in
    plus (by_low q) (shifted (times high q))
  end.
Fixpoint raised (p : polynomial) (n : nat) := match n with O => Constant one | S n => times p (raised p n) end.
Fixpoint unknown (k : nat) := match k with O => Horner nothing (Constant one) | S k => Horner (unknown k) nothing end.
Definition added_up {T} (l : list T) (f : T -> polynomial) := fold_right (fun a => plus (f a)) nothing l.

Section Polynomials.
Context `{is_root} {naming_in_use : naming}.

Fixpoint at_point (p : polynomial) (x : list R) : R :=
  match p with Constant c => value c | Horner low high => at_point low (tl x) + hd 0 x * at_point high x end.

Lemma at_nothing x : at_point nothing x = 0.
Proof. apply value_zero. Qed.

Lemma at_add_constant c p : forall x, at_point (add_constant c p) x = value c + at_point p x.
Proof. induction p; intros; cbn [add_constant at_point]; rewrite ?IHp1; values; ring. Qed.

Lemma at_plus p : forall q x, at_point (plus p q) x = at_point p x + at_point q x.
Proof. induction p; intros [] x; cbn [plus]; rewrite ?at_add_constant; cbn [at_point]; rewrite ?IHp1, ?IHp2; ring. Qed.

Lemma at_scaled c p : forall x, at_point (scaled c p) x = value c * at_point p x.
Proof. induction p; intros; cbn [scaled at_point]; rewrite ?IHp1, ?IHp2; values; ring. Qed.

Lemma at_unless_blank c p x v :
  at_point p x = value c * v -> at_point (if is_blank c then nothing else p) x = value c * v.
Proof. destruct (is_blank c) eqn:B; auto. rewrite at_nothing, (value_blank _ B). intros. ring. Qed.

Lemma at_shifted p x : at_point (shifted p) x = hd 0 x * at_point p x.
Proof.
  destruct p; cbn [shifted]; [rewrite (at_unless_blank _ _ _ (hd 0 x))|]; cbn [at_point]; rewrite ?at_nothing; ring.
Qed.

Lemma at_times p : forall q x, at_point (times p q) x = at_point p x * at_point q x.
Proof.
  induction p as [c|low IHlow high IHhigh]; intros q x; [apply at_unless_blank, at_scaled|].
  cbn [times]. rewrite at_plus. cbn [at_point]. rewrite Rmult_plus_distr_r. f_equal.
  - induction q as [c|low' _ high' IH]; cbn [at_point]; [|rewrite IH, IHlow; ring].
    rewrite Rmult_comm. apply at_unless_blank. cbn [at_point]. rewrite at_scaled, at_nothing. ring.
  - rewrite at_shifted, IHhigh. ring.
Qed.

Lemma at_raised p n x : at_point (raised p n) x = at_point p x ^ n.
Proof. induction n; cbn [raised pow]; [apply value_one | now rewrite at_times, IHn]. Qed.

Lemma at_unknown k : forall x, at_point (unknown k) x = nth k x 0.
Proof.
  induction k; intros [|y x]; cbn [unknown at_point tl hd nth]; rewrite ?IHk, at_nothing, ?value_one; try ring.
  destruct k; cbn [nth]; ring.
Qed.

Lemma at_added_up {T} (l : list T) f x : at_point (added_up l f) x = sum l (fun a => at_point (f a) x).
Proof. induction l; simpl; [apply value_zero | now rewrite at_plus, IHl]. Qed.

Fixpoint is_nothing (p : polynomial) : bool :=
  match p with Constant c => is_zero c | Horner low high => is_nothing low && is_nothing high end.

Lemma is_nothing_sound p : is_nothing p = true -> forall x, at_point p x = 0.
Proof.
  induction p; cbn [is_nothing at_point]; intros T x; [now apply is_zero_sound|]. apply andb_prop in T as [low high].
  rewrite IHp1, IHp2 by auto. ring.
Qed.

Fixpoint expanded (e : formula) : polynomial :=
  match e with
  | Integer _ | Name _ => Constant (exact e) | Unknown k => unknown k | Negative e => scaled (opp one) (expanded e)
  | Plus e f => plus (expanded e) (expanded f) | Minus e f => plus (expanded e) (scaled (opp one) (expanded f))
  | Times e f => times (expanded e) (expanded f)
  | Over e z => scaled (divide one z) (expanded e) | Power e n => raised (expanded e) n
  end.

Theorem at_expanded constants e x : map value names = constants -> at_point (expanded e) x = real constants x e.
Proof.
  intros named. induction e; cbn [expanded]; try apply (value_exact _ named);
    rewrite ?at_unknown, ?at_plus, ?at_times, ?at_scaled, ?at_raised, ?IHe, ?IHe1, ?IHe2; cbn [real]; values;
      unfold Rdiv; ring.
Qed.
End Polynomials.
