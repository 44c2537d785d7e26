// Asks for the test's state every second, and shows it. Every text is set as text, never as HTML.
"use strict";

const ASK_EVERY = 1000; // ms
const STALE_AFTER = 5000; // ms without a new state
const words = document.body.dataset;
const part = (id) => document.getElementById(id);

let state = null;
let finished = [];
let freshAt = Date.now();
const loaded = { loops: null, log: null };

async function get(route) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), 2 * STALE_AFTER);
  try {
    const address = `${route}?lang=${document.documentElement.lang}`;
    const answer = await fetch(address, { signal: abort.signal });
    if (!answer.ok) throw new Error(answer.statusText);
    return await answer.json();
  } finally {
    clearTimeout(timer);
  }
}

function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// Leaves an unchanged text alone, so that a screen reader does not repeat it.
function write(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

function show() {
  const unreachable = Date.now() - freshAt > STALE_AFTER;
  const over = unreachable && state !== null && state.closed;
  const cutOff = unreachable && !over;
  let stale = state ? state.stale : "";
  if (over) stale = words.over;
  else if (cutOff && !stale) stale = words.unreachable.replace("{time}", state ? state.heard : "–");
  const old = stale !== "" && !over;
  document.body.className = over ? "over" : old ? "stale" : "";
  write("stale", stale);
  part("stale").hidden = stale === "";
  if (state === null) return;
  const unknown = cutOff && !state.stale;
  const headline = unknown ? `✕ ${words.noConnection}` : state.headline;
  document.title = `${headline} – ${state.name}`;
  part("state").className = `card ${unknown ? "alarm" : state.tone}`;
  part("simulated").hidden = !state.simulated;
  write("headline", headline);
  write("detail", unknown ? "" : state.detail);
  write("name", state.name);
  write("forecast", state.forecast);
  write("as-of", words.asOf.replace("{time}", state.heard));
  part("warnings").replaceChildren(...state.warnings.map((text) => make("li", "", text)));
  part("readings").replaceChildren(...state.readings.map((reading) => tile(reading, old)));
  draw(old ? null : state.now);
}

function tile(reading, old) {
  return make(
    "div",
    reading.warns ? "card warning" : "card",
    make("h2", "", old ? `${reading.title} (${words.old})` : reading.title),
    make("b", "", reading.value),
    ` ${reading.unit}`,
    make("p", "", reading.note),
  );
}

function showLog(events) {
  const row = (event) => make("li", event.level, make("time", "", event.when), make("span", "", event.text));
  part("log").replaceChildren(...events.map(row));
}

// An axis from one pixel to another that holds these values, with round ticks.
function axis(values, least, from, to) {
  const low = values.reduce((a, b) => Math.min(a, b), -least) * 1.06;
  const high = values.reduce((a, b) => Math.max(a, b), least) * 1.06;
  const rough = (high - low) / Math.max(Math.abs(to - from) / 55, 3);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((size) => size * power >= rough);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) ticks.push(+(n * step).toPrecision(6));
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(part("loop").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

function draw(now) {
  const { width, height } = part("frame").getBoundingClientRect();
  const [left, right, top, bottom] = [58, width - 6, 6, height - 38];
  const points = [...finished, ...state.live, now].filter(Boolean);
  const x = axis(points.map((point) => point[0]), 0.5, left, right);
  const y = axis(points.map((point) => point[1]), 5, bottom, top);
  const label = (at, anchor, text) => shape("text", { ...at, "text-anchor": anchor }, text);
  const number = (value) => String(value).replace("-", "−");
  const titles = part("loop").dataset;
  part("axes").replaceChildren(
    ...x.ticks.map((tick) => shape("line", { x1: x.at(tick), x2: x.at(tick), y1: top, y2: bottom })),
    ...y.ticks.map((tick) => shape("line", { x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) })),
    ...x.ticks.map((tick) => label({ x: x.at(tick), y: bottom + 15 }, "middle", number(tick))),
    ...y.ticks.map((tick) => label({ x: left - 5, y: y.at(tick) + 4 }, "end", number(tick))),
    label({ x: (left + right) / 2, y: height - 4 }, "middle", titles.x),
    label({ transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }, "middle", titles.y),
  );
  const step = (point, n, line) =>
    point ? `${line[n - 1] ? "L" : "M"}${x.at(point[0]).toFixed(1)} ${y.at(point[1]).toFixed(1)}` : "";
  part("finished").setAttribute("d", finished.map(step).join(""));
  part("live").setAttribute("d", state.live.map(step).join(""));
  part("now").setAttribute("r", now ? 5 : 0);
  if (now) part("now").setAttribute("transform", `translate(${x.at(now[0])} ${y.at(now[1])})`);
}

async function ask() {
  try {
    const next = await get("state");
    if (state === null || next.number !== state.number) freshAt = Date.now();
    state = next;
    if (next.loops !== loaded.loops) finished = await get("loops");
    loaded.loops = next.loops;
    if (next.log !== loaded.log) showLog(await get("log"));
    loaded.log = next.log;
  } catch {
    // The age of the last state tells the reader.
  }
  setTimeout(ask, ASK_EVERY);
  show();
}

setInterval(() => Date.now() - freshAt > STALE_AFTER && show(), ASK_EVERY);
document.addEventListener("visibilitychange", show);
window.addEventListener("resize", show);
ask();
