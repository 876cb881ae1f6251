icebreaker_CLOCK_MHZ := 24
icebreaker_CORE := VexRiscv_Lite
icebreaker_ADC := ad7476a
icebreaker_OUTPUTS := abz
icebreaker_OPTIONS := serial
