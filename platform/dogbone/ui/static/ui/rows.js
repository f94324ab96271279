// A button with data-move moves its row up or down, past the rows that are left out.
document.addEventListener("click", (event) => {
  const way = event.target.dataset?.move;
  if (!way) return;
  const row = event.target.closest("tr");
  const next = (from) => (way === "up" ? from.previousElementSibling : from.nextElementSibling);
  let other = next(row);
  while (other && !other.querySelector("select").value && next(other)) other = next(other);
  other?.[way === "up" ? "before" : "after"](row);
  event.target.focus();
});
