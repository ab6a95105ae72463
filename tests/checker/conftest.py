import pytest


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """These tests run no engine, which keeps them quick enough to run once for each mutant."""
