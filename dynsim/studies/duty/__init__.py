"""Stops, travels and waits in turn."""
