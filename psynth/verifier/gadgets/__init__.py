"""What a gadget can be made to do, and whether that is all that its spec allows."""
