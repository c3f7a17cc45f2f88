"use strict";

const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const byId = id => document.getElementById(id);
const editor = byId("query");
let vocabulary = {prefixes: {}, classes: [], properties: []};

// element takes a name and its classes, as in "p.note". Strings among the children become text nodes,
// so data is never read as HTML.
function element(kind, ...children) {
  const [name, ...classes] = kind.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  made.append(...children);
  return made;
}

// link leads to another state of this page, and never elsewhere.
function link(state, ...children) {
  return Object.assign(element("a", ...children), {href: "#" + new URLSearchParams(state)});
}

function button(text, onclick) {
  return Object.assign(element("button.small", text), {type: "button", onclick});
}

// toggle is a button that shows and hides what make returns, when it is first pressed.
function toggle(text, make) {
  let shown = null;
  const made = button(text, () => {
    if (shown) shown.hidden = !shown.hidden;
    else shown = make();
    made.ariaExpanded = String(!shown.hidden);
  });
  made.ariaExpanded = "false";
  return made;
}

function message(tone, text) {
  const made = element(`p.message.${tone}`, text.trimEnd());
  made.role = tone === "error" ? "alert" : "status";
  return made;
}

async function post(route, fields, options = {}) {
  const response = await fetch(route, {method: "POST", body: new URLSearchParams(fields), ...options});
  if (!response.ok) throw Object.assign(new Error(await response.text()), {status: response.status});
  return response;
}

// Terms

// split returns the prefix that shortens an IRI most, with its colon, and the rest.
function split(iri) {
  let best = ["", iri];
  for (const [name, namespace] of Object.entries(vocabulary.prefixes)) {
    const rest = iri.slice(namespace.length);
    if (iri.startsWith(namespace) && rest && rest.length < best[1].length) best = [name + ":", rest];
  }
  return best;
}

function iriLink(iri) {
  const [prefix, rest] = split(iri);
  return Object.assign(link({about: iri}, element("span.faint", prefix), rest), {title: iri});
}

function termView(term) {
  if (term.type === "uri") return iriLink(term.value);
  if (term.type === "bnode") return element("span.faint", `_:${term.value}`);
  const kind = term["xml:lang"] ? `@${term["xml:lang"]}` : split(term.datatype ?? "").join("");
  return element("span", term.value, element("small", kind && ` ${kind}`));
}

