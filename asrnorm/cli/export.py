"""`asrnorm export`: a run's features, warps, words and audio, for other programs."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from asrnorm.cli.options import RunParser, error_console, open_system, positive, say
from asrnorm.errors import InputError
from asrnorm.export import kaldi, sclite
from asrnorm.export.audio import write_wav
from asrnorm.export.folder import filling
from asrnorm.export.htk import write_htk
from asrnorm.export.npy import write_npy
from asrnorm.report.storage import write_csv
from asrnorm.runtime.workers import start_workers
from asrnorm.store.export_source import ExportSource
from asrnorm.store.factors import StoredFactors, holds_factors
from asrnorm.store.folders import chosen_folder
from asrnorm.store.source_audio import Whereabouts
from asrnorm.store.warped_speech import WarpedSpeech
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
_FROM_SPEECH = frozenset(_FOLDERS) - {"spk2warp", "trn", "ctm"}


def export(arguments: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    if unknown := [name for name in options.formats if name not in _FOLDERS]:
        parser.error(f"There is no format {unknown[0]}. Choose from: {', '.join(_FOLDERS)}")
    results: WarpedSpeech
    if holds_factors(options.run):
        if options.draw != 1:
            parser.error(f"--draw: {options.run} has no draws")
        results = StoredFactors.open(options.run, options.method, dict(options.condition), options.root)
    else:
        where = Whereabouts(options.root, options.train_root, options.run_commands)
        results = ExportSource(*open_system(options), options.draw, where, say)
    formats = _possible(results, options.formats)
    with chosen_folder(options.out, default_name="export") as out, filling(out, last=_INDEX_FILE) as folder:
        for name in formats:
            (folder / _FOLDERS[name]).mkdir(exist_ok=True)
        if not _FROM_SPEECH.isdisjoint(formats):
            _write_from_speech(results, formats, folder, final=out.resolve())
        if isinstance(results, ExportSource):
            _write_words(results, formats, folder)
        _write_tables(results, formats, folder)
    print(f"{counted(len(results.keys), 'utterance')} under {results.method}, as {', '.join(formats)}: {out}")


def _parser() -> RunParser:
    parser = RunParser("export", "Write the test speech's warped features, warps, words and audio for other programs.")
    formats = f"{', '.join(_FOLDERS)}; by default all that suit the method"
    parser.add_argument("formats", metavar="FORMAT", nargs="*", default=[], help=formats)
    parser.add_argument("--draw", metavar="N", type=positive, default=1, help="of the enrolment words; by default 1")
    parser.add_argument("--root", metavar="PATH", type=Path, help="where the corpus or the recordings have moved")
    parser.add_argument("--train-root", metavar="PATH", type=Path, help="where a second, training corpus has moved")
    parser.add_argument("--run-commands", action="store_true", help="run the commands of the corpus's wav.scp")
    return parser


def _possible(results: WarpedSpeech, asked: Sequence[str]) -> list[str]:
    """A format that does not suit the method is refused if it was asked for, and otherwise left out."""
    method, transforms, obstacles = results.method, set(results.transforms.values()), {}
    families = {type(warp) for each in transforms for warp in each.warps}
    if not transforms:
        obstacles = dict.fromkeys(("spk2warp", "audio"), f"{method} estimates no warp")
    elif others := [family.__name__ for family in families if family not in (Linear, Knee)]:
        obstacles["spk2warp"] = f"it holds linear factors, and the family of {method} is {others[0]}"
    elif any(len(each.warps) > 1 for each in transforms):
        obstacles["spk2warp"] = f"it holds one factor for an utterance, and {method} has one for each region"
    if not isinstance(results, ExportSource):
        obstacles |= dict.fromkeys(("trn", "ctm"), "no words were recognised")
    for name, obstacle in obstacles.items():
        if name in asked:
            raise InputError(f"There can be no {name}: {obstacle}. Export the features, or choose another method.")
        if not asked:
            say(f"There is no {name}: {obstacle}.")
    formats = [name for name in dict.fromkeys(asked or _FOLDERS) if name not in obstacles]
    partly = [name for name in formats if name in ("spk2warp", "audio")]
    if partly and any(each.affine for each in transforms):
        say(f"{method} does more than warp the frequencies. Only that warp is in: {', '.join(partly)}.")
    if isinstance(results, ExportSource) and results.run.settings.methods[method].needs_references:
        say(f"The warps of {method} were chosen with the transcripts in view.")
    return formats


def _write_from_speech(results: WarpedSpeech, formats: Collection[str], folder: Path, *, final: Path) -> None:
    """`final` is where the folder will be, which Kaldi's scp file has to name."""
    front_end, archive = results.front_end, Path("kaldi", "feats.ark")
    if "kaldi" in formats and "\n" in str(final):
        raise InputError("--out: Kaldi cannot read a path with a line break in it. Name another folder.")
    cepstra = not (results.projected or any(each.affine for each in results.transforms.values()))
    places: dict[str, str] = {}
    with (
        start_workers(error_console(), jobs=1) as workers,
        workers.stage("exporting", len(results.utterances)) as advance,
    ):
        for utterance, features in results.features():
            key = results.keys[utterance.id]
            if "numpy" in formats:
                write_npy(folder / "numpy" / f"{key}.npy", features)
            if "kaldi" in formats:
                places[key] = f"{final / archive}:{kaldi.append_matrix(folder / archive, key, features)}"
            if "htk" in formats:
                write_htk(folder / "htk" / f"{key}.htk", features, front_end, cepstra=cepstra)
            if "audio" in formats:
                write_wav(folder / "audio" / f"{key}.wav", results.audio(utterance), sample_rate=front_end.sample_rate)
            advance()
    if "kaldi" in formats:
        kaldi.write_map(folder / "kaldi" / "feats.scp", places)


