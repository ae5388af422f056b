"""Local search for counters and gates. It only proposes: the verifier decides, and a failure proves nothing."""
