"""The speakers of one split before one trained recogniser: the first pass, their warps and their words.

Nothing here reads a transcript, unless a method is supervised.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from asrnorm.corpus.data import Utterance, Words
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimator import Estimator
from asrnorm.normalize.speech import Heard, Speech, Warping
from asrnorm.pipeline.estimating import Estimates, estimate_warps, hear_transcripts, warpings
from asrnorm.pipeline.training import ANY_GENDER, Recogniser, System, Training

# By utterance id, the words under each of some weights; None where no path fits.
Decoded = Mapping[str, Sequence[Words | None]]
_Request = tuple[Recogniser, str, Warping | None, tuple[Weights, ...]]


@dataclass(frozen=True, eq=False)
class Panel:
    split: str
    training: Training
    speakers: Mapping[str, Sequence[Utterance]]
    heard: dict[str, list[Heard]] = field(default_factory=dict)  # by speaker, once the first pass is taken
    genders: dict[str, str] = field(default_factory=dict)  # whose model suits each speaker, if there are such
    # Draws often agree on a warp, and the baseline repeats the first pass.
    _decoded: dict[_Request, list[Words | None]] = field(default_factory=dict)

    def first_pass(self, candidates: tuple[Weights, ...]) -> Decoded:
        return self.decode("first pass", self.training.baseline, [(None, candidates)])[0]

    def take_as_heard(self, words: Mapping[str, Words | None]) -> None:
        """Find the boundaries of the first pass's words, and the gender under which they are likeliest."""
        training, system = self.training, self.training.baseline
        general = system[ANY_GENDER].aligner

        def of_speaker(speaker: str) -> None:
            speech = training.lab.speech(self.speakers[speaker], training.front_end)
            said = [words[each.id] or () for each in speech.utterances]
            examples = list(zip(said, training.front_end.plain(speech.spectra), strict=True))
            self.heard[speaker] = [Heard.aligned(*example, general) for example in examples]

            def likelihood(gender: str) -> float:
                aligner = system[gender].aligner
                paths = (aligner.align(aligner.graph(text), features) for text, features in examples)
                return sum(path.logp for path in paths if path)

            if len(system) > 1:
                self.genders[speaker] = max(sorted(system.keys() - {ANY_GENDER}), key=likelihood)

        training.lab.workers.map(f"word boundaries on {self.split}", of_speaker, self.speakers)

    def estimate(
        self, name: str, estimator: Estimator, system: System, enrolments: Sequence[Enrolment]
    ) -> dict[Enrolment, Estimates]:
        training = self.training
        general = training.baseline[ANY_GENDER].aligner

        def hear(speech: Speech) -> Sequence[Heard]:
            if estimator.method.supervised:
                return hear_transcripts(training.lab, speech, general)
            return self.heard[speech.speaker]

        return estimate_warps(
            training.lab,
            f"{name}: warps on {self.split}",
            estimator,
            enrolments,
            speakers=self.speakers,
            front_end=training.front_end,
            hear=hear,
            aligner_of=lambda speaker: self.recogniser(system, speaker).aligner,
        )

    def decode(
        self, name: str, system: System, jobs: Sequence[tuple[Estimates | None, tuple[Weights, ...]]]
    ) -> list[Decoded]:
        """For each job, decode under its estimates, or unwarped, with each of its weights."""
        lab, front_end = self.training.lab, self.training.front_end

        def requests(speaker: str, estimates: Estimates | None, candidates: tuple[Weights, ...]) -> list[_Request]:
            recogniser = self.recogniser(system, speaker)
            own = warpings(estimates[speaker]) if estimates else {}
            return [(recogniser, each.id, own.get(i), candidates) for i, each in enumerate(self.speakers[speaker])]

        def of_speaker(speaker: str) -> None:
            speech = None
            for job in jobs:
                new = {i: request for i, request in enumerate(requests(speaker, *job)) if request not in self._decoded}
                if not new:
                    continue
                speech = speech or lab.speech(self.speakers[speaker], front_end)
                wanted = {index: warping or Warping((front_end.identity,)) for index, (_, _, warping, _) in new.items()}
                for index, features in speech.features(wanted).items():
                    recogniser, _, _, candidates = new[index]
                    hypotheses = recogniser.decoder.decode(recogniser.aligner.score(features), candidates)
                    self._decoded[new[index]] = [each.words if each else None for each in hypotheses]

        if not all(r in self._decoded for job in jobs for speaker in self.speakers for r in requests(speaker, *job)):
            lab.workers.map(f"{name}: decoding {self.split}", of_speaker, self.speakers)
        decoded: list[Decoded] = [
            {request[1]: self._decoded[request] for speaker in self.speakers for request in requests(speaker, *job)}
            for job in jobs
        ]
        # Only the unwarped results are kept, so that no method's time depends on the methods before it.
        for request in [request for request in self._decoded if request[2]]:
            del self._decoded[request]
        return decoded

    def recogniser(self, system: System, speaker: str) -> Recogniser:
        return system[self.genders.get(speaker, ANY_GENDER)]
