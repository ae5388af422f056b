"""The census: trying every picture of every grid of a box. See docs/internals/census.md."""
