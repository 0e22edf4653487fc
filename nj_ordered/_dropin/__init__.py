"""Biopython's classes and functions, with the same results, faster."""

# Pickled calculators and constructors look for their classes here.
from nj_ordered._dropin.calculators import DistanceCalculator
from nj_ordered._dropin.construction import DistanceTreeConstructor

__all__ = ["DistanceCalculator", "DistanceTreeConstructor"]
