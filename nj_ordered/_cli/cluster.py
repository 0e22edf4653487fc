"""`--scheduler`: point joblib at a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from nj_ordered._util.errors import InputError
from nj_ordered._util.toolkits import load


@contextmanager
def connected(scheduler: str | None) -> Iterator[None]:
    if scheduler is None:
        yield
        return
    import joblib

    try:
        client = load("distributed", extra="dask").Client(scheduler)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client, joblib.parallel_config("dask", n_jobs=-1):
        yield
