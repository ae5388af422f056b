"""The kernel's limits. Importing them loads no compiled code."""

WORD = 60  # the most cells in a lane, counts in a pattern, or rows in a table: each is one 64-bit word
MOST_PIECES = 64
