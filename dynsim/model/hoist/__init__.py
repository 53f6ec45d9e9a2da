"""A scenario as a chain in steady motion."""
