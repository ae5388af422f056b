"""Defaults and choices that both the functions and --help need. The latter must not wait for the former's imports."""

CLOCK = "dlur"
COMPILING_SECONDS, BUILDING_SECONDS = 45.0, 15.0
BOND_TIMINGS = ("move", "step", "rest", "never")
TILT_TABLES = ("authors",)
PITCH = 20  # mm from cell to cell, on those and in a kit
THRESHOLD = 128  # of 256, below which a pixel is dark
PLANNING_MEGABYTES, GATHERING_MEGABYTES = 2000, 800
PLANNED_MOVES = 30  # the longest plan that SAT tries
MAX_PICTURES = 250_000  # of a gadget, past which its check ends `unknown`
