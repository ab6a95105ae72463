"""The methods. Each works at one number of tests, within a budget of steps, and starts no process.

Finding pools: `quick`, `greedy`, `layers`, `local` (with `descent`, `spacing`, `nested` and `symmetric`),
`constructions`, `parity`, `codewords`, `sat` and `cpsat`.
Cover-free pools have their own in `cover_free`, and share `sat` and `cpsat`.
Bounds: `simplex`; and to refute, `claims` and `cubes`.
For weighted sets that cannot all be told apart: `anneal` and `weighing`.
"""
