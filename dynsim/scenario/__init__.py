"""What the user wrote: validated, immutable, converted to SI once."""
