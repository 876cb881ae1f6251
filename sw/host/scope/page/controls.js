// The buttons, the settings and the commands' messages. The commands alone judge the values.

import {byId, element, setChildren} from "./elements.js";

let refusal = null;   // of this tab's latest request, shown until another order comes
let latestNumber = 0; // of the orders that this tab has heard of
let applied = null;   // the order that carries this tab's changes of settings, and their fields

async function post(path, body = {}) {
    try {
        const response = await fetch(path, {method: "POST", body: JSON.stringify(body)});
        if (!response.ok) {
            throw new Error(await response.text());
        }
        refusal = null;
        return await response.json();
    } catch (error) {
        refusal = {command: "Refused", output: error.message, hasEnded: true, status: 1};
        return null;
    }
}

function entryElements({command, output, file, hasEnded, status}) {
    const [grade, outcome] = !hasEnded ? ["warning", "running"] :
        status === 0 ? ["good", "done"] : ["bad", status === 3 ? "done, but lost" : "failed"];
    const parts = [element("b", grade, outcome), " ", element("code", "", command), " "];
    if (file) {
        const link = element("a", "", "Download");
        [link.href, link.download] = [`files/${encodeURIComponent(file)}`, file];
        parts.push(link);
    }
    return [...parts, element("pre", "", output.replace(/^Try 'subnyq .*/m, "").trim())];
}

const fields = () => [...byId("fields").querySelectorAll("input")];
const isChanged = field => field.value !== field.defaultValue;
const markChanges = () => fields().forEach(
    field => field.classList.toggle("changed", isChanged(field)));

export function showLog({log}) {
    const [latest] = log;
    if (latest && latest.number !== latestNumber) {
        [latestNumber, refusal] = [latest.number, null];
    }
    const entries = refusal ? [refusal, ...log] : log;
    byId("messages").hidden = entries.length === 0;
    setChildren("latest", entries.slice(0, 1), first => first.flatMap(entryElements));
    setChildren("log", entries.slice(1),
        rest => rest.map(entry => element("li", "", ...entryElements(entry))));

    const isBusy = Boolean(latest) && !latest.hasEnded;
    byId("stop").disabled = !isBusy;
    document.querySelectorAll("[data-action] button, #apply").forEach(button => {
        button.disabled = isBusy;
    });
    // Refused values stay in their fields, to be corrected.
    const result = applied && log.find(entry => entry.number === applied.number && entry.hasEnded);
    if (result) {
        applied.fields.filter(() => result.status === 0).forEach(field => {
            field.defaultValue = field.value;
        });
        applied = null;
    }
}

function addField({name, form, help}) {
    const field = element("input", "");
    Object.assign(field, {id: `setting-${name}`, name, title: form, placeholder: form});
    field.spellcheck = false;
    byId("fields").append(element("label", "", name, field, element("span", "note", help)));
    return field;
}

// A field that the user has changed is left alone. The others follow the board.
export function showSettings(settings) {
    for (const setting of settings) {
        const field = byId(`setting-${setting.name}`) || addField(setting);
        const keeps = isChanged(field);
        const isFocused = field === document.activeElement;
        if (field.defaultValue !== setting.value && (keeps || !isFocused)) {
            const text = keeps ? field.value : setting.value;
            [field.defaultValue, field.value] = [setting.value, text];
        }
    }
    markChanges();
}

export const wantsSettings = () => !byId("settings").hidden || fields().length === 0;

async function applySettings(event) {
    event.preventDefault();
    const changed = fields().filter(isChanged);
    const values = changed.map(field => `${field.name}=${field.value.trim()}`);
    const order = await post("run", {action: "set", values});
    applied = order && {number: order.number, fields: changed};
}

export function connectControls() {
    for (const form of document.querySelectorAll("[data-action]")) {
        form.addEventListener("submit", event => {
            event.preventDefault();
            const values = [...form.querySelectorAll("input")].map(field => field.value.trim());
            post("run", {action: form.dataset.action, values: values.filter(Boolean)});
        });
    }
    byId("stop").addEventListener("click", () => post("stop"));
    byId("clear").addEventListener("click", () => post("clear"));
    byId("settings").addEventListener("submit", applySettings);
    byId("settings").addEventListener("input", markChanges);
    byId("settings").addEventListener("reset", () => setTimeout(markChanges));
    byId("show-settings").addEventListener("click", () => {
        byId("settings").hidden = !byId("settings").hidden;
        byId("show-settings").setAttribute("aria-expanded", !byId("settings").hidden);
    });
}
