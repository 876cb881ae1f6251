// Asks the scope for the whole of its state, over and over. So a tab that is slow, hidden or new
// has nothing to catch up with.

import {connectControls, showLog, showSettings, wantsSettings} from "./controls.js";
import {byId} from "./elements.js";
import {showHistory, showPeriodicError, showSpectrum} from "./plots.js";
import {showNoScope, showReadout} from "./readout.js";
import {showSignal} from "./signal.js";

const PATIENCE_MS = 3000;

// Null if the scope does not answer.
async function get(path) {
    try {
        const response = await fetch(path, {signal: AbortSignal.timeout(PATIENCE_MS)});
        return response.ok ? await response.json() : null;
    } catch (error) {
        return null;
    }
}

// The next turn comes even if this one throws. A hidden tab gets no frames, and so asks nothing.
function repeat(pauseMs, work) {
    const again = () => setTimeout(() => requestAnimationFrame(turn), pauseMs);
    const turn = () => work().finally(again);
    turn();
}

connectControls();

let fit = null; // comes seldom, but is drawn with the rest, whose layout it must follow

repeat(80, async () => {
    const state = await get(`state?span=${byId("span").value}`);
    if (!state) {
        showNoScope();
        return;
    }
    showReadout(state);
    showLog(state);
    showSignal(state.signal);
    showHistory(state);
    showSpectrum(state);
    if (fit) {
        showPeriodicError(fit);
    }
});

repeat(1000, async () => {
    const latest = await get("periodic-error");
    fit = latest || fit;
});

repeat(500, async () => {
    const settings = wantsSettings() && await get("settings");
    if (settings) {
        showSettings(settings);
    }
});
