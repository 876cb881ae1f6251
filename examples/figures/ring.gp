# The sine against the cosine, healthy and with two faults. Needs `image`: see figures.mk.
set terminal pngcairo size 960,350 font "DejaVu Sans,10"
set output image
set multiplot layout 1,3
set parametric
set trange [0:2*pi]
set size square
set xrange [-1:1]; set yrange [-1:1]
unset tics; unset key
set zeroaxis lt 1 lc "#999999"
set xlabel "cos"; set ylabel "sin"
set style line 1 lc "#1f77b4" lw 2.5
set style line 2 lc "#c0392b" lw 2.5
set style line 3 lc "#bbbbbb" dt 2
set style line 4 lc "#555555"

set title "Healthy: the phase goes round"
plot 0.6 * cos(t), 0.6 * sin(t) ls 1

set title "Less light: the phase only swings"
centre = -0.42; radius = 0.3
half = asin(radius / abs(centre * sqrt(2)))
do for [side = -1:1:2] {
    set arrow from 0,0 to cos(1.25 * pi + side * half), sin(1.25 * pi + side * half) nohead ls 4
}
plot 0.6 * cos(t), 0.6 * sin(t) ls 3, centre + radius * cos(t), centre + radius * sin(t) ls 2
unset arrow

set title "A stuck sine: a line"
plot 0.6 * cos(t), 0.6 * sin(t) ls 3, 0.6 * cos(t), 0.3 ls 2
unset multiplot
