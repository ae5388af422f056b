"""The work behind each command. Those of its names that `psynth` exports are public."""
