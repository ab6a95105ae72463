from ..files.reading import READING

__all__ = ["READING"]
