"""The keys of each kind of spec. `formats.specs` chooses among them."""
