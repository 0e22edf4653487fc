"""`Dependence`: what the search of tie-breaks showed about one tree."""

from functools import cached_property

from nj_ordered._ties.patterns import find_patterns
from nj_ordered._ties.problem import Budget, OverBudgetError
from nj_ordered._ties.search import Search
from nj_ordered._ties.signatures import Groups
from nj_ordered._ties.topologies import Topologies
from nj_ordered._ties.witnesses import Ledger
from nj_ordered._tree.join_order import JoinOrder


class Dependence:
    def __init__(self, order: JoinOrder, ledger: Ledger, budget: int) -> None:
        self.ledger, self._budget = ledger, budget
        #: The steps whose splits are dependent.
        self.steps = frozenset(ledger.table.steps[mask] for mask in ledger.lost)
        #: Those of them whose edges have a length, the longest first.
        self.nonzero_steps = sorted(
            self.steps - order.zero_steps(), key=lambda step: (-abs(order.length_of(step)), step)
        )

    @cached_property
    def topologies(self) -> Topologies | None:
        """None if the budget does not allow a count. It takes a search to the very end."""
        ledger, table, budget = self.ledger, self.ledger.table, Budget(self._budget)
        if not ledger.is_settled:
            return None
        try:
            if not ledger.lost:
                return Topologies([table.masks], Groups(()), table, budget)
            graph = Search(ledger, Budget(self._budget)).whole_graph()
            return Topologies(*find_patterns(graph, table, budget), table, budget)
        except OverBudgetError:
            return None
