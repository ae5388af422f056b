"""The parts of a gadget's formula that do not depend on its transitions."""
