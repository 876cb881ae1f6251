"""A LiteX SoC whose VexRiscv tracks an encoder through subnyq_core: `soc.py FOLDER [PROGRAM.bin]`.

Writes soc.v and the headers for main.c into the folder. Run it once for the headers, and again with
the compiled program for the ROM.
"""

# LiteX and Migen have no type annotations.
# mypy: ignore-missing-imports, disable-error-code="import-not-found,import-untyped"

import os
import sys
from pathlib import Path
from typing import Any

from litex.build.generic_platform import GenericPlatform, Pins, Subsignal
from litex.build.io import CRG
from litex.gen import LiteXModule
from litex.soc.integration import export
from litex.soc.integration.common import get_mem_data
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import wishbone
from litex.soc.interconnect.csr import CSRStorage
from litex.soc.interconnect.csr_eventmanager import EventManager, EventSourceLevel
from migen import ClockSignal, Constant, Instance, ResetSignal, Signal

CLOCK_MHZ = 48
CORE_BYTES = 0x2000
WIDTHS = {"frame_ticks": 8, "bits": 8, "sin": 16, "cos": 16}


def bundle(name: str, **widths: int) -> tuple[Any, ...]:
    return (name, 0, *(Subsignal(signal, Pins(width)) for signal, width in widths.items()))


PINS = [
    ("clock", 0, Pins(1)),
    bundle("adc", cs_n=1, sclk=1, data=2),
    bundle("axis", sample_tick=1, fault=1),
    bundle("report", valid=1, sample=32, position=48, flags=16),
]


class Subnyq(LiteXModule):  # type: ignore[misc]
    """subnyq_core on a Pmod AD1. Copy this class into a SoC of your own."""

    def __init__(self, adc_pads: Any, axis_pads: Any) -> None:
        self.bus = wishbone.Interface(data_width=32, address_width=32, addressing="word")
        self.ev = EventManager()
        self.ev.batch = EventSourceLevel(name="batch")
        self.ev.finalize()

        to_core = ["frame_ticks", "bits", "pipelined", "ready", "fault", "valid", "sin", "cos"]
        adc = {name: Signal(WIDTHS.get(name, 1), name=f"ad1_{name}") for name in to_core}
        run, quiet, start, cs_n, sclk, data = (Signal(width) for width in (1, 1, 1, 1, 1, 2))
        self.sync += [adc_pads.cs_n.eq(cs_n), adc_pads.sclk.eq(sclk), data.eq(adc_pads.data)]
        common = {
            "p_CLOCK_MHZ": Constant(CLOCK_MHZ, 32),
            "i_clock": ClockSignal(),
            "i_reset": ResetSignal(),
        }

        self.specials += Instance(
            "subnyq_ad7476a",
            **common,
            **{f"o_{name}": signal for name, signal in adc.items()},
            i_run=run,
            i_quiet=quiet,
            i_convert=start,
            o_cs_n=cs_n,
            o_sclk=sclk,
            i_data=data,
        )
        self.specials += Instance(
            "subnyq_core",
            **common,
            **{f"i_adc_{name}": signal for name, signal in adc.items()},
            o_adc_run=run,
            o_adc_quiet=quiet,
            o_adc_start=start,
            i_wb_cyc=self.bus.cyc,
            i_wb_stb=self.bus.stb,
            i_wb_we=self.bus.we,
            i_wb_adr=self.bus.adr[:11],
            i_wb_dat_w=self.bus.dat_w,
            o_wb_dat_r=self.bus.dat_r,
            o_wb_ack=self.bus.ack,
            o_irq=self.ev.batch.trigger,
            o_sample_tick=axis_pads.sample_tick,
            o_fault=axis_pads.fault,
            i_sync=0,
            i_mark=0,
            i_trigger=0,
            i_serial_clock=1,
        )


class Report(LiteXModule):  # type: ignore[misc]
    """Stands for your application: shows on pins what the program writes, the flags last."""

    def __init__(self, pads: Any) -> None:
        self.sample = CSRStorage(32, name="sample")
        self.position = CSRStorage(48, name="position")
        self.flags = CSRStorage(16, name="flags")
        self.comb += [
            pads.sample.eq(self.sample.storage),
            pads.position.eq(self.position.storage),
            pads.flags.eq(self.flags.storage),
            pads.valid.eq(self.flags.re),
        ]


class Example(SoCCore):  # type: ignore[misc]
    def __init__(self, platform: GenericPlatform, program: list[int]) -> None:
        self.crg = CRG(platform.request("clock"))
        super().__init__(
            platform,
            CLOCK_MHZ * 1_000_000,
            cpu_type="vexriscv",
            integrated_rom_size=0xC000,
            integrated_rom_init=program,
            with_uart=False,
            with_timer=False,
        )
        self.report = Report(platform.request("report"))

        self.subnyq = Subnyq(platform.request("adc"), platform.request("axis"))
        self.bus.add_slave("subnyq", self.subnyq.bus, SoCRegion(size=CORE_BYTES, cached=False))
        self.irq.add("subnyq")


def main(folder: str, program: str | None = None) -> None:
    platform = GenericPlatform("ecp5", PINS, name="example")
    soc = Example(platform, get_mem_data(program, endianness="little") if program else [])
    soc.finalize()

    os.chdir(folder)
    generated = Path("generated")
    generated.mkdir(exist_ok=True)
    csr_base = soc.mem_regions["csr"].origin
    for name, text in {
        "csr.h": export.get_csr_header(soc.csr_regions, soc.constants, csr_base),
        "mem.h": export.get_mem_header(soc.mem_regions),
        "soc.h": export.get_soc_header(soc.constants),
        "regions.ld": export.get_linker_regions(soc.mem_regions),
    }.items():
        (generated / name).write_text(text)
    platform.get_verilog(soc.get_fragment(), name="soc").write("soc.v")


if __name__ == "__main__":
    main(*sys.argv[1:])
