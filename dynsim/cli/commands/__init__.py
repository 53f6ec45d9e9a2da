"""One module for each command, named after it, with a typer function `command`.

A module imports what is heavy inside that function, so that `dynsim --help` stays quick.
"""
