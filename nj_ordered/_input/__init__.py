"""Characters, the distance models, and `Distances`."""
