"""Tables from any source, and the guesses of their headers, columns and numbers."""
