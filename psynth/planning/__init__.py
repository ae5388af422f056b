"""Move sequences that reach a board's goals."""
