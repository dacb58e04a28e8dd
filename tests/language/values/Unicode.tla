---- MODULE Unicode ----
EXTENDS Integers
Symbols ≜ ∀ n ∈ {1, 2} ∪ {3} : n ≤ 3 ∧ n ∈ ℕ ∧ ¬(n ≠ n)  \* value: TRUE
Function ≜ [n ∈ 1‥2 ↦ ⟨n⟩]  \* value: <<<<1>>, <<2>>>>
====
