"""A contract for each kind. `verifier.checks` chooses among them."""
