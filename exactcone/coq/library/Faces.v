Require Export Points Problems.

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
