"""Local search for counters. It only proposes: the verifier has the last word, and a failure proves nothing."""
