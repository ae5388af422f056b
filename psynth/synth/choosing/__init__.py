"""Searches over several specs: --auto, sweeps, the least change that mends a spec, and a counter's pieces."""
