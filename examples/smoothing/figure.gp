# Needs `runs` and `image`: see smoothing.mk.
set terminal pngcairo size 1100,430 font "DejaVu Sans,10"
set output image
set multiplot layout 1,2
set grid lt 1 lc "#e8e8e8"
set logscale xy
set format y "%g"
set style line 1 lc "#0072b2" lw 2 pt 7
set style line 2 lc "#d55e00" lw 2 pt 7
set style line 3 lc "#009e73" lw 2 pt 7
set style line 4 lc "#666666" lw 1 dt 2
array names = ["position", "velocity", "acceleration"]

set title "Response"
set xlabel "frequency of the motion / bandwidth"
set ylabel "gain"
set xrange [0.033:20]
set yrange [0.001:2]
set key at 0.9, 0.0012 bottom right
plot for [i = 1:3] runs."/response.txt" using 1:i+1 with lines ls i title names[i], \
    "" using 1:5 with lines ls 4 title "position error"

set title "Noise, as a part of that without the filter"
set xlabel "bandwidth, Hz"
unset ylabel
set xrange [20:3000]
set yrange [*:1]
set key inside bottom right
array off[3]
do for [i = 1:3] {
    stats [*:*] [*:*] runs."/noise.txt" every ::0::0 using i+1 nooutput
    off[i] = STATS_mean
}
plot for [i = 1:3] runs."/noise.txt" every ::1 using 1:(column(i + 1) / off[i]) \
    with linespoints ls i title names[i]
unset multiplot
