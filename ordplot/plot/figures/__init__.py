"""Finished figures, made of the public layers."""
