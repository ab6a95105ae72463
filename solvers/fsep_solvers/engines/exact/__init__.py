"""The exact model, and what solves it.

`model` states it, in the terms of a `formula`. `sat` and `cpsat` are its two back ends, and `solving` runs either.
For a bound, `claims` chooses the family to refute, with its `automorphisms`, and `cubes` proves it.
"""
