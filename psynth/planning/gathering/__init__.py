"""Bringing all particles to one cell."""

ALWAYS_TABLED = 500  # cells: up to so many, the table of their pairs takes no time to speak of
MOST_CELLS_FOR_PAIRS = 16_384  # a board with no more also gets its first answer whatever the time limit
