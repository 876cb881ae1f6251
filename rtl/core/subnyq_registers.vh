// The register map of subnyq_core. It is public: a later version only adds to it. This is the one
// source, and the build turns it into a C header, so it holds only defines of decimal or 32'h
// numbers. `_BIT` and `_LSB` are bit numbers. What is not named here is kept for subnyq_system and
// for later versions: write it as 0, and ignore it when it is read.
`ifndef SUBNYQ_REGISTERS_VH
`define SUBNYQ_REGISTERS_VH

// Addresses count words. The registers start at 0, and the sample FIFO at FIFO_WORD.
`define SUBNYQ_ADDRESS_BITS 11
`define SUBNYQ_FIFO_WORD 1024

// The sample FIFO is a read-only ring of `struct subnyq_sample` (subnyq.h), four words each.
// Main sample n lies in entry n mod FIFO_DEPTH, with the witness taken between it and sample n - 1.
`define SUBNYQ_FIFO_DEPTH 256
`define SUBNYQ_SAMPLE_FAINT_BIT 16
`define SUBNYQ_SAMPLE_LOUD_BIT 17
`define SUBNYQ_SAMPLE_CLIPPED_BIT 18
`define SUBNYQ_SAMPLE_WITNESS_BIT 19
`define SUBNYQ_SAMPLE_WITNESS_BAD_BIT 20
`define SUBNYQ_SAMPLE_SLOT_LSB 24

// Registers are whole words. Each is either read or written, never both.

// ---- Read ----

// Constants of this build, a byte each.
`define SUBNYQ_REG_BUILD 0
`define SUBNYQ_BUILD_CLOCK_MHZ_LSB 0
// The shortest distance between two conversions, in clock ticks.
`define SUBNYQ_BUILD_FRAME_TICKS_LSB 8
`define SUBNYQ_BUILD_ADC_BITS_LSB 16
`define SUBNYQ_BUILD_HAS_ABZ_BIT 24
`define SUBNYQ_BUILD_HAS_SERIAL_BIT 25
`define SUBNYQ_BUILD_HAS_PORT_BIT 27
`define SUBNYQ_BUILD_HAS_SYNC_BIT 28

`define SUBNYQ_REG_STATUS 1
// The ADC has finished its start-up and passed its check.
`define SUBNYQ_STATUS_ADC_READY_BIT 0
// It has failed that check; or a result was overdue, and none is taken until RUN has been cleared.
`define SUBNYQ_STATUS_ADC_FAULT_BIT 1
`define SUBNYQ_STATUS_EVENT_READY_BIT 6
// An event was dropped. Cleared by reading REG_STATUS with the event queue empty.
`define SUBNYQ_STATUS_EVENT_OVERFLOW_BIT 7
// The present levels of the two inputs.
`define SUBNYQ_STATUS_MARK_BIT 8
`define SUBNYQ_STATUS_TRIGGER_BIT 9
// An edge of the sync input has missed the main samples since RUN was set.
`define SUBNYQ_STATUS_OUT_OF_SYNC_BIT 10

// Bits 15:0 count the main samples since CONTROL_RUN was set, whether stored or dropped.
// A sample is dropped when head - tail >= FIFO_DEPTH, and that sets the sticky overflow bit.
`define SUBNYQ_REG_FIFO_HEAD 2
`define SUBNYQ_FIFO_OVERFLOW_BIT 31

// VERSION_MAGIC in the upper half, and MAP_VERSION in the lower.
`define SUBNYQ_REG_VERSION 3
`define SUBNYQ_VERSION_MAGIC 32'h53510000
`define SUBNYQ_MAP_VERSION 1

// The oldest change of the mark or trigger input, which reading removes. Ticks (20 bits) count from
// the instant of the main sample whose number is given (low 10 bits). Levels are the new ones.
`define SUBNYQ_REG_EVENT 5
`define SUBNYQ_EVENT_TICKS_LSB 0
`define SUBNYQ_EVENT_SAMPLE_LSB 20
`define SUBNYQ_EVENT_MARK_BIT 30
`define SUBNYQ_EVENT_TRIGGER_BIT 31
// An edge at the pin, t ticks after the fall of the ADC's CS, is stamped t + this, rounded down.
`define SUBNYQ_EVENT_LAG_TICKS 5

