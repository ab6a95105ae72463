"""An instance: the people, and which of them can be infected together. Each way of saying so is a class."""

from .base import NOT_TESTED, Column, Instance
from .edges import EdgesInstance
from .formations import FormationsInstance
from .sets import SetsInstance
from .spread import SpreadInstance

__all__ = ["NOT_TESTED", "Column", "EdgesInstance", "FormationsInstance", "Instance", "SetsInstance", "SpreadInstance"]
