"""CSV tables with units in their headers."""
