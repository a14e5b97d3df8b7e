"""A study's numbers, a module for each question. Each function takes a Lab, and fractions come out unrounded.

A figure that cannot be had raises an InputError that tells the user why.
"""

from .lab import Lab

__all__ = ["Lab"]
