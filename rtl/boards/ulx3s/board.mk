ulx3s_CLOCK_MHZ := 70
ulx3s_CORE := VexRiscv
ulx3s_ADC := ad7476a
ulx3s_OUTPUTS := abz serial

# 12, 25, 45 or 85
SIZE ?= 12
ulx3s_FAMILY := ecp5
# The margin is thin, so the router is told to try again on paths that miss the clock.
ulx3s_PLACE := --$(SIZE)k --package CABGA381 --speed 6 --lpf constraints/ulx3s.lpf \
	--placer static --tmg-ripup
ulx3s_BITSTREAM := subnyq.bit
ulx3s_PROGRAMMER := -b ulx3s -f
