"""The exact simulator, and what rests on it: verifier, tidying, planner."""
