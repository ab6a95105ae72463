"""Local search at a fixed number of tests. `starts` chooses where a run begins, and the kernel that finishes it."""
