"""`cenote trials`: a grid of runs on Ray. The program carries this package, and runs it."""
