"""Brakes rated with no simulation."""
