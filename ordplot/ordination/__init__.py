"""The Ordination and its verbs."""
