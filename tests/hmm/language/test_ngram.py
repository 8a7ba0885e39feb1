import gzip
import itertools
import math

import numpy as np
import pytest

from asrnorm.hmm.language.arpa import read_arpa
from asrnorm.hmm.language.grams import gram_keys
from asrnorm.hmm.language.perplexity import perplexity

WORDS = ("a", "b", "c", "d")
SENTENCES = [s for length in range(5) for s in itertools.product(WORDS, repeat=length)]


@pytest.fixture
def kenlm():
    return pytest.importorskip("kenlm", reason="kenlm is not installed; it needs a C++ compiler")


def random_entries(seed, order, *, contexts):
    """Maps n-grams to (log10 p, back-off). With `contexts`, an n-gram's shorter parts are all listed."""
    rng = np.random.default_rng(seed)

    def scores(length):
        backoff = rng.uniform(-1, 0.3) if length < order and rng.random() < 0.6 else 0.0
        return round(rng.uniform(-3, -0.4), 4), round(backoff, 4)

    entries = {(token,): scores(1) for token in ("<unk>", "<s>", "</s>", *WORDS)}
    for length in range(2, order + 1):
        for gram in itertools.product(("<s>", *WORDS), *[WORDS] * (length - 2), (*WORDS, "</s>")):
            if rng.random() < (0.8 if contexts and order > 3 else 0.4) and (
                not contexts or (gram[:-1] in entries and gram[1:] in entries)
            ):
                entries[gram] = scores(length)
    return entries


def write_arpa(path, entries, order):
    sections = [[gram for gram in entries if len(gram) == length] for length in range(1, order + 1)]
    lines = ["\\data\\", *(f"ngram {length}={len(grams)}" for length, grams in enumerate(sections, 1))]
    for length, grams in enumerate(sections, 1):
        lines += ["", f"\\{length}-grams:"]
        for gram in grams:
            logp, backoff = entries[gram]
            lines.append(f"{logp}\t{' '.join(gram)}" + (f"\t{backoff}" if backoff else ""))
    path.write_text("\n".join([*lines, "", "\\end\\", ""]))
    return path


def log10_after(entries, gram):
    return entries[gram][0] if gram in entries else entries.get(gram[:-1], (0, 0))[1] + log10_after(entries, gram[1:])


def by_definition(entries, order, sentence):
    tokens = ("<s>", *sentence, "</s>")
    grams = [tokens[max(stop - order, 0) : stop] for stop in range(2, len(tokens) + 1)]
    return math.log(10) * sum(log10_after(entries, gram) for gram in grams)


@pytest.mark.parametrize("vocabulary", [WORDS, ("d", "b", "unlisted", "<unk>", "</s>"), ()])
@pytest.mark.parametrize("order", [1, 2, 3, 5])
@pytest.mark.parametrize("seed", range(3))
def test_every_sentence_scores_as_back_off_is_defined(tmp_path, seed, order, vocabulary):
    entries = random_entries(seed, order, contexts=False)
    model = read_arpa(write_arpa(tmp_path / "lm", entries, order)).compile(vocabulary)
    assert model.words == tuple(word for word in WORDS if word in vocabulary)
    for sentence in SENTENCES:
        expected = by_definition(entries, order, sentence) if set(sentence) <= set(vocabulary) else -math.inf
        assert model.sentence_logp(sentence) == pytest.approx(expected)


def test_long_rows_of_many_words_keep_their_order():
    grams = np.random.default_rng(0).choice([0, 7, 1_999_999], (500, 8)).astype(np.int32)
    keys, rows = gram_keys(grams), list(map(tuple, grams.tolist()))
    assert [rows[at] for at in np.argsort(keys)] == sorted(rows)
    assert len(set(keys.tolist())) == len(set(rows))


@pytest.mark.parametrize("order", [1, 2, 4])
def test_spellings_of_one_word_share_its_probability(tmp_path, order):
    """Here `d` is another spelling of `a`."""
    entries = {
        gram: (logp - 0.5, min(weight, 0)) for gram, (logp, weight) in random_entries(3, order, contexts=False).items()
    }
    cased = {tuple(word.replace("d", "A") for word in gram): scores for gram, scores in entries.items()}
    ngram = read_arpa(write_arpa(tmp_path / "lm", cased | {("<UNK>",): (-2, 0)}, order))
    model = ngram.compile(ngram.words)
    assert model.words == ("a", "b", "c")
    for sentence in (s for s in SENTENCES if set(s) <= {"b", "c"}):
        assert model.sentence_logp(sentence) == pytest.approx(by_definition(entries, order, sentence))
        state = model.start
        for word in sentence:
            state = model.step(state, model.word_index[word])[1]
        history = ("<s>", *sentence)[max(0, len(sentence) + 2 - order) :]
        both = sum(10 ** log10_after(entries, (*history, word)) for word in "ad")
        assert model.step(state, 0)[0] == pytest.approx(math.log(both))


