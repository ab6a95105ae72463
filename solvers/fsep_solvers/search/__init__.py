"""The search over the number of tests: what is known so far, and which engine to run next."""
