"""The equations: forces, friction, heat, and the rate of every state."""
