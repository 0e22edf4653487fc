"""The names by which biologists know the models."""

import re

from nj_ordered._util.errors import InputError

_ALIASES = {
    "p": ("pdistance", "pdist", "raw", "uncorrected"),
    "snp": ("snps",),
    "jc69": ("jc", "jukescantor"),
    "k80": ("k2p", "kimura2parameter"),
    "tn93": ("tn", "tamuranei"),
    "allele-sharing": ("allelesharing",),
}


def usual_name(model: object) -> str:
    """Ours or Biopython's, whatever the case. An unknown name is only put in lower case."""
    if not isinstance(model, str):
        raise InputError(f"A model is given by its name, such as 'k80', and not as {model!r}.")
    bare = re.sub(r"[\W_]", "", model.casefold())
    return next((name for name, others in _ALIASES.items() if bare in others), model.lower())
