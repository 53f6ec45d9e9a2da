"""Keys fitted to a recorded stop."""
