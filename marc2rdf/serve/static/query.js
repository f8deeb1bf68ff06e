// Runs the query box. What comes back goes into the page as text, never as markup.
"use strict";

const form = document.querySelector("#query form");
const box = document.getElementById("text");
const status = document.getElementById("status");
const results = document.getElementById("results");
const bases = JSON.parse(form.dataset.bases);
const { messages, plurals } = JSON.parse(form.dataset.language);
const _ = (english) => messages[english]?.[0] ?? english;
const ngettext = (one, many, count) =>
  messages[one]?.[plurals[count < 100 ? count : 100 + (count % 100)]] ?? (count === 1 ? one : many);
const MOST_ROWS = 1000;
let running = new AbortController();

function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function shown(term) {
  if (!term) return "";
  const base = term.type === "uri" && bases.find((one) => term.value.startsWith(one));
  if (!base && !(term.type === "uri" && /^https?:/i.test(term.value))) return term.value;
  const link = make("a", base ? term.value.slice(base.length) : term.value);
  link.href = base ? `record/${term.value.slice(base.length)}` : term.value;
  link.rel = "noreferrer";
  return link;
}

async function show(response) {
  if (!response.ok) return `${_("Refused:")} ${await response.text()}`;
  if (!response.headers.get("Content-Type").includes("json")) {
    results.append(make("pre", await response.text()));
    return _("A graph, as Turtle.");
  }
  const answer = await response.json();
  if ("boolean" in answer) return answer.boolean ? _("Yes.") : _("No.");
  const names = answer.head.vars;
  const all = answer.results.bindings;
  const rows = all.slice(0, MOST_ROWS).map((row) => names.map((name) => make("td", shown(row[name]))));
  const headings = names.map((name) => make("th", name));
  results.append(make("table", ...[headings, ...rows].map((cells) => make("tr", ...cells))));
  const text = all.length > MOST_ROWS
    ? _("{count} results; the first {shown} are shown.")
    : ngettext("{count} result.", "{count} results.", all.length);
  return text.replace("{count}", all.length).replace("{shown}", MOST_ROWS);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  running.abort();
  running = new AbortController();
  results.replaceChildren();
  status.textContent = _("Running…");
  try {
    const response = await fetch(form.action, {
      method: "POST",
      headers: { Accept: "application/sparql-results+json, text/turtle" },
      body: new URLSearchParams({ query: box.value }),
      signal: running.signal,
    });
    status.textContent = await show(response);
  } catch (error) {
    if (error.name !== "AbortError") status.textContent = _("The server did not answer.");
  }
});

for (const button of document.querySelectorAll("[data-query]")) {
  button.addEventListener("click", () => {
    box.value = button.dataset.query;
    form.requestSubmit();
  });
}
