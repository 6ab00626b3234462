"""Prints the licences of the crates that the wheel holds: `python .ci/notices.py > python/NOTICES.txt`."""

import json
import struct
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
HEAD = """Third-party notices

The polypatch wheel holds the Rust crates below, and the font DejaVu Sans. Not every platform's has them all.
Where a crate offers the MIT licence as one of several, we take that. This file is written by .ci/notices.py.
"""


def cargo(*words: str) -> str:
    return subprocess.run(["cargo", *words, "--locked"], cwd=ROOT, check=True, capture_output=True, text=True).stdout


def licence_files(folder: Path, expression: str) -> list[Path]:
    starts = ("licen", "copying", "copyright", "notice")
    files = sorted(own for own in folder.rglob("*") if own.is_file() and own.name.lower().startswith(starts))
    is_choice = "AND" not in expression
    return [own for own in files if is_choice and "mit" in own.name.lower()] or files


def font_licence(path: Path) -> str:
    """The licence that a TrueType font carries, which is entry 13 of its table of names."""
    font = path.read_bytes()
    (table,) = struct.unpack_from(">I", font, font.index(b"name", 12) + 8)
    _, count, strings = struct.unpack_from(">3H", font, table)
    entries = (struct.unpack_from(">6H", font, table + 6 + 12 * k) for k in range(count))
    length, offset = next(entry[4:] for entry in entries if (entry[0], entry[3]) == (3, 13))
    return font[table + strings + offset :][:length].decode("utf-16-be").replace("\r", "").strip()


def main() -> None:
    tree = cargo("tree", "-p", "polypatch-python", "-e", "normal,no-proc-macro", "--target", "all", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    users = defaultdict(list)
    for crate in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            folder = Path(crate["manifest_path"]).parent
            for font in folder.rglob("DejaVuSans.ttf"):
                users[font_licence(font)].append("The font DejaVu Sans")
            files = licence_files(folder, crate["license"] or "")
            texts = [own.read_text("utf-8", "replace").strip() for own in files]
            authors = ", ".join(crate["authors"]) or f"its authors, {crate['repository']}"
            for text in texts or [f"By {authors}. The crate ships no licence file."]:
                users[text].append(f"{crate['name']} {crate['version']} ({crate['license']})")
    rule = "\n" + "=" * 80 + "\n"
    sections = sorted("\n".join(sorted(set(names))) + f"\n\n{text}\n" for text, names in users.items())
    sys.stdout.buffer.write(rule.join([HEAD, *sections]).encode())


if __name__ == "__main__":
    main()
