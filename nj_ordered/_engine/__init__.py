"""Exact Neighbor-Joining on arrays. The engine knows no names, files or toolkits."""
