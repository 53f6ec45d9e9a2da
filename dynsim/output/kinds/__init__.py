"""For each kind of result: its figures, their meaning, and its text."""
