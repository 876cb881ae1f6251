"""One made-up capture, saved in the shapes that instruments and spreadsheets use.

Every shape holds SAMPLES rows at RATE, and tracks to POSITIONS. Run as a script, this writes
the start of each into a folder, as seeds for fuzzing.
"""

import sys
import wave
from pathlib import Path

import numpy as np

SAMPLES = 120
RATE = 50_000
POSITIONS = 0.004 * np.arange(SAMPLES) ** 2
SIN = 0.5 * np.sin(2 * np.pi * (POSITIONS + 0.1))
COS = 0.5 * np.cos(2 * np.pi * (POSITIONS + 0.1))


def write_wav(path, sin, cos, rate=RATE):
    """16-bit; full scale is 1."""
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, rate, 0, "NONE", ""))
        file.writeframes(np.round(np.column_stack([sin, cos]) * 32767).astype("<i2").tobytes())
    return path


def rows(template, part=slice(None)):
    """i: index; t: seconds from 0; p: seconds from a trigger; ms, us; s, c: volts; sm, cm: mV."""
    lines = []
    for i in range(SAMPLES)[part]:
        t, s, c = i / RATE, SIN[i], COS[i]
        names = {"i": i, "t": t, "p": t - 1e-3, "ms": t * 1e3, "us": t * 1e6, "s": s, "c": c}
        lines.append(template.format(sm=s * 1e3, cm=c * 1e3, single=np.float32(t + 7), **names))
    return "\n".join(lines) + "\n"


def commas(text):
    return text.replace(".", ",")


def beside(channel, *settings):
    """Settings in the three columns left of the first rows."""
    data = rows("{p:.9f},{" + channel + ":9.5f},").splitlines()
    return [f"{settings[i] if i < len(settings) else ',,'},{row}" for i, row in enumerate(data)]


def beside_file(channel, name):
    settings = ["Record Length,1.2e+02,", "Sample Interval,2.0e-05,", "Trigger Point,50,", ",,"]
    return beside(channel, *settings, f"Source,{name},", "Vertical Units,V,", "Vertical Scale,0.2,")


def segment(part, start, times):
    header = (
        "Channels\t2\t\t\nSamples\t60\t60\t\nDate\t2024/01/02\t2024/01/02\t\n"
        f"Time\t10:00:00.5\t10:00:00.5\t\nX0\t{start:E}\t{start:E}\t\n"
        "Delta_X\t2.000000E-5\t2.000000E-5\t\n***End_of_Header***\t\t\t\nX_Value\tA\tB\tComment\n"
    )
    return header + rows(("{t:.6f}" if times else "") + "\t{s:.6f}\t{c:.6f}", part) + "\n"


def segments(times, second_start=60 / RATE):
    top = "Measurement\t\nWriter_Version\t2\nSeparator\tTab\n***End_of_Header***\t\n\t\n"
    return top + segment(slice(60), 0, times) + segment(slice(60, None), second_start, times)


HEADER = "time_s,sin,cos\n"
BODY = rows("{t:.5f},{s:.5f},{c:.5f}")
PLAIN = HEADER + BODY
PAIRS = rows("{s:.5f},{c:.5f}")
IN_MS = rows("{ms:g},{s:.5f},{c:.5f}")
INDEXED = rows("{i},{s:.5f},{c:.5f}")

