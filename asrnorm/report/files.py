"""The files that a person reads: tables.md, tables.tex and report.html."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from asrnorm.report import figures
from asrnorm.report.advice import advice
from asrnorm.report.alerts import alerts, rule_lines
from asrnorm.report.canvas import Panel
from asrnorm.report.cells import Table
from asrnorm.report.chart import Chart
from asrnorm.report.confusions import confusion_tables
from asrnorm.report.disagreements import disagreements
from asrnorm.report.edits import can_align
from asrnorm.report.footnotes import Footnotes
from asrnorm.report.labels import corpus_label, setting_label
from asrnorm.report.markup import latex, markdown
from asrnorm.report.pairs import comparisons
from asrnorm.report.paper_tables import paper_tables
from asrnorm.report.ranking import featured, rankings
from asrnorm.report.record import RunRecord
from asrnorm.report.speaker_figures import change_panels, trait_panels
from asrnorm.report.speakers import change_tables
from asrnorm.report.storage import write_table
from asrnorm.report.surface_figures import surface_panels
from asrnorm.report.tables import main_tables, speaker_table
from asrnorm.report.templates import render as render
from asrnorm.report.verdict import verdict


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
    """Write the three files, and comparisons.csv. The same record always gives the same bytes."""
    leading, others = paper_tables(record), main_tables(record)
    compared, examined, by_word = comparisons(record), featured(record), can_align(record)
    found, by_speaker = verdict(rankings(record), compared, record.results), speaker_table(record)
    changes, confusions = change_tables(record), confusion_tables(record, examined) if by_word else []
    page = render(
        "page.html.j2",
        record=record,
        corpus=corpus_label(record),
        paper_tables=leading,
        tables=others,
        rules=rule_lines(record.warps),
        setting=setting_label(record, record.results),
        verdict=found,
        advice=advice([record], pairs=len(compared), is_open=found.is_open),
        speaker_table=by_speaker,
        change_tables=changes,
        confusion_tables=confusions,
        disagreements=disagreements(record, examined),
        by_word=by_word,
        pooled=(record.results["draws"] * record.results["repeats"]).max() > 1,
        footnotes=Footnotes([*leading, *others, *changes, by_speaker, *confusions]),
        notes=[*alerts(record.results), *record.notes],
        pictures=pictures(_panels(record)),
    )
    write_documents([*leading, *others], page, folder)
    pairs = compared.drop(columns=["place", "rival_place"])
    write_table(pairs, folder / "comparisons.csv", corpus=record.corpus, synthetic=record.synthetic)


def write_documents(tables: Sequence[Table], page: str, folder: Path) -> None:
    contents = {
        "tables.md": "\n".join(map(markdown, tables)),
        "tables.tex": "\n".join([r"% Needs \usepackage{booktabs}.", *map(latex, tables)]),
        "report.html": page,
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in contents.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def pictures(panels: Mapping[str, Sequence[Chart | Panel]]) -> dict[str, list[_Picture]]:
    """Draw a page's panels, which are given by kind."""
    return {
        kind: [
            _Picture(f"{kind}-{number}", panel.title, panel.svg(salt=f"{kind}-{number}"))
            for number, panel in enumerate(group, 1)
        ]
        for kind, group in panels.items()
    }


def _panels(record: RunRecord) -> dict[str, Sequence[Chart | Panel]]:
    asked = record.paper.figures if record.paper else ("surfaces",)
    panels: dict[str, Sequence[Chart | Panel]] = {
        "wer": [figures.wer_panel(record)],
        "enrolment": figures.enrolment_panels(record),
        "change": change_panels(record),
        "trait": trait_panels(record),
        "warps": figures.curve_panels(record),
        "likelihood": figures.likelihood_panels(record),
        "surface": surface_panels(record) if "surfaces" in asked else [],
        **dict.fromkeys(["sg2", "plane", "family", "matrix"], ()),
    }
    # These modules import matplotlib, which is slow.
    if record.voices:
        from asrnorm.report.voice_figures import example_panels, plane_panels

        uses_sg2 = bool(rule_lines(record.warps))
        panels |= {"sg2": example_panels(record) if uses_sg2 else [], "plane": plane_panels(record)}
    if "warp-families" in asked:
        from asrnorm.report.family_figures import family_panels

        panels["family"] = family_panels()
    if {"warped-spectra", "jacobian"}.intersection(asked):
        from asrnorm.report.matrix_figures import jacobian_panel, spectrum_panels

        spectra = spectrum_panels(record) if "warped-spectra" in asked else []
        panels["matrix"] = [*spectra, jacobian_panel()] if "jacobian" in asked else spectra
    return panels
