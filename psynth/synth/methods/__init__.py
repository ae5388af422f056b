"""One module for each way to learn a fact. A method says what it would do; the policy says how much time it gets."""
