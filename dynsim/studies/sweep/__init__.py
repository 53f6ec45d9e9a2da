"""Many stops of one hoist."""
