"""The compiled core: physics and stepping on one flat record, in SI, with no Python objects."""
