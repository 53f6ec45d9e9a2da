"""The plain data of results, their wording, and their files."""
