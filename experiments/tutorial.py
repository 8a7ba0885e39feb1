"""Follow docs/tutorial.md, keep its output and pictures in results/tutorial, and quote them on the page.

The page's fences say what to do. `sh` is run. One with a file's name after its language is saved under that name.
`text NAME [PATTERN]` stands for the output of the commands before it, or for the part that the pattern matches.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from base64 import b64decode
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "tutorial.md"
KEPT = ROOT / "results" / "tutorial"
FENCE = re.compile(r"^```(?P<language>\w+) ?(?P<name>\S*) ?(?P<pattern>[^\n]*)\n(?P<body>.*?)^```$", re.M | re.S)
REPORT = "runs/dev/report.html"
METHOD, PICTURES = "ls-ml", ("change", "trait", "likelihood")  # kinds of figure, as the report names their files


def follow(page: str, folder: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """What the page's commands print, under the names of the fences that quote it."""
    outputs, printed = {}, ""
    for fence in FENCE.finditer(page):
        if fence["language"] == "sh":
            command = ["sh", "-ec", fence["body"]]
            printed = subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")
        elif fence["language"] == "text":
            lines = printed.replace(f"{folder}{os.sep}", "").splitlines()
            outputs[fence["name"]] = "\n".join(map(str.rstrip, lines)).strip("\n") + "\n"
        else:
            save(fence, folder)
    return outputs


def save(fence: re.Match[str], folder: Path) -> None:
    (folder / fence["name"]).parent.mkdir(exist_ok=True)
    (folder / fence["name"]).write_text(fence["body"], encoding="utf-8")


def quoting(page: str, kept: Path) -> str:
    """The page, with the kept output in its `text` fences."""

    def filled(fence: re.Match[str]) -> str:
        if fence["language"] != "text":
            return fence[0]
        output = (kept / fence["name"]).read_text(encoding="utf-8")
        if not (part := re.search(fence["pattern"] or ".*", output, re.M | re.S)):
            raise ValueError(f"{fence['name']} has nothing like {fence['pattern']}")
        return f"{fence[0].splitlines()[0]}\n{part[0].rstrip()}\n```"

    return FENCE.sub(filled, page)


def picture(report: str, kind: str, title: str) -> bytes:
    """What the report's link "Save as SVG" gives."""
    links = re.findall(r'aria-label="([^"]*)">.*?download="([\w-]+)-\d+\.svg" href="[^,]*,([^"]*)"', report, re.S)
    (svg,) = (data for label, own_kind, data in links if (own_kind, label) == (kind, title))
    return b64decode(svg)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hillenbrand", type=Path, required=True, metavar="DIR", help="a folder with its WAV files")
    recordings, page = parser.parse_args().hillenbrand.resolve(), PAGE.read_text(encoding="utf-8")
    if hasattr(os, "sched_setaffinity"):  # the page's commands take every core that they may
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        (folder / "recordings").symlink_to(recordings)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"PATH": path, "COLUMNS": "110", "XDG_CACHE_HOME": str(folder / "cache")}
        files = {name: text.encode() for name, text in follow(page, folder, environment).items()}
        report = (folder / REPORT).read_text(encoding="utf-8")
    files |= {f"{kind}.svg": picture(report, kind, METHOD) for kind in PICTURES}
    shutil.rmtree(KEPT, ignore_errors=True)
    KEPT.mkdir(parents=True)
    for name, content in files.items():
        (KEPT / name).write_bytes(content)
    PAGE.write_text(quoting(PAGE.read_text(encoding="utf-8"), KEPT), encoding="utf-8")


if __name__ == "__main__":
    main()
