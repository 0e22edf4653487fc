"""The paper's experiment: which trees and cones random matrices fall in."""
