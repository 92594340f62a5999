"""Placing text at draw time so that it does not collide."""
