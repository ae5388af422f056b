"""Pictures of small boxes as machine words, many to a vector."""
