"""Closed-form constructions and the circuit compiler."""
