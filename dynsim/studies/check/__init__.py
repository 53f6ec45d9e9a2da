"""A hoist against its limits, in its worst stop."""
