"""What psynth is measured against. Both give only a verdict, and take gates with no waste or don't-cares."""
