"""A page in each medium. Nothing here knows what kind of result a page is of."""
