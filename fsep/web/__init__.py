"""The page of `fsep serve`: forms over the API, with every reading and search in a process of its own."""
