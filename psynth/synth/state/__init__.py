"""What a search keeps: its ledgers, its saved facts and its statistics."""
