Require Export Problems.

Definition dual := map (fun '(s, n) => (match s with Free => Zero | Zero => Free | _ => s end, n : N)).
Definition adjoint P (y : N -> R) : point := fun k i j => sum (rows P) (fun r => y r * A P r k i j).
Definition dual_objective P y := constant P + sum (rows P) (fun r => y r * b P r).
Definition dual_feasible P y := member (dual (cones P)) (fun k i j => C P k i j - adjoint P y k i j).
Definition lmi_feasible P y := member (dual (cones P)) (fun k i j => adjoint P y k i j - C P k i j).
