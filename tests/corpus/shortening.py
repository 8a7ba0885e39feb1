"""A shorten encoder for tests. It takes the predictors in turn, so that a file uses them all."""

import numpy as np

BLOCK, MEANS = 256, 4
WEIGHTS = {0: (), 1: (32,), 2: (64, -32), 3: (96, -96, 32), 7: (41, -17, 3, 2)}  # by command, in 32nds
PCM, OLD_ULAW, ULAW = 5, 0, 8


def sphere(payload, *, frames, channels=1, rate=8000, coding="pcm", width=2):
    fields = (
        f"NIST_1A\n   1024\nchannel_count -i {channels}\nsample_count -i {frames}\nsample_rate -i {rate}\n"
        f"sample_n_bytes -i {width}\nsample_byte_format -s{width} {'01'[-width:]}\n"
        f"sample_coding -s{len(coding)} {coding}\nend_head\n"
    )
    return fields.encode().ljust(1024) + payload


def rice(value, width):
    return "0" * (value >> width) + format(value & ((1 << width) - 1) | 1 << width, "b")


def signed(value, width):
    return rice(2 * value if value >= 0 else -2 * value - 1, width + 1)


def number(value):
    return rice(value.bit_length(), 2) + rice(value, value.bit_length())


def stream(bits, *, version=2, kind=PCM, channels=1):
    bits = "".join(map(number, (kind, channels, BLOCK, 4, MEANS, 0))) + bits + rice(4, 2)
    bits += "0" * (-len(bits) % 32)
    return b"ajkg" + bytes([version]) + int(bits, 2).to_bytes(len(bits) // 8)


def shortened(values, *, rate=8000, version=2, kind=PCM, shift=0):
    """A SPHERE file of integers, of shape (frames, channels), which a decoder shifts left by `shift`."""
    frames, channels = values.shape
    bits, means = [rice(6, 2), rice(shift, 2)], [[0] * MEANS for _ in range(channels)]
    padded, new = np.pad(values.astype(int), ((4, 0), (0, 0))), version == 2
    for turn, start in enumerate(range(4, frames + 4, BLOCK)):
        size = min(BLOCK, frames + 4 - start)
        bits += [rice(5, 2), number(size)] * (size < BLOCK)
        for channel, past in enumerate(means):
            block, command = padded[start : start + size, channel], list(WEIGHTS)[(turn + 1) % len(WEIGHTS)]
            centre = int((sum(past[-MEANS:]) + new * MEANS // 2) / MEANS) >> shift * new if command in (0, 7) else 0
            past.append(int((block.sum() + new * size // 2) / size) << shift * new)
            if not block.any():
                bits.append(rice(8, 2))
                continue
            prediction = 32 * (new and command == 7)
            for lag, weight in enumerate(WEIGHTS[command], 1):
                prediction += weight * (padded[start - lag : start - lag + size, channel] - centre)
            residuals = block - centre - (prediction >> 5)
            width = int(np.abs(residuals).mean()).bit_length()
            bits += [rice(command, 2), rice(width, 3)]
            bits += [rice(4, 2), *(signed(weight, 5) for weight in WEIGHTS[7])] * (command == 7)
            bits += [signed(residual, width) for residual in residuals.tolist()]
    coding = f"{'pcm' if kind == PCM else 'ulaw'},embedded-shorten-v{'2.00' if new else '1.09'}"
    payload = stream("".join(bits), version=version, kind=kind, channels=channels)
    return sphere(payload, frames=frames, channels=channels, rate=rate, coding=coding, width=1 + (kind == PCM))
