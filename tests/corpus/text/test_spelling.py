"""The one spelling of transcripts, lexicon, language model and scoring."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.fingerprint import corpus_fingerprint
from asrnorm.corpus.text.chat import chat_codes, without_chat_codes
from asrnorm.corpus.text.spelling import normalize_word, spell
from asrnorm.corpus.text.tokenizer import Tokenizer


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('"Well," she said -- who’d go?!', "well she said who'd go"),
        ("A well-known 'quote' - one,two…three--four", "a well-known quote one two three four"),
        ("CAFE\u0301\u00a0¿Qué?", "café qué"),
        ("<s> YES </s>", "yes"),
        (
            "[NOISE] so<unk>. [door slams] ++UM++ {LG} (Laughs) (so)",
            "[noise] so <unk> [door_slams] ++um++ {lg} (laughs) so",
        ),
        ("at 3.5 or 7:30, -5", "at 3.5 or 7:30 5"),
        ("th-, -ink th[e]- -Oui", "th- -ink th- oui"),
        ("नमस्ते।", "नमस्ते"),
        ("我用iPhone。ที่นี่", "我 用 iphone ที่ นี่"),
        (" ... ", ""),
        (
            "{lip smack} (background noise) <<cough>> +um+ 【噪音】",
            "{lip_smack} (background_noise) <<cough>> +um+ 【噪音】",
        ),
        (">> ♪ don´t (be)cause go(ing) mis(take)- 5 ℃ ♪", "don't because going mis- 5 ℃"),
        ("Col·legi, צה״ל", "col·legi צה״ל"),
    ],
)
def test_without_a_lexicon(text, words):
    assert Tokenizer().words(text) == tuple(words.split())


KNOWN = "g g. u. s. mr. 'em em boys boys' c++ ,comma l' qu' il a -t -il homme dog dog' s 's well known th th- t"
KNOWN += " 北京 京大 大学 do n't <ily huna"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('G. G, "Mr.," C++ ,COMMA', "g. g mr. c++ ,comma"),
        ("'em? 'boys' boys' U.S.", "'em boys boys' u. s."),
        ("L’homme qu'il l'autre dog's a-t-il", "l' homme qu' il l' autre dog 's a -t -il"),
        ("well-known well-read o'clock cat's", "well known well-read o'clock cat's"),
        ("th- t- dog--", "th- t- dog"),
        ("北京大学的", "北京 大学 的"),
        ("don't won't", "do n't won't"),
        ("Mr U G", "mr. u. g"),
        ("<ily huna >ana", "<ily huna >ana"),
    ],
)
def test_the_lexicon_says_what_stays_whole_and_what_is_split(text, words):
    assert Tokenizer(known=set(KNOWN.split())).words(text) == tuple(words.split())


@given(st.text("aB'-.,\" [<>]é中İ", max_size=12) | st.text(), st.sampled_from(["lower", "keep", "turkish"]))
def test_any_word_is_spelt_as_a_lexicon_would_spell_it_and_is_then_kept(text, case):
    words = Tokenizer(case).words(text)
    assert all(normalize_word(word, case) == word and spell(word) for word in words)
    assert Tokenizer(case, set(words)).words(" ".join(words)) == words


def test_spelling_leaves_out_what_is_not_said():
    assert spell("o'clé-r.") == ("o", "c", "l", "é", "r")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("*CHI:\t<I want> [/] I want (.) ba:nana [: banana] [* p] +...", "i want i want banana"),
        ("&=laughs &-uh &+fr (be)cause 0is xxx doggie@c . •12_34•", "[laughs] [uh] [fr] because <unk> doggie"),
        ('+< <no> [//] ice+cream [x 2] [=! cries] &*MOT:yes +"/.', "no ice-cream"),
        ("&uh I want 0to go (1.5) h@d [: I had] .", "[uh] i want go h@d"),
    ],
)
def test_chats_codes(text, words):
    known = {"i", "want", "h@d"}
    assert all(code in text for code in chat_codes([text], known.__contains__) or ["none"])
    assert Tokenizer(known=known).words(without_chat_codes(text, known.__contains__)) == tuple(words.split())


def test_other_text_is_not_taken_for_chat():
    text = "R&D + C++ (...) me@example.org [noise] <unk> [/tap] 0 www (a) 7:30 0th h@d xxx"
    assert chat_codes([text], {"h@d", "xxx"}.__contains__) == []


@pytest.fixture
def corpus_of(load, write, record):
    def corpus_of(train, test, *keys, lexicon=None, lm=None):
        texts = [(text, "train") for text in train.split("|")] + [(text, "test") for text in test.split("|")]
        rows = (f"{record(f'{n}.wav', seconds=2)}\t{text}\t{split}\n" for n, (text, split) in enumerate(texts))
        entries = "".join(f"{word} {' '.join(word.strip('[]'))}\n" for word in (lexicon or "").split())
        grams = "".join(f"-1 {word}\n" for word in f"<s> </s> {lm}".split())
        return load(
            "manifest",
            *keys,
            root=write("list.tsv", "audio\ttext\tsplit\n" + "".join(rows)),
            lexicon=lexicon and write("lexicon", entries.replace("' ", "'\t").replace(" .", "")),
            lm=lm and write("lm", f"\\data\\\nngram 1={grams.count('-1 ')}\n\\1-grams:\n{grams}\\end\\\n"),
        )

    return corpus_of


def references(corpus):
    return "|".join(" ".join(corpus.reference(utterance.id)) for utterance in corpus.test)


def warnings(corpus):
    return " ".join(problem.message for problem in check_corpus(corpus))


@pytest.mark.parametrize(
    ("lexicon", "lm", "scored"),
    [("g g. go", "G. GO", "g. go"), ("g g. go", "G GO", "g go"), ("g go", "G. GO", "g go"), (None, "G. GO", "g go")],
)
def test_the_text_and_the_language_model_agree_on_a_point(corpus_of, lexicon, lm, scored):
    corpus = corpus_of("GO G.", "G. GO <NOISE>", lexicon=lexicon, lm=lm)
    assert references(corpus) == scored == " ".join(corpus.model_words[token] for token in lm.split())
    assert warnings(corpus) == ""


@pytest.mark.parametrize("lexicon", ["g g. go", "g. go"])
def test_a_letter_gets_the_point_that_the_language_model_gives_it(corpus_of, lexicon):
    corpus = corpus_of("GO G", "G GO", lexicon=lexicon, lm="G. GO")
    assert (references(corpus), warnings(corpus)) == ("g. go", "")


def test_a_sentences_point_makes_no_abbreviation(corpus_of):
    assert (
        references(corpus_of("Go.|Go on.|Go!", "Go in.|Go, Dr. Go.", lexicon="go on in in. dr dr."))
        == "go in|go dr. go"
    )


def test_a_compound_of_the_language_model_is_pronounced_by_its_parts(corpus_of):
    corpus = corpus_of("up to", "up-to to-up", lexicon="up to", lm="up to up-to")
    assert (references(corpus), corpus.lexicon["up-to"]) == ("up-to to up", (("u", "p", "t", "o"),))


@pytest.mark.parametrize("lexicon", [None, "no [cough]"])
def test_tags_and_fragments_are_trained_on_and_not_scored(corpus_of, lexicon):
    corpus = corpus_of("[cough] n- no", "no [cough] n- <unk>", lexicon=lexicon)
    assert corpus.transcripts[corpus.train[0].id] == ("[cough]", "n-", "no")
    assert (corpus.language.kind, corpus.language.words, references(corpus)) == ("one-word", ("no",), "no")
    assert corpus.as_scored(("[cough]", "no")) == ("no",)
    assert warnings(corpus) == ""


def test_chat_is_read_as_such_and_said_to_be(corpus_of):
    corpus = corpus_of("no .", "&=cries no@i [= to mother] +...|(n)no 0go . \x1510_90\x15")
    assert references(corpus) == "no|nno"
    assert any("read as CHAT" in note and "&=cries" in note for note in corpus.notes)


@pytest.mark.parametrize("lexicon", [None, "bIt bit"])
def test_a_fold_that_merges_words_names_the_setting(corpus_of, lexicon):
    folded, kept = (corpus_of("bIt|bit", "bIt|bit", *keys, lexicon=lexicon) for keys in ((), ("case=keep",)))
    assert "bIt = bit" in warnings(folded) and "corpus.case=keep" in warnings(folded)
    assert (references(kept), warnings(kept)) == ("bIt|bit", "")
    assert warnings(corpus_of("Bit|bit", "BIT")) == ""


def test_turkish_capitals(corpus_of):
    texts = "ırmak|iyi", "Irmak|İYİ"
    assert "corpus.case=turkish" in warnings(corpus_of(*texts))
    corpus = corpus_of(*texts, "case=turkish")
    assert (references(corpus), warnings(corpus)) == ("ırmak|iyi", "")


def test_text_without_spaces_is_scored_by_characters(corpus_of):
    for lexicon in (None, "今天 天气 好 ok"):
        corpus = corpus_of("今天天气好。ok", "天气 好，OK今天", lexicon=lexicon)
        assert (references(corpus), corpus.scoring_rules.characters) == ("天 气 好 ok 今 天", True)
    assert corpus.transcripts[corpus.train[0].id] == ("今天", "天气", "好", "ok")
    assert references(corpus_of("今天 好", "今天 好", "score=words")) == "今天 好"
    assert references(corpus_of("it's", "It's", "score=characters")) == "i t s"


def test_the_fingerprint_does_not_depend_on_the_spelling(corpus_of):
    choices = [((), None), (("case=keep",), None), ((), "l' an g.")]
    corpora = [corpus_of("L'an G.", "l'an", *keys, lexicon=lexicon) for keys, lexicon in choices]
    assert len({corpus.transcripts["0"] for corpus in corpora}) == 3
    assert len(set(map(corpus_fingerprint, corpora))) == 1
    assert corpus_fingerprint(corpus_of("L'an B.", "l'an")) != corpus_fingerprint(corpora[0])
