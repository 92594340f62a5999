"""This package holds the layers, label placement, finished figures and export."""