SHAPES = {
    "plain": PLAIN,
    "no header": BODY,
    "utf-8 mark": ("\ufeff" + PLAIN).encode(),
    "utf-16": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian, no mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "latin-1": ("Zeit [\u00b5s];A;B\n" + commas(rows("{us:.1f};{s:.5f};{c:.5f}"))).encode(
        "latin-1"
    ),
    "old mac line ends": PLAIN.replace("\n", "\r"),
    "no final line end": PLAIN.rstrip(),
    "padded with nul": PLAIN + "\x1a" + "\0" * 300,
    "empty rows": "\n,,\n" + HEADER + "\n" + BODY.replace("\n", "\n,,\n\n"),
    "separator hint": "sep=;\n" + commas(PLAIN.replace(",", ";")),
    "quoted decimal commas": HEADER
    + rows('"{t:.5f}"|"{s:.5f}"|"{c:.5f}"').replace(".", ",").replace("|", ","),
    "aligned columns": "# time (ms)   sin   cos\n" + rows("  {ms:8.3f} {s:9.5f} {c:9.5f}"),
    "short numbers": HEADER + rows("{t:g},{s:g},{c:g}"),
    "all digits": HEADER + rows("{t:.18e},{s:.18e},{c:.18e}"),
    "unicode minus": PLAIN.replace("-", "\u2212"),
    "units in cells": "t,a,b\n" + rows("{us:.0f} us,{sm:.2f} mV,{c:.5f}V"),
    "seconds in cells": "Time,a,b\n" + rows("{t:g} sec,{s:.5f},{c:.5f}"),
    "bare prefixes": "Time,a,b\n" + rows("{ms:g}m,{sm:.2f}m,{cm:.2f}m"),
    "data frame index": ",time_us,sin,cos\n" + rows("{i},{us:.0f},{s:.5f},{c:.5f}"),
    "time last": "sin,cos,Time (ms)\n" + rows("{s:.5f},{c:.5f},{ms:.2f}"),
    "foreign names": "\u6642\u9593,\u7532,\u4e59\n" + BODY,
    "time of day": "Stamp,A,B\n" + rows("2024-01-02 10:00:0{t:.6f},{s:.5f},{c:.5f}"),
    "date and time": "Date;Time;A;B\n" + rows("02.01.2024;10:00:0{t:.6f};{s:.5f};{c:.5f}"),
    "epoch": "timestamp,A,B\n" + rows("170000000{t:.6f},{s:.5f},{c:.5f}"),
    "single-precision times": "Sample Interval,2e-5\n"
    + HEADER
    + rows("{single:.9f},{s:.5f},{c:.5f}"),
    "footer": PLAIN + "\nMean,0.01,0.02\nEnd of data\n",
    "remarks": HEADER + rows("{t:.5f},{s:.5f},{c:.5f},ok").replace("ok\n", "ok\n# note\n", 3),
    "rows without values": "x-axis,1,2\nsecond,Volt,Volt\n-1.02E-03,,\n"
    + rows("{p:+.6E},{s:+.6E},{c:+.6E}")
    + "+1.4E-03,,\n",
    "unit row": "Time;Channel A;Channel B\n(ms);(mV);(V)\n\n"
    + commas(rows("{ms:.8f};{sm:.4f};{c:.6f}")),
    "units in words": "in s,C1 in V,C2 in V\n" + rows("{p:.5E},{s:.4E},{c:.4E}"),
    "interval below its name": "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-3,2.000000e-05\n"
    + rows("{i},{s:.3e},{c:.3e},"),
    "interval in the header": "CH1V,CH2V,t0 =-1.0e-03s, tInc = 2.0e-05s,\n"
    + rows("{s:.5f},{c:.5f},,"),
    "interval with a unit": "Channel\t :,CH1,CH2\nPeriod :,T=667us,T=1ms\n"
    "Time interval\t :,20.00uS,20.00uS\n\n"
    "index,CH1_Voltage(mV),CH2_Voltage(mV)\n" + rows("{i},{sm:.2f},{cm:.2f}"),
    "rate in a remark": "; Channels (2/2): A0, A1\n; Samplerate: 50 kHz\nV DC,V DC\n" + PAIRS,
    "rate with the unit in its name": "sample_rate_khz=50\nsin,cos\n" + PAIRS,
    "remarks above": "#Date Time: 2024-01-02 10:00:00.123\n#Sample rate: 5e+04Hz\n#Samples: 120\n"
    "#Channel 1: Range: 500 mV/div Offset: 0 V\n\nTime (s),Channel 1 (V),Channel 2 (V)\n" + BODY,
    "converter's rate": "Record Length,Analog:120\nSample Rate,1000000.0\nSource,CH1,CH2\n"
    "Horizontal Scale,0.0002\nSecond,Value,Value\n" + BODY,
    "settings for each channel": '"TraceName","CH1","CH2"\n"BlockSize",120,120\n"VUnit","V","V"\n'
    '"HResolution",2.0E-05,2.0E-05\n"HUnit","s","s"\n"Time",10:00:00.5,10:00:00.5\n'
    + rows(",{s:.4E},{c:.4E}"),
    "numeric settings": "Recorder\n2,120,8\n" + PLAIN,
    "long preamble": "".join(f"Setting {i},{i},{i / 7:.3f}\n" for i in range(400)) + PLAIN,
    "side by side": "\n".join(
        map(",".join, zip(beside_file("s", "CH1"), beside_file("c", "CH2"), strict=True))
    ),
    "a time for each channel": "X_Value\tA\tX_Value\tB\n"
    + rows("{t:.6f}\t{s:.5f}\t{t:.6f}\t{c:.5f}"),
    "settings on the right": "a,b\n" + PAIRS.replace("\n", ",,Sample Rate,50000,Hz\n", 1),
    "segments": segments(times=True),
    "unnamed data frame": "0,1,2\n" + BODY,
    "channels named s and c": "t,s,c\n" + BODY,
    "rate in a sentence": "Sample Rate: 50000 Hz. Linear scale.\n" + PAIRS.replace(",", "\t"),
    "three header rows": "Time,A,B\nms,V,V\nx,Smp,Smp\n" + IN_MS,
    "only the time has a unit": "Time,A,B\nms,,\n" + IN_MS,
    "only the time has a name": "time_ms_rel,,\n" + IN_MS,
    "remark under the header": "timems,A,B\n# first, second\n" + IN_MS,
    "header with another delimiter": "Time (ms), A, B\n" + IN_MS.replace(",", "\t"),
    "names with spaces": "Time in ms  Channel A  Channel B\n" + IN_MS.replace(",", " "),
    "settings in pairs of columns": "Source,CH1,Source,CH2,\n"
    "Sampling Period,2e-05,Sampling Period,2e-05,\nWaveform Data,,Waveform Data,\n"
    + rows("{sm:.0f}, ,{cm:.0f}, ,"),
    "coarse clock and fine time": "Scan Rate: 50000\nSample,Date/Time,AI0 (V),AI1 (V),Events\n"
    + rows("{i},1/2/2024 10:00:0{t:.3f} AM,{s:.4f},{c:.4f},"),
    "index that wraps": "n,time_s,sin,cos\n"
    + "".join(f"{i % 64},{row}\n" for i, row in enumerate(BODY.splitlines())),
    "segments without times": commas(segments(times=False)),
}

FILE_PAIRS = {
    "settings beside the data": [
        "\r\n".join(beside_file(*name)) for name in [("s", "CH1"), ("c", "CH2")]
    ],
    "segment table": [
        "SCOPE,61392,Waveform\nSegments,1,SegmentSize,120\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,02-Jan-2024 10:00:00,0      \nTime,Ampl\n" + rows("{p:.7g},{" + channel + ":.5g}")
        for channel in "sc"
    ],
    "bare values": [
        "Memory Length,120,\nSource,CH1,\nSampling Period,2.000e-05,\nWaveform Data,\n"
        + rows("{" + channel + ":.0f},")
        for channel in ["sm", "cm"]
    ],
    "one column of decimal commas": [
        "dt = 20 us\n" + commas(rows("{" + channel + ":.5f}")) for channel in "sc"
    ],
}


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


if __name__ == "__main__":
    for number, shape in enumerate([*SHAPES.values(), *(pair[0] for pair in FILE_PAIRS.values())]):
        whole_lines = shape[:900] if isinstance(shape, bytes) else shape[:900].rpartition("\n")[0]
        save(Path(sys.argv[1]) / f"shape{number}", whole_lines)
