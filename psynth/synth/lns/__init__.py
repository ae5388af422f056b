"""Shrinking designs by solving parts of them again, in the formula with no box."""
