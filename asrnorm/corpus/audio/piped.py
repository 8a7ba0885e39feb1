"""Audio that a command writes, which runs only where the user has allowed it."""

import subprocess
from collections.abc import Hashable
from tempfile import TemporaryFile
from uuid import uuid4

from asrnorm.corpus import limits
from asrnorm.corpus.audio.memo import RECORDINGS_KEPT, Memo

_outputs: Memo[bytes] = Memo(RECORDINGS_KEPT)
_epoch = uuid4()


def forget_outputs() -> None:
    """Nothing shows that a command's input has changed, so each loading of a corpus runs it anew."""
    global _epoch
    _epoch = uuid4()


def version_of_output(command: str) -> Hashable:
    return command, _epoch


def output_of(command: str) -> bytes:
    """Raises a ValueError that says how the command failed."""
    return _outputs.get(version_of_output(command), lambda: _run(command))


def _run(command: str) -> bytes:
    with (
        TemporaryFile() as errors,
        subprocess.Popen(command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors) as shell,
    ):
        assert shell.stdout
        output = bytearray()
        while block := shell.stdout.read(2**20):
            output += block
            if len(output) > limits.COMMAND_BYTES:
                shell.kill()
                raise ValueError(f"the command writes more than {limits.COMMAND_BYTES:,} bytes")
        if shell.wait():
            errors.seek(0)
            said = " ".join(errors.read(300).decode(errors="replace").split())
            raise ValueError(f"the command ended with status {shell.returncode}: {said or 'no message'}")
    return bytes(output)
