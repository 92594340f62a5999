"""One stat a file, named as users type it."""
