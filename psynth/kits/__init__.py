"""From a workspace to a thing that can be built: its shapes, a physical trial of those, and the files to make them."""
