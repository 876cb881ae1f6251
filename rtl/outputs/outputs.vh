// The registers of the controller outputs; see registers.vh. All but REG_OUTPUTS are written.
`ifndef SUBNYQ_OUTPUTS_VH
`define SUBNYQ_OUTPUTS_VH

// In REG_OUTPUTS. A/B has been behind for ABZ_PATIENCE_US, or has given up.
`define OUTPUTS_OVERSPEED_BIT 14
// A/B has given up, 2^30 steps behind. Only clearing ABZ_ON ends this.
`define OUTPUTS_OVERRUN_BIT 0
`define ABZ_PATIENCE_US 1024
// A trim of the curve in force was refused.
`define OUTPUTS_REFUSED_BIT 1

// ---- The curve: position = ORIGIN + SLOPE * t + BEND * t^2 / 2, in steps ----

// 2^32 over the ticks in a sample period, rounded down.
`define REG_CURVE_RATE 20
// Resets to off.
`define REG_CURVE_MODE 21
// A curve expires this many samples after its own: at most 7, or 127 if COARSE.
`define CURVE_LIFE_LSB 0
`define CURVE_ON_BIT 7
// The unit of t is CURVE_COARSE_SAMPLES samples, not one.
`define CURVE_COARSE_BIT 8
`define CURVE_COARSE_SAMPLES 16
// Each later sample moves the curve to its own phase, or sets CURVE_ERROR: see trimmer.v.
`define CURVE_TRIM_BIT 9

// These five wait for REG_CURVE_SAMPLE, and keep their values after it. The origin has 48 bits.
`define REG_CURVE_ORIGIN_LOW 22
`define REG_CURVE_ORIGIN_HIGH 23
// Of the curve's sample. Write this and ORIGIN_HIGH after ORIGIN_LOW, which suspends the trims.
`define REG_CURVE_PHASE 19
`define REG_CURVE_SLOPE 24
// Bits 19:4 are those of the bend, and the flags lie below them.
`define REG_CURVE_BEND 25
`define CURVE_BEND_LSB 4
`define CURVE_BEND_BITS 16
`define CURVE_ERROR_BIT 0
`define CURVE_WARNING_BIT 1
// A/B stands still.
`define CURVE_HOLD_BIT 2
// A refused trim does not set CURVE_ERROR. This one counts from the moment it is written.
`define CURVE_TOLERANT_BIT 3

// Puts the curve in force, with t = 0 at the main sample of this number (low 9 bits).
`define REG_CURVE_SAMPLE 26

// ---- A/B/Z: quadrature.v explains the table ----

// Resets to off, which clears the three sums and leaves A and B as they are.
`define REG_ABZ_CONTROL 27
// The fewest ticks from one edge to the next, less one (12 bits).
`define ABZ_SPACING_LSB 0
`define ABZ_FASTEST_TICKS 5
`define ABZ_ON_BIT 12
`define ABZ_PAUSE_BIT 13
`define ABZ_HAS_INDEX_BIT 14
// Adds the row ABZ_ROW_SHIFT to the sums, once, within 2 * ABZ_FASTEST_TICKS.
`define ABZ_SHIFT_BIT 15

// Steps from the position that makes a count down to the one that makes a count up (29 bits).
`define REG_ABZ_WINDOW 28

// The place is row + sum + ABZ_IF_NEGATIVE or 0.
`define REG_ABZ_TABLE_PLACE 29
`define REG_ABZ_TABLE_WORD 30
`define ABZ_ROW_UP 0
`define ABZ_ROW_DOWN 8
`define ABZ_ROW_SHIFT 16
`define ABZ_SUM_OFFSET 0
`define ABZ_SUM_INDEX 2
`define ABZ_SUM_REMAINDER 4
`define ABZ_IF_NEGATIVE 1

// ---- BiSS-C and SSI ----

// Resets to off. A write abandons the frame that is under way.
`define REG_SERIAL 31
// The word is bits FIRST down to LAST of the position (6 bits each).
`define SERIAL_FIRST_LSB 0
`define SERIAL_LAST_LSB 6
// Ticks without a clock edge that end a frame (12 bits).
`define SERIAL_TIMEOUT_LSB 12
`define SERIAL_ON_BIT 24
`define SERIAL_SSI_BIT 25
`define SERIAL_GRAY_BIT 26
// The word is followed by an error bit, and that by a warning bit. BiSS needs both.
`define SERIAL_ERROR_BIT 27
`define SERIAL_WARNING_BIT 28

`endif
