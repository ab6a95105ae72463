"""The public functions. Each validates its arguments, builds the problem, and hands over."""
