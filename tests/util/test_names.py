import pytest

from nj_ordered import InputError
from nj_ordered._util.names import require_known

KNOWN = ["sample_0375", "sample_0380", "Mu\u0308ller", "Human"]


def test_names_come_back_once_and_as_the_data_spells_them():
    assert require_known(["M\u00fcller", "Human", "Human"], KNOWN) == ["Mu\u0308ller", "Human"]
    assert require_known("Human", KNOWN) == ["Human"]


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("human", "Did you mean 'Human'?"),
        ("0380", "Did you mean 'sample_0380'?"),
        ("sample-0375", "Did you mean 'sample_0375' or"),
        ("sample_0375, sample_0380", "Give each name on its own, in a list."),
        ("zzz", "The names are like 'Human'"),
    ],
)
def test_an_unknown_name_gets_a_suggestion(name, hint):
    with pytest.raises(InputError, match=f"No taxon is named '{name}'") as error:
        require_known(["Human", name], KNOWN)
    assert hint in str(error.value)
