"""A scenario's brakes as parts of a chain."""
