"""What the studies return: data that can show, plot and save itself."""
