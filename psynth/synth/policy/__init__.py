"""Who gets how much of the time, and when."""
