"""Rosters and plates of samples: who is tested, and in which groups."""
