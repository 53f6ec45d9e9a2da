"""One module for each view. Each calls a public study, and returns the page of its result."""
