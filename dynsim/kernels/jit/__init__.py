"""How kernels are compiled and cached. There is no physics here."""