def _write_words(results: ExportSource, formats: Collection[str], folder: Path) -> None:
    for name in ("hypothesis", "reference") if "trn" in formats else ():
        if name in results.rows:
            texts, speaker_of = (_keyed(results, each) for each in (results.column(name), results.speaker_keys))
            sclite.write_trn(folder / "sclite" / f"{name}.trn", texts, speaker_of)
    if "ctm" not in formats:
        return
    timed = {each[0].id: results.timed_words(*each) for each in results.decoded()}
    sclite.write_ctm(folder / "sclite" / "hypothesis.ctm", [word for words, _ in timed.values() for word in words])
    if "reference" in results.rows:
        references = results.column("reference")
        segments = (results.segment(each, references[each.id]) for each in results.utterances)
        sclite.write_stm(folder / "sclite" / "reference.stm", segments)
    if unaligned := [name for name, (_, aligned) in timed.items() if not aligned]:
        say(f"The words of these utterances cannot be aligned, and share their time evenly: {listed(unaligned)}.")


def _write_tables(results: WarpedSpeech, formats: Collection[str], folder: Path) -> None:
    speaker_of = _keyed(results, results.speaker_keys)
    if (folder / "kaldi").exists():
        kaldi.write_speakers(folder / "kaldi", speaker_of)
    if "spk2warp" in formats:
        alphas = _keyed(results, {name: each.warps[0].parameters["alpha"] for name, each in results.transforms.items()})
        if results.by_utterance:
            say(f"{results.method} has a factor for each utterance, so the file is utt2warp.")
            kaldi.write_map(folder / "kaldi" / "utt2warp", alphas)
        else:
            kaldi.write_map(folder / "kaldi" / "spk2warp", {speaker_of[key]: alpha for key, alpha in alphas.items()})
    write_csv(results.index(), folder / _INDEX_FILE)


def _keyed(results: WarpedSpeech, by_id: Mapping[str, Value]) -> dict[str, Value]:
    return {results.keys[name]: value for name, value in by_id.items()}
