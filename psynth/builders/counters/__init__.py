"""Counters in closed form: a part for each readout cell, or for several, side by side.

See docs/internals/counters.md.
"""
