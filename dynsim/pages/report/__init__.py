"""The parts of a page that only HTML shows."""
