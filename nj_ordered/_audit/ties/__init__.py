"""Every way to break the ties: the search, its witnesses, the count of topologies, `check()`."""
