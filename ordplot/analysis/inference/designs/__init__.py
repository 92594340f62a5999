"""What may be exchanged if the null hypothesis of a test is true."""
