/* The diagnosis behind `subnyq check`, on random signals of each kind. The seed is the argument. */
#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/link/ports.h"
#include "sw/host/wiring/diagnosis.h"

#include <cmocka.h>

enum {
    TRIALS = 40,
    ROWS = 1200
};

struct signal {
    double amplitude, gain, skew, sin_offset, cos_offset, third, noise;
    double start, speed, stroke; /* periods, and periods a row; without a stroke it goes on */
    double dropouts;             /* as a part of the rows */
};

static double between(double low, double high) {
    return low + (high - low) * drand48();
}

static double either_way(double low, double high) {
    return copysign(between(low, high), drand48() - 0.5);
}

/* Anywhere within the tolerances of a 1 Vpp encoder, behind a gain of 2. */
static struct signal good_signal(void) {
    double amplitude = between(0.37, 0.66);
    return (struct signal){.amplitude = amplitude,
                           .gain = between(0.8, 1.25),
                           .skew = between(-10, 10),
                           .sin_offset = amplitude * between(-0.13, 0.13),
                           .cos_offset = amplitude * between(-0.13, 0.13),
                           .third = between(0, 0.02),
                           .noise = between(0.0002, 0.003),
                           .start = drand48(),
                           .speed = either_way(0, 1) > 0 ? either_way(0.002, 0.05) : 2.381966};
}

static double convert(const struct signal *signal, double size, double offset, double angle) {
    double value = size * (sin(angle) + signal->third * sin(3 * angle)) + offset +
                   signal->noise * sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
    return fmin(fmax(round(2048 * value), -2048), 2047) / 2048;
}

static const struct diagnosis *diagnosis_of(const struct signal *signal) {
    static struct diagnosis diagnosis;
    static struct trail trail;
    struct settings settings;
    settings_set_defaults(&settings);
    memset(&trail, 0, sizeof trail);
    for (int row = 0; row < ROWS; row++) {
        double travel =
            signal->stroke > 0 ? signal->stroke / 2 * sin(row * 0.05) : signal->speed * row;
        double angle = 2 * M_PI * (signal->start + travel);
        double size = drand48() < signal->dropouts ? 0 : signal->amplitude;
        trail_add(&trail,
                  (struct point){convert(signal, size * signal->gain, signal->sin_offset,
                                         angle + signal->skew * M_PI / 180),
                                 convert(signal, size, signal->cos_offset, angle + M_PI / 2)});
    }
    diagnose(&diagnosis, &trail, &settings);
    return &diagnosis;
}

/* The first fault must be among those of `names`; NULL for none. */
static void expect(const char *names, const struct signal *signal) {
    const struct finding *fault = findings_first(&diagnosis_of(signal)->findings, GRADE_FAULT);
    if (names ? !fault || !strstr(names, fault->name) : fault != NULL) {
        fail_msg("%s, not %s: amplitude %g, gain %g, skew %g, offsets %g %g, speed %g, stroke %g",
                 fault ? fault->name : "good", names ? names : "good", signal->amplitude,
                 signal->gain, signal->skew, signal->sin_offset, signal->cos_offset, signal->speed,
                 signal->stroke);
    }
}

/* Tries a good signal with these changes. */
#define EXPECT(names, ...)                                                                         \
    for (int trial = 0; trial < TRIALS; trial++) {                                                 \
        struct signal s = good_signal();                                                           \
        __VA_ARGS__;                                                                               \
        expect(names, &s);                                                                         \
    }

static void test_a_good_encoder_passes_and_is_measured(void **state) {
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct signal signal = good_signal();
        signal.third = 0;
        signal.dropouts = trial % 2 ? 0.01 : 0;
        expect(NULL, &signal);
        const struct oval *oval = &diagnosis_of(&signal)->oval;
        assert_true(fabs(oval->amplitude - signal.amplitude) < 0.002);
        assert_true(fabs(oval->centre.sin - signal.sin_offset) < 0.002);
        assert_true(fabs(oval->centre.cos - signal.cos_offset) < 0.002);
        assert_true(fabs(oval->gain_ratio - signal.gain) < 0.005);
        assert_true(fabs(oval->skew * 180 / M_PI - signal.skew) < 0.3);
    }
    EXPECT(NULL, s.stroke = between(1, 5))
}

