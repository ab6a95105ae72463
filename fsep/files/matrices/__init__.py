"""Other tools' pools, as matrices or lists."""
