"""Workspace files, a module for each format."""
