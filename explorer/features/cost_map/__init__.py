"""Colouring the roads by cost: what lies within a limit of a pin, and the shadow of a ban."""
