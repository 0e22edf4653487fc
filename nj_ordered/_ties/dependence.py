"""`Dependence`: what the search of tie-breaks showed about one tree."""

from nj_ordered._ties.topologies import Topologies
from nj_ordered._ties.witnesses import Ledger
from nj_ordered._tree.join_order import JoinOrder


class Dependence:
    def __init__(self, order: JoinOrder, ledger: Ledger, topologies: Topologies | None) -> None:
        self.ledger = ledger
        #: None if the budget did not allow a count.
        self.topologies = topologies
        #: The steps whose splits are dependent.
        self.steps = frozenset(ledger.table.steps[mask] for mask in ledger.lost)
        #: Those of them whose edges have a length, the longest first.
        self.nonzero_steps = sorted(
            self.steps - order.zero_steps(), key=lambda step: (-abs(order.length_of(step)), step)
        )
