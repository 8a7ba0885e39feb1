"""The files that a person reads: tables.md, tables.tex and report.html."""

from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path

import jinja2

from asrnorm.report.alerts import alerts, rule_lines
from asrnorm.report.cells import Table
from asrnorm.report.labels import corpus_label
from asrnorm.report.markup import latex, markdown
from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.record import RunRecord
from asrnorm.report.tables import main_tables, speaker_table


@dataclass(frozen=True)
class _Picture:
    name: str
    title: str
    svg: str

    @property
    def address(self) -> str:
        """The picture as a link's target, so that it can be saved from a page that runs no script."""
        return f"data:image/svg+xml;base64,{b64encode(self.svg.encode()).decode()}"


def write_report(record: RunRecord, folder: Path) -> None:
    """Write the three files. The same record always gives the same bytes."""
    leading, others = paper_tables(record), main_tables(record)
    tables = [*leading, *others]
    contents = {
        "tables.md": "\n".join(map(markdown, tables)),
        "tables.tex": "\n".join([r"% Needs \usepackage{booktabs}.", *map(latex, tables)]),
        "report.html": _page(record, leading, others),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in contents.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def _page(record: RunRecord, leading: list[Table], others: list[Table]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return templates.get_template("page.html.j2").render(
        record=record,
        corpus=corpus_label(record),
        paper_tables=leading,
        tables=others,
        rules=rule_lines(record.warps),
        speaker_table=speaker_table(record),
        notes=[*alerts(record.results), *record.notes],
        pictures=_pictures(record),
    )


def _pictures(record: RunRecord) -> dict[str, list[_Picture]]:
    from asrnorm.report import figures, voice_figures  # matplotlib is slow to import

    panels = {
        "wer": [figures.wer_panel(record)],
        "enrolment": figures.enrolment_panels(record),
        "sg2": voice_figures.example_panels(record),
        "plane": voice_figures.plane_panels(record),
        "warps": figures.curve_panels(record),
        "likelihood": figures.likelihood_panels(record),
    }
    return {
        kind: [
            _Picture(f"{kind}-{number}", panel.title, panel.svg(salt=f"{kind}-{number}"))
            for number, panel in enumerate(group, 1)
        ]
        for kind, group in panels.items()
    }
