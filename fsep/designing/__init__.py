"""A problem in, a design or a bound out. This is the only package that drives the engines."""
