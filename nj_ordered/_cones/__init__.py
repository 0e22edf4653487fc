"""The regions of matrix space on which NJ makes the same joins."""
