"""Simulated stops beside the one-line formulas."""
