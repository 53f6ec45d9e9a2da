"""Users' text files: encodings, TOML, and numbers as people write them."""
