"""Arrays in, arrays out. Nothing here knows about labels or frames."""
