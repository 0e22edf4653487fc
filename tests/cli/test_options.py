"""No option of any command is silently ignored: it changes the result, or the command says so."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from corpus import FASTA, SEVEN

import nj_ordered as njo
from nj_ordered._cli.main import main
from nj_ordered.draw import _render
from nj_ordered.draw._svg import to_svg

# It has ties, identical taxa, missing calls and a negative branch.
SEQUENCES = SEVEN | {"h": SEVEN["b"], "i": SEVEN["b"], "j": "NNNNNN" + SEVEN["f"][6:]}
WARDS = "".join(
    f"{name},{'XY'[at % 2]},0{at % 3 + 1}/04/2021\n" for at, name in enumerate(SEQUENCES)
)
MATRIX = ",a,b,c,d,e\na,0,3,5,4,7\nb,3,0,10,3,7\nc,5,10,0,6,5\nd,4,3,6,0,2\ne,7,7,5,2,0\n"
FILES = {
    "data.fa": "".join(f">{name}\n{row}\n" for name, row in SEQUENCES.items()),
    "seven.fa": FASTA,
    "matrix.csv": MATRIX,
    "sheet.csv": "id,ward,date\n" + WARDS,
    "other.nwk": "((a:1,c:1)60:0,(b:0,h:0,i:0)90:1,((d:1,e:1)80:1,(f:1,(g:1,j:1)9:1)99:1)70:1);",
    "undefined.fa": FASTA + ">z\nNNNNNNNNNNNN\n",
    "titled.fa": FASTA.replace(">a", ">a sp."),
    "pairs.tsv": "".join(
        f"{a}\t{b}\t1\t{ord(a) * ord(b) % 7}\n" for a in "abcd" for b in "abcd" if a < b
    ),
    "negative.csv": MATRIX.replace(",2", ",-0.5"),
    "halves.csv": MATRIX.replace("a,0,3,5", "a,0,9,1"),
}

VALUES = {
    "--output": "result.txt",
    "--to": "nexus",
    "--root": "midpoint",
    "--outgroup": "c",
    "--min-support": "0.95",
    "--bootstrap": "3",
    "--jobs": "1",
    "--scheduler": "nowhere://",
    "--tie-break": "biopython",
    "--seed": "5",
    "--tolerance": "0.5",
    "--format": "nexus",
    "--model": "snp",
    "--gamma": "1",
    "--alphabet": "protein",
    "--deletion": "complete",
    "--exclude": "c",
    "--ignore-column": "c",
    "--encoding": "utf-16",
    "--decimal": ",",
    "--column": "4",
    "--triangle": "lower",
    "--group": "a",
    "--groups-by": "ward --metadata sheet.csv",
    "--against": "other.nwk",
    "--min-length": "100",
    "--subsets": "3",
    "--subset-size": "5",
    "--metadata": "sheet.csv",
    "--color-tips": "ward --metadata sheet.csv",
    "--label-tips": "ward --metadata sheet.csv",
    "--budget": "0",
    "--runs": "1",
    "--layout": "circular",
    "--color-by": "step",
    "--backend": "matplotlib",
    "--clade": "a",
    "--samples": "7",
    "--implementation": "dendropy",
    "--by": "cone",
    "--top": "1",
    "--plot": "plot.svg",
}

COMMANDS = [
    "tree data.fa",
    "tree matrix.csv",
    "tree data.fa --to json",
    "audit data.fa --bootstrap 0",
    "audit matrix.csv --json",
    "audit data.fa --bootstrap 0 --html page.html",
    "audit data.fa matrix.csv --json",
    "check data.fa other.nwk",
    "explain data.fa",
    "distances data.fa",
    "distances matrix.csv",
    "draw data.fa -o x.svg",
    "draw other.nwk -o x.svg",
    "draw data.fa -o x.svg --quartets",
    "draw data.fa -o x.svg --paths",
    "simulate 4 --samples 50 --seed 0",
    "simulate 4 --samples 50 --seed 0 --json",
    "count 6",
]

# These ask for something only if the data calls for it, so each has data that does.
ONLY_IF_NEEDED = {
    "--drop-undefined": "undefined.fa",
    "--allow-negative": "negative.csv",
    "--triangle": "halves.csv",
    "--whole-names": "titled.fa",
    "--fail-on-ties": "seven.fa",
    "--tie-break": "seven.fa",
}
# And here the result is the same, although the option was honoured.
HONOURED = {
    "--jobs": "simulate|data.fa matrix.csv",  # Any number of workers gives one result.
    "--encoding": "other.nwk -o",  # A tree in Unicode is read as such.
    "--decimal": "matrix.csv",  # Whole numbers have no mark.
    "--no-similarity": "matrix.csv",
    "--clamp-negative": "matrix.csv",
    "--collapse-zero": "matrix.csv",
    "--seed": "audit data.fa --bootstrap 0$",  # The search was exhaustive, and drew nothing.
    "--runs": "audit data.fa --bootstrap 0$",
    "--budget": "check|--bootstrap 0$",  # The summary is the same, and the page is not.
    "--tie-break": "--bootstrap 0$",
    "--order": "draw data.fa -o x.svg$",  # Each of these is the default here.
    "--no-order": "other.nwk",
    "--fit-page": "x.svg$",
    "--no-fit-page": "x.svg$",
    "--no-merge-identical": "x.svg$",
    "--whole-names": "--quartets|--paths",  # Charts show no names, but --exclude matches them.
}


@pytest.fixture
def outcome(cli, tmp_path, monkeypatch):
    """Run a command in a fresh folder, and give all that came of it."""

    def save_scene(scene, path, backend):
        Path(path).write_text(backend + to_svg(scene))

    def save_figure(figure, path):
        Path(path).write_text(str([x.get_xydata().tolist() for a in figure.axes for x in a.lines]))

    monkeypatch.setattr(_render, "save_scene", save_scene)
    monkeypatch.setattr(_render, "save_figure", save_figure)

    def run(command):
        folder = tmp_path / "run"
        monkeypatch.chdir(tmp_path)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        monkeypatch.chdir(folder)
        for name, text in FILES.items():
            Path(name).write_text(text)
        result = cli(*shlex.split(command))
        files = {x.name: x.read_bytes() for x in folder.iterdir() if x.name not in FILES}
        return result.exit_code, result.stdout, result.stderr, files

    return run


def test_every_command_with_options_is_tried():
    assert {x.split()[0] for x in COMMANDS} == {k for k, x in main.commands.items() if x.params}


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_no_option_is_silently_ignored(outcome, command):
    plain, ignored = outcome(command), []
    for option in main.commands[command.split()[0]].params:
        if not option.opts[-1].startswith("--") or {*option.opts} & {*command.split()}:
            continue
        for flag in (option.opts[-1], *option.secondary_opts):
            if re.search(HONOURED.get(flag, "never"), command):
                continue
            base, before = command, plain
            if flag in ONLY_IF_NEEDED and "other.nwk -o" not in command:
                base = re.sub(r"data\.fa|matrix\.csv", ONLY_IF_NEEDED[flag], command, count=1)
                before = outcome(base)
            value = "" if option.is_flag else VALUES.get(flag, "file.out")
            if outcome(f"{base} {flag} {value}") == before:
                ignored.append(flag)
    assert ignored == []


@pytest.mark.parametrize(
    "command",
    [
        "audit data.fa --html x --min-support 0.9",
        "audit data.fa --bootstrap 0 --outgroup a",
        "tree data.fa --seed 1",
        "tree matrix.csv --deletion complete",
        "draw other.nwk -o x.svg --model p",
    ],
)
def test_an_option_with_no_effect_is_a_warning_and_no_error(outcome, command):
    code, _, notes, _ = outcome(command)
    assert code == 0
    assert f"{command.split()[-2]} has no effect" in notes


@pytest.mark.parametrize(
    "options",
    ["--tolerance -1", "--model nonsense", "--gamma 0", "--encoding nonsense", "-j 0", "--runs 0"],
)
def test_options_are_checked_before_the_file_is_opened(outcome, options):
    code, _, notes, _ = outcome(f"audit absent.fa {options}")
    assert code == 2
    assert "absent.fa" not in notes


def test_a_tree_is_pruned_of_what_is_excluded(outcome):
    picture = outcome("draw other.nwk -o x.svg --exclude c --exclude j")[3]["x.svg"].decode()
    assert {*re.findall(r">([a-j])<", picture)} == {*"abdefghi"}


def test_the_printed_seed_repeats_the_support(outcome):
    command = "tree data.fa --tie-break uniform --bootstrap 20"
    _, tree, notes, _ = outcome(command)
    assert outcome(f"{command} --seed {re.search('seed ([0-9]+)', notes)[1]}")[1] == tree


def test_the_encoding_applies_to_the_files_that_come_with_the_data(cli, write):
    data = write(FASTA.replace(">a", ">Łódź").encode("cp1250"), "data.fa")
    names = write("Łódź\ng".encode("cp1250"), "names")
    for encoding in ("cp1250", "utf-8"):
        tree = write("((Łódź,g),(c,d),(b,f),e);".encode(encoding), "tree")
        options = ["--against", tree, "--group", f"@{names}", "--encoding", "cp1250", "--json"]
        found = json.loads(cli("audit", data, *options).stdout)
        assert (found["against"]["only_there"], found["group"]["names"]) == ([], ["g", "Łódź"])


def test_an_outgroup_may_be_listed_in_a_file_or_start_with_an_at(cli, write):
    data, names = write(FASTA.replace(">e", ">@e"), "data.fa"), write("a\ng\n", "names")
    by_name = cli("tree", data, "--outgroup", "a", "--outgroup", "g").stdout
    assert cli("tree", data, "--outgroup", f"@{names}").stdout == by_name
    assert cli("tree", data, "--outgroup", "@e").stdout.startswith("(@e:")


def test_a_folder_excludes_any_spelling_and_has_the_same_notes_on_any_workers(cli, write, tmp_path):
    write(FASTA.replace(">a", ">Mu\u0308ller"), "1.fa")
    write(FASTA.replace(">a", ">M\u00fcller"), "2.fa")
    options = ["--exclude", "M\u00fcller", "--allow-negative", "--json"]
    alone, shared = (cli("audit", tmp_path, *options, "-j", jobs).stdout for jobs in (1, 2))
    assert alone == shared
    assert [file["summary"]["taxa"] for file in json.loads(alone)["files"]] == [6, 6]
    assert "--allow-negative has no effect" in alone


@pytest.mark.parametrize(
    "reading",
    [
        {"fill_missing": True},
        {"model": "jc69", "gamma": 2.0, "exclude": ["c"]},
        {"model": "snp", "deletion": "complete"},
    ],
)
def test_the_settings_in_the_json_repeat_the_audit(write, reading):
    sequences = {name: row + "A" * 30 for name, row in SEQUENCES.items()}
    path = write("".join(f">{name}\n{row}\n" for name, row in sequences.items()))
    distances = njo.distances(sequences, **reading)
    found = njo.audit(distances, bootstrap=5, seed=None)
    settings = json.loads(json.dumps(found.to_dict()))["settings"]
    for data in (distances, sequences, path):
        assert njo.audit(data, **settings).edges == found.edges
    with pytest.raises(njo.InputError, match="not made with that"):
        njo.audit(njo.distances(sequences), **settings)
