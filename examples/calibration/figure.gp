# Needs `runs` and `image`: see calibration.mk. A file's name gives its speed in periods a second.
set terminal pngcairo size 1100,700 font "DejaVu Sans,10"
set output image
set datafile separator ","
set datafile columnheaders
set multiplot layout 2,2
set grid lc "#dddddd"
set key top right samplen 1 opaque

file(adc, speed) = sprintf("%s/%s-%d.csv", runs, adc, speed)
error(speed) = 360 * (column(2) - speed * column(1))
phase(speed) = 360 * (speed * column(1) - floor(speed * column(1) + 1e-6))
array adcs = ["ad7476a", "ad7380"]
array speeds = [100, 52700]

# Position counts from the first sample, whose own error stays as a constant. It is taken out.
array constant[4]
do for [i = 0:3] {
    speed = speeds[i % 2 + 1]
    stats file(adcs[i / 2 + 1], speed) every ::1000 using (error(speed)) nooutput
    constant[i + 1] = STATS_mean
}
set style line 1 lc "#d55e00" pt 7 ps 0.3
set style line 2 lc "#0072b2" pt 7 ps 0.3

set xlabel "sample"
set ylabel "error, degrees of a period"
set xrange [0:1000] # less the first 16, which are `unsure`
do for [i = 1:2] {
    set title sprintf("Calibrating at %g periods per sample", speeds[i] / 1e4)
    plot file(adcs[1], speeds[i]) every ::16 using ($0 + 16):(error(speeds[i]) - constant[i]) ls 1 notitle
}

set xlabel "true phase, degrees"
set xrange [0:360]
set xtics 90
set title "Before: samples 0 to 99"
plot file(adcs[1], 100) every ::0::99 using (phase(100)):(error(100) - constant[1]) ls 1 ps 0.6 notitle

set title "After: samples 1000 to 2000, both speeds, not averaged"
set yrange [-0.1:0.1]
plot for [i = 0:3] file(adcs[i / 2 + 1], speed = speeds[i % 2 + 1]) every ::1000 \
    using (phase(speed)):(error(speed) - constant[i + 1]) ls 1 + i / 2 ps 0.5 \
    title (i == 0 ? "12-bit AD7476A" : i == 2 ? "16-bit AD7380" : "")
unset multiplot
