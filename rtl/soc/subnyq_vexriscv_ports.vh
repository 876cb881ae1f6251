// The connections of either VexRiscv in subnyq_processor.
// verilator lint_off PINCONNECTEMPTY
.clk(clock),
.reset(reset),
.externalResetVector(HAS_FLASH != 0 ? ROM_BASE : RAM_BASE),
.timerInterrupt(irq),
.softwareInterrupt(1'b0),
.externalInterruptArray(32'd0),

.iBusWishbone_CYC(),
.iBusWishbone_STB(fetch_strobe),
.iBusWishbone_ACK(fetch_answer),
.iBusWishbone_WE(),
.iBusWishbone_ADR(fetch_address),
.iBusWishbone_DAT_MISO(read_data),
.iBusWishbone_DAT_MOSI(),
.iBusWishbone_SEL(),
.iBusWishbone_ERR(1'b0),
.iBusWishbone_CTI(fetch_cycle),
.iBusWishbone_BTE(),

.dBusWishbone_CYC(),
.dBusWishbone_STB(data_strobe),
.dBusWishbone_ACK(data_answer),
.dBusWishbone_WE(data_write),
.dBusWishbone_ADR(data_address),
.dBusWishbone_DAT_MISO(read_data),
.dBusWishbone_DAT_MOSI(write_data),
.dBusWishbone_SEL(bytes),
.dBusWishbone_ERR(1'b0),
.dBusWishbone_CTI(data_cycle),
.dBusWishbone_BTE()
// verilator lint_on PINCONNECTEMPTY
