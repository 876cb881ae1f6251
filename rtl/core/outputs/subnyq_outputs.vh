// The registers of the controller outputs; see subnyq_registers.vh. All but REG_OUTPUTS are written.
`ifndef SUBNYQ_OUTPUTS_VH
`define SUBNYQ_OUTPUTS_VH

// In REG_OUTPUTS. A/B has been behind for ABZ_PATIENCE_US, or has given up.
`define SUBNYQ_OUTPUTS_OVERSPEED_BIT 14
// A/B has given up, 2^30 steps behind. Only clearing ABZ_ON ends this.
`define SUBNYQ_OUTPUTS_OVERRUN_BIT 0
`define SUBNYQ_ABZ_PATIENCE_US 1024
// A trim of the curve in force was refused.
`define SUBNYQ_OUTPUTS_REFUSED_BIT 1

// ---- The curve: position = ORIGIN + SLOPE * t + BEND * t^2 / 2, in steps ----

// 2^32 over the ticks in a sample period, rounded down.
`define SUBNYQ_REG_CURVE_RATE 20
// Resets to off.
`define SUBNYQ_REG_CURVE_MODE 21
// A curve expires this many samples after its own: at most 7, or 127 if COARSE.
`define SUBNYQ_CURVE_LIFE_LSB 0
`define SUBNYQ_CURVE_ON_BIT 7
// The unit of t is CURVE_COARSE_SAMPLES samples, not one.
`define SUBNYQ_CURVE_COARSE_BIT 8
`define SUBNYQ_CURVE_COARSE_SAMPLES 16
// Each later sample moves the curve to its own phase, or sets CURVE_ERROR: see subnyq_trimmer.v.
`define SUBNYQ_CURVE_TRIM_BIT 9

// These five wait for REG_CURVE_SAMPLE, and keep their values after it. The origin has 48 bits.
`define SUBNYQ_REG_CURVE_ORIGIN_LOW 22
`define SUBNYQ_REG_CURVE_ORIGIN_HIGH 23
// Of the curve's sample. Write this and ORIGIN_HIGH after ORIGIN_LOW, which suspends the trims.
`define SUBNYQ_REG_CURVE_PHASE 19
`define SUBNYQ_REG_CURVE_SLOPE 24
// Bits 19:4 are those of the bend, and the flags lie below them.
`define SUBNYQ_REG_CURVE_BEND 25
`define SUBNYQ_CURVE_BEND_LSB 4
`define SUBNYQ_CURVE_BEND_BITS 16
`define SUBNYQ_CURVE_ERROR_BIT 0
`define SUBNYQ_CURVE_WARNING_BIT 1
// A/B stands still.
`define SUBNYQ_CURVE_HOLD_BIT 2
// A refused trim does not set CURVE_ERROR. This one counts from the moment it is written.
`define SUBNYQ_CURVE_TOLERANT_BIT 3

// Puts the curve in force, with t = 0 at the main sample of this number (low 9 bits).
`define SUBNYQ_REG_CURVE_SAMPLE 26

// ---- A/B/Z: subnyq_quadrature.v explains the table ----

// Resets to off, which clears the three sums and leaves A and B as they are.
`define SUBNYQ_REG_ABZ_CONTROL 27
// The fewest ticks from one edge to the next, less one (12 bits).
`define SUBNYQ_ABZ_SPACING_LSB 0
`define SUBNYQ_ABZ_FASTEST_TICKS 5
`define SUBNYQ_ABZ_ON_BIT 12
`define SUBNYQ_ABZ_PAUSE_BIT 13
`define SUBNYQ_ABZ_HAS_INDEX_BIT 14
// Adds the row ABZ_ROW_SHIFT to the sums, once, within 2 * ABZ_FASTEST_TICKS.
`define SUBNYQ_ABZ_SHIFT_BIT 15
// The mark input makes Z too, by ABZ_ROW_GATE. It is active low.
`define SUBNYQ_ABZ_GATED_BIT 16
`define SUBNYQ_ABZ_MARK_LOW_BIT 17

// Steps from the position that makes a count down to the one that makes a count up (29 bits).
`define SUBNYQ_REG_ABZ_WINDOW 28

// The place is row + sum + ABZ_IF_NEGATIVE or 0.
`define SUBNYQ_REG_ABZ_TABLE_PLACE 29
`define SUBNYQ_REG_ABZ_TABLE_WORD 30
`define SUBNYQ_ABZ_ROW_UP 0
`define SUBNYQ_ABZ_ROW_DOWN 8
`define SUBNYQ_ABZ_ROW_SHIFT 16
// Two words, which count from the next shift on. Added to the offset, in 16 bits, the first is
// negative and the second is not in the count that holds the mark's phase.
`define SUBNYQ_ABZ_ROW_GATE 24
`define SUBNYQ_ABZ_SUM_OFFSET 0
`define SUBNYQ_ABZ_SUM_INDEX 2
`define SUBNYQ_ABZ_SUM_REMAINDER 4
`define SUBNYQ_ABZ_IF_NEGATIVE 1

// ---- BiSS-C and SSI ----

// Resets to off. A write abandons the frame that is under way.
`define SUBNYQ_REG_SERIAL 31
// The word is bits FIRST down to LAST of the position (6 bits each).
`define SUBNYQ_SERIAL_FIRST_LSB 0
`define SUBNYQ_SERIAL_LAST_LSB 6
// Ticks without a clock edge that end a frame (12 bits).
`define SUBNYQ_SERIAL_TIMEOUT_LSB 12
`define SUBNYQ_SERIAL_ON_BIT 24
`define SUBNYQ_SERIAL_SSI_BIT 25
`define SUBNYQ_SERIAL_GRAY_BIT 26
// The word is followed by an error bit, and that by a warning bit. BiSS needs both.
`define SUBNYQ_SERIAL_ERROR_BIT 27
`define SUBNYQ_SERIAL_WARNING_BIT 28

// ---- The position port. It needs CURVE_TRIM ----

// The port's status (16 bits), to which the gateware adds PORT_UNSURE on any error. Resets to 0.
`define SUBNYQ_REG_PORT_FLAGS 42
`define SUBNYQ_PORT_UNSURE_BIT 0
`define SUBNYQ_PORT_LOST_BIT 1

`endif
