"""Layouts in which cells stretch to meet their rails, so that wiring takes no cycle.

See docs/internals/compiler.md.
"""
