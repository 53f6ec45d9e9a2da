"""Stepping through time between two events, and recording what happens."""
