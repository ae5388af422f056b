"""Each contract as constraints. `encodings.encode` chooses among them."""
