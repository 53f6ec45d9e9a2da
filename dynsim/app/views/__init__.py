"""One module for each view of the page. Each calls a public study, and lays out what it returns."""
