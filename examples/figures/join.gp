# The join of docs/how-it-works.md, with its numbers. Needs `image`: see figures.mk.
set terminal pngcairo size 820,400 font "DejaVu Sans,10"
set output image
set xlabel "Time, µs"
set ylabel "Periods ahead of a steady 50,000 a second"
set xrange [-220:520]; set yrange [-1.35:1.55]
set key bottom left Left reverse samplen 1
set object rectangle from 0, graph 0 to 300, graph 1 behind fc "#eeeeee" fs solid noborder
set label "No signal" at 150, 1.4 center
set label "15.045 predicted" at 150, 0.2 center tc "#c0392b"
do for [k = -1:1] {
    set label sprintf(k ? "%.2f" : "%.2f, the nearest", 15.06 + k) at 310, k + 0.25
}
speed(t) = t <= 0 ? 0 : 0.06 + 300e-6 * (t - 300)
plot sample [t=-200:0:10] "+" using (t):(0) with points pt 7 ps 0.6 lc "#1f77b4" title "Samples", \
    [t=300:500:10] "+" using (t):(speed(t)) with points pt 7 ps 0.6 lc "#1f77b4" notitle, \
    [t=300:500:10] "+" using (t):(speed(t) + 1) with points pt 6 ps 0.6 lc "#999999" \
        title "Other positions with the same phases", \
    [t=300:500:10] "+" using (t):(speed(t) - 1) with points pt 6 ps 0.6 lc "#999999" notitle, \
    [t=0:300] 150e-6 * t dt 2 lw 2 lc "#c0392b" title "The gap times the mean of both speeds"
