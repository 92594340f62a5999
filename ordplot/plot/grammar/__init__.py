"""The grammar binds layers and coordinates to the two sides of a biplot."""
