"""Annealing for counters. Importing this loads no compiled code."""
