"""The page: the size and layout of a figure, its caption, and saving it."""
