"""Plain frozen data. Imports nothing else of psynth."""
