"""A hoist as a chain of bodies, links and friction contacts, packed for the kernels."""
