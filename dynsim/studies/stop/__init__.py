"""One stop: its figures, histories and warnings."""
