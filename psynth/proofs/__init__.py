"""What can be claimed, and why: counting arguments, the ledger of empty boxes, and proof folders."""
