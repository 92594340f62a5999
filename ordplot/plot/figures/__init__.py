"""This package makes finished figures from the public layers."""
