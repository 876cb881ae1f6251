// The Lissajous figure with its ellipse, and the bars.

import {colour, stroke, surface} from "./chart.js";
import {byId, element, setChildren} from "./elements.js";

function ellipsePoints({amplitude, sinOffset, cosOffset, gainRatio, skew}) {
    return Array.from({length: 97}, (_, i) => 2 * Math.PI * i / 96).map(phase => [
        amplitude * Math.cos(phase) + cosOffset,
        amplitude * gainRatio * Math.sin(phase + skew * Math.PI / 180) + sinOffset]);
}

function drawLissajous({sin, cos, now, ellipse}) {
    const {pen, width, height} = surface(byId("lissajous"));
    const half = Math.min(width, height) / 2 - 3;
    const at = ([x, y]) => [width / 2 + x * half, height / 2 - y * half];
    pen.fillStyle = colour("back");
    pen.fillRect(...at([-1, 1]), 2 * half, 2 * half);
    stroke(pen, [at([-1, 0]), at([1, 0]), null, at([0, -1]), at([0, 1])], "line", 1);
    pen.fillStyle = colour("trace");
    sin.forEach((y, i) => {
        const [left, top] = at([cos[i], y]);
        pen.fillRect(left - 2, top - 2, 4, 4);
    });
    if (ellipse) {
        const [x, y] = [ellipse.cosOffset, ellipse.sinOffset];
        const cross = [at([x - 0.05, y]), at([x + 0.05, y]), null, at([x, y - 0.05]),
            at([x, y + 0.05])];
        stroke(pen, [...ellipsePoints(ellipse).map(at), null, ...cross], "warning", 1.5);
    }
    if (now.length) {
        stroke(pen, [at(now), at([now[0] + 1e-3, now[1]])], "text", 12);
    }
}

// A bar runs from `ideal` to the value. That of the ratio is logarithmic, to be alike either way.
function barsOf({amplitude, ellipse = {}, limits}) {
    const tenths = value => value.toFixed(1).replace(/^-0\.0$/, "0.0");
    const percent = value => `${tenths(100 * value)} %`;
    const about = (name, value, limit, format) =>
        ({name, value, ideal: 0, tolerance: [-limit, limit], reach: 1.3 * limit || 1, format});
    const ratio = ellipse.gainRatio && Math.log(ellipse.gainRatio);
    return [
        {name: "Amplitude", value: amplitude, ideal: 0, tolerance: [limits.weak, limits.clip],
            range: [0, 1.15], format: percent},
        about("Sin offset", ellipse.sinOffset, limits.offset, percent),
        about("Cos offset", ellipse.cosOffset, limits.offset, percent),
        about("Gain ratio", ratio, Math.log(limits.gainRatio), log => Math.exp(log).toFixed(3)),
        about("Skew", ellipse.skew, limits.skew, value => `${tenths(value)}°`),
    ];
}

function barElements({name, value, ideal, tolerance, reach, range = [-reach, reach], format}) {
    const part = place => Math.min(Math.max((place - range[0]) / (range[1] - range[0]), 0), 1);
    const span = (className, from, to) => {
        const made = element("div", className);
        made.style.left = `${100 * part(Math.min(from, to))}%`;
        made.style.right = `${100 - 100 * part(Math.max(from, to))}%`;
        return made;
    };
    const isKnown = Number.isFinite(value);
    const grade = !isKnown ? "" : value < tolerance[0] || value > tolerance[1] ? "bad" : "good";
    const fill = isKnown ? [span("fill", ideal, value)] : [];
    return [element("span", "", name),
        element("div", `bar ${grade}`, ...fill, span("tolerance", ...tolerance)),
        element("output", grade, isKnown ? format(value) : "–")];
}

export function showSignal(signal) {
    drawLissajous(signal);
    byId("bars").replaceChildren(...barsOf(signal).flatMap(barElements));
    setChildren("findings", signal.findings, findings => findings.map(
        ({name, text}) => element("li", "warning", element("b", "", name), ` ${text}.`)));
}
