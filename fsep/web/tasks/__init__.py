"""What runs in a child process. Each task takes files and keywords, calls the API, and returns plain data."""
