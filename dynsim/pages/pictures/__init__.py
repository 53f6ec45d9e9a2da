"""What is drawn by hand with matplotlib, because no chart can show it."""
