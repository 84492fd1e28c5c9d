Require Export Cones.

Definition origin : point := fun _ _ _ => 0.
Definition mix (c : R) (x : point) (d : R) (z : point) : point := fun k i j => c * x k i j + d * z k i j.
