"""A course in a temporary folder, and ways to fill in and spoil its notebooks."""

import csv
import json
from pathlib import Path

from dipkit.cli import main


def text(cell):
    return "".join(cell["source"])


def grade_id(cell):
    return cell["metadata"].get("nbgrader", {}).get("grade_id")


def code(source, **meta):
    metadata = {"nbgrader": nbgrader_metadata(**meta)} if meta else {}
    return {
        "cell_type": "code",
        "source": source,
        "metadata": metadata,
        "outputs": [],
        "execution_count": None,
    }


def nbgrader_metadata(grade_id, points=None, solution=False):
    meta = {"grade_id": grade_id, "grade": points is not None, "solution": solution, "locked": not solution}
    return meta | {"schema_version": 3, "task": False} | ({} if points is None else {"points": points})


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Work:
    """A student's copy of a notebook."""

    def __init__(self, path, source):
        self.content = json.loads(path.read_bytes())
        self.cells = self.content["cells"]
        self.source = source

    def __getitem__(self, name):
        return next(cell for cell in self.cells if grade_id(cell) == name)

    def solve(self, **answers):
        """Fill in the model solution, and then these answers by task."""
        for model in json.loads(self.source.read_bytes())["cells"]:
            if model["metadata"].get("nbgrader", {}).get("solution"):
                lines = text(model).partition("=== BEGIN MARK")[0].splitlines(keepends=True)
                self[grade_id(model)]["source"] = "".join(line for line in lines if " SOLUTION" not in line)
        return self.answer(**answers)

    def answer(self, **answers):
        for task, source in answers.items():
            self[f"{task}_answer"]["source"] = source
        return self

    def add(self, *sources, before):
        index = self.cells.index(self[before])
        self.cells[index:index] = map(code, sources)
        return self

    def bytes(self):
        return json.dumps(self.content).encode()


class Classroom:
    def __init__(self, folder, students, assignment="a1", cells=None):
        """``students`` is a list of ids, or maps ids to names. ``cells`` make an assignment of one's own."""
        self.folder, self.name = Path(folder), assignment
        self.course, self.handed = self.folder / "course", self.folder / "handed"
        self.records, self.out = self.course / "grades" / assignment, self.folder / "grades.csv"
        self.source = self.course / "source" / assignment / f"{assignment}.ipynb"
        assert self.run("init", self.course) == 0
        (self.course / "secret.key").write_bytes(b"a secret that is the same at every run")
        (self.course / "course.toml").write_bytes(
            b"format = 1\n[limits]\ncell_seconds = 2\nmemory_mb = 400\n"
        )
        if cells:
            self.source.parent.mkdir()
            content = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
            self.source.write_text(json.dumps(content), encoding="utf-8")
        names = students if isinstance(students, dict) else dict.fromkeys(students, "")
        with open(self.folder / "roster.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("id", "name"), *names.items()])
        assert self.release() == 0

    @staticmethod
    def run(*words):
        return main(["course", *map(str, words)])

    def release(self):
        roster, out = self.folder / "roster.csv", self.folder / "release"
        return self.run("release", self.course, self.name, "--roster", roster, "--out", out)

    def work(self, student):
        return Work(self.folder / "release" / student / self.source.name, self.source)

    def hand_in(self, student, work, name=None):
        path = self.handed / student / (name or self.source.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(work if isinstance(work, bytes) else work.bytes())
        return path

    def command(self, *paths, jobs=1):
        return ["grade", self.course, self.name, *(paths or [self.handed]), "--out", self.out, "--jobs", jobs]

    def grade(self, *paths, jobs=1):
        assert self.run(*self.command(*paths, jobs=jobs)) == 0
        return {row["id"]: row for row in read_csv(self.out)}

    def feedback(self, student):
        return (self.records / "feedback" / f"{student}.html").read_text(encoding="utf-8")


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
