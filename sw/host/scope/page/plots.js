// The rolling plots, the spectrum and the periodic error.

import {axisAround, chart, colour, linearAxis, logAxis, stroke} from "./chart.js";
import {byId, positionParts, quantity, setText} from "./elements.js";

const UNTRUSTED = ["unsure", "lost"];
const timeOf = (history, bin) => ((bin + 1) / history.flags.length - 1) * history.span;

// Each run of flagged bins gets a band. It is named where there is room.
function markFlags(plot, history, hasNames) {
    const {pen} = plot;
    let namedUpTo = -Infinity;
    for (let first = 0, last = 0; first < history.flags.length; first = last = last + 1) {
        while (history.flags[last + 1] === history.flags[first]) {
            last++;
        }
        const names = history.flagNames.filter((_, bit) => history.flags[first] >> bit & 1);
        if (names.length === 0) {
            continue;
        }
        const [from, to] = [plot.x(timeOf(history, first - 1)), plot.x(timeOf(history, last))];
        pen.fillStyle = colour(names.some(name => UNTRUSTED.includes(name)) ? "bad" : "warning");
        pen.globalAlpha = to - from > 4 ? 0.25 : 0.7;
        pen.fillRect(from, plot.top, Math.max(to - from, 2), plot.bottom - plot.top);
        pen.globalAlpha = 1;
        if (hasNames && from > namedUpTo) {
            const {width} = pen.measureText(names.join(" "));
            const left = Math.min(from + 4, plot.right - width);
            [pen.textAlign, pen.textBaseline] = ["left", "bottom"];
            pen.fillText(left > namedUpTo ? names.join(" ") : "", left, plot.bottom - 2);
            namedUpTo = left + width + 4;
        }
    }
}

// The trace goes through both extremes of each bin.
function drawRolling(id, history, lows, highs, yAxis, isLast) {
    const plot = chart(byId(id), linearAxis(-history.span, 0, "s"), yAxis,
        {hasXLabels: isLast, leftEms: 6.2});
    markFlags(plot, history, isLast);
    const points = lows.flatMap((low, bin) => {
        const ends = low < lows[bin - 1] ? [highs[bin], low] : [low, highs[bin]];
        const placed = low === null ? [] : ends.map(value => plot.at(timeOf(history, bin), value));
        return history.breaks[bin] ? [null, ...placed] : placed;
    });
    stroke(plot.pen, points, "trace", 2);
}

function showPeaks(peaks, unit) {
    const position = text => positionParts(text, unit);
    const isKnown = "lowest" in peaks;
    setText("position-peaks",
        isKnown ? `${position(peaks.lowest)[0]} to ${position(peaks.highest).join(" ")}` : "");
    setText("velocity-peak", isKnown ? `peak ${peaks.speed}` : "");
    setText("margin-peak", isKnown ? `least ${peaks.margin} %; at 0 the count slips` : "");
    const seen = peaks.flags.map(({name, rows}) => `${name}\u00a0${rows}`);
    setText("flags-seen", seen.length ? `Rows flagged: ${seen.join(", ")}` : "No row flagged");
}

export function showHistory({history, peaks, unit}) {
    const {lowest, highest, slowest, fastest, margin} = history;
    drawRolling("position-plot", history, lowest, highest,
        axisAround([...lowest, ...highest], unit), false);
    drawRolling("velocity-plot", history, slowest, fastest,
        axisAround([...slowest, ...fastest], `${unit}/s`), false);
    drawRolling("margin-plot", history, margin, margin, linearAxis(0, 105, "%", 50), true);
    showPeaks(peaks, unit);
}

// The window smears what is left of the move itself over the first lines, so those are left out.
const FIRST_LINE = 3;

// The highest line that stands above both its neighbours, or -1.
function strongestPeak(amplitudes) {
    const isPeak = (size, i) =>
        i > FIRST_LINE && size > amplitudes[i - 1] && size >= amplitudes[i + 1];
    const peaks = amplitudes.map((size, i) => isPeak(size, i) ? size : 0);
    return Math.max(...peaks) > 0 ? peaks.indexOf(Math.max(...peaks)) : -1;
}

// The top is too flat to place a peak by, so this takes the middle of its whole width.
function centreOf(amplitudes, peak) {
    const first = Math.max(peak - 4, 0);
    const powers = amplitudes.slice(first, peak + 5).map(size => size * size);
    const sum = values => values.reduce((total, value) => total + value);
    return sum(powers.map((power, i) => power * (first + i))) / sum(powers);
}

// The last spectrum stays, dimmed, while there is no new one.
export function showSpectrum({spectrum: {step, amplitudes}, unit}) {
    byId("spectrum-plot").classList.toggle("stale", !amplitudes);
    if (!amplitudes) {
        setText("spectrum-note", "needs a run of trusted rows");
        return;
    }
    const lines = amplitudes.slice(FIRST_LINE);
    const top = 10 ** Math.ceil(Math.log10(Math.max(...lines, 1e-12)));
    const floor = [...lines].sort((a, b) => a - b)[lines.length >> 1] / 10;
    const plot = chart(byId("spectrum-plot"),
        logAxis(FIRST_LINE * step, amplitudes.length * step, "Hz"),
        logAxis(Math.min(Math.max(floor, top * 1e-9), top / 1000), top, unit), {leftEms: 4.2});
    stroke(plot.pen, lines.map((size, i) => plot.at((i + FIRST_LINE) * step, size)), "trace", 1.5);
    const peak = strongestPeak(amplitudes);
    setText("spectrum-note", peak < 0 ? "" : `±${quantity(amplitudes[peak], unit)} at ` +
        quantity(centreOf(amplitudes, peak) * step, "Hz"));
}

let lastFit = null;

// The last good fit stays, dimmed, while the motion allows no new one.
export function showPeriodicError(fit) {
    lastFit = fit.degrees ? fit : lastFit;
    const degrees = lastFit ? lastFit.degrees : [];
    const reach = 1.15 * Math.max(0.05, ...degrees.map(Math.abs));
    const plot = chart(byId("periodic-plot"), linearAxis(0, 360, "°", 90),
        linearAxis(-reach, reach, "°"), {leftEms: 4.2});
    const points = degrees.map(
        (error, i) => error === null ? null : plot.at(360 * (i + 0.5) / degrees.length, error));
    stroke(plot.pen, points.filter(Boolean), "trace", 2.5);
    byId("periodic-plot").classList.toggle("stale", !fit.degrees);
    const rms = value => `${value.toFixed(value < 1 ? 3 : 2)}°`;
    const gain = fit.rmsIfCalibrated ? `, ${rms(fit.rmsIfCalibrated)} if calibrated` : "";
    setText("periodic-note", fit.degrees ? `${rms(fit.rms)} rms${gain}` : fit.cause);
}
