"""The four array functions: each honours its input's labels, and leaves the numbers to the engine."""
