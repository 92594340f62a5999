"""Tables and dissimilarities in memory. All of them come in through `door`, and are checked once.

From the bottom up: ``frames`` turns any library's table into pandas; ``table`` and
``dissimilarity`` hold the checked types; ``door`` makes those from what users give; and the
modules above it are the public functions and the inputs that are more than one table.
"""
