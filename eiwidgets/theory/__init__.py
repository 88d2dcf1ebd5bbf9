"""What the equations predict: the mean field, linear noise and the master equation."""