static void test_each_fault_is_named(void **state) {
    (void)state;
    EXPECT("no signal", s.amplitude = 0, s.sin_offset /= 2, s.cos_offset /= 2)
    EXPECT("no signal", s.amplitude = 0, s.sin_offset = s.cos_offset = either_way(1.1, 2))
    EXPECT("one channel dead", s.gain = between(0, 0.1), s.sin_offset = between(-1.2, 1.2))
    EXPECT("one channel dead", s.gain = 1e4, s.amplitude /= 1e4, s.cos_offset = between(-1.2, 1.2))
    EXPECT("both channels the same", s.skew = either_way(87, 90))
    EXPECT("too much gain", s.amplitude = between(1.3, 5))
    EXPECT("too little gain", s.amplitude = between(0.04, 0.23), s.sin_offset = s.cos_offset = 0)
    EXPECT("wrong midpoint", s.cos_offset = either_way(0.3, 1),
           s.amplitude = fmin(s.amplitude, 0.6))
    EXPECT("wrong midpoint", s.sin_offset = s.cos_offset = either_way(0.3, 1), s.gain = 1)
    EXPECT("unequal gains", s.gain = 0.5)
    EXPECT("not in quadrature", s.skew = either_way(23, 60))
}

static void test_too_little_motion_is_blamed_on_no_wire(void **state) {
    (void)state;
    EXPECT("no movement", s.speed = 0)
    EXPECT("no movement, no ring", s.stroke = between(0.001, 0.3))
    EXPECT("no movement, no ring", s.stroke = between(0.001, 0.7))
    EXPECT("no ring", s.speed = 0.5)
}

static void add_port(const char *folder, int number, const char *vendor, const char *product) {
    char path[256];
    const char *const parts[] = {"usb%d", "usb%d/interface", "usb%d/interface/port", "ttyUSB%d"};
    for (size_t i = 0; i < 4; i++) {
        int used = snprintf(path, sizeof path, "%s/", folder);
        snprintf(path + used, sizeof path - (size_t)used, parts[i], number);
        assert_int_equal(mkdir(path, 0700), 0);
    }
    char target[64];
    snprintf(target, sizeof target, "../usb%d/interface/port", number);
    snprintf(path, sizeof path, "%s/ttyUSB%d/device", folder, number);
    assert_int_equal(symlink(target, path), 0);
    for (int i = 0; i < 2; i++) {
        snprintf(path, sizeof path, "%s/usb%d/%s", folder, number, i ? "idProduct" : "idVendor");
        FILE *file = fopen(path, "w");
        fprintf(file, "%s\n", i ? product : vendor);
        fclose(file);
    }
}

static int remove_entry(const char *path, const struct stat *details, int kind, struct FTW *place) {
    (void)details, (void)kind, (void)place;
    return remove(path);
}

static void test_only_the_boards_bridges_are_tried(void **state) {
    (void)state;
    char folder[] = "/tmp/subnyq-ports-XXXXXX";
    struct port_name ports[MOST_PORTS];
    assert_non_null(mkdtemp(folder));
    assert_int_equal(ports_of_bridges(ports, folder), 0);
    add_port(folder, 0, "0403", "6001");
    add_port(folder, 1, "0403", "6010");
    add_port(folder, 2, "1a86", "6010");
    add_port(folder, 3, "0403", "6015");
    size_t count = ports_of_bridges(ports, folder);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    assert_int_equal(count, 2);
    assert_string_equal(ports[0].text, "/dev/ttyUSB1");
    assert_string_equal(ports[1].text, "/dev/ttyUSB3");
}

int main(int argc, char **argv) {
    srand48(argc > 1 ? strtol(argv[1], NULL, 10) : 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_good_encoder_passes_and_is_measured),
        cmocka_unit_test(test_each_fault_is_named),
        cmocka_unit_test(test_too_little_motion_is_blamed_on_no_wire),
        cmocka_unit_test(test_only_the_boards_bridges_are_tried),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
