"""What happens at an event: the new mode, and the outcome of a stop."""
