"""The search for the smallest design: strategies, annealing, tidying and saved searches."""
