"""The two ways in which a request fails."""


class InputError(ValueError):
    """What the user gave cannot be used. The message names the cause and the remedy."""


class SolverError(RuntimeError):
    """The integration gave up. The message names the time and the part."""
