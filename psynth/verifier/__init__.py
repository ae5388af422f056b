"""A contract for each kind of design, checked by simulation. It shares no logic with the encodings."""
