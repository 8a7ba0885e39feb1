"""Updates by ranges of pdfs against plain ones, shard by shard, and training that starts on a subset."""

from dataclasses import replace

import numpy as np
import pytest

from asrnorm.hmm import fitting, recipes
from asrnorm.hmm import training as training_module
from asrnorm.hmm.engine import NativeEngine
from asrnorm.hmm.settings import ModelSettings
from asrnorm.hmm.shard import Shard
from asrnorm.hmm.training import Trainer
from tests.hmm.test_training import MEANS, SPOKEN, examples
from tests.toys import DICTIONARY


@pytest.fixture
def trainer(tmp_path):
    data = list(examples(600))
    shards = [Shard.write(tmp_path / str(first), data[first::3]) for first in range(3)]
    return Trainer(shards, DICTIONARY, NativeEngine(), ModelSettings(variance_floor=1e-3, gaussians=1))


def fitted_and_plain(trainer, *, gaussians):
    model = trainer.refine(trainer.flat_start(), iterations=4)
    plain = replace(model, mixtures=model.mixtures.split(np.full(len(model.stay), gaussians), np.random.default_rng(0)))
    with trainer.graphs(model.tying) as graphs, trainer.file() as assignment:
        fitted = trainer.fit(plain, assignment, trainer.assign(model, graphs, assignment), updates=3)
        for _ in range(3):
            tempered = replace(plain, mixtures=plain.mixtures.tempered(trainer.settings.posterior_scale))
            plain = trainer.update(plain, trainer.statistics(tempered, assignment))
    return fitted, plain


@pytest.mark.parametrize("training", ["viterbi", "baum-welch"])
def test_ranges_of_pdfs_get_the_plain_updates(trainer, monkeypatch, training):
    monkeypatch.setattr(fitting, "_ENOUGH_FRAMES_PER_GAUSSIAN", 10**9)
    monkeypatch.setattr(fitting, "_RANGE_FRAMES", (5000, 5000))
    own = replace(trainer, settings=replace(trainer.settings, training=training))
    fitted, plain = fitted_and_plain(own, gaussians=3)
    for name in ("weights", "means", "variances"):
        np.testing.assert_allclose(getattr(fitted.mixtures, name), getattr(plain.mixtures, name), atol=1e-3)
    np.testing.assert_allclose(fitted.stay, plain.stay, atol=1e-5)


def test_thinning_adds_only_sampling_error_and_keeps_the_durations(trainer):
    fitted, plain = fitted_and_plain(trainer, gaussians=1)
    assert 1e-3 < np.abs(fitted.mixtures.means - plain.mixtures.means)[SPOKEN].max() < 4 / np.sqrt(250)
    np.testing.assert_allclose(fitted.stay, plain.stay, atol=0.01)


def test_a_start_on_a_subset_finds_the_model_and_leaves_no_files(trainer, monkeypatch):
    monkeypatch.setattr(training_module, "_SUBSET_FRAMES", trainer.frames // 4)
    files = sorted(trainer.shards[0].folder.iterdir())
    with trainer.subset() as subset:
        assert subset.frames == pytest.approx(trainer.frames / 4, rel=0.1)
    np.testing.assert_allclose(recipes.train(trainer).mixtures.means[SPOKEN], MEANS[SPOKEN], atol=0.15)
    assert sorted(trainer.shards[0].folder.iterdir()) == files
