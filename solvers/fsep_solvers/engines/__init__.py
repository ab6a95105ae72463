"""The methods. Each works at one number of tests, within a budget of steps, and starts no process.

Finding pools: `quick`, `greedy`, `layers`, `local` (with `descent`, `spacing` and `orbits`), `sat` and `cpsat`.
Cover-free pools have their own in `cover_free`, and share `sat` and `cpsat`.
Refuting: `claims` and `cubes`. For weighted sets that cannot all be told apart: `anneal` and `weighing`.
"""
