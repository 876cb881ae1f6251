// Ways to fill the page. Whatever they are given stays text.

export const byId = id => document.getElementById(id);

export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
}

export function setText(id, text) {
    if (byId(id).textContent !== text) {
        byId(id).textContent = text;
    }
}

// Leaves the children alone while `data` stays the same, so that they can be selected and clicked.
const shown = new Map();
export function setChildren(id, data, build) {
    const key = JSON.stringify(data);
    if (shown.get(id) !== key) {
        shown.set(id, key);
        byId(id).replaceChildren(...build(data));
    }
}

const PREFIXES = [[1e6, "M"], [1e3, "k"], [1, ""], [1e-3, "m"], [1e-6, "µ"], [1e-9, "n"],
    [1e-12, "p"]];

// The multiple of `unit` that suits a number of that size. Only SI units take a prefix.
export function unitFor(size, unit) {
    const found = PREFIXES.find(([factor]) => Math.abs(size) >= factor * 0.9999);
    const takesPrefix = found && ["m", "m/s", "s", "Hz"].includes(unit);
    return takesPrefix ? {factor: found[0], name: found[1] + unit} : {factor: 1, name: unit};
}

export function quantity(value, unit, digits = 3) {
    const {factor, name} = unitFor(value, unit);
    return `${Number((value / factor).toPrecision(digits))} ${name}`.trim();
}

// The command's exact decimal, with metres turned into millimetres by moving the point.
export function positionParts(text, unit) {
    if (unit !== "m") {
        return [text, unit];
    }
    const [, sign, whole, fraction] = text.match(/^(-?)(\d+)\.?(\d*)$/);
    const digits = fraction.padEnd(4, "0");
    const millimetres = (whole + digits.slice(0, 3)).replace(/^0+(?=\d)/, "");
    return [`${sign}${millimetres}.${digits.slice(3)}`, "mm"];
}
