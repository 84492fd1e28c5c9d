Require Export Indices.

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
