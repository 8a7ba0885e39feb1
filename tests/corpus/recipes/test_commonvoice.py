import pytest

from asrnorm.corpus.data import Speaker
from asrnorm.corpus.selection import speakers_of
from asrnorm.errors import InputError

HEADER = "client_id\tpath\tsentence\tup_votes\tage\tgender\taccents\tlocale\n"
ROWS = [
    'p\t1.mp3\t"Irmak," he said.\t2\t\t\t\t{}\n',
    'p\t2\t"Open\t2\ttwenties\tmale_masculine\t\t{}\n',
    'q\t3.mp3\tand closed."\t2\tfourties\tfemale\t\t{}\n',
    "q\t4.mp3\tOlder.\t2\tfifties\tfemale\t\t{}\n",
    "r\t5.mp3\tYoung.\t2\tteens\tother\t\t{}\n",
    "s\tabsent.mp3\tGone.\t2\t\t\t\t{}\n",
]


@pytest.fixture
def release(write, tmp_path):
    def release(locale):
        for number in range(1, 6):
            write(f"cv/{locale}/clips/{number}.mp3", "")
        for name, rows in {"validated": ROWS, "train": ROWS[:2], "test": ROWS[4:5]}.items():
            write(f"cv/{locale}/{name}.tsv", HEADER + "".join(row.format(locale) for row in rows))
        return tmp_path / "cv"

    return release


def test_the_validated_clips_are_split_by_speaker(load, release):
    corpus = load("commonvoice", root=release("en"))
    assert sorted(speakers_of(corpus.train) + speakers_of(corpus.test)) == ["p", "q", "r"]
    assert [" ".join(corpus.transcripts[name]) for name in "123"] == ["irmak he said", "open", "and closed"]
    assert list(corpus.speakers.values()) == [
        Speaker("p", "m", 25, "men"),
        Speaker("q", "f", 45, "women"),
        Speaker("r", age=16),
    ]
    assert "1 of the 6 clips in validated.tsv, the first at " in corpus.notes[0]


def test_selections_and_the_releases_own_parts(load, release):
    for keys, tested in ((("train.gender=m", "test.gender=f"), "q"), (("train.part=train",), "r")):
        corpus = load("commonvoice", *keys, root=release("en"))
        assert (speakers_of(corpus.train), speakers_of(corpus.test)) == (["p"], [tested])


def test_one_language_is_read_and_by_its_own_rule(load, release):
    release("en")
    with pytest.raises(InputError, match="several languages"):
        load("commonvoice", root=release("tr"))
    assert load("commonvoice", root=release("tr") / "tr/validated.tsv").transcripts["1"][0] == "ırmak"
