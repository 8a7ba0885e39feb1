"""The HMM of a transcript as a model of hmmlearn or of pomegranate."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.errors import InputError
from asrnorm.hmm.libraries.choose import require_pomegranate
from asrnorm.hmm.libraries.dense import transition_logp
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.transcript import TranscriptGraph, transcript_graph
from asrnorm.hmm.trellis import Hmm

if TYPE_CHECKING:
    from hmmlearn.hmm import GMMHMM
    from pomegranate.hmm import DenseHMM

_Lexicon = Mapping[str, Sequence[Sequence[str]]]

# So far from any feature that the end state can emit no frame of speech, and no other state this frame.
_END_FRAME_VALUE = 1e6


def load_model(path: str | Path) -> AcousticModel:
    """The acoustic model that a run saved as `model.npz`."""
    try:
        return AcousticModel.load(Path(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}. Give the model.npz of a run.") from error
    except (BadZipFile, EOFError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged, or no acoustic model. Give the model.npz of a run.") from error


def to_hmmlearn(model: AcousticModel, lexicon: _Lexicon, words: Sequence[str]) -> "GMMHMM":
    """The words' HMM, with every pronunciation and optional silence. `state_phones` names the states.

    hmmlearn has no end probabilities, so the last state stands for the end. It emits only its mean,
    `means_[-1, 0]`, with density one. Append that frame to the features to get asrnorm's likelihood and path.
    """
    from asrnorm.hmm.libraries.with_hmmlearn import gmmhmm

    graph = _graph(model, lexicon, words)
    starts, transitions, ends = _probabilities(graph.states.hmm(model.stay))
    pdfs = graph.states.state_pdfs
    exported = gmmhmm(model.mixtures, np.append(pdfs, pdfs[0]))
    exported.means_[-1], exported.covars_[-1] = _END_FRAME_VALUE, 1 / (2 * np.pi)
    exported.startprob_ = np.append(starts, 0)
    exported.transmat_ = np.block([[transitions, ends[:, None]], [np.zeros(len(ends)), 1]])
    exported.state_phones = (*(model.phones[phone] for phone in graph.phone), "(the end)")
    return exported


def to_pomegranate(model: AcousticModel, lexicon: _Lexicon, words: Sequence[str]) -> "DenseHMM":
    """The words' HMM, with every pronunciation and optional silence. `state_phones` names the states."""
    require_pomegranate()
    from pomegranate.hmm import DenseHMM

    from asrnorm.hmm.libraries.with_pomegranate import mixture_model

    graph = _graph(model, lexicon, words)
    starts, transitions, ends = _probabilities(graph.states.hmm(model.stay))
    mixtures = [mixture_model(model.mixtures, pdf) for pdf in graph.states.state_pdfs]
    exported = DenseHMM(mixtures, edges=transitions, starts=starts, ends=ends).double()
    exported.state_phones = tuple(model.phones[phone] for phone in graph.phone)
    return exported


def _graph(model: AcousticModel, lexicon: _Lexicon, words: Sequence[str]) -> TranscriptGraph:
    if isinstance(words, str) or len(words) == 0:
        raise InputError(f"The words are {words!r}. Give a list of one word or more.")
    for word in words:
        if not lexicon.get(word):
            raise InputError(f"The lexicon lacks the word {word!r}. Add its pronunciation.")
        for phones in lexicon[word]:
            if isinstance(phones, str) or not phones or not set(phones) <= set(model.phones):
                raise InputError(
                    f"The lexicon gives {word!r} the pronunciation {phones!r}. "
                    f"Give a list of the model's phones: {', '.join(model.phones)}."
                )
    used = {word: tuple(map(tuple, lexicon[word])) for word in words}
    return transcript_graph(words, Dictionary(used, model.phones), model.tying)


def _probabilities(hmm: Hmm) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Starts, (from, to) transitions and ends that sum to one and keep each path's weight.

    A triphone commits to its right neighbour before the graph pays for it, so rows do not sum to one.
    Weighting each arc by the mass of all paths onward from its target moves the price to where it is chosen.
    """
    transitions, ends = np.exp(transition_logp(hmm, combine=np.logaddexp)), np.exp(hmm.end_logp)
    onward = np.linalg.solve(np.eye(len(ends)) - transitions, ends)
    starts, transitions = np.exp(hmm.start_logp) * onward, transitions * onward
    totals = transitions.sum(axis=1) + ends
    return starts / starts.sum(), transitions / totals[:, None], ends / totals
