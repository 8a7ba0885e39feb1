"""`asrnorm export`: a run's features, warps, words and audio, for other programs."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import pandas as pd

from asrnorm.cli.options import RunParser, error_console, open_system, positive, say
from asrnorm.errors import InputError
from asrnorm.export import kaldi, sclite
from asrnorm.export.audio import write_wav
from asrnorm.export.folder import filling
from asrnorm.export.htk import write_htk
from asrnorm.export.npy import write_npy
from asrnorm.report.storage import write_table
from asrnorm.runtime.workers import start_workers
from asrnorm.store.export_source import ExportSource
from asrnorm.store.folders import chosen_folder
from asrnorm.store.source_audio import NEW_RECORDINGS, Whereabouts, is_estimate
from asrnorm.warps import Knee, Linear
from asrnorm.wording import counted, listed

Value = TypeVar("Value")

_INDEX_FILE = "utterances.csv"
_FOLDERS = {  # by format
    "numpy": "numpy",
    "kaldi": "kaldi",
    "htk": "htk",
    "spk2warp": "kaldi",
    "trn": "sclite",
    "ctm": "sclite",
    "audio": "audio",
}
_FROM_SPEECH = frozenset(_FOLDERS) - {"spk2warp", "trn"}


def export(arguments: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    if unknown := [name for name in options.formats if name not in _FOLDERS]:
        parser.error(f"There is no format {unknown[0]}. Choose from: {', '.join(_FOLDERS)}")
    run, stored = open_system(options)
    results = ExportSource(
        run, stored, options.draw, Whereabouts(options.root, options.train_root, options.run_commands), say
    )
    formats = _possible(results, options.formats)
    with chosen_folder(options.out, default_name="export") as out, filling(out, last=_INDEX_FILE) as folder:
        for name in formats:
            (folder / _FOLDERS[name]).mkdir(exist_ok=True)
        if not _FROM_SPEECH.isdisjoint(formats):
            _write_from_speech(results, formats, folder, final=out.resolve())
        _write_tables(results, formats, folder)
    print(f"{counted(len(results.keys), 'utterance')} under {stored.method}, as {', '.join(formats)}: {out}")


def _parser() -> RunParser:
    parser = RunParser("export", "Write the test speech's warped features, warps, words and audio for other programs.")
    formats = f"{', '.join(_FOLDERS)}; by default all that suit the method"
    parser.add_argument("formats", metavar="FORMAT", nargs="*", default=[], help=formats)
    parser.add_argument("--draw", metavar="N", type=positive, default=1, help="of the enrolment words; by default 1")
    parser.add_argument("--root", metavar="PATH", type=Path, help="where the corpus or the recordings have moved")
    parser.add_argument("--train-root", metavar="PATH", type=Path, help="where a second, training corpus has moved")
    parser.add_argument("--run-commands", action="store_true", help="run the commands of the corpus's wav.scp")
    return parser


def _possible(results: ExportSource, asked: Sequence[str]) -> list[str]:
    """A format that does not suit the method is refused if it was asked for, and otherwise left out."""
    method, transforms, obstacles = results.stored.method, set(results.transforms.values()), {}
    families = {type(warp) for each in transforms for warp in each.warps}
    if not transforms:
        obstacles = dict.fromkeys(("spk2warp", "audio"), f"{method} estimates no warp")
    elif others := [family.__name__ for family in families if family not in (Linear, Knee)]:
        obstacles["spk2warp"] = f"it holds linear factors, and the family of {method} is {others[0]}"
    elif any(len(each.warps) > 1 for each in transforms):
        obstacles["spk2warp"] = f"it holds one factor for an utterance, and {method} has one for each region"
    for name, obstacle in obstacles.items():
        if name in asked:
            raise InputError(f"There can be no {name}: {obstacle}. Export the features, or choose another method.")
        if not asked:
            say(f"There is no {name}: {obstacle}.")
    formats = [name for name in dict.fromkeys(asked or _FOLDERS) if name not in obstacles]
    partly = [name for name in formats if name in ("spk2warp", "audio")]
    if partly and any(each.affine for each in transforms):
        say(f"{method} does more than warp the frequencies. Only that warp is in: {', '.join(partly)}.")
    if results.run.settings.methods[method].needs_references:
        say(f"The warps of {method} were chosen with the transcripts in view.")
    return formats


def _write_from_speech(results: ExportSource, formats: Collection[str], folder: Path, *, final: Path) -> None:
    """`final` is where the folder will be, which Kaldi's scp file has to name."""
    front_end, archive = results.recogniser.extractor.front_end, Path("kaldi", "feats.ark")
    if "kaldi" in formats and "\n" in str(final):
        raise InputError("--out: Kaldi cannot read a path with a line break in it. Name another folder.")
    cepstra = results.recogniser.extractor.projection is None and not any(
        each.affine for each in results.transforms.values()
    )
    places: dict[str, str] = {}
    words: list[sclite.Timed] = []
    unaligned = []
    with (
        start_workers(error_console(), jobs=1) as workers,
        workers.stage("exporting", len(results.utterances)) as advance,
    ):
        for utterance, features, recogniser in results.features():
            key = results.keys[utterance.id]
            if "numpy" in formats:
                write_npy(folder / "numpy" / f"{key}.npy", features)
            if "kaldi" in formats:
                places[key] = f"{final / archive}:{kaldi.append_matrix(folder / archive, key, features)}"
            if "htk" in formats:
                write_htk(folder / "htk" / f"{key}.htk", features, front_end, cepstra=cepstra)
            if "audio" in formats:
                write_wav(folder / "audio" / f"{key}.wav", results.audio(utterance), sample_rate=front_end.sample_rate)
            if "ctm" in formats:
                timed, aligned = results.timed_words(utterance, features, recogniser)
                words += timed
                unaligned += [utterance.id] * (not aligned)
            advance()
    if "kaldi" in formats:
        kaldi.write_map(folder / "kaldi" / "feats.scp", places)
    if "ctm" in formats:
        sclite.write_ctm(folder / "sclite" / "hypothesis.ctm", words)
    if "ctm" in formats and "reference" in results.rows:
        references = results.column("reference")
        segments = (results.segment(each, references[each.id]) for each in results.utterances)
        sclite.write_stm(folder / "sclite" / "reference.stm", segments)
    if unaligned:
        say(f"The words of these utterances cannot be aligned, and share their time evenly: {listed(unaligned)}.")


