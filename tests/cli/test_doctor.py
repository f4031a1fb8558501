import importlib.metadata
import json

import pytest

from dipkit.cli import main


def test_a_sound_installation_passes(capsys):
    assert main(["doctor"]) == 0, capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:DIPKIT_BOOK_IMAGES")
def test_each_problem_comes_with_its_remedy(tmp_path, monkeypatch, capsys):
    spec = tmp_path / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(
        json.dumps({"argv": [str(tmp_path / "python")], "display_name": "old", "language": "python"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("DIPKIT_BOOK_IMAGES", str(tmp_path / "missing"))
    real = importlib.metadata.version
    monkeypatch.setattr(importlib.metadata, "version", lambda name: "1.0" if name == "scipy" else real(name))
    assert main(["doctor"]) == 1
    report = capsys.readouterr().out
    for text in "scipy is 1.0", "pip install", "another Python", "ipykernel install", "unset it", "3 to mend":
        assert text in report
