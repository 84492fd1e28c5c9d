From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.
