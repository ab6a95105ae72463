"""The problem and its answers as plain data: people, instances, questions, candidate sets and designs."""
