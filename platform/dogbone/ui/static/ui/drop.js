// A form with data-drop is sent as soon as a file is chosen for it, or dropped on it.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-drop] [type=file]") && target.files.length) target.form.requestSubmit();
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    const form = event.target.closest?.("[data-drop]");
    if (!form) return;
    event.preventDefault();
    form.classList.toggle("db-marked", name === "dragover");
    if (name !== "drop" || !event.dataTransfer.files.length) return;
    form.querySelector("[type=file]").files = event.dataTransfer.files;
    form.requestSubmit();
  });
}
