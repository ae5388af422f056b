"""State machines: their tables, their checks, and the merging of their states."""
