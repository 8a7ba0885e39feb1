"""Warps that were found elsewhere."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.method import Method
from asrnorm.normalize.step import BaseStep
from asrnorm.normalize.system import System
from asrnorm.normalize.ubm import Reference
from asrnorm.normalize.warp_file import WarpFile, read_warp_file
from asrnorm.warps import Warp


@dataclass(frozen=True)
class Given(BaseStep):
    file: Path | None = None
    select: Mapping[str, str | int | float] = field(default_factory=dict)  # values of the file's columns

    def run(self, system: System, speakers: SpeakerSet, draws: Sequence[Estimates]) -> list[Estimates]:
        identity = system.method.family(band=system.recogniser.extractor.front_end.band)
        warps, own = self._read(identity), system.method.scope == "utterance"

        def given(speaker: str, start: Estimate) -> Estimate:
            warp = warps.warp(
                speakers.speakers[speaker].utterances[start.utterances[0]], speakers.person(speaker), own=own
            )
            return start.with_warp(replace(warp, band=start.warp.band)) if warp else start.without_warp(identity)

        return [{name: [given(name, each) for each in draw[name]] for name in draw} for draw in draws]

    def missing_warps(
        self, method: Method, identity: Warp, utterances: Sequence[Utterance], person_of: Mapping[str, str]
    ) -> list[str]:
        warps, own = self._read(identity), method.scope == "utterance"
        missing = [each for each in utterances if not warps.has(each, person_of.get(each.speaker, ""), own=own)]
        if any(each.id in warps.by_utterance for each in missing):
            raise InputError(f"{self.file} has a warp for each utterance. Set the method's scope=utterance.")
        return list(dict.fromkeys(each.id if own and warps.by_utterance else each.speaker for each in missing))

    def check(self, method: Method, identity: Warp) -> Iterator[str]:
        warps, family = self._read(identity), type(identity).__name__
        if method.scope == "all":
            raise InputError("scope=all has one warp for everybody, and a file has each speaker's. Unset it.")
        assert self.file
        yield f"file: the warps are those of {warps.method + ' in ' if warps.method else ''}{self.file.name}."
        every = [warp for warp in (*warps.by_speaker.values(), *warps.by_utterance.values()) if warp]
        for name, (low, high, _) in identity.default_grid().items():
            if odd := [warp.parameters[name] for warp in every if not low <= warp.parameters[name] <= high]:
                yield f"file has {name} = {odd[0]:g}, and for {family} {low:g} to {high:g} is usual. Check the family."
        if difference := _difference_from_run(self.file.with_name("warps.json"), warps.method, method, identity):
            yield f"file does not give the features of {warps.method}, which {difference}."

    def check_training(self, identity: Warp, utterances: Sequence[Utterance]) -> Iterator[str]:
        reference = self._read(identity).reference
        if reference and reference.fingerprint != Reference.of("", utterances).fingerprint:
            yield (
                f"file has factors whose reference is {reference.description}, and not the model's training speakers. "
                "They centre that reference on 1, whatever its voices. Give `asrnorm warps` the training recordings "
                "as --reference, or a run of them with ls-ubm."
            )

    def _read(self, identity: Warp) -> WarpFile:
        if self.file is None:
            raise InputError("file is not set. Name a warps.csv or a spk2warp, as in methods.given.file=FILE.")
        return read_warp_file(self.file, identity, self.select)


def _difference_from_run(exact: Path, name: str, method: Method, identity: Warp) -> str:
    """A run's warps.csv has only the parameters. The rest is in the warps.json beside it, if that is still there."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, StopIteration):
        entry = next(each for each in json.loads(exact.read_bytes())["warps"] if each["method"] == name)
        if entry["family"].rpartition(".")[2] != type(identity).__name__:
            return f"had another family: set family._target_={entry['family']}"
        if entry["apply"] != method.apply:
            return f"had apply={entry['apply']}"
        ours = json.loads(json.dumps(asdict(identity)))
        options = [key for key in ours.keys() - {"band", *identity.parameters} if entry["warps"][0][key] != ours[key]]
        if more := [*sorted(options), *(key for key in ("regions", "affine") if key in entry)]:
            return f"had its own {' and '.join(more).replace('affine', 'fMLLR transforms')}"
    return ""
