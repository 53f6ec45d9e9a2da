"""The limits that a hoist must keep, and their rows in a result."""
