"""Solvers, the search over boxes, local search and proofs."""
