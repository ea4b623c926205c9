"""Real tasks turned into problems that any optimizer can solve. Import the one that you need."""