def _write_tables(results: ExportSource, formats: Collection[str], folder: Path) -> None:
    def keyed(by_id: Mapping[str, Value]) -> dict[str, Value]:
        return {results.keys[name]: value for name, value in by_id.items()}

    run, stored, speaker_of = results.run, results.stored, keyed(results.speaker_keys)
    if (folder / "kaldi").exists():
        kaldi.write_speakers(folder / "kaldi", speaker_of)
    if "spk2warp" in formats:
        alphas = keyed({name: each.warps[0].parameters["alpha"] for name, each in results.transforms.items()})
        if run.settings.methods[stored.method].scope == "utterance":
            say(f"{stored.method} has a factor for each utterance, so the file is utt2warp.")
            kaldi.write_map(folder / "kaldi" / "utt2warp", alphas)
        else:
            kaldi.write_map(folder / "kaldi" / "spk2warp", {speaker_of[key]: alpha for key, alpha in alphas.items()})
    for name in ("hypothesis", "reference") if "trn" in formats else ():
        if name in results.rows:
            sclite.write_trn(folder / "sclite" / f"{name}.trn", keyed(results.column(name)), speaker_of)
    index = pd.DataFrame(
        {"key": results.keys[name], "utterance": name, "speaker_key": results.speaker_keys[name], "speaker": speaker}
        | stored.key
        | {"draw": results.draw}
        for name, speaker in results.column("speaker").items()
    )
    corpus = NEW_RECORDINGS if is_estimate(run) else run.corpus
    write_table(index, folder / _INDEX_FILE, corpus=corpus, synthetic=run.synthetic)
