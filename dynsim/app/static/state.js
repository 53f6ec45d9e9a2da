// All that the user has put in. It lives in this tab's own storage, and so survives a reload.
import { complain } from "./dom.js";

const PLACE = `dynsim ${location.pathname}`;
const MOST_UNDONE = 100;

export const state = {
  machine: null, // { text, name, source, is_opened, edits }
  pinned: null, // an earlier machine
  units: "technical",
  view: "stop",
  options: {}, // of each study
  answers: {}, // to the nameplate questions
  draft: null, // the file's text, typed but not yet applied
  ...JSON.parse(sessionStorage.getItem(PLACE)),
};

const listeners = [];
const history = [];
let lastEdited = null;

export const onChange = (listener) => listeners.push(listener);
export const canUndo = () => history.length > 0;

export function save() {
  try {
    sessionStorage.setItem(PLACE, JSON.stringify(state));
  } catch {
    complain("The browser cannot keep these inputs for a reload. Download the scenario to keep it.");
  }
}

/** `isTyping` says that more is likely to follow, so that work may wait a moment. */
export function changed(isTyping = false) {
  save();
  for (const listener of listeners) listener(isTyping);
}

function remember(...more) {
  const kept = ["machine", ...more].map((name) => [name, structuredClone(state[name])]);
  if (state.machine) history.push(Object.fromEntries(kept));
  if (history.length > MOST_UNDONE) history.shift();
}

export function undo() {
  Object.assign(state, history.pop());
  lastEdited = null;
  changed();
}

/** Set dotted keys as they were typed; "" removes one. A section takes its keys' edits with it. */
export function edit(values, isTyping = false) {
  const keys = Object.keys(values);
  // A run of changes to one field is one step to undo.
  if (keys.join() !== lastEdited) remember();
  lastEdited = keys.join();
  const isKept = ([old]) => !keys.some((key) => old === key || old.startsWith(`${key}.`));
  const edits = [...state.machine.edits.filter(isKept), ...Object.entries(values)];
  state.machine = { ...state.machine, edits };
  changed(isTyping);
}

export const endEdit = () => (lastEdited = null);

/** Another text takes the place of the machine. A new machine also starts its studies afresh. */
export function replaceMachine(machine, isNew) {
  remember("draft", ...(isNew ? ["options"] : []));
  lastEdited = null;
  Object.assign(state, { machine: { source: "", is_opened: false, ...machine, edits: [] }, draft: null });
  if (isNew) Object.assign(state, { options: {}, view: "stop" });
  changed();
}

export const request = (options = {}, machine = state.machine) =>
  JSON.stringify({ ...machine, units: state.units, options });
