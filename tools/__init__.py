"""Programs that maintain the source. They are not part of the package."""
