"""Each stat has a file here, named as users type it."""
