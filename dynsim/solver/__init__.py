"""Drives scipy's `solve_ivp` from event to event."""
