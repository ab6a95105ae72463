"""Many designs side by side: the trade-off between tests and errors, and the classical methods."""
