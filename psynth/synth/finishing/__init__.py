"""Smaller or plainer layouts that behave like a given one."""
