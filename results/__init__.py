"""The page of published results, and the code that writes it. It is not part of the wheel."""
