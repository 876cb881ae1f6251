// Draws on a canvas: axes with round ticks, and traces within them.

import {quantity, unitFor} from "./elements.js";

const rootStyle = getComputedStyle(document.documentElement);
export const colour = name => rootStyle.getPropertyValue(`--${name}`);

// Clears the canvas, and gives its pen and its size in CSS pixels.
export function surface(canvas) {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const size = [width, height].map(side => Math.round(side * devicePixelRatio));
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
        [canvas.width, canvas.height] = size;
    }
    const pen = canvas.getContext("2d");
    const em = 0.85 * parseFloat(rootStyle.fontSize);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = `${em}px system-ui, sans-serif`;
    pen.lineJoin = pen.lineCap = "round";
    return {pen, width, height, em};
}

// A point of null breaks the line.
export function stroke(pen, points, name, width) {
    pen.beginPath();
    points.forEach((point, i) => {
        if (point && !points[i - 1]) {
            pen.moveTo(...point);
        }
        if (point) {
            pen.lineTo(...point);
        }
    });
    pen.strokeStyle = colour(name);
    pen.lineWidth = width;
    pen.stroke();
}

// An axis gives the `part` of its length at which a value lies, and at most so many labelled ticks.
export function linearAxis(low, high, unit, fixedStep) {
    const ticks = most => {
        const rough = (high - low) / most;
        const power = 10 ** Math.floor(Math.log10(rough));
        const step = fixedStep || power * [1, 2, 5, 10].find(factor => factor * power >= rough);
        const {factor, name} = unitFor(Math.max(-low, high), unit);
        const decimals = Math.min(Math.max(0, Math.ceil(-Math.log10(step / factor) - 1e-9)), 12);
        const first = Math.ceil(low / step - 1e-9);
        const count = Math.min(Math.floor(high / step + 1e-9) - first + 1, 20);
        const suffix = name.startsWith("periods") ? "" : name === "°" ? name : ` ${name}`;
        return Array.from({length: count}, (_, i) => (first + i) * step)
            .map(value => [value, (value / factor).toFixed(decimals) + suffix]);
    };
    return {part: value => (value - low) / (high - low), ticks};
}

// Spans the values that are not null, with a little room.
export function axisAround(values, unit) {
    const known = values.filter(value => value !== null);
    const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [-1, 1];
    const room = Math.max((high - low) * 0.06, Math.abs(high) * 1e-12) || 1e-6;
    return linearAxis(low - room, high + room, unit);
}

export function logAxis(low, high, unit) {
    const [from, to] = [Math.log10(low), Math.log10(high)];
    const ticks = most => {
        const step = Math.ceil((to - from) / most);
        const found = [];
        for (let power = Math.ceil(from / step) * step; power <= to; power += step) {
            const plain = ["m", "Hz"].includes(unit);
            found.push([10 ** power, plain ? quantity(10 ** power, unit) : `1e${power}`]);
        }
        return found;
    };
    return {part: value => Math.max((Math.log10(value) - from) / (to - from), 0), ticks};
}

// Draws the grid and its labels. `at` then places a point.
export function chart(canvas, xAxis, yAxis, {hasXLabels = true, leftEms = 5} = {}) {
    const {pen, width, height, em} = surface(canvas);
    const [top, bottom] = [0.6 * em, height - (hasXLabels ? 1.6 : 0.6) * em];
    const yTicks = yAxis.ticks(Math.max((bottom - top) / (1.5 * em), 2.5));
    const labelWidths = yTicks.map(([, label]) => pen.measureText(label).width + 0.5 * em);
    const [left, right] = [Math.max(leftEms * em, ...labelWidths), width - 1.3 * em];
    const x = value => left + xAxis.part(value) * (right - left);
    const y = value => bottom - yAxis.part(value) * (bottom - top);

    pen.fillStyle = colour("back");
    pen.fillRect(left, top, right - left, bottom - top);
    pen.fillStyle = colour("note");
    [pen.textAlign, pen.textBaseline] = ["right", "middle"];
    for (const [value, label] of yTicks) {
        stroke(pen, [[left, y(value)], [right, y(value)]], "line", 1);
        pen.fillText(label, left - 0.4 * em, y(value));
    }
    [pen.textAlign, pen.textBaseline] = ["center", "top"];
    for (const [value, label] of xAxis.ticks(Math.max((right - left) / (4.5 * em), 2))) {
        stroke(pen, [[x(value), top], [x(value), bottom]], "line", 1);
        pen.fillText(hasXLabels ? label : "", x(value), bottom + 0.4 * em);
    }
    return {pen, top, bottom, left, right, em, x, at: (across, up) => [x(across), y(up)]};
}
