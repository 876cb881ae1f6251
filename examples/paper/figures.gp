# The counterparts of the paper's Figures 1 to 6, and the README's plot. Run in the folder of runs.
set datafile separator ","
set datafile columnheaders
set terminal pngcairo size 800,450 font "DejaVu Sans,11"
set grid linecolor rgb "#dddddd"
set key top left reverse Left
set linetype 1 linecolor rgb "#0072b2" linewidth 2 pointtype 7
set linetype 2 linecolor rgb "#d55e00" linewidth 2 pointtype 7
set linetype 3 linecolor rgb "#555555" dashtype 2

pitch = 1.27e-3
period = 0.98e-3
limit(order) = pitch / 2 / period**order
run(profile, mode) = sprintf("profile%d-%s.csv", profile, mode)
side_by_side(profile, a, b) = sprintf("< paste -d, %s %s", run(profile, a), run(profile, b))

set xlabel "time (s)"
set ylabel "position (m)"
do for [profile = 1:2] {
    set output sprintf("figure%d.png", profile)
    set title sprintf("Figure %d. Profile %d (reconstructed), tracked at n = 3", profile, profile)
    plot run(profile, "3") using 1:2 with lines notitle
}

set ylabel "velocity (m/s)"
set output "figure3.png"
set title "Figure 3. Profile 1 at n = 1: the velocity aliases"
plot [] [-0.8:1] run(1, "1") using 1:3 with lines linetype 2 notitle, \
    limit(1) linetype 3 title "Nyquist speed", -limit(1) linetype 3 notitle

set output "figure4.png"
set title "Figure 4. Profile 1 at n = 2: no aliasing"
plot run(1, "2") using 1:3 with lines notitle, limit(1) linetype 3 title "Nyquist speed"

set output "overview.png"
set title "A die-casting shot, 1.27 mm pitch, 1.02 kS/s (co-simulated)"
plot [0.7:0.95] [-1:8] run(1, "default") using 1:3 with lines title "subnyq", \
    run(1, "1") using 1:3 with lines title "ordinary unwrapping", \
    limit(1) linetype 3 title "Nyquist speed", -limit(1) linetype 3 notitle

set output "figure5.png"
set title "Figure 5. Profile 1: n = 1 folds every speed into its band"
set xlabel "velocity at n = 2 (m/s)"
set ylabel "velocity at n = 1 (m/s)"
plot [-0.5:6.5] side_by_side(1, "2", "1") using 3:8 with points pointsize 0.6 notitle

set output "figure6.png"
set title "Figure 6. Profile 2: n = 2 aliases on a single sample"
set xlabel "acceleration at n = 3 (m/s^2)"
set ylabel "acceleration at n = 2 (m/s^2)"
set key top right
plot [-750:750] [-750:900] side_by_side(2, "3", "2") using 4:9 with points notitle, \
    "" using 4:(abs($9 - $4) > limit(2) ? $9 : NaN) with points pointsize 1.5 title "aliased", \
    limit(2) linetype 3 title "limit of n = 2", -limit(2) linetype 3 notitle
