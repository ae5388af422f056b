"""The census: trying every picture of every grid of a box. See docs/internals/census.md."""

NARROW_WORD = 32  # cells: an interior with more needs the kernel with 64-bit words
