"""A stored run on new recordings: their warps and their words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from rich.console import Console

from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.corpus.recordings import check_recordings
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.selection import by_speaker
from asrnorm.errors import InputError
from asrnorm.normalize.enrolment import Enrolment, words_with
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.meter import VoiceMeter
from asrnorm.normalize.system import System
from asrnorm.normalize.two_pass import Recognition, two_pass
from asrnorm.runtime.workers import start_workers
from asrnorm.store.run import StoredRun
from asrnorm.store.systems import StoredSystem
from asrnorm.wording import Say, listed


def recognise_recordings(
    run: StoredRun,
    stored: StoredSystem,
    utterances: Sequence[Utterance],
    *,
    use_saved: bool = False,
    jobs: int | None = None,
    console: Console,
    say: Say,
) -> tuple[System, Recognition]:
    """With `use_saved`, each speaker gets the warp that the run found for that name."""
    method, speakers = run.settings.methods[stored.method], by_speaker(utterances)
    if method.needs_references and not use_saved:
        reason = "an oracle, which counts errors against" if method.oracle else "supervised, so it aligns"
        raise InputError(
            f"{stored.method} is {reason} the transcripts, and new recordings have none. Choose another method."
        )
    saved = _saved(run, stored, speakers) if use_saved and method.steps else None
    if stored.fold:
        say(f"The run was cross-validated. The models are those of fold {stored.fold}, and no saved fMLLR is applied.")
    check_recordings(utterances, sample_rate=run.settings.features.sample_rate or 0, say=say)
    system = run.system(stored, audio_key=fingerprint(utterances, {}))
    if not use_saved and (missing := method.missing_warps(utterances, system.baseline.extractor.front_end.band, {})):
        raise InputError(f"{stored.method} has no warp for {listed(missing)}. Choose another method.")
    if method.measurement and not use_saved:
        system = replace(system, meter=VoiceMeter(run.settings.voice, _given_hz(run, list(speakers), say)))

    request = _enrolment(run, stored, system), (stored.second_pass.weights,)
    with start_workers(console, jobs=jobs) as workers:
        (found,) = two_pass(system, SpeakerSet.of("recordings", workers, utterances), [request], saved=saved)

    if lost := [name for name, (words,) in found.hypotheses.items() if words is None]:
        say(f"No words fit these recordings, which may be too short: {listed(lost)}.")
    if plain := [name for name, own in found.estimates.items() if not all(each.found for each in own)]:
        say(f"No warp was found for speech of these speakers, which is left unwarped: {listed(plain)}.")
    if edge := [name for name, own in found.estimates.items() if any(each.on_edge for each in own)]:
        say(f"These speakers have a warp on the edge of its range, and may need a wider one: {listed(edge)}.")
    return system, found


def _saved(run: StoredRun, stored: StoredSystem, speakers: Mapping[str, Sequence[Utterance]]) -> Estimates:
    scope = run.settings.methods[stored.method].scope
    if scope == "utterance":
        raise InputError(
            f"{stored.method} finds a warp for each utterance, so it has none to use again for a speaker. "
            "Leave out --saved-warps, or choose another method."
        )
    known = {each.speaker: each.transform for each in run.transforms(stored)}
    if stored.fold:  # an fMLLR transform belongs to the model of its speaker's fold
        known = {name: transform.with_fmllr(None) for name, transform in known.items()}
    if scope == "all":
        # The warp is everybody's, but a transform that follows it is one speaker's.
        known = dict.fromkeys(speakers, next(iter(known.values())).with_fmllr(None)) | known
    if strangers := [name for name in speakers if name not in known]:
        raise InputError(
            f"{run.folder} has no warp for {listed(strangers)}. It has those of {listed(known)}. "
            "Say who speaks with --speaker, --by-folder or a manifest, or leave out --saved-warps."
        )
    saved = partial(Estimate, segments=(), found=True, limited_enrolment=stored.enroll_words != "all", rule="saved")
    return {name: [saved(tuple(range(len(own))), transform=known[name])] for name, own in speakers.items()}


def _enrolment(run: StoredRun, stored: StoredSystem, system: System) -> Enrolment:
    """That of the run's first draw."""
    if stored.enroll_words == "all":
        return Enrolment()
    one_of = words_with(run.settings.enroll.phones, system.baseline.general.aligner.dictionary.lexicon)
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
