// sim/gateware.h, for whichever build of the module `board` this is compiled with.
#include "Vboard.h"
#include "Vboard___024root.h"
#include <verilated.h>
#if VM_TRACE
#include <verilated_fst_c.h>
#endif

#include <cstring>
#include <memory>
#include <vector>

extern "C" {
#include "sim/gateware.h"
}

namespace {

class Board {
  public:
    explicit Board(power_up start) {
        const int zeros = 0;
        const int at_random = 2;
        context.randReset(start.seed == 0 ? zeros : at_random);
        context.randSeed(static_cast<int>(start.seed % INT32_MAX) + 1);
        context.traceEverOn(VM_TRACE);
        context.threads(1);
        model = std::make_unique<Vboard>(&context);
        std::vector<uint32_t> image; // the first evaluation reads it
        if (start.ram != nullptr) {
            image.resize((start.ram_bytes + sizeof(uint32_t) - 1) / sizeof(uint32_t));
            std::memcpy(image.data(), start.ram, start.ram_bytes);
        }
        model->image_address = reinterpret_cast<uintptr_t>(image.data());
        model->image_words = static_cast<uint32_t>(image.size());

        // A part's pins float until it is configured, so what reset has not yet reached is unseen.
        const int settling_edges = 8;
        drive(PIN_UART_RX);
        model->tick = 0;
        model->eval();
        for (int i = 0; i < settling_edges; i++) {
            edge(0);
        }
    }

    void run(wires *wires, uint32_t watch, uint64_t until) {
        drive(wires->levels);
        const uint32_t before = wires->levels & outputs_mask;
        uint64_t tick = wires->tick;
        uint32_t now = 0;
        do {
            edge(++tick);
            now = outputs();
        } while (tick < until && ((now ^ before) & watch) == 0);
        wires->tick = tick;
        wires->levels = (wires->levels & ~outputs_mask) | now;
    }

#if VM_TRACE
    bool trace(const char *path) {
        // The writer does not say when it fails to open a file.
        FILE *file = fopen(path, "wb");
        if (file == nullptr || fclose(file) != 0) {
            return false;
        }
        waves = std::make_unique<VerilatedFstC>();
        const int all_levels = 99;
        model->trace(waves.get(), all_levels);
        waves->open(path);
        return true;
    }
#endif

  private:
#define MASK(constant, port) | PIN_##constant
    static constexpr uint32_t outputs_mask = 0 OUTPUT_PINS(MASK);

    void drive(uint32_t levels) {
#define DRIVE(constant, port) model->port = (levels & PIN_##constant) != 0;
        INPUT_PINS(DRIVE)
        model->adc_data = levels & (PIN_ADC_SIN | PIN_ADC_COS);
    }

    uint32_t outputs() const {
#define LEVEL(constant, port) | uint32_t{model->rootp->port} << PIN_NUMBER_##constant
        return 0 OUTPUT_PINS(LEVEL);
    }

    // One cycle of the clock: see clock.vh.
    void edge([[maybe_unused]] uint64_t tick) {
#if VM_TRACE
        const uint64_t picoseconds_at_1_mhz = 500000;
        for (const CData level : {0, 1}) {
            model->tick = level;
            model->eval();
            if (waves) {
                waves->dump((2 * tick - 1 + level) * picoseconds_at_1_mhz / CLOCK_MHZ);
            }
        }
#else
        model->tick ^= 1;
        model->eval();
#endif
    }

    VerilatedContext context;
    std::unique_ptr<Vboard> model;
#if VM_TRACE
    std::unique_ptr<VerilatedFstC> waves;
#endif
};

} // namespace

extern "C" __attribute__((visibility("default"))) const gateware subnyq_gateware = {
    CLOCK_MHZ * 1000000,
    [](power_up start) -> void * { return new Board(start); },
    [](void *self, wires *wires, uint32_t watch, uint64_t until) {
        static_cast<Board *>(self)->run(wires, watch, until);
    },
#if VM_TRACE
    [](void *self, const char *path) { return static_cast<Board *>(self)->trace(path); },
#else
    nullptr,
#endif
    [](void *self) { delete static_cast<Board *>(self); },
};
