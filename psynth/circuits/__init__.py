"""The circuit compiler: netlist -> schedule -> placement -> wiring -> workspace."""
