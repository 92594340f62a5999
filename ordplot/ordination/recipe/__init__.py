"""How a fit was made: its record, and that record as a sentence and as code.

`recording` has the decorators that add a step to a fit's history, which continues that of its
table (`inputs.history`). `code` writes a history as Python, with `literals` for the values and
`paths` for the names of files that others may see. `sentences` writes it for a methods section,
with `wording` for the names of transforms and metrics. `recipe` is what users get.
"""
