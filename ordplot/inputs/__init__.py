"""Tables and dissimilarities. Input is checked here, once."""
