"""Filled results sheets and instruments' exports."""
