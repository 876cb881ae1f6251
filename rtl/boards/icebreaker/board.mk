icebreaker_CLOCK_MHZ := 24
icebreaker_CORE := VexRiscv_Lite
icebreaker_ADC := ad7476a
icebreaker_OUTPUTS := abz
icebreaker_OPTIONS := serial

icebreaker_FAMILY := ice40
icebreaker_PLACE := --up5k --package sg48 --pcf constraints/icebreaker.pcf \
	--placer-heap-timingweight 30
icebreaker_BITSTREAM := subnyq.bin
icebreaker_PROGRAMMER := -b ice40_generic
