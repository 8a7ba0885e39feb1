"""The shorten coding (Robinson 1994) of SPHERE files, in versions 1 and 2. WSJ0's discs are in version 1."""

import numpy as np
from numpy.typing import NDArray

from asrnorm.jit import kernel

_MAGIC = (b"ajkg\x01", b"ajkg\x02")
_PADDING = b"\xff" * 1024  # ones end any code, so the stream's end need not be tested at every bit
_ULAW_ONE_ZERO, _BIG_ENDIAN, _LITTLE_ENDIAN, _ULAW_TWO_ZEROS = 0, 3, 5, 8  # sample types
_DIFF0, _DIFF3, _QUIT, _BLOCK_SIZE, _BIT_SHIFT, _LPC, _ZEROS, _VERBATIM = 0, 3, 4, 5, 6, 7, 8, 9  # commands
_MAX_BLOCK, _MAX_ORDER, _MAX_MEANS, _MAX_BITS, _MAX_SHIFT = 65535, 64, 64, 31, 15
_LPC_BITS = 5  # after a coefficient's binary point


def decode_shorten(stream: bytes, *, frames: int, channels: int) -> NDArray[np.int16]:
    """Shape (frames, channels). Never decodes more than that. Raises a ValueError that names the fault."""
    if not stream.startswith(_MAGIC):
        raise ValueError("the shorten stream is not of version 1 or 2")
    bits = np.frombuffer(stream + _PADDING, np.uint8)
    position, end, header = 8 * len(_MAGIC[0]), 8 * len(stream), []
    for _ in range(6):
        value, position = _number(bits, position)
        header.append(value)
    kind, coded_channels, block, order, means, skipped = header
    if coded_channels != channels or skipped or order > _MAX_ORDER or means > _MAX_MEANS:
        raise ValueError("the shorten stream's header is damaged")
    if kind not in (_ULAW_ONE_ZERO, _BIG_ENDIAN, _LITTLE_ENDIAN, _ULAW_TWO_ZEROS):
        raise ValueError(f"shorten's sample type {kind} is neither 16-bit PCM nor µ-law")
    samples = np.empty((frames, channels), np.int16)
    if not _decode(bits, position, end, stream[4] == 2, kind, block, means, samples):
        raise ValueError("the shorten stream is cut off or damaged")
    return samples


@kernel
def _rice(bits: NDArray[np.uint8], position: int, width: int) -> tuple[int, int]:
    """A count of zeros up to a one, and then `width` low bits. Also gives the position after them."""
    start = position
    while not (bits[position >> 3] >> (7 - (position & 7))) & 1:
        position += 1
    high, position, window = position - start, position + 1, 0
    for byte in range(5):
        window = window << 8 | int(bits[(position >> 3) + byte])
    return high << width | (window >> (40 - (position & 7) - width)) & ((1 << width) - 1), position + width


@kernel
def _signed(bits: NDArray[np.uint8], position: int, width: int) -> tuple[int, int]:
    value, position = _rice(bits, position, width + 1)
    return (value >> 1) ^ -(value & 1), position


@kernel
def _number(bits: NDArray[np.uint8], position: int) -> tuple[int, int]:
    width, position = _rice(bits, position, 2)
    return _rice(bits, position, min(width, _MAX_BITS))


@kernel
def _mean(total: int, count: int, rounded: bool) -> int:
    """As C divides, towards zero."""
    total += count // 2 if rounded else 0
    return total // count if total >= 0 else -(-total // count)


@kernel
def _linear(value: int, shift: int, kind: int) -> int:
    """A decoded value as a 16-bit sample. µ-law values count the levels from zero."""
    if kind in (_BIG_ENDIAN, _LITTLE_ENDIAN):
        return max(-32768, min(32767, value << shift))
    rank = abs(value) - (1 if value < 0 and kind == _ULAW_TWO_ZEROS else 0)
    if rank > 127:
        return 0  # the negative zero of the type that has only one
    # A shift skips levels near zero, and half as many in each further segment of 16.
    level, passed = rank << shift, 0
    for segment in range(1, shift + 1):
        passed = 8 * segment + passed // 2
        level = min(level, (rank << (shift - segment)) + passed)
    level = min(level, 127)
    size = ((2 * (level & 15) + 33) << (2 + (level >> 4))) - 132  # G.711
    return -size if value < 0 else size


@kernel
def _decode(
    bits: NDArray[np.uint8],
    position: int,
    end: int,
    second_version: bool,
    kind: int,
    block: int,
    mean_count: int,
    samples: NDArray[np.int16],
) -> bool:
    """Fills `samples` from blocks that take the channels in turn, and says whether the stream sufficed."""
    frames, channels = samples.shape
    history = np.zeros((channels, _MAX_ORDER), np.int64)
    means = np.zeros((channels, max(mean_count, 1)), np.int64)
    values = np.zeros(_MAX_ORDER + _MAX_BLOCK, np.int64)  # a channel's history, and then its block
    weights = np.zeros(_MAX_ORDER, np.int64)
    filled = np.zeros(channels, np.int64)
    channel = shift = turn = 0
    while filled[channel] < frames:
        if position > end or not 0 < block <= _MAX_BLOCK or shift > _MAX_SHIFT:
            return False
        command, position = _rice(bits, position, 2)
        if command == _QUIT or command > _VERBATIM:
            return False
        if command == _BLOCK_SIZE:
            block, position = _number(bits, position)
            continue
        if command == _BIT_SHIFT:
            shift, position = _rice(bits, position, 2)
            continue
        if command == _VERBATIM:
            count, position = _rice(bits, position, 5)
            while count and position <= end:
                count, position = count - 1, _rice(bits, position, 8)[1]
            continue

        width = order = rounding = point = 0
        if command != _ZEROS:
            width, position = _rice(bits, position, 3)
        if command == _LPC:
            order, position = _rice(bits, position, 2)
        if width >= _MAX_BITS or order > _MAX_ORDER:
            return False
        centre = _mean(means[channel].sum(), means.shape[1], second_version) >> (shift if second_version else 0)
        if command == _LPC:
            point, rounding = _LPC_BITS, (1 << _LPC_BITS) if second_version else 0
            for lag in range(order):
                weights[lag], position = _signed(bits, position, _LPC_BITS)
        elif _DIFF0 < command <= _DIFF3:
            order, centre = command, 0
            weights[0], weights[1], weights[2] = order, -(order * (order - 1) // 2), order // 3  # binomials

        for lag in range(_MAX_ORDER):
            values[lag] = history[channel, lag]
        total = 0
        for index in range(_MAX_ORDER, _MAX_ORDER + block):
            value = 0
            if command != _ZEROS:
                residual, position = _signed(bits, position, width)
                if position > end:
                    return False
                prediction = rounding
                for lag in range(order):
                    prediction += weights[lag] * (values[index - 1 - lag] - centre)
                value = residual + (prediction >> point) + centre
            values[index], total = value, total + value
            if filled[channel] < frames:
                samples[filled[channel], channel] = _linear(value, shift, kind)
                filled[channel] += 1
        for lag in range(_MAX_ORDER):
            history[channel, lag] = values[block + lag]
        if mean_count:
            mean = _mean(total, block, second_version)
            means[channel, turn // channels % mean_count] = mean << (shift if second_version else 0)
        turn += 1
        channel = turn % channels
    return bool(filled.min() == frames)
