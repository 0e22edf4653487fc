"""`audit_files()`: one summary row for each of many files."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from nj_ordered import __version__
from nj_ordered._audit.options import AuditOptions
from nj_ordered._audit.report import batch, stored
from nj_ordered._audit.run import run_audit, settings_of
from nj_ordered._formats.files import read_file
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.sources import Source, rereadable
from nj_ordered._tree.ordered_tree import OrderedTree, order_of
from nj_ordered._util.arrays import Progress
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import as_names, require_known
from nj_ordered._util.parallel import run_tasks
from nj_ordered._util.seeds import concrete_seed


@dataclass(frozen=True)
class FileAudit:
    """One file's outcome: a tree and the `summary` of `Audit.to_dict`, or else an error."""

    path: str
    tree: OrderedTree | None = None
    summary: dict[str, Any] | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()  # what the reader guessed or ignored
    excluded: tuple[str, ...] = ()  # those of the excluded taxa that this file has


@dataclass(frozen=True)
class SharedTaxa:
    """Files with the same taxa: their paths by cone and by topology, the largest class first."""

    names: tuple[str, ...]
    cones: tuple[tuple[str, ...], ...]
    topologies: tuple[tuple[str, ...], ...]


def _classes(paths: Iterable[str], keys: Iterable[object]) -> tuple[tuple[str, ...], ...]:
    classes = defaultdict(list)
    for path, key in zip(paths, keys, strict=True):
        classes[key].append(path)
    return tuple(sorted(map(tuple, classes.values()), key=len, reverse=True))


@dataclass(frozen=True)
class BatchAudit:
    """What `audit_files` returns. `print` it for a table, and the commonest trees.

    Attributes:
        files: One outcome for each file, in order.
        settings: The options that repeat these audits.
    """

    files: tuple[FileAudit, ...]
    settings: dict[str, Any]

    @property
    def shared_taxa(self) -> tuple[SharedTaxa, ...]:
        """A tally for each set of four or more taxa that two files or more have."""
        by_taxa: dict[tuple[str, ...], dict[str, OrderedTree]] = defaultdict(dict)
        for file in self.files:
            if file.tree and file.tree.joins:
                by_taxa[tuple(sorted(file.tree.names))][file.path] = file.tree
        return tuple(
            SharedTaxa(
                names,
                _classes(trees, (tree.cone for tree in trees.values())),
                _classes(
                    trees, (frozenset(order_of(tree).split_table.masks) for tree in trees.values())
                ),
            )
            for names, trees in by_taxa.items()
            if len(trees) > 1
        )

    def to_dict(self) -> dict[str, Any]:
        """The rows and the tallies, with a format version, ready for JSON."""
        files = [{**vars(file), "tree": file.tree and file.tree.to_newick()} for file in self.files]
        return {
            "format": "nj_ordered.batch",
            "format_version": 1,
            "version": __version__,
            "settings": stored.plain(self.settings),
            "files": stored.plain(files),
            "shared_taxa": stored.plain([asdict(group) for group in self.shared_taxa]),
        }

    def to_html(self, *, title: str = "NJ audit of many files") -> str:
        """One self-contained page, which draws each cone with its files and their radii."""
        from nj_ordered._audit.report import batch_html  # Jinja takes a while to import.

        return batch_html.write(self, title)

    def __str__(self) -> str:
        return batch.write(self)


def _is_data(path: Path) -> bool:
    names_a_matrix = path.suffix == ".id" and any(
        path.with_suffix(packed).is_file() for packed in ("", ".gz")
    )
    return path.is_file() and not path.name.startswith(".") and not names_a_matrix


def files_in(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    found: list[str] = []
    for path in map(os.fsdecode, paths):
        if not os.path.isdir(path):
            found.append(path)
        elif inside := [x for x in Path(path).iterdir() if _is_data(x)]:
            found += sorted(map(str, inside))
        else:
            raise InputError(f"The folder {path} holds no files.")
    return list(dict.fromkeys(found))


def _audit_one(
    path: str, content: Source | str, reading: ReadOptions, options: AuditOptions
) -> FileAudit:
    try:
        if isinstance(content, str):
            return FileAudit(path, error=content)
        found = run_audit(read_file(content, reading, may_lack_excluded=True), options)
    except InputError as error:
        return FileAudit(path, error=str(error))
    except MemoryError:
        return FileAudit(path, error=f"{path}: Ran out of memory.")
    origin = found.origin
    return FileAudit(path, found.tree, stored.summary(found), None, origin.notes, origin.excluded)


def _content_or_error(path: str) -> Source | str:
    """Read a file here, because a cluster's workers may not see them."""
    try:
        return rereadable(path)
    except InputError as error:
        return str(error)


def audit_files(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    n_jobs: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> BatchAudit:
    """Audit many files. One that cannot be read is reported, and does not stop the rest.

    Args:
        paths: Files, and folders whose files are all taken.
        n_jobs: Parallel workers, as in joblib.
        progress: Called with the files done and the files in all.
        **options: Those of `read_distances`, and `tie_break`, `seed`, `tolerance`, `budget` and
            `runs` as in `audit`.
    """
    of_reading = {field.name for field in fields(ReadOptions)}
    of_search = {"tie_break", "seed", "tolerance", "budget", "runs"}
    if unknown := options.keys() - of_reading - of_search:
        raise InputError(f"{', '.join(sorted(unknown))}: not an option for many files at once.")
    options["seed"] = concrete_seed(options.get("seed", 0))
    return run_batch(
        files_in([paths] if isinstance(paths, str | os.PathLike) else paths),
        ReadOptions(**{key: value for key, value in options.items() if key in of_reading}),
        AuditOptions(**{key: value for key, value in options.items() if key in of_search}),
        n_jobs,
        progress,
    )


def run_batch(
    files: Sequence[str],
    reading: ReadOptions,
    options: AuditOptions,
    n_jobs: int | None,
    progress: Progress | None,
) -> BatchAudit:
    results = []
    tasks = ((path, _content_or_error(path), reading, options) for path in files)
    for result in run_tasks(_audit_one, tasks, n_jobs):
        results.append(result)
        if progress:
            progress(len(results), len(files))
    _require_excluded_somewhere(as_names(reading.exclude), results)
    return BatchAudit(tuple(results), {**asdict(reading), **settings_of(options)})


def _require_excluded_somewhere(names: Sequence[str], files: Sequence[FileAudit]) -> None:
    """Refuse a name that no file has. A gene may lack a taxon, but not every gene."""
    known = {name for file in files if file.tree for name in (*file.tree.names, *file.excluded)}
    for name in names:
        # Files may differ in their spellings, and each has its own note on that.
        is_found = any(require_known(name, file.excluded, [], may_lack=True) for file in files)
        if known and not is_found:
            require_known(name, known, [])
