"""Symmetric codes for the classical families, which hold every set of certain sizes.

There any atom can take any column, so a design is just a set of words. Asking that it be invariant under a group of
row permutations leaves a few orbits to choose in place of many words, and makes collisions come in whole orbits, so
there are fewer chances of one. Many constant-weight codes were found so (Brouwer, Shearer, Sloane and Smith, IEEE
Transactions on Information Theory 36, 1990).

`search` draws `groups`, `orbits` lists the orbits that are valid alone, and `packing` chooses among them. `covers` and
`unions` are its two ways to tell whether an orbit fits. `overlaps` uses all this for cover-free pools.
"""
