"""A task in which nothing may come from a speaker's other utterances."""

from dataclasses import replace

from asrnorm.corpus.data import Corpus, Utterance


def each_alone(corpus: Corpus) -> Corpus:
    """The corpus with a speaker for each dev and test utterance, who has its id and the true speaker's traits.

    Training is unchanged, so a dev utterance that is also in train keeps its speaker.
    """
    trained = set(corpus.train)
    speakers = {utterance.speaker: corpus.speakers[utterance.speaker] for utterance in corpus.train}
    person_of: dict[str, str] = {}

    def alone(utterance: Utterance) -> Utterance:
        if utterance in trained:
            return utterance
        name = utterance.id
        while name in speakers:
            name += "'"
        person_of[name] = utterance.speaker
        speakers[name] = replace(corpus.speakers[utterance.speaker], id=name)
        return replace(utterance, speaker=name)

    dev, test = tuple(map(alone, corpus.dev)), tuple(map(alone, corpus.test))
    folds = tuple(frozenset(name for name, person in person_of.items() if person in fold) for fold in corpus.folds)
    note = "Each test utterance counts as a speaker of its own, so nothing comes from a person's other words."
    return replace(
        corpus, speakers=speakers, dev=dev, test=test, folds=folds, person_of=person_of, notes=(*corpus.notes, note)
    )
