"""Units: read from text into SI, and shown again."""
