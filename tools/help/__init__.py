"""Copying shared help into the source, where editors can read it."""
