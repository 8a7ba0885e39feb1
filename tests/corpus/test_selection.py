import pytest

from asrnorm.corpus.selection import speakers_of
from asrnorm.errors import InputError

PEOPLE = {
    "1027": "m,30",
    "0002": "m,50",
    "ann": "f,20",
    "eve": "f,40",
    "bob": "m,6",
    "tim": "m,9",
    "sue": "f,7.5",
}
DEFAULTS = ("train.group=men", "dev.group=women", "test.group=children")


@pytest.fixture
def select(load, write):
    rows = "".join(f"{name}.wav,yes,{name},{traits}\n" for name, traits in PEOPLE.items())
    root = write("list.csv", "audio,text,speaker,gender,age\n" + rows)
    return lambda *overrides, seed=0: load("manifest", *overrides, root=root, seed=seed)


def who(corpus):
    return " | ".join(" ".join(speakers_of(split)) for split in (corpus.train, corpus.dev, corpus.test))


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ("", "0002 1027 | ann eve | bob sue tim"),
        ("train.group=children test.group=men", "bob sue tim | ann eve | 0002 1027"),
        ("test.gender=f", "0002 1027 | ann eve | sue"),
        ("test.group=boys", "0002 1027 | ann eve | bob tim"),
        ("test.group=[women,girls]", "0002 1027 |  | ann eve sue"),
        ("test.age=[6,7]", "0002 1027 | ann eve | bob sue"),
        ("test.age=9", "0002 1027 | ann eve | tim"),
        ("test.age=[9,25]", "0002 1027 | eve | ann tim"),
        ("train.gender=f", "ann eve |  | bob sue tim"),
        ("train.gender=[m,f]", "0002 1027 ann eve |  | bob sue tim"),
        ("train.speakers=[1027,ann]", "1027 ann | eve | bob sue tim"),
    ],
)
def test_command_lines(select, overrides, expected):
    assert who(select(*DEFAULTS, *overrides.split())) == expected


def test_leaving_dev_is_noted(select):
    assert "not for tuning: 2 dev speakers" in select(*DEFAULTS, "train.group=women").notes[0]


def test_a_named_speaker_who_is_left_out_is_noted(select):
    corpus = select(*DEFAULTS, "test.speakers=[bob,sue]", "test.gender=f")
    assert speakers_of(corpus.test) == ["sue"]
    assert "corpus.test.speakers names bob," in corpus.notes[0]


def test_without_a_partition_an_unset_split_takes_the_rest(select):
    assert who(select("test.group=children")) == "0002 1027 ann eve |  | bob sue tim"
    assert who(select("train.group=men", "dev.speakers=ann")) == "0002 1027 | ann | bob eve sue tim"


def test_with_no_selection_the_seed_splits_the_speakers(select):
    corpus = select()
    assert sorted(speakers_of(corpus.train) + speakers_of(corpus.test)) == sorted(PEOPLE)
    assert f"the seed chose to test {corpus.test[0].speaker}." in corpus.notes[0]
    assert select() == corpus
    assert len({who(select(seed=seed)) for seed in range(8)}) > 1


def test_a_share_of_the_training_speakers_is_dev_too(select):
    corpus = select("test.group=children", "dev_share=0.5")
    assert (len(corpus.train), len(corpus.dev)) == (4, 2)
    assert set(corpus.dev) < set(corpus.train)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (
            "test.group=adults",
            r"\(group=men\) and corpus.test \(group=adults\) share 2 utterances, of 0002, 1027",
        ),
        ("test.age=12", r"(?s)age=12.0\) leaves no utterance.*age: 6, 7.5, 9, 20, 30, 40, 50"),
        ("dev.speakers=[ann,anne]", "corpus.dev.speakers: the corpus has no anne. Choose from 0002, 1027"),
        ("train.part=extra", "corpus.train.part: the corpus has no extra"),
    ],
)
def test_refusals(select, override, message):
    with pytest.raises(InputError, match=message):
        select(*DEFAULTS, override)
