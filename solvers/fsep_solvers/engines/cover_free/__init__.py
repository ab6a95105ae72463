"""The methods that only cover-free problems have: `greedy`, `local` (with `walk`) and `packings`."""
