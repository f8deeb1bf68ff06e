// The dialog in which a term is searched for and chosen.
const picker = byId("picker"), termQuery = byId("term-query"), termList = byId("term-list");
const MOST_OLDER = 40;
const spaced = (text) => fold(text).replace(/[\s/-]+/g, " ");
let picking = { candidates: [], found: [], active: 0, done: null };

// `done` gets the name that is chosen. `allows` tells which choices may be offered.
function pick(subject, done, allows = () => true) {
  picking = { candidates: [...offered.values()].filter(allows), done };
  byId("subject").replaceChildren(subject);
  termQuery.value = "";
  showTerms();
  picker.showModal();
  termList.scrollTop = 0;
}

// The lower, the better: the very name, a name that begins so, one with all the words, a meaning.
function rank(choice, query) {
  const names = [choice.name, choice.label, choice.label.replace(/^CC /, "")].map(spaced);
  const has = (text) => query.split(" ").every((word) => ` ${text}`.replace(/[('’]/g, " ").includes(` ${word}`));
  const name = `${names.join(" ")} ${spaced(choice.place ?? "")}`;
  const place = [
    names.some((one) => one === query || one === `${query} 4.0`),
    names.some((one) => one.startsWith(query)),
    has(name),
    !choice.like && has(`${name} ${spaced(choice.meaning)}`),
  ].indexOf(true);
  return place > 0 && choice.like ? place + 4 : place;
}

function showTerms() {
  const query = spaced(termQuery.value).replace(/'/g, " ").trim();
  const ranked = picking.candidates.map((choice) => [query ? rank(choice, query) : choice.like ? -1 : 0, choice]);
  picking.found = ranked
    .filter(([place]) => place >= 0)
    .sort((one, other) => one[0] - other[0])
    .slice(0, data.choices.length + MOST_OLDER)
    .map(([, choice]) => choice);
  termList.replaceChildren(
    ...picking.found.map((choice, at) =>
      make(
        "li",
        { id: `term-${at}`, role: "option", onclick: () => finish(choice) },
        make("i", { class: choice.tone }),
        make("b", {}, choice.label, choice.place && make("span", { class: "quiet", lang: "en" }, ` ${choice.place}`)),
        make("span", { class: "tag" }, data.labels.choice_kinds[choice.property || "other"]),
        make("span", { class: "meaning" }, choice.meaning),
      ),
    ),
  );
  termList.hidden = !picking.found.length;
  byId("no-term").hidden = !termList.hidden;
  activate(query ? 0 : -1); // so that pressing Enter twice grants nothing
}

function activate(at) {
  picking.active = Math.min(at, picking.found.length - 1);
  const option = termList.children[picking.active];
  for (const other of termList.children) other.setAttribute("aria-selected", other === option);
  if (option) termQuery.setAttribute("aria-activedescendant", option.id);
  else termQuery.removeAttribute("aria-activedescendant");
  option?.scrollIntoView({ block: "nearest" });
}

function finish(choice) {
  picker.close();
  picking.done(choice.name);
}

termQuery.addEventListener("input", showTerms);
termQuery.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 6, PageUp: -6 }[event.key];
  if (step) activate(Math.max(0, picking.active + step));
  else if (event.key === "Enter" && picking.active >= 0 && !event.isComposing) finish(picking.found[picking.active]);
  else return;
  event.preventDefault();
});
picker.addEventListener("click", (event) => event.target === picker && picker.close());
byId("close").addEventListener("click", () => picker.close());
