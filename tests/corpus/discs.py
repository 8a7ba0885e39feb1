"""Miniatures of the licensed corpora, laid out as their documentation says, with generated voices."""

import io
from functools import cache

import ncompress
import numpy as np
import soundfile

from asrnorm.corpus.synthetic.speech import LEXICON, speak
from asrnorm.corpus.synthetic.voice import draw_voice
from tests.corpus.shortening import shortened

STRINGS = {"12": "one two", "21": "two one", "z1": "zero one", "2z": "two zero"}
WORDS = ("one", "two", "zero")


@cache
def said(group, text):
    """16-bit samples at 8 kHz."""
    rng = np.random.default_rng(0)
    samples = speak(draw_voice(group, rng), text.split(), rng)
    return (16000 * (samples[:-1:2] + samples[1::2])).astype(np.int16)


@cache
def shorten(group, text, version=1):
    return shortened(said(group, text)[:, None], version=version)


def encoded(samples, **options):
    soundfile.write(buffer := io.BytesIO(), samples, 8000, **options)
    return buffer.getvalue()


def lexicon(write):
    return write("lexicon.txt", "".join(f"{word} {' '.join(LEXICON[word][0])}\n" for word in WORDS))


def tidigits(write, *, upper=False):
    """The release in shorten, or in upper case the one in FLAC, which has adults and children apart."""
    talkers = {"man": "men", "woman": "women", "boy": "children", "girl": "children"}
    table = ";; speakers\nID KIND AGE DIALECT\n"
    for part in ("train", "test"):
        for (talker, group), age in zip(talkers.items(), (30, 17, 7, 9), strict=True):
            name = part[1] + talker[0]
            table += f"{name.upper()}  {talker[0].upper()}  {age}  04\n"
            for digits, text in STRINGS.items():
                file = f"{part}/{talker}/{name}/{digits}a"
                if upper:
                    half = "children" if group == "children" else "adults"
                    write("ti/" + f"data/{half}/{file}.flac".upper(), encoded(said(group, text), format="FLAC"))
                else:
                    write(f"ti/tidigits/{file}.wav", shorten(group, text, 2))
    return write("ti/doc/spkrinfo.txt", table).parents[1]


def wsj(write):
    lists = {"train/tr_s_wv1.ndx": ";; SI-84\n", "test/nvp/si_et_05.ndx": ";;\n"}
    for speaker in ("011", "01a", "01b", "01c", "401", "440"):
        tested, dot = speaker == "440", ""
        disc, folder = ("11-14.1", "si_et_05") if tested else ("11-1.1", "si_tr_s")
        for number, text in enumerate(STRINGS.values(), 1):
            name = f"{speaker}c02{number:02}"
            path = f"wsj0/{folder}/{speaker}/{name}"
            write(f"wsj/{disc}/" + f"{path}.wv1".upper(), shorten("men", text))
            lists[list(lists)[tested]] += (
                f"{disc.replace('-', '_').replace('.', '_')}:{path}{'' if tested else '.wv1'}\n"
            )
            dot += f"{'[lip_smack] ' * (number == 1)}{text.capitalize()} [<door_slam] ({name})\n"
        write(f"wsj/11-4.1/wsj0/transcrp/dots/{folder}/{speaker}/{speaker}c0200.dot", dot)
    for name, text in lists.items():
        write(f"wsj/11-13.1/wsj0/doc/indices/{name}", text)
    grams = "".join(f"-0.6 {word.upper()} 0\n" for word in ("</s>", "<s>", *WORDS)).replace("S>", "s>")
    arpa = f"\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n{grams}\n\\2-grams:\n-0.5 ONE TWO\n\n\\end\\\n"
    write("wsj/11-13.1/wsj0/doc/lng_modl/base_lm/bcb05cnp.z", ncompress.compress(arpa.encode()))
    return write("wsj/11-13.1/wsj0/doc/spkrinfo.txt", "; speakers\n011 F\n440 M\n").parents[3]


def conversation(write, name):
    """A man on side A and a woman on side B, each string in two seconds of its own."""
    sides = [
        [np.resize(np.r_[said(g, t), np.tile(said(g, t)[:400], 40)], 16000) for t in STRINGS.values()]
        for g in ("men", "women")
    ]
    return write(
        name, encoded(np.column_stack([np.concatenate(side) for side in sides]), format="NIST", subtype="ULAW")
    )


def hub5(write):
    conversation(write, "hub5/hub5e_00/english/en_4156.sph")
    stm = ';; LABEL "O" "Overall" ""\nen_4156 A en_4156_A 8.00 9.00 <O,en,M,en-M> IGNORE_TIME_SEGMENT_IN_SCORING\n'
    for side, gender in ("AM", "BF"):
        for number, text in enumerate(STRINGS.values()):
            times = f"{2 * number:.2f} {2 * number + 2:.2f}"
            stm += (
                f"en_4156 {side} en_4156_{side} {times} <O,en,{gender},en-{gender}> (%HESITATION) {text.upper()} (T-)\n"
            )
    write("hub5/transcripts/reference/hub5e00.english.000405.stm", stm)
    return write("hub5/transcripts/reference/en20000405_hub5.glm", ";;\nZERO => NOUGHT / [ ] __ [ ]\n").parents[2]


def switchboard(write):
    files = dict.fromkeys(("wav.scp", "segments", "text", "utt2spk", "spk2gender"), "")
    for call in ("sw02001", "sw02005"):
        audio = conversation(write, f"swbd/{call}.sph")
        for channel, (side, gender) in enumerate(((f"{call}-A", "m"), (f"{call}-B", "f")), 1):
            files["wav.scp"] += f"{side} /kaldi/tools/sph2pipe_v2.5/sph2pipe -f wav -p -c {channel} '{audio}' |\n"
            files["spk2gender"] += f"{side} {gender}\n"
            for number, text in enumerate(STRINGS.values()):
                files["segments"] += f"{side}_{number} {side} {2 * number} {2 * number + 2}\n"
                files["text"] += f"{side}_{number} {text}\n"
                files["utt2spk"] += f"{side}_{number} {side}\n"
    for name, text in files.items():
        folder = write(f"swbd/train/{name}", text).parent
    return folder
