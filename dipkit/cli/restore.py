"""``dipkit restore CHAPTER [FOLDER]``."""

import argparse

from .._resources import find_notebook
from . import workfolder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("chapter", metavar="CHAPTER", help="a chapter's number or file name, such as 10")
    parser.add_argument("folder", metavar="FOLDER", nargs="?", help=workfolder.FOLDER_HELP)
    parser.epilog = "Your own version is kept beside it. Close the chapter in JupyterLab first."


def run(args: argparse.Namespace) -> int:
    name, folder = find_notebook(args.chapter).name, workfolder.locate(args.folder)
    if not folder.is_dir():
        raise ValueError(
            f"there is no folder {folder}; name your working folder, or make one with `dipkit lab`"
        )
    kept = workfolder.restore(folder, name)
    print(f"{folder / name} is a clean copy." + (f" Your version is now {kept.name}." if kept else ""))
    return 0
