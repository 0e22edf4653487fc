import pytest

from nj_ordered import InputError
from nj_ordered._util.names import match_names, require_known

KNOWN = ["sample_0375", "sample_0380", "Mu\u0308ller", "Human"]


def test_names_come_back_once_and_as_the_data_spells_them():
    assert require_known(["M\u00fcller", "Human", "Human"], KNOWN) == ["Mu\u0308ller", "Human"]
    assert require_known("Human", KNOWN) == ["Human"]


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("human", "Did you mean 'Human'?"),
        ("0380", "Did you mean 'sample_0380'?"),
        ("sampel_0375", "Did you mean 'sample_0375' or"),
        ("sample_0375, sample_0380", "Give each name on its own, in a list."),
        ("zzz", "The names are like 'Human'"),
    ],
)
def test_an_unknown_name_gets_a_suggestion(name, hint):
    with pytest.raises(InputError, match=f"No taxon is named '{name}'") as error:
        require_known(["Human", name], KNOWN)
    assert hint in str(error.value)


@pytest.mark.parametrize(
    ("found", "known"),
    [("P1_11", "P11_1"), ("P111", "P1_11"), ("1.10", "11.0"), ("A_BC", "AB_C"), ("+", "-")],
)
def test_two_samples_are_never_taken_for_one(found, known):
    assert match_names([found], [known]) == {}
    with pytest.raises(InputError, match="No taxon is named"):
        require_known(found, [known])


@pytest.mark.parametrize(
    ("found", "known"),
    [("a_b", "a b"), ("P1.11", "P1_11"), ("X12.a", "12-a"), ("a-b-", "a(b)"), ("ab", "a,b")],
)
def test_another_spelling_is_matched_and_told(found, known):
    notes = []
    assert match_names([found, "z"], [known, "z"], notes) == {found: known, "z": "z"}
    assert notes == [f"{found!r} was taken for {known!r}."]
    with pytest.warns(UserWarning, match="was taken for"):
        assert require_known(found, [known]) == [known]


def test_a_name_that_fits_two_is_not_guessed():
    assert match_names(["a.b", "a_b"], ["a_b", "a-b"]) == {"a_b": "a_b"}
    assert match_names(["a.b", "a-b"], ["a_b"]) == {}
    with pytest.raises(InputError, match="could be any of 'a-b', 'a_b'"):
        require_known("a.b", ["a_b", "a-b"])
