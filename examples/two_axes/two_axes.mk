# See docs/example-designs.md, and ../designs.mk for the rules.

two-axes_TOP := two_axes
two-axes_RTL := examples/two_axes/two_axes.v
two-axes_BENCH := examples/two_axes/two_axes_bench.v
two-axes_DATA := $(EXPORT)/subnyq_firmware.hex
two-axes_PART := 45k
