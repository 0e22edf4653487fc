"""What counts as a tie, for the engine, trees and pictures alike."""


def data_tie(tied_pairs: int, is_last_step: bool) -> bool:
    """Whether the data tie. At the last step, any pair ties with its complement."""
    return tied_pairs > (2 if is_last_step else 1)
