"""The methods. Each works at one number of tests, within a budget of steps, and starts no process.

For any family: `greedy`, `quick`, `local` and `exact`. For a classical `core`: `constructions` and `symmetric`.
For errors at any size: `parity`. For weighted sets that cannot all be told apart: `anneal` and `weighing`.
"""
