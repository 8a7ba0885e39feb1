import hashlib
import io
import socket
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from asrnorm.corpus import limits
from asrnorm.corpus.archives import unpack
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.download import Download, corpus_folder
from asrnorm.corpus.recipes import an4, hillenbrand, librispeech
from asrnorm.corpus.text import cmudict
from asrnorm.errors import InputError


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(self.path)
        self.send_response(404 if content is None else 200)
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *_):
        pass


class Server(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.requests = {}, []

    def offer(self, name, content):
        self.files[f"/{name}"] = content
        checksum = f"sha256:{hashlib.sha256(content).hexdigest()}"
        return Download(f"http://127.0.0.1:{self.server_port}/{name}", checksum)


@pytest.fixture
def server():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, kind=tarfile.REGTYPE):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size, member.type = len(content), kind
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def test_hillenbrands_nested_archives_are_fetched_once(load, server, record, write, monkeypatch):
    wav = record("tone.wav").read_bytes()
    inner = {"men.zip": "m01ae.wav", "women.zip": "women/W01AE.WAV", "kids.zip": "g01iy.wav"}
    archive = zipped({name: zipped({file: wav, "__MACOSX/._m02ae.wav": b""}) for name, file in inner.items()})
    monkeypatch.setattr(hillenbrand, "ARCHIVE", server.offer("h95.zip", archive))
    corpus = load("hillenbrand")
    assert corpus.transcripts == {"m01ae": ("had",), "w01ae": ("had",), "g01iy": ("heed",)}
    assert check_corpus(corpus) == ()
    assert load("hillenbrand") == corpus
    assert load("hillenbrand", root=write("by hand.zip", archive)).transcripts == corpus.transcripts
    assert server.requests == ["/h95.zip"]


def test_an4_as_sphere(load, server, record, monkeypatch):
    sphere = record("tone.sph", format="NIST").read_bytes()
    files = {
        "an4/etc/an4.dic": b"GO G OW\n",
        "an4/etc/an4.ug.lm": b"",
        "an4/etc/an4.ug.lm.DMP": b"",
        "an4/etc/an4_train.transcription": b"<s> GO </s> (an1-mabc-b)\n",
        "an4/etc/an4_test.transcription": b"GO GO (cen1-fxyz2-b)\n",
        "an4/wav/an4_clstk/mabc/an1-mabc-b.sph": sphere,
        "an4/wav/an4test_clstk/fxyz2/cen1-fxyz2-b.sph": sphere,
    }
    monkeypatch.setattr(an4, "ARCHIVE", server.offer("an4.tar.gz", tarred(files)))
    corpus = load("an4")
    assert corpus.transcripts == {"an1-mabc-b": ("go",), "cen1-fxyz2-b": ("go", "go")}
    assert corpus.language.path.name == "an4.ug.lm"
    assert check_corpus(corpus) == ()


def test_librispeech_and_cmudict(load, server, record, write, monkeypatch):
    flac = record("tone.flac").read_bytes()
    for speaker, part in enumerate(librispeech.ARCHIVES):
        chapter = f"LibriSpeech/{part}/{speaker}/7/{speaker}-7"
        archive = tarred({f"{chapter}.trans.txt": b"%d-7-0 GO\n" % speaker, f"{chapter}-0.flac": flac})
        monkeypatch.setitem(librispeech.ARCHIVES, part, server.offer(f"{part}.tar.gz", archive))
        by_hand = write(f"by hand/{part}.tar.gz", archive).parent
    monkeypatch.setattr(cmudict, "CMUDICT", server.offer("cmudict.dict", b"go G OW1\n"))
    corpus = load("librispeech")
    assert corpus.lexicon == {"go": (("G", "OW"),)}
    assert check_corpus(corpus) == ()
    assert load("librispeech", root=by_hand).transcripts == {"0-7-0": ("go",), "1-7-0": ("go",)}


@pytest.mark.parametrize(("served", "cause"), [(b"other bytes", "checksum"), (None, "Could not download")])
def test_a_failed_download_says_what_to_do_and_can_be_repeated(server, tmp_path, served, cause):
    archive = zipped({"a": b"content"})
    download = server.offer("a.zip", archive)
    server.files["/a.zip"] = served
    with pytest.raises(InputError, match=rf"{cause}.*corpus\.root") as error:
        corpus_folder(None, download, data_dir=tmp_path)
    assert download.url in str(error.value)
    server.files["/a.zip"] = archive
    assert (corpus_folder(None, download, data_dir=tmp_path) / "a").read_bytes() == b"content"


def test_nothing_is_unpacked_outside_the_folder(write, tmp_path):
    for archive in (tarred({"../../stray": b"x"}), tarred({"link": b""}, tarfile.SYMTYPE)):
        with pytest.raises(InputError, match="not a plain file inside"):
            unpack(write("a.tar.gz", archive), data_dir=tmp_path / "data")
    folder = unpack(write("a.zip", zipped({"../../stray": b"x"})), data_dir=tmp_path / "data")
    assert list(tmp_path.rglob("stray")) == [folder / "stray"]


def test_a_cut_archive_never_passes_for_unpacked(write, tmp_path):
    archive = write("a.tar.gz", tarred({"a": b"x", "b": hashlib.shake_128().digest(50_000)})[:30_000])
    for _ in range(2):
        with pytest.raises(InputError, match="cannot be unpacked"):
            unpack(archive, data_dir=tmp_path)


@pytest.mark.parametrize(("name", "pack"), [("a.zip", zipped), ("a.tar.gz", tarred)])
def test_an_archive_past_its_limit_leaves_nothing(write, tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match="limit of 10,000 bytes"):
        unpack(write(name, pack({"small": b"x", "large": bytes(10_001)})), data_dir=tmp_path / "data")
    assert not list(tmp_path.rglob("small"))


def test_an_archive_that_grows_a_hundredfold_is_refused(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES_AT_ANY_RATIO", 1000)
    with pytest.raises(InputError, match="more than its limit"):
        unpack(write("a.tar.gz", tarred({"zeros": bytes(10**6)})), data_dir=tmp_path)


def test_offline_the_message_gives_the_address_and_the_key(tmp_path):
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unserved.getsockname()[1]}/a.zip"
        with pytest.raises(InputError, match=rf"(?s)Could not download {url} .*corpus\.root"):
            corpus_folder(None, Download(url, "sha256:" + "0" * 64), data_dir=tmp_path)


def test_a_member_without_a_name(write, tmp_path):
    archive = write("a.zip", zipped({"nameless": b"x"}).replace(b"nameless", b"\0ameless"))
    with pytest.raises(InputError, match="a member has no name"):
        unpack(archive, data_dir=tmp_path / "data")
