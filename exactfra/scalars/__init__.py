"""Exact numbers, and what a number in a file or a model means."""
