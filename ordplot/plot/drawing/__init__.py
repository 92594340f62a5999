"""The plot classes run every step of a drawing, and so stand on all the other folders."""