def test_a_merged_history_is_the_mixture_of_its_spellings(tmp_path):
    chances = {"<s>": 1, "</s>": 0.5, "the": 0.3, "The": 0.1, "end": 0.1, "the end": 0.2, "The end": 0.6}
    entries = {tuple(gram.split()): (math.log10(chance), 0) for gram, chance in chances.items()}
    model = read_arpa(write_arpa(tmp_path / "lm", entries, 2)).compile(["the", "end"])
    assert math.exp(model.sentence_logp(["the", "end"])) == pytest.approx((0.3 * 0.2 + 0.1 * 0.6) * 0.5)


def test_the_automaton_has_the_types_that_the_decoder_needs(tmp_path):
    model = read_arpa(write_arpa(tmp_path / "lm", random_entries(0, 3, contexts=False), 3)).compile(WORDS)
    indices = (model.first_arc, model.arc_word, model.arc_next, model.backoff_state)
    assert {array.dtype.name for array in indices} == {"int32"}
    assert {array.dtype.name for array in (model.arc_logp, model.backoff_logp, model.end_logp)} == {"float64"}
    assert np.all(model.backoff_state < np.arange(len(model.end_logp)))


def test_histories_that_cannot_matter_get_no_state(test_data):
    ngram = read_arpa(test_data / "corpora/an4/etc/an4.lm")
    model = ngram.compile(ngram.words)
    assert len(model.words) == 104
    assert len(model.end_logp) == 2  # no history, and <s>


@pytest.mark.parametrize("order", [2, 3, 5, 6])
@pytest.mark.parametrize("seed", range(4))
def test_random_models_score_as_in_kenlm(kenlm, tmp_path, seed, order):
    path = write_arpa(tmp_path / "lm", random_entries(seed, order, contexts=True), order)
    ngram, peer = read_arpa(path), kenlm.Model(str(path))
    model = ngram.compile(WORDS)
    assert len(ngram.tables[order - 1].grams) > (order > 3) * 10
    for sentence in [*SENTENCES, *np.random.default_rng(seed).choice(WORDS, (200, 9)).tolist()]:
        expected = peer.score(" ".join(sentence)) * math.log(10)
        assert model.sentence_logp(sentence) == pytest.approx(expected, abs=1e-4)


def test_unknown_words_are_skipped_as_in_kenlm(kenlm, tmp_path):
    entries = random_entries(1, 3, contexts=True) | {("<unk>",): (-2.0, 0.0)}
    path = write_arpa(tmp_path / "lm", entries, 3)
    sentences = list(itertools.product(("a", "b", "c", "what"), repeat=3))
    peer = kenlm.Model(str(path))
    scores = [logp for s in sentences for logp, _, unknown in peer.full_scores(" ".join(s)) if not unknown]
    fit = perplexity(read_arpa(path).compile(WORDS), sentences)
    assert fit.perplexity == pytest.approx(10 ** -np.mean(scores), rel=1e-5)
    assert fit.oov_rate == 0.25


def tidied_for_kenlm(text):
    """kenlm takes no preamble, and wants tabs around the words."""
    lines, order = [], 0
    for line in text[text.rindex("\\data\\\n") :].lower().splitlines():
        fields = line.split()
        if line.endswith("-grams:"):
            order = int(line[1])
        elif order and len(fields) > 1:
            line = "\t".join([fields[0], " ".join(fields[1 : order + 1]), *fields[order + 1 :]])
        lines.append(line)
    return "\n".join([*lines, ""])


@pytest.mark.parametrize("name", ["formats/arpa/turtle.lm", "formats/arpa/100.lm.gz", "corpora/an4/etc/an4.lm"])
def test_other_tools_files_score_as_in_kenlm(kenlm, test_data, tmp_path, name):
    path = test_data / name
    text = (gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()).decode()
    (tmp_path / "lm").write_text(tidied_for_kenlm(text))
    ngram, peer = read_arpa(path), kenlm.Model(str(tmp_path / "lm"))
    model, rng = ngram.compile(ngram.words), np.random.default_rng(0)
    listed = [[ngram.tokens[token] for token in gram] for table in ngram.tables for gram in table.grams]
    for _ in range(200):
        pieces = [listed[row] for row in rng.integers(len(listed), size=3)]
        sentence = [word for piece in pieces for word in piece if word in model.word_index]
        expected = peer.score(" ".join(sentence)) * math.log(10)
        assert model.sentence_logp(sentence) == pytest.approx(expected, abs=1e-3)
