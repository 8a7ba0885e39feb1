"""A small corpus whose speakers' scales are known, and a run's folder."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile

# Speaker: split, group, gender, formant scale, utterances.
SPEAKERS = {
    **{f"man{n}": ("train", "men", "m", 1.0, 14) for n in range(6)},
    "dev1": ("dev", "women", "f", 1.15, 5),
    "007": ("test", "men", "m", 0.9, 6),
    "woman": ("test", "women", "f", 1.14, 6),
    "girl": ("test", "children", "f", 1.25, 6),
    "boy": ("test", "children", "m", 1.35, 6),
}
TRUE_WARPS = {name: 1 / scale for name, (split, _, _, scale, _) in SPEAKERS.items() if split == "test"}


@dataclass(frozen=True)
class Digits:
    folder: Path
    rows: pd.DataFrame
    voices: dict

    @classmethod
    def record(cls, folder):
        # Not at the top, since xdist's controller imports this module and needs no Numba.
        from asrnorm.corpus.synthetic.speech import LEXICON, speak
        from asrnorm.corpus.synthetic.voice import draw_voice

        rng, rows, voices = np.random.default_rng(0), [], {}
        for speaker, (split, group, gender, scale, count) in SPEAKERS.items():
            voices[speaker] = draw_voice(group, rng, scale=scale)
            for number in range(count):
                words, path = rng.choice(list(LEXICON), 4).tolist(), folder / f"{speaker}-{number}.wav"
                soundfile.write(path, speak(voices[speaker], words, rng), 16000)
                rows.append((path.stem, str(path), " ".join(words), speaker, split, gender))
        entries = (f"{word} {' '.join(phones)}\n" for word, spoken in LEXICON.items() for phones in spoken)
        (folder / "lexicon.txt").write_text("".join(entries))
        return cls(folder, pd.DataFrame(rows, columns=["id", "audio", "text", "speaker", "split", "gender"]), voices)

    def manifest(self, rows=None):
        """The arguments for these rows, or all, with no lexicon and no grammar."""
        path = self.folder / f"manifest-{len(list(self.folder.glob('*.csv')))}.csv"
        (self.rows if rows is None else rows).to_csv(path, index=False)
        return ["corpus=manifest", f"corpus.root={path}"]

    def task(self, rows=None):
        return [*self.manifest(rows), f"corpus.lexicon={self.folder / 'lexicon.txt'}", "corpus.grammar=loop"]

    def few(self, count):
        """The rows, with only so many utterances of each training speaker."""
        return self.rows[(self.rows["split"] != "train") | (self.rows.groupby("speaker").cumcount() < count)]

    def with_audio(self, samples, *, name, split, text="one two"):
        """The rows, and a further speaker with one utterance."""
        path = self.folder / f"{name}.wav"
        soundfile.write(path, samples, 16000)
        row = {"id": name, "audio": str(path), "text": text, "speaker": name, "split": split}
        return pd.concat([self.rows, pd.DataFrame([row])], ignore_index=True)


@dataclass(frozen=True)
class RunFolder:
    path: Path

    def table(self, name, method=None):
        text = ("speaker", "utterance", "reference", "hypothesis", "enroll_words", "rule", "word_penalty")
        table = pd.read_csv(self.path / f"{name}.csv", converters=dict.fromkeys(text, str))
        return table if method is None else table[table["method"] == method].reset_index(drop=True)

    def text(self, name):
        return (self.path / name).read_text(encoding="utf-8")

    @property
    def results(self):
        return self.table("results").set_index("method")

    @property
    def description(self):
        return json.loads(self.text("run.json"))

    @property
    def notes(self):
        return " ".join(self.description["notes"])

    def alphas(self, method):
        return self.table("warps", method).set_index("speaker")["alpha"].to_dict()
