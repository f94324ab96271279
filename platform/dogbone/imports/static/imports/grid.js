// The typing grid. Rows stay in the browser's storage until the server confirms that it has them.
(function () {
  const form = document.getElementById("grid");
  const body = form.querySelector("tbody");
  const messages = document.getElementById("grid-messages");
  const columns = JSON.parse(document.getElementById("grid-columns").textContent);
  const text = form.dataset;
  const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
  const draft = JSON.parse(localStorage.getItem(text.draft)) || { key: newKey(), rows: [] };
  // A draft's cells stand in the order of its own other columns, so those come first.
  const offered = columns.filter((column) => column.other).map((column) => column.name);
  columns.length -= offered.length;
  draft.columns = [...new Set([...((draft.rows.length && draft.columns) || []), ...offered])];
  let answers = {};
  let accepted = [];
  let saving = false;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const place = (input) => [input.closest("tr").sectionRowIndex, input.closest("td").cellIndex - 1];
  const values = () => [...body.rows].map((row) => [...row.querySelectorAll("input")].map((input) => input.value));

  function cell(row, column) {
    while (body.rows.length <= row) addRow();
    return body.rows[row].cells[column + 1].firstChild;
  }

  function addRow() {
    const row = body.insertRow();
    row.append(make("th", { scope: "row", textContent: body.rows.length }));
    columns.forEach((column) => addCell(row, column));
  }

  function addCell(row, column) {
    const ariaLabel = `${column.label}, ${text.row} ${row.sectionRowIndex + 1}`;
    const placeholder = (column.words || []).join(" / ") || (column.name === "tested_on" ? "yyyy-mm-dd" : "");
    row.insertCell().append(make("input", { type: "text", autocomplete: "off", ariaLabel, placeholder }));
  }

  function showColumn(name) {
    columns.push({ name, label: name });
    form.querySelector("thead tr").append(make("th", { scope: "col", textContent: name }));
    for (const row of body.rows) addCell(row, columns.at(-1));
  }

  function addColumn(event) {
    event.preventDefault();
    const name = event.target.column.value.trim();
    event.target.reset();
    if (saving || !name || columns.some((column) => column.name === name)) return;
    draft.columns.push(name);
    showColumn(name);
    remember();
    cell(0, columns.length - 1).focus();
  }

  function remember() {
    draft.rows = values();
    while (draft.rows.length && !draft.rows.at(-1).some(Boolean)) draft.rows.pop();
    localStorage.setItem(text.draft, JSON.stringify(draft));
    cell(draft.rows.length + 1, 0); // there is always room for more
  }

  function edited(inputs) {
    inputs.forEach(unmark);
    answers = {}; // they were about the rows as they stood
    remember();
  }

  function fill(rows, top, left) {
    return rows.flatMap((row, r) => row.map((value, c) => Object.assign(cell(top + r, left + c), { value })));
  }

  function spellOut(input) {
    const typed = input.value.trim().toLowerCase();
    const word = (columns[place(input)[1]].words || []).find((each) => each[0] === typed);
    if (word) input.value = word;
  }

  function unmark(input) {
    input.removeAttribute("aria-invalid");
    input.nextSibling?.remove();
  }

  function say(message, tone) {
    return messages.appendChild(make("p", { className: `db-alert db-${tone}`, textContent: message }));
  }

  function mark(problem) {
    const column = columns.findIndex((each) => each.name === problem.column);
    if (!problem.row) return say(problem.message, "error");
    const input = cell(problem.row - 1, Math.max(column, 0));
    input.setAttribute("aria-invalid", "true");
    input.after(make("p", { className: "db-field-error", textContent: problem.message }));
  }

  function ask(question) {
    const field = make(question.choices.length ? "select" : "input", { ariaLabel: question.message });
    if (question.choices.length) field.append(new Option("", ""), ...question.choices.map(([v, label]) => new Option(label, v)));
    field.addEventListener("change", () => (answers[question.key] = field.value));
    say(`${question.message} `, "warning").append(field);
  }

  async function send() {
    const response = await fetch(location.href, {
      method: "POST",
      headers: { "X-CSRFToken": form.csrfmiddlewaretoken.value, "Content-Type": "application/json" },
      body: JSON.stringify({ key: draft.key, rows: draft.rows, columns: draft.columns, answers, accepted }),
    });
    return response.json();
  }

  async function save(event) {
    event.preventDefault();
    const inputs = [...body.querySelectorAll("input")];
    if (saving) return;
    saving = true;
    inputs.forEach((input) => (spellOut(input), unmark(input), (input.readOnly = true)));
    remember();
    messages.replaceChildren();
    const answer = await send().catch(() => ({ problems: [{ message: text.unsaved }] }));
    if (answer.saved) {
      localStorage.removeItem(text.draft);
      return location.reload();
    }
    saving = false;
    inputs.forEach((input) => (input.readOnly = false));
    if (answer.renew_key) draft.key = newKey();
    remember();
    (answer.problems || []).forEach(mark);
    (answer.questions || []).forEach(ask);
    accepted = answer.warnings || [];
    accepted.forEach((warning) => say(`${warning} ${text.check}`, "warning"));
    form.querySelector("[aria-invalid], #grid-messages :is(select, input)")?.focus();
  }

  function move(event) {
    const input = event.target;
    const [row, column] = place(input);
    const target = {
      Enter: [row + 1, 0],
      ArrowDown: [row + 1, column],
      ArrowUp: [row - 1, column],
      ArrowLeft: input.selectionEnd === 0 && [row, column - 1],
      ArrowRight: input.selectionStart === input.value.length && [row, column + 1],
    }[event.key];
    if (!target || event.isComposing || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (target[0] < 0 || target[1] < 0 || target[1] >= columns.length) return;
    cell(...target).focus();
    cell(...target).select();
  }

  // A spreadsheet quotes a cell that holds a tab or a line break.
  function splitBlock(block) {
    const rows = [[]];
    for (const [, quoted, plain, end] of block.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
      rows.at(-1).push(plain ?? quoted.replaceAll('""', '"').replace(/\s*[\r\n]+\s*/g, " "));
      if (!end) break;
      if (end !== "\t") rows.push([]);
    }
    return rows;
  }

  function paste(event) {
    const block = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (saving || !/[\t\r\n]/.test(block)) return;
    event.preventDefault();
    const [top, left] = place(event.target);
    const rows = splitBlock(block);
    if (rows.some((row) => row.slice(columns.length - left).some(Boolean))) return say(text.tooWide, "error");
    edited(fill(rows.map((row) => row.slice(0, columns.length - left)), top, left));
  }

  body.addEventListener("keydown", move);
  body.addEventListener("paste", paste);
  body.addEventListener("input", (event) => edited([event.target]));
  body.addEventListener("focusout", (event) => spellOut(event.target));
  form.addEventListener("submit", save);
  form.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && save(event));

  document.getElementById("new-column").addEventListener("submit", addColumn);

  draft.columns.forEach(showColumn);
  fill(draft.rows, 0, 0);
  cell(Math.max(draft.rows.length + 1, 4), 0);
  // The admin site reveals the page only after its own scripts have run.
  window.addEventListener("load", () => document.activeElement.matches("input") || cell(draft.rows.length, 0).focus());
})();
