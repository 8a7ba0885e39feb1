"""New recordings before a stored system: their warps and their words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from rich.console import Console

from asrnorm.corpus.data import Utterance, Words
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.selection import by_speaker
from asrnorm.errors import InputError
from asrnorm.normalize.enrolment import Enrolment, words_with
from asrnorm.normalize.estimator import Estimate, Estimator
from asrnorm.normalize.measuring import Meter
from asrnorm.pipeline.panel import Estimates, Panel
from asrnorm.pipeline.stored import StoredRun, StoredSystem
from asrnorm.pipeline.system import System
from asrnorm.pipeline.workers import start_workers
from asrnorm.reuse.choice import Say
from asrnorm.reuse.recordings import check_recordings
from asrnorm.wording import listed


@dataclass(frozen=True, eq=False)
class Recognition:
    speakers: Mapping[str, Sequence[Utterance]]
    estimates: Estimates  # empty for a method that estimates nothing
    words: Mapping[str, Words]  # by utterance id
    genders: Mapping[str, str]
    system: System  # of the second pass


def recognise(
    run: StoredRun,
    stored: StoredSystem,
    utterances: Sequence[Utterance],
    *,
    saved: bool = False,
    jobs: int | None = None,
    console: Console,
    say: Say,
) -> Recognition:
    """Both passes, as in the run. With `saved`, each speaker gets the warp that the run found for that name."""
    method, speakers = run.settings.methods[stored.method], by_speaker(utterances)
    if method.sees_answers and not saved:
        reason = "an oracle, which counts errors against" if method.oracle else "supervised, so it aligns"
        raise InputError(
            f"{stored.method} is {reason} the transcripts, and new recordings have none. Choose another method."
        )
    estimates = _saved(run, stored, speakers) if saved and method.estimates else {}
    check_recordings(utterances, sample_rate=run.settings.features.sample_rate or 0, say=say)
    content = fingerprint(utterances, {})
    system = baseline = run.system(stored, stored.first_pass, audio_key=content)
    if stored.second_pass != stored.first_pass:
        system = run.system(stored, stored.second_pass, audio_key=content)
    with start_workers(replace(run.settings, jobs=jobs), console) as workers:
        panel = Panel.of("recordings", workers, baseline, utterances, stored.first_pass.weights)
        estimating = method.estimates and not saved
        if estimating or len(baseline.recognisers) > 1:
            panel = panel.after(panel.first_pass((panel.weights,)))
        if estimating:
            identity, enrolment = method.family(band=system.reader.front_end.band), _enrolment(run, stored, baseline)
            meter = Meter(run.settings.voice, _given_hz(run, list(speakers), say) if method.measure else {})
            estimator = Estimator(method, identity, stored.reference_hz, meter)
            estimates = panel.estimate(stored.method, estimator, system, [enrolment])[enrolment]
        request = (estimates, (stored.second_pass.weights,))
        (decoded,) = panel.decode(stored.method, system, [request], pool=method.pool)
    if lost := [name for name, (words,) in decoded.items() if words is None]:
        say(f"No words fit these recordings, which may be too short: {listed(lost)}.")
    if plain := [name for name, own in estimates.items() if not all(each.found for each in own)]:
        say(f"No warp was found for speech of these speakers, which is left unwarped: {listed(plain)}.")
    if edge := [name for name, own in estimates.items() if any(each.on_edge for each in own)]:
        say(f"These speakers have a warp on the edge of its range, and may need a wider one: {listed(edge)}.")
    words = {name: row[0] or () for name, row in decoded.items()}
    return Recognition(speakers, estimates, words, panel.genders, system)


def _saved(run: StoredRun, stored: StoredSystem, speakers: Mapping[str, Sequence[Utterance]]) -> Estimates:
    scope = run.settings.methods[stored.method].scope
    if scope == "utterance":
        raise InputError(
            f"{stored.method} finds a warp for each utterance, so it has none to use again for a speaker. "
            "Leave out --saved-warps, or choose another method."
        )
    known = {each.speaker: each.warping for each in run.warpings(stored)}
    if scope == "all":
        # The warp is everybody's, but a transform that follows it is one speaker's.
        known = dict.fromkeys(speakers, replace(next(iter(known.values())), affine=b"")) | known
    if strangers := [name for name in speakers if name not in known]:
        raise InputError(
            f"{run.folder} has no warp for {listed(strangers)}. It has those of {listed(known)}. "
            "Say who speaks with --speaker, --by-folder or a manifest, or leave out --saved-warps."
        )
    saved = partial(Estimate, excerpts=(), cut=stored.enroll_words != "all", rule="saved")
    return {name: [saved(tuple(range(len(own))), warping=known[name])] for name, own in speakers.items()}


def _enrolment(run: StoredRun, stored: StoredSystem, baseline: System) -> Enrolment:
    """That of the run's first draw."""
    if stored.enroll_words == "all":
        return Enrolment()
    one_of = words_with(run.settings.enroll.phones, baseline.general.aligner.dictionary.lexicon)
    return Enrolment(int(stored.enroll_words), 1, run.settings.seed, one_of)


def _given_hz(run: StoredRun, speakers: Sequence[str], say: Say) -> Mapping[str, Mapping[str, float]]:
    if (path := run.settings.resonances) is None:
        return {}
    if not path.is_file():
        say(f"The run's file of resonances, {path}, is gone, so every speaker is measured.")
        return {}
    given_hz = read_resonances(path, encoding=run.settings.corpus.encoding)
    if known := [name for name in speakers if name in given_hz]:
        say(f"The resonances of these speakers are taken from {path}: {listed(known)}.")
    return given_hz
