"""The formats that libsndfile reads."""

import re

import soundfile

from asrnorm.corpus.audio.stream import Header, Raw, Samples

_SHORT_SUBTYPES = ("PCM_16", "PCM_S8", "PCM_U8", "ULAW", "ALAW")
_MP3_LEAD_S = 2  # a frame draws on the bits of earlier ones, so a jump is followed by silence
_STREAMED_BYTES = 0x7FFF0000  # programs that write to a pipe put a size of about 2 or 4 GiB in the header
_SHORT_CHUNK = re.compile(r"(?:data|SSND) : (\d+) \(should be (\d+)\)")  # in libsndfile's log


class Sndfile:
    def __init__(self, raw: Raw, file: soundfile.SoundFile, *, cut_off: bool) -> None:
        self.raw, self._file, self._cut_off = raw, file, cut_off
        self.header = Header(file.samplerate, file.frames, file.channels)
        self._position = 0

    def read(self, first: int, count: int) -> Samples:
        lead = min(first, _MP3_LEAD_S * self.header.rate) if self._file.format == "MP3" else 0
        if first - lead != self._position:
            self._file.seek(first - lead)
        dtype = "int16" if self._file.subtype in _SHORT_SUBTYPES else "float32"
        samples: Samples = self._file.read(lead + count, dtype=dtype, always_2d=True)[lead:]
        self._position = first + len(samples)
        return samples

    def is_cut_off(self) -> bool:
        # libsndfile takes what is there, and only logs that it is less than was promised.
        log = self._file.extra_info
        if chunk := _SHORT_CHUNK.search(log):
            return int(chunk[2]) < int(chunk[1]) < _STREAMED_BYTES
        return "lacks an end-of-stream" in log or self._cut_off
