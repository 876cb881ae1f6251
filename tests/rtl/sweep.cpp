// Puts every 12-bit pair of 10 to 100 % amplitude through the module `measure`. Prints the number
// of pairs, how many differ from sw/lib/signal/phase.c, and the largest error against atan2 in
// steps.
#include "Vmeasure.h"
#include "registers.h"

#include <cmath>

extern "C" {
#include "sw/lib/signal/phase.h"
}

int main() {
    Vmeasure measure;
    measure.eval();
    const auto tick = [&measure] {
        for (const CData level : {0, 1}) {
            measure.clock = level;
            measure.eval();
        }
    };

    const phase_bank bank = {PHASE_UNIT_GAIN, 0, 0, 0, 0, 0, 0};
    measure.write = measure.run = 1;
    measure.reg_address = REG_BANKS + BANK_GAIN;
    measure.write_data = PHASE_UNIT_GAIN;
    tick();
    for (unsigned i = 0; i <= TABLE_SEGMENTS; i++) { // the last place puts the table in use
        const phase_segment segment = phase_segment_of(i, 0, 0);
        measure.reg_address = REG_TABLE_PLACE;
        measure.write_data = i;
        tick();
        measure.reg_address = REG_TABLE_SEGMENT;
        measure.write_data = segment.start | IData{segment.rise} << TABLE_RISE_LSB;
        tick();
    }
    measure.write = 0;

    long pairs = 0;
    long different = 0;
    double worst = 0;
    for (int sin = -32768; sin < 32768; sin += 16) {
        for (int cos = -32768; cos < 32768; cos += 16) {
            const double amplitude = std::hypot(sin, cos) / 32768;
            if (amplitude < 0.1 || amplitude > 1) {
                continue;
            }
            measure.sin = static_cast<SData>(sin);
            measure.cos = static_cast<SData>(cos);
            measure.valid = 1;
            do {
                tick();
                measure.valid = 0;
            } while (!measure.done);

            const subnyq_sample model = phase_measure(&bank, int16_t(sin), int16_t(cos));
            pairs++;
            different +=
                measure.phase != uint16_t(model.word) || measure.magnitude != model.magnitude;
            const double error = measure.phase - std::atan2(sin, cos) * 32768 / M_PI;
            worst = std::fmax(worst, std::fabs(std::remainder(error, 65536)));
        }
    }
    printf("%ld %ld %.3f\n", pairs, different, worst);
}
