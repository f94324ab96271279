// A form with data-drop is sent as soon as a file is chosen for it, or dropped on it.
document.addEventListener(
  "change",
  (event) => {
    if (!event.target.matches("[data-drop] [type=file]")) return;
    event.stopPropagation(); // the theme would look for a text box to write the file's name in
    if (event.target.files.length) event.target.form.requestSubmit();
  },
  { capture: true },
);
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
