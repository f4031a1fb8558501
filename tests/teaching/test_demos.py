"""``dk.demo`` runs no more than it must. That it gives the chapters' experiments is in tests/chapters/test_lectures.py."""

import nbformat
import pytest

import dipkit as dk
from dipkit.teaching import demos

CELLS = [
    "import dipkit as dk\ndk.show(1 / 0)\n%time 1 / 0\ndk.equalize??",
    "a = 1 / 0\nx = 1 / 0\nassert False",
    "def helper(x):\n    return x + late",
    "a = [1]\na.append(2)\na[0] = 10\nb = 0\nfor i in range(3):\n    b += i\nlate = 100\nprint(1 / 0)",
    "top = sum(x for x in a)",
    "@dk.experiment('Sum', top=dk.Slider(0, top, top))\ndef total(top):\n    return {'Sum': helper(top + b)}",
    "late = 1 / 0",
]


def test_only_what_the_experiment_depends_on_is_run(tmp_path, monkeypatch, capsys):
    path = tmp_path / "99_trial.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS]), path)
    monkeypatch.setattr(demos, "find_notebook", lambda chapter: path)
    assert dk.demo(99, "total").run()["Sum"].value == 12 + 3 + 100
    assert capsys.readouterr() == ("", "")


def test_each_call_gives_its_own_experiment_at_projector_size():
    first, second = dk.demo("06", "gibbs"), dk.demo(6, "gibbs", height=1000)
    first.set(K=3)
    assert (first.height, second.height) == (720, 1000) and second.values["K"] != 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((10, "ringing"), "choose from ilpf_ringing"),
        ((15, "gibbs"), "no chapter"),
        ((10, ["a"]), "no experiment"),
    ],
)
def test_wrong_names_get_the_right_ones(arguments, words):
    with pytest.raises(ValueError, match=words):
        dk.demo(*arguments)
