"""Users' tables and logs, with units in their headers."""
