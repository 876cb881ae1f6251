ulx3s_CLOCK_MHZ := 75
ulx3s_CORE := VexRiscv
ulx3s_ADC := ad7476a
ulx3s_OUTPUTS := abz serial
