"""`nj-ordered compile`."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from nj_ordered._cli.console import note
from nj_ordered._util.errors import InputError


@click.command()
def compile() -> None:
    """Compile everything now and cache it, as when building a container.

    The cache may be read-only afterwards. NUMBA_CACHE_DIR, here and in later runs, moves it.
    """
    import nj_ordered as njo
    from nj_ordered._formats.matrices.streamed import LEAST_TAXA
    from nj_ordered._util.jit import can_compile, forced

    if not can_compile():
        raise InputError("Nothing can be compiled while NUMBA_DISABLE_JIT is set.")
    note("Compiling. This takes up to a minute.")
    fasta = b">a\nAAAAAA\n>b\nAAAAAC\n>c\nAAACCC\n>d\nACCCCC\n>e\nCCGCCC\n>f\nCCGGTC\n"
    profiles = b"FILE,x,y,z\n" + b"".join(b"t%d,%d,1,2\n" % (row, row) for row in range(300))
    with forced(compiled=True), TemporaryDirectory() as folder:
        path = Path(folder, "zeros")
        rows = (f"t{row}{' 0' * LEAST_TAXA}\n" for row in range(LEAST_TAXA))
        path.write_text(f"{LEAST_TAXA}\n{''.join(rows)}")
        njo.read_distances(path)
        njo.read_distances(io.BytesIO(fasta), model="blastn")
        distances = njo.read_distances(io.BytesIO(fasta))
        # With so many alleles, a call takes two bytes.
        njo.read_distances(io.BytesIO(profiles), deletion="complete")
        njo.audit(distances, tie_break="biopython", bootstrap=1)
        for dtype in ("float32", "int64", "int32"):
            njo.nj((distances.matrix * 6).astype(dtype))
        njo.simulate(4, samples=10, seed=0)
    note("Done.")
