"""`psynth edit`: a page in the browser, and the server behind it.

The server holds the drawing. The page sends it edits, and shows what comes back; it has no verifier of its own.
"""
