"""Contact data: event lists, edge lists, square tables and graph files."""