// spell writes a term as SPARQL and DLGP both read it. A blank node has no such spelling.
function spell(term) {
  const escaped = c => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0");
  const iri = text => `<${text.replace(/[\0- <>"{}|^`\\]/g, escaped)}>`;
  if (term?.type === "uri") return iri(term.value);
  if (term?.type !== "literal") return null;
  const kind = term["xml:lang"] ? `@${term["xml:lang"]}` : term.datatype ? `^^${iri(term.datatype)}` : "";
  return JSON.stringify(term.value) + kind;
}

// withPrefixes declares those that a query uses, and the ontology knows.
function withPrefixes(query) {
  const code = query.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|<[^\s<>]*>|#.*/g, " ");
  const names = pattern => new Set(Array.from(code.matchAll(pattern), match => match[1] ?? ""));
  const declared = names(/\bPREFIX\s*([\w.-]*):/gi), used = names(/(?<![\w:-])([A-Za-z][\w.-]*)?:/g);
  const missing = [...used].filter(name => !declared.has(name) && Object.hasOwn(vocabulary.prefixes, name));
  return missing.map(name => `PREFIX ${name}: <${vocabulary.prefixes[name]}>\n`).join("") + query;
}

// Proofs

// withLinks returns the parts of a text in DLGP, with a link for each IRI.
function withLinks(text) {
  const unescape = iri => iri.replace(/\\u([0-9A-Fa-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
  return text.split(/("(?:[^"\\]|\\.)*"|<[^\s<>"]+>)/).map(
    (part, i) => i % 2 && part.startsWith("<") ? iriLink(unescape(part.slice(1, -1))) : part);
}

// stepView shows a node of a proof. One that is deep, or was shown before, is drawn when it is opened.
function stepView(nodes, index, shown = new Set(), depth = 0) {
  const {claim, origin, details = [], premises = []} = nodes[index];
  const headline = element("span.claim", ...withLinks(claim));
  if (origin) return element("div.step", headline, element("span.origin", origin));
  const step = element("details.step", element("summary", headline));
  const draw = depth => step.append(element("div",
    ...details.map(line => element("p", ...withLinks(line))),
    ...premises.map(premise => stepView(nodes, premise, shown, depth))));
  step.open = depth < 8 && !shown.has(index);
  shown.add(index);
  if (step.open) draw(depth + 1);
  else step.addEventListener("toggle", () => draw(1), {once: true});
  return step;
}

// factsOf returns, in DLGP, the triple patterns that a row makes facts.
function factsOf(patterns, row) {
  const valueOf = part => part.startsWith("?") ? spell(row.get(part.slice(1))) : part;
  return patterns.map(pattern => pattern.map(valueOf)).filter(triple => !triple.includes(null))
    .map(([s, p, o]) => p === `<${RDF}type>` ? `${o}(${s})` : `${p}(${s}, ${o})`);
}

// proofsView leaves out the facts that do not hold, such as those of another branch of a UNION.
async function proofsView(facts) {
  const views = [];
  for (const fact of facts) {
    try {
      views.push(stepView(await (await post("why", {fact})).json(), 0));
    } catch (error) {
      if (error.status !== 404) views.push(message("error", error.message));
    }
  }
  return views.length ? views : [message("note", "This row makes no fact that follows from the data.")];
}

function whyButton(line, facts) {
  return toggle("why?", () => {
    const content = element("div", element("span.faint", "Looking for a proof…"));
    proofsView(facts).then(views => content.replaceChildren(...views));
    return line.insertAdjacentElement("afterend", element("tr.proof", Object.assign(element("td", content), {colSpan: line.cells.length})));
  });
}

// Results

const rowsOf = reply => reply.answer.results.bindings.map(row => new Map(Object.entries(row)));

const messagesOf = ({warnings, notes}) =>
  [...(warnings ?? []).map(text => message("warning", text)), ...(notes ?? []).map(text => message("note", text))];

function tableView(reply) {
  const names = reply.answer.head.vars, rows = rowsOf(reply);
  if (!rows.length) return element("p.faint", "No rows.");
  const patterns = reply.graph ? [names.map(name => `?${name}`)] : reply.patterns;
  const lineOf = row => {
    const line = element("tr", ...names.map(name => element("td", row.has(name) ? termView(row.get(name)) : "")));
    const facts = factsOf(patterns, row);
    line.append(element("td.ask", facts.length ? whyButton(line, facts) : ""));
    return line;
  };
  return element("div.rows", element("table",
    element("thead", element("tr", ...names.map(name => element("th", name)), element("th"))),
    element("tbody", ...rows.map(lineOf))));
}

const tableFormats = [
  ["CSV", "csv", "text/csv"], ["TSV", "tsv", "text/tab-separated-values"],
  ["JSON", "srj", "application/sparql-results+json"], ["XML", "srx", "application/sparql-results+xml"],
];
const graphFormats = [["Turtle", "ttl", "text/turtle"], ["N-Triples", "nt", "application/n-triples"]];

// downloadBar runs the query again for all its rows.
function downloadBar(query, formats) {
  const bar = element("div.bar", element("small", "Download all"));
  const download = (extension, mediaType) => async ({target}) => {
    target.disabled = true;
    try {
      const file = await (await post("sparql", {query}, {headers: {Accept: mediaType}})).blob();
      const href = URL.createObjectURL(file);
      Object.assign(element("a"), {href, download: `results.${extension}`}).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      bar.after(message("error", error.message));
    }
    target.disabled = false;
  };
  bar.append(...formats.map(([name, extension, mediaType]) => button(name, download(extension, mediaType))));
  return bar;
}

// showAnswer returns a summary of what it shows.
async function showAnswer(query, signal) {
  const reply = await (await post("preview", {query}, {signal})).json(), answer = byId("answer");
  const isAsk = "boolean" in reply.answer;
  const bar = isAsk ? element("div.bar") : downloadBar(query, reply.graph ? graphFormats : tableFormats);
  bar.append(toggle("SQL", () => bar.insertAdjacentElement("afterend", element("pre.sql", reply.sql))));
  answer.append(...messagesOf(reply), bar, isAsk ? element("p.verdict", String(reply.answer.boolean)) : tableView(reply));
  if (isAsk) return "Answered";
  const count = reply.answer.results.bindings.length, noun = reply.graph ? "triple" : "row";
  return `${reply.more ? "The first " : ""}${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

// About an IRI

const aboutRows = 200;

// These have a pattern for each line of the ontology's part, in which $it is the IRI.
const remarks = {"label": "$it rdfs:label ?value", "comment": "$it rdfs:comment ?value"};
const ofClass = {
  ...remarks, "subclass of": "$it rdfs:subClassOf ?value", "superclass of": "?value rdfs:subClassOf $it",
  "domain of": "?value rdfs:domain $it", "range of": "?value rdfs:range $it",
};
const ofProperty = {
  ...remarks, "subproperty of": "$it rdfs:subPropertyOf ?value", "superproperty of": "?value rdfs:subPropertyOf $it",
  "inverse of": "$it owl:inverseOf ?value", "domain": "$it rdfs:domain ?value", "range": "$it rdfs:range ?value",
};

function ontologyPart(lines) {
  const branches = Object.entries(lines).map(([line, pattern]) => `{ ${pattern} BIND ("${line}" AS ?line) }`);
  const query = `SELECT ?line ?value WHERE {\n  ${branches.join(" UNION\n  ")}\n  FILTER (!isBlank(?value) && ?value NOT IN ($it, owl:Thing, owl:Nothing))\n}`;
  const view = reply => {
    const rows = rowsOf(reply), list = element("dl");
    for (const line of Object.keys(lines)) {
      const values = rows.filter(row => row.get("line").value === line).map(row => row.get("value"));
      values.sort((a, b) => a.value.localeCompare(b.value));
      if (values.length) list.append(element("dt", line), element("dd", ...values.map(termView)));
    }
    return rows.length ? list : element("p.faint", "Nothing more.");
  };
  return {title: "In the ontology", query, view};
}

function dataPart(title, pattern) {
  return {title, query: `SELECT * WHERE { ${pattern} }\nLIMIT ${aboutRows}`, view: tableView, limit: aboutRows};
}

function partsAbout(iri) {
  const kinds = [], parts = [];
  if (vocabulary.classes.includes(iri)) {
    kinds.push("class");
    parts.push(ontologyPart(ofClass), dataPart("Members", "?member a $it"));
  }
  if (vocabulary.properties.includes(iri)) {
    kinds.push("property");
    parts.push(ontologyPart(ofProperty), dataPart("Pairs", "?subject $it ?object"));
  }
  if (!kinds.length) parts.push(dataPart("Facts about it", "$it ?property ?value"), dataPart("Facts that mention it", "?subject ?property $it"));
  return {kinds, parts};
}

// showPart fills a section. Its notes would be about our own query, and so are left out.
async function showPart(section, part, query, signal) {
  try {
    const reply = await (await post("preview", {query}, {signal})).json();
    const count = reply.answer.results.bindings.length, isCut = reply.more || count === part.limit;
    section.replaceChildren(...messagesOf({warnings: reply.warnings}), part.view(reply),
      isCut ? element("p.faint", `These are the first ${count.toLocaleString("en")}.`) : "");
  } catch (error) {
    section.replaceChildren(signal.aborted ? element("p.faint", "Stopped.") : message("error", error.message));
  }
}

async function showAbout(iri, signal) {
  const {kinds, parts} = partsAbout(iri), it = spell({type: "uri", value: iri}), about = byId("about");
  const [prefix, rest] = split(iri), name = prefix ? prefix + rest : /[^/#]*.?$/s.exec(iri)[0];
  about.replaceChildren(element("h2", name, " ", element("small", kinds.join(" and "))), element("code", it));
  about.scrollIntoView({block: "nearest"});
  await Promise.all(parts.map(part => {
    const query = withPrefixes(part.query.replaceAll("$it", () => it)), section = element("div", element("p.faint", "Asking…"));
    about.append(element("h3", part.title, link({query}, "as a query")), section);
    return showPart(section, part, query, signal);
  }));
  signal.throwIfAborted();
  return "Looked up";
}

// The vocabulary

function showVocabulary() {
  const most = 300, wanted = byId("filter").value.trim().toLowerCase();
  const current = new URLSearchParams(location.hash.slice(1)).get("about");
  const fill = (id, all, textOf, view) => {
    const found = all.filter(item => textOf(item).toLowerCase().includes(wanted)), list = byId(id);
    list.previousElementSibling.lastChild.textContent = found.length.toLocaleString("en");
    list.replaceChildren(...found.slice(0, most).map(item => element("li", ...view(item))),
      found.length > most ? element("li.faint", "and more: narrow the search") : "");
  };
  const entry = iri => [Object.assign(iriLink(iri), {ariaCurrent: iri === current ? "page" : null})];
  for (const id of ["classes", "properties"]) fill(id, vocabulary[id], iri => split(iri).join(""), entry);
  fill("prefixes", Object.entries(vocabulary.prefixes), ([name]) => name + ":",
    ([name, namespace]) => [name + ": ", Object.assign(element("small", namespace), {title: namespace})]);
}

// The state of the page is in its address: a query, or an IRI to show.

let running = null, answered = null;

// attempt runs one thing at a time, and says how it went.
async function attempt(show) {
  running?.abort();
  const mine = running = new AbortController(), start = performance.now();
  byId("stop").disabled = false;
  byId("status").textContent = "Running…";
  let status = "Stopped";
  try {
    status = `${await show(mine.signal)} in ${Math.round(performance.now() - start).toLocaleString("en")} ms`;
  } catch (error) {
    if (!mine.signal.aborted) {
      status = "Failed";
      byId("answer").append(message("error", error.message));
      pointAt(error.message);
    }
  }
  if (running !== mine) return null;
  byId("status").textContent = status;
  byId("stop").disabled = true;
  return mine.signal.aborted ? null : status;
}

// pointAt puts the caret where an error is.
function pointAt(error) {
  const place = /query:(\d+):(\d+):/.exec(error);
  if (!place) return;
  const offset = editor.value.split("\n", place[1] - 1).reduce((sum, line) => sum + line.length + 1, place[2] - 1);
  editor.focus();
  editor.setSelectionRange(offset, offset + 1);
}

async function route() {
  const state = new URLSearchParams(location.hash.slice(1)), iri = state.get("about"), query = state.get("query");
  if (answered && !byId("answer").hidden) answered.top = scrollY;
  byId("about").hidden = iri === null;
  byId("answer").hidden = query === null;
  document.title = iri === null ? "rewrite-sql" : `${split(iri).join("")} · rewrite-sql`;
  showVocabulary();
  if (iri !== null) return attempt(signal => showAbout(iri, signal));
  if (query === null) return running?.abort();
  editor.value = query;
  if (query === answered?.query) { // the way back from an IRI
    running?.abort();
    running = null;
    byId("stop").disabled = true;
    byId("status").textContent = answered.status;
    return scrollTo({top: answered.top});
  }
  answered = null;
  byId("answer").replaceChildren();
  const status = await attempt(signal => showAnswer(query, signal));
  if (status) answered = {query, status};
}

function run() {
  const hash = "#" + new URLSearchParams({query: withPrefixes(editor.value)});
  if (hash !== location.hash) history.pushState(null, "", hash);
  answered = null;
  route();
}

async function start() {
  byId("address").textContent = new URL("sparql", location.href).href;
  byId("form").addEventListener("submit", event => { event.preventDefault(); run(); });
  byId("stop").addEventListener("click", () => running.abort());
  const unfold = isOpen => { for (const id of ["classes", "properties"]) byId(id).parentElement.open = isOpen; };
  unfold(!matchMedia("(max-width: 46rem)").matches);
  byId("filter").addEventListener("input", () => { unfold(true); showVocabulary(); });
  editor.addEventListener("keydown", event => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  });
  try {
    vocabulary = await (await fetch("vocabulary")).json();
  } catch (error) {
    byId("filter").after(message("error", `The vocabulary cannot be read: ${error.message}`));
  }
  addEventListener("hashchange", route);
  route();
}

start();
