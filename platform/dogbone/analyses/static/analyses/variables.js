// The variable editor: each source's own boxes, a sketch of each distribution, and a formula's errors as it is typed.
(function () {
  const PAUSE_MS = 300;
  const turns = new WeakMap();
  let lists = 0;

  // Asks the server once typing has paused, and drops an answer that a newer question has overtaken.
  function ask(element, fill, show) {
    const turn = {};
    turns.set(element, turn);
    setTimeout(async () => {
      if (turns.get(element) !== turn || !element.isConnected) return;
      const form = element.closest("form");
      const body = new URLSearchParams({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value });
      fill(body, form);
      const response = await fetch(location.href, { method: "POST", body }).catch(() => null);
      const answer = await response?.json().catch(() => null);
      if (answer && turns.get(element) === turn) show(answer);
    }, PAUSE_MS);
  }

  function update(card) {
    const sort = card.querySelector("select").selectedOptions[0].dataset.sort;
    card.querySelectorAll("[data-for]").forEach((box) => (box.hidden = !box.dataset.for.split(" ").includes(sort)));
    const fill = (body) => {
      body.set("preview", card.parentElement.dataset.field);
      card.querySelectorAll("[name]").forEach((box) => body.append(box.name, box.value));
    };
    ask(card, fill, (answer) => {
      card.querySelector("polygon").setAttribute("points", answer.points ?? "");
      const words = card.querySelector("[role=status]");
      words.textContent = answer.error ?? answer.text ?? "";
      words.classList.toggle("db-field-error", Boolean(answer.error));
      card.querySelector("[name$=-unit]").placeholder = answer.unit ?? "";
      offerColumns(card, answer.columns ?? []);
    });
  }

  function offerColumns(card, columns) {
    const list = card.querySelector("datalist") ?? card.appendChild(document.createElement("datalist"));
    list.id = `columns-${lists++}`;
    list.replaceChildren(...columns.map(([name, label]) => new Option(label, name)));
    card.querySelector("[name$=-column]").setAttribute("list", list.id);
  }

  function checkFormula(form) {
    const formula = form.elements.g;
    if (!formula) return;
    const fill = (body) => {
      new FormData(form).forEach((value, name) => body.append(name, value));
      body.set("preview", "g");
    };
    ask(formula, fill, (answer) => {
      formula.parentElement.querySelectorAll(".db-field-error[role=alert]").forEach((old) => old.remove());
      const words = formula.parentElement.querySelector("[role=status]");
      words.textContent = answer.error ?? answer.text ?? "";
      words.className = answer.error ? "db-field-error" : "db-note";
      formula.setAttribute("aria-invalid", Boolean(answer.error));
    });
  }

  function clear(card) {
    card.querySelectorAll("[name]").forEach((box) => (box.value = ""));
    update(card);
  }

  document.addEventListener("input", ({ target }) => {
    const card = target.closest(".db-variable");
    if (target.matches("[name$=-source]")) card.querySelector("[name$=-kept]").value = "";
    if (card) update(card);
    if (card || target.name === "g") checkFormula(target.form);
  });

  document.addEventListener("click", ({ target }) => {
    const cards = [...(target.closest(".db-variables")?.querySelectorAll(".db-variable") ?? [])];
    if (target.matches("[data-add]")) {
      const card = cards.at(-1).insertAdjacentElement("afterend", cards.at(-1).cloneNode(true));
      clear(card);
      card.querySelector("[type=text]").focus();
    } else if (target.matches("[data-remove]")) {
      const { form } = target;
      target.closest(".db-variables").querySelector("[data-add]").focus();
      if (cards.length > 1) target.closest(".db-variable").remove();
      else clear(cards[0]);
      checkFormula(form);
    }
  });

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".db-variable").forEach(update);
    document.querySelector("[name=g]")?.insertAdjacentHTML("afterend", '<p role="status"></p>');
  });
})();
