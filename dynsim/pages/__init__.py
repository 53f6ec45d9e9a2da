"""For each kind of result: its verdict, and the blocks of its page."""
