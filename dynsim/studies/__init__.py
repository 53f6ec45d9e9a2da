"""A stop, and what is made of stops."""
