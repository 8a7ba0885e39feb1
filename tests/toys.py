"""Small random models, and searches by brute force to hold the real ones against."""

from itertools import product

import numpy as np

from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary, phone_set
from asrnorm.hmm.tying import Tying

# Words of one, two and three phones, a prefix of another, homophones, and a second pronunciation.
LEXICON = {
    "a": (("a",),),
    "ab": (("a", "b"),),
    "abc": (("a", "b", "c"), ("c", "b")),
    "cb": (("c", "b"),),
}
DICTIONARY = Dictionary(LEXICON, phone_set(LEXICON, LEXICON))


def random_tying(rng, phones, splits):
    """Trees whose questions are random sets of neighbours."""
    roots, children = Tying.monophones(phones).roots, np.zeros((splits, 2), int)
    leaves = [(roots[phone], position) for phone in range(2, phones) for position in range(3)]
    for node in range(splits):
        holder, index = leaves.pop(rng.integers(len(leaves)))
        children[node] = holder[index], ~(roots.size + node)
        holder[index] = node
        leaves += [(children[node], 0), (children[node], 1)]
    return Tying(roots, rng.random(splits) < 0.5, rng.random((splits, phones)) < 0.5, children)


def random_model(rng, *, splits=0, dimension=3, gaussians=None, dictionary=DICTIONARY):
    tying = random_tying(rng, len(dictionary.phones), splits)
    sizes = np.full(tying.pdf_count, gaussians) if gaussians else rng.integers(1, 5, tying.pdf_count)
    mixtures = Mixtures(
        first=np.concatenate([[0], np.cumsum(sizes)]),
        weights=np.concatenate([rng.dirichlet(np.full(size, 5)) for size in sizes]),
        means=rng.normal(0, 2, (sizes.sum(), dimension)),
        variances=rng.uniform(0.5, 2, (sizes.sum(), dimension)),
    )
    return AcousticModel(dictionary.phones, tying, mixtures, rng.uniform(0.2, 0.8, tying.pdf_count))


def phone_strings(words, most_phones, dictionary=DICTIONARY):
    """Every way to say the words with pauses, with the log probability of those choices."""
    for spoken in product(*(dictionary[word] for word in words)):
        spare = most_phones - sum(map(len, spoken))
        for pauses in product(range(spare + 1), repeat=len(words) + 1):
            if sum(pauses) <= spare and (words or sum(pauses)):
                phones = [phone for n, part in zip(pauses, (*spoken, ()), strict=True) for phone in (0,) * n + part]
                chances = [0.5 * 0.1 ** (n - 1) * 0.9 if n else 0.5 for n in pauses]
                yield phones, np.log(chances).sum() - sum(np.log(len(dictionary[word])) for word in words)


def brute_force(words, model, scores, *, combine=np.maximum):
    """The score of the words over all their phone strings, each a plain chain of states."""
    total = -np.inf
    for phones, logp in phone_strings(words, len(scores) // 3):
        padded = [0, *phones, 0]
        pdfs = [pdf for i in range(len(phones)) for pdf in model.tying.pdfs(*padded[i : i + 3])]
        stay, leave = np.log(model.stay[pdfs]), np.log1p(-model.stay[pdfs])
        best = np.full(len(pdfs), -np.inf)
        best[0] = scores[0, pdfs[0]]
        for frame in scores[1:]:
            best = combine(best + stay, [-np.inf, *(best + leave)[:-1]]) + frame[pdfs]
        total = combine(total, best[-1] + leave[-1] + logp)
    return total


def drawn_frames(rng, mixtures, frames):
    """Features from the mixtures of pdfs chosen evenly, and each frame's pdf."""
    gaussians = rng.choice(len(mixtures.weights), frames, p=mixtures.weights / mixtures.weights.sum())
    pdfs = np.searchsorted(mixtures.first, gaussians, side="right") - 1
    return rng.normal(mixtures.means[gaussians], np.sqrt(mixtures.variances[gaussians])), pdfs
