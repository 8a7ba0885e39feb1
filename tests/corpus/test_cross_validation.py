from collections import Counter

import pytest

from asrnorm.corpus.cross_validation import assign_folds
from asrnorm.corpus.data import Speaker
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.selection import speakers_of
from asrnorm.corpus.settings import CorpusSettings, Selection
from asrnorm.errors import InputError


@pytest.fixture
def folds(test_data, tmp_path):
    def load(count, name="an4", **more):
        settings = CorpusSettings(name=name, root=test_data / "corpora" / name, cross_validate=count, **more)
        return [load_corpus(settings, data_dir=tmp_path, seed=0, fold=fold) for fold in range(count)]

    return load


@pytest.mark.parametrize("count", [2, 3, 5])
def test_folds_are_balanced_by_gender_and_group(count):
    kinds = [("m", None)] * 11 + [("f", None)] * 7 + [("m", 8)] * 4 + [("f", 9)] * 6
    people = {str(n): Speaker(str(n), g, age, "children" if age else g) for n, (g, age) in enumerate(kinds)}
    found = assign_folds(people, people, count, seed=3)
    assert sorted(name for fold in found for name in fold) == sorted(people)
    for key in (lambda who: (who.gender, who.group), lambda who: who.group, lambda who: None):
        counts = [Counter(key(people[name]) for name in fold) for fold in found]
        for kind in set(map(key, people.values())):
            assert max(each[kind] for each in counts) - min(each[kind] for each in counts) <= 1
    assert found != assign_folds(people, people, count, seed=4)


def test_every_speaker_of_an4_is_tested_once_and_by_a_fold_without_them(folds):
    found = folds(3, dev_share=0.15)
    tested = Counter(name for fold in found for name in speakers_of(fold.test))
    assert (len(tested), set(tested.values())) == (84, {1})
    assert sum(len(fold.test) for fold in found) == 948 + 130
    for fold in found:
        assert fold.dev
        assert set(speakers_of(fold.test)).isdisjoint(speakers_of(fold.train + fold.dev))


def test_folds_keep_to_the_selections(folds):
    found = folds(2, train=Selection(gender="m"), test=Selection(gender="f"))
    for fold, other in zip(found, found[::-1], strict=True):
        assert {fold.speakers[name].gender for name in speakers_of(fold.train)} == {"m"}
        assert {fold.speakers[name].gender for name in speakers_of(fold.test)} == {"f"}
        assert fold.dev == other.test


def test_more_folds_than_speakers_are_refused(folds):
    with pytest.raises(InputError, match="cross_validate=85 needs as many test speakers"):
        folds(85)
