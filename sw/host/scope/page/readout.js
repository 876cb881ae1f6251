// The large numbers, and the status in plain words.

import {byId, element, positionParts, setChildren, setText} from "./elements.js";

const has = (flags, name) => flags.some(flag => flag.name === name);
const line = (name, text) => ({name, text});

function statusOf({trouble, readout}) {
    if (trouble) {
        return ["bad", "No board", [line("", `${trouble}. The scope keeps trying.`)]];
    }
    if (!readout) {
        return ["warning", "No news", [line("", "The board has sent nothing for a while.")]];
    }
    if (!readout.hasAdc) {
        return ["bad", "No ADC", [line("", "The ADC does not answer. Check its plug and supply.")]];
    }
    if (!readout.isSampling) {
        return ["bad", "Stopped", [line("", "The board is not sampling. Restart it.")]];
    }
    const isLost = has(readout.flags, "lost");
    const advice = readout.flags.filter(flag => !(isLost && flag.name === "unsure"))
        .map(flag => line(flag.name, `${flag.meaning}. ${flag.cure}.`));
    if (isLost || has(readout.flags, "unsure")) {
        return ["bad", isLost ? "Count lost" : "Count unsure", advice];
    }
    return advice.length ? ["warning", "Tracking", advice] :
        ["good", "Tracking", [line("ok", "The position can be trusted.")]];
}

function showStatus(grade, headline, advice) {
    byId("state").className = `card ${grade}`;
    byId("numbers").className = grade;
    setText("status", headline);
    document.title = `${headline} – subnyq scope`;
    setChildren("advice", advice, lines => lines.map(
        ({name, text}) => element("li", "", element("b", "", name), " ", text)));
}

// With all its decimals, so that the point stands still.
function padded({position, decimals}) {
    const [whole, fraction = ""] = position.split(".");
    return `${whole}.${fraction.padEnd(decimals, "0")}`;
}

// The last three decimals are mostly noise, and are half as large.
function showPosition(text) {
    const [, coarse, fine = ""] = text.match(/^(.*\.\d+)(\d{3})$/) || ["", text];
    setChildren("position", text, () => [coarse, element("small", "", fine)]);
    byId("position").style.setProperty("--digits", coarse.length + fine.length / 2);
}

// Without a read-out there is a dash, since an old number would look like a true one.
function showNumbers(readout, unit) {
    const [position, positionUnit] = readout ? positionParts(padded(readout), unit) : ["–", ""];
    const [speed, speedUnit = ""] = (readout && readout.speed || "–").split(" ");
    showPosition(position);
    setText("position-unit", positionUnit);
    setText("speed", speed);
    setText("speed-unit", speedUnit);
    const [grade, text] = !readout ? ["", ""] : readout.isHoming ? ["warning", "Seeking the mark"] :
        readout.isReferenced ? ["good", "Referenced"] : ["warning", "Not referenced"];
    byId("referenced").className = grade;
    setText("referenced", text);
    document.querySelector("main").classList.toggle("stale", !readout);
}

export function showReadout(state) {
    showNumbers(state.readout, state.unit);
    showStatus(...statusOf(state));
    byId("notice").hidden = !state.notice || Boolean(state.trouble);
    setText("notice", state.notice);
    const rate = state.readout ? `, ${state.readout.rate}` : "";
    setText("link", `${state.port}${rate}, ${state.missingRows} rows missing`);
}

export function showNoScope() {
    showNumbers(null);
    showStatus("bad", "No scope", [line("", "`subnyq scope` has ended, or does not answer.")]);
}
