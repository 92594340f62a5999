"""Layers, label placement, finished figures and export."""
