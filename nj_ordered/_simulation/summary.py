"""A simulation as text."""

from nj_ordered._simulation.result import Simulation
from nj_ordered._simulation.statistics import ChiSquare
from nj_ordered._util.plain_text import columns


def _verdict(test: ChiSquare) -> str:
    if test.p_value is None:
        return "too few samples for a test"
    p_value = f"p = {test.p_value:.2g}" if test.p_value > 1e-15 else "p < 1e-15"
    return f"chi-square {test.statistic:,.1f} on {test.degrees_of_freedom:,.0f} df, {p_value}"


def summary(result: Simulation, by: str, limit: int) -> str:
    representative, volume = result.representative_bias, result.volume_bias
    favoured, shares = representative.favoured_share, result.shares(by, limit=limit + 1)
    rows = [
        [
            r.label,
            f"{r.count:,}",
            f"{r.share:.4%}",
            f"{r.low:.4%} to {r.high:.4%}",
            f"{r.expected:.4%}",
        ]
        for r in shares[:limit]
    ]
    header = [by.replace("_", " "), "count", "share", "95% interval", "with no bias"]
    lines = [
        f"{result.samples:,} matrices on {len(result.names)} taxa, {result.source}, "
        f"seed {result.seed}.",
        "",
        f"Representative bias (tree against partner): {_verdict(representative.test)}.",
    ]
    if favoured is not None:
        lines.append(
            f"  A cone gives its favoured tree {favoured:.1%} of the time. 50% is no bias."
        )
    lines.append(f"Volume bias (cone against cone): {_verdict(volume.test)}.")
    if volume.test.p_value is not None:
        least, most = min(volume.volumes.values()), max(volume.volumes.values())
        lines.append(f"  By type, a cone has {least:.2f} to {most:.2f} times the mean volume.")
    lines += ["", f"Shares by {header[0]}: {_verdict(result.test(by))}."]
    lines.append(columns([header, *rows], left=[0], indent="  "))
    if len(shares) > limit:
        lines.append(f"  These are the {limit} largest. See --top and --json.")
    return "\n".join(lines)