// The one word that the controller outputs give back.
`define SUBNYQ_REG_OUTPUTS 7

// ---- Written ----

// Resets to 0. While RUN is clear there are no conversions, and both queues, their counts and the
// witness cycle are held at their start. Sample 0 comes about a frame after RUN is set, or with
// BUILD_HAS_SYNC at the next edge of sync after that. RUN can be set only with STATUS_ADC_READY.
`define SUBNYQ_REG_CONTROL 8
`define SUBNYQ_CONTROL_RUN_BIT 0
// Chooses the bank of REG_BANKS. Each conversion uses one bank throughout.
`define SUBNYQ_CONTROL_BANK_BIT 1

// Resets to 0, which makes the fault pin active.
`define SUBNYQ_REG_INDICATORS 9
// The outputs are trusted while this is set, unless the FIFO has overflowed, a result was overdue or
// the samples are out of sync.
`define SUBNYQ_INDICATOR_TRUSTED_BIT 3

// Clock ticks between main samples, less one (20 bits); a period under a frame lasts a frame.
// Writes are ignored while RUN is set.
`define SUBNYQ_REG_LAST_TICK 10

// Bits 15:0 count the samples that software is done with. FIFO_OVERFLOW_BIT clears the overflow.
// Samples are dropped until the tail moves: so move it to the head, and then to the head again
// with that bit.
`define SUBNYQ_REG_FIFO_TAIL 11
// The interrupt is high while head - tail exceeds this (7 bits), or on overflow.
`define SUBNYQ_REG_FIFO_THRESHOLD 12

// A witness follows main samples 0, n, 2n... (8 bits; 0 for none). Ignored while RUN is set.
`define SUBNYQ_REG_WITNESS_EVERY 13

// Registers 19 to 31, and 42, are those that the outputs take: see subnyq_outputs.vh.

// Eight slots, used in turn from slot 0: ticks from a main sample to its witness (20 bits). A slot
// less than a frame from either main sample ends the witnesses. Ignored while RUN is set.
`define SUBNYQ_REG_WITNESS_TICKS 32

// Two tables of TABLE_SEGMENTS straight segments map the CORDIC's phase to the sample's. The place
// is table * TABLE_SEGMENTS + segment. It says where REG_TABLE_SEGMENT goes, and puts the other
// table in use.
`define SUBNYQ_REG_TABLE_PLACE 40
`define SUBNYQ_TABLE_SEGMENTS 128
// Bits 15:0 are the phase at the segment's start. The rise is from there to its end, in steps.
`define SUBNYQ_REG_TABLE_SEGMENT 41
`define SUBNYQ_TABLE_RISE_LSB 16
`define SUBNYQ_TABLE_RISE_BITS 11

// Two banks of BANK_WORDS 16-bit words. With s and c the ADC codes, as left-aligned two's complement,
// the CORDIC is given  s * GAIN / 2^14 + c * CROSS / 2^14 + SIN_BIAS  and  c + COS_BIAS.
// An odd CROSS chooses the coarse range, in which the first of these is multiplied by 8; if that
// takes it beyond 2^17, it becomes some value of the same sign from 2^16 to 2^17.
// Nothing else overflows while |GAIN| + |CROSS| <= 2^15.
`define SUBNYQ_REG_BANKS 48
`define SUBNYQ_BANK_WORDS 8
`define SUBNYQ_BANK_GAIN 0
`define SUBNYQ_BANK_CROSS 1
`define SUBNYQ_BANK_SIN_BIAS 2
`define SUBNYQ_BANK_COS_BIAS 3
// A magnitude below the first is faint, and one above the second is loud.
`define SUBNYQ_BANK_FAINT_BELOW 4
`define SUBNYQ_BANK_LOUD_ABOVE 5
// A code is clipped when it, or its complement if it is negative, is at least this.
`define SUBNYQ_BANK_CLIPPED_FROM 6

`endif
