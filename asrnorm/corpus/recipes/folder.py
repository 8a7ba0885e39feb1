"""Audio beside `.lab`, `.txt` or `.TextGrid` files, a folder a speaker, as the Montreal Forced Aligner takes it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.paths import AUDIO_SUFFIXES, files_below, short_names
from asrnorm.corpus.recipes.manifest_tables import SPLITS
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import WHOLE, Source
from asrnorm.corpus.text.spelling import is_tag
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.corpus.text.textgrid import Interval, Tier, read_textgrid
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

_TEXT_SUFFIXES = (".lab", ".txt", ".textgrid")  # of several, the first serves
_TIMED_LABEL = re.compile(r"(\d+(?:\.\d+)?) (\d+(?:\.\d+)?) (\S.*?)(?: -\d+\.\d+)?")  # HTK's, TIMIT's
_PAUSES = ("sil", "sp", "spn", "pau", "#", "_")
# A tier is named for its speaker, for what it holds, or for both, as in `Ann - words`.
_TIER = re.compile(
    r"""(?P<speaker>.*?)(?:^|[\s_:@-]+)(?:
    (?P<sentences>utterances?|utts?|sentences?|phrases?|text|transcripts?|transcription|ortho(?:graphy|graphic)?|speech|ipus?)
    |(?P<words>words?|ort(?:-mau)?|tokens?)
    |(?P<other>phones?|phonemes?|phonetic|segments?|syllables?|mau|kan(?:-mau)?|notes?|comments?|translation|gloss
        |tones?|pos|noises?|vowels?|consonants?|formants?|pitch|stress)
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def read(request: Request) -> Source:
    """Folders named train, dev and test just below the root are the splits."""
    root, encoding = request.folder(), request.settings.encoding
    notes: list[str] = []
    texts = _pairs(root, notes)
    places = {audio: audio.relative_to(root).parts[:-1] for audio in texts}
    has_splits = all(place and place[0].lower() in SPLITS for place in places.values())
    names, people = short_names(set(texts)), _speakers({place[has_splits:] for place in places.values()})

    parts: dict[str, list[Utterance]] = {}
    transcripts, faults, unused_tiers, unnamed = {}, [], set[str](), False
    for audio, path in texts.items():
        whole = Utterance(names[audio], people[places[audio][has_splits:]], audio, origin=str(path))
        try:
            if path.suffix.lower() == ".textgrid":
                found = list(_of_textgrid(whole, read_textgrid(path, encoding=encoding), unused_tiers))
            else:
                found = [(whole, _label_text(read_lines(path, encoding=encoding)))]
        except InputError as error:
            faults.append(str(error))
            continue
        for utterance, text in found:
            unnamed |= not utterance.speaker
            part = SPLITS[places[audio][0].lower()] if has_splits else WHOLE
            parts.setdefault(part, []).append(replace(utterance, speaker=utterance.speaker or names[audio]))
            transcripts[utterance.id] = text
    if unnamed:
        notes.append("A recording that lies in no speaker's folder counts as a speaker of its own.")
    if nested := [place for place in people if len(place) > 1]:
        notes.append(
            f"Folders lie within folders, and the speaker of {'/'.join(min(nested))} is {people[min(nested)]}."
        )
    if by_tier := {u.speaker for part in parts.values() for u in part} - {*people.values(), *names.values()}:
        notes.append(f"The names of these tiers are taken for speakers: {listed(sorted(by_tier))}.")
    if unused_tiers:
        notes.append(f"These tiers are not used: {listed(sorted(unused_tiers))}.")
    return Source(
        {u.speaker: Speaker(u.speaker) for part in parts.values() for u in part},
        parts={name: tuple(part) for name, part in parts.items()},
        transcripts=transcripts,
        notes=tuple(notes),
        faults=tuple(faults),
    )


def _pairs(root: Path, notes: list[str]) -> dict[Path, Path]:
    """Each recording's transcript."""
    by_stem: dict[tuple[Path, str], dict[str, Path]] = {}
    for path in files_below(root):
        if not any(part.startswith(".") for part in path.relative_to(root).parts):
            by_stem.setdefault((path.parent, normalize("NFC", path.stem)), {})[path.suffix.lower()] = path
    pairs, lone = {}, []
    for files in by_stem.values():
        audio, text = (next(filter(None, map(files.get, kinds)), None) for kinds in (AUDIO_SUFFIXES, _TEXT_SUFFIXES))
        if audio and text:
            if (shown := str(audio).encode(errors="replace").decode()) != str(audio):
                raise InputError(f"{shown}: the name is not UTF-8. Rename it.")
            pairs[audio] = text
        elif single := audio or files.get(".lab") or files.get(".textgrid"):
            lone.append(str(single.relative_to(root)).encode(errors="replace").decode())
    if not pairs:
        raise InputError(
            f"corpus.root: {root} holds no audio with a .lab, .txt or .TextGrid file of the same name beside it. "
            "Add them, or list the recordings in a manifest."
        )
    if lone:
        notes.append(f"Left out, as audio or transcript is missing: {counted(len(lone), 'file')} ({listed(lone)}).")
    return pairs


def _speakers(places: set[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """The deepest folders whose names are unique, so that `ann/day1` and `bob/day1` are Ann and Bob."""
    folders = {place: place for place in places}
    while len({own[-1:] for own in folders.values()}) < len(set(folders.values())):
        deepest = max(map(len, folders.values()))
        folders = {place: own[: deepest - 1] for place, own in folders.items()}
    return {place: normalize("NFC", "".join(own[-1:])) for place, own in folders.items()}


def _label_text(lines: list[str]) -> str:
    lines = [" ".join(line.split()) for line in lines if line.strip()]
    timed = [match for line in lines if (match := _TIMED_LABEL.fullmatch(line))]
    if lines and len(timed) == len(lines) and (len(lines) > 1 or _are_times(timed[0][1], timed[0][2])):
        return " ".join(match[3] for match in timed if match[3].lower() not in _PAUSES)
    return " ".join(lines)


def _are_times(start: str, end: str) -> bool:
    """In `1 2 three` the numbers are words. Times are decimals of a second, or many samples or units of 100 ns."""
    least_end = 0 if "." in start and "." in end else 1000 if start == "0" else 100_000
    return float(end) > float(start) and float(end) >= least_end


def _of_textgrid(whole: Utterance, tiers: list[Tier], unused: set[str]) -> Iterator[tuple[Utterance, str]]:
    """An utterance for each interval. A speaker who has only a tier of words says them as one utterance."""
    chosen: dict[str, list[tuple[Tier, str]]] = {}
    named = [(tier, _TIER.fullmatch(tier.name[:200])) for tier in tiers if tier.intervals]
    if any(match and match["sentences"] and not match["speaker"] for _, match in named):
        named = [(tier, match) for tier, match in named if match]  # beside a tier of sentences, no other is a speaker's
    for tier, match in named:
        speaker, kind = (match["speaker"], match.lastgroup or "") if match else (tier.name, "sentences")
        chosen.setdefault(normalize("NFC", speaker), []).append((tier, kind))
    used = {}
    for speaker, own in chosen.items():
        if fitting := [(tier, kind) for wanted in ("sentences", "words") for tier, kind in own if kind == wanted]:
            used[speaker] = fitting[0]
    if any(used) and used.get("", (None, ""))[1] == "words":
        del used[""]  # the words of the speakers' tiers once more
    unused.update({tier.name for tier in tiers if tier.intervals} - {tier.name for tier, _ in used.values()})

    for name, (tier, kind) in used.items():
        intervals = [each for each in tier.intervals if each.text.lower() not in _PAUSES]
        if kind == "words" and intervals and not any(" " in each.text for each in intervals if not is_tag(each.text)):
            first, last = (tier.intervals[0], tier.intervals[-1])
            text = " ".join(each.text for each in intervals)
            if len(used) == 1:
                yield replace(whole, speaker=whole.speaker or name), text
                continue
            intervals = [Interval(first.start_s, last.end_s, text, first.line)]
        speaker = (name or whole.speaker) if len(used) > 1 else (whole.speaker or name)
        prefix = f"{whole.id}-{name}" if len(used) > 1 and name else whole.id
        for each in intervals:
            name_of, origin = f"{prefix}-{each.start_s:.3f}", f"{whole.origin}:{each.line}"
            yield Utterance(name_of, speaker, whole.path, max(each.start_s, 0), each.end_s, None, origin), each.text
