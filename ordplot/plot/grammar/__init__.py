"""The grammar: a biplot, its two sides, and how layers and coordinates are bound to them."""
