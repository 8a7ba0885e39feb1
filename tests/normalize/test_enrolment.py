from asrnorm.asr.speaker import Segment, WordAlignment
from asrnorm.normalize.enrolment import Enrolment

FRAMES = ((5, 20), (25, 50), (50, 70), (80, 90))
ALIGNMENTS = [WordAlignment(100, tuple("abcd"), FRAMES), WordAlignment(100), WordAlignment(100, tuple("efgh"), FRAMES)]


def drawn(**options):
    return Enrolment(**options).segments("s", ALIGNMENTS, range(3))


def test_all_words_are_whole_utterances_without_their_silent_ends():
    assert drawn()[:2] == (Segment(0, 0, 100, tuple("abcd")), Segment(1, 0, 100, ()))
    assert Enrolment().segments("s", [WordAlignment(100, ("a",), ((40, 60),))], [0]) == (Segment(0, 30, 70, ("a",)),)


def test_words_are_cut_at_their_boundaries_and_a_short_speaker_gives_all():
    assert len(drawn(words=15)) == 8
    assert Segment(2, 25, 50, ("f",)) in drawn(words=15)


def test_a_larger_draw_holds_a_smaller():
    assert drawn(words=7)[:4] == drawn(words=4)


def test_seed_and_draw_each_reach_every_word():
    assert len({drawn(words=1, seed=seed) for seed in range(60)}) == 8
    assert len({drawn(words=1, draw=draw) for draw in range(60)}) == 8


def test_one_word_is_among_those_asked_for():
    for draw in range(20):
        words = [each.words[0] for each in drawn(words=3, draw=draw, one_of={"g"})]
        assert "g" in words
        assert len(set(words)) == 3
    assert drawn(words=3, one_of={"z"}) == drawn(words=3)
