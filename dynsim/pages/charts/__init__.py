"""The charts of the pages, as data."""
