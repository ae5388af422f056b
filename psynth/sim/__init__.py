"""Moves and recorded runs. Nothing here judges or searches."""
