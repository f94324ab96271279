// The theme's menu, account and filter switches answer only to a mouse. Let the keyboard work them too.
document.addEventListener("DOMContentLoaded", () => {
  const SWITCHES = ".cursor-pointer[x-on\\:click]:not(button, [href]), .cursor-pointer > span[x-on\\:click]";
  const OPENING_MS = 100;
  document.getElementById("main")?.setAttribute("role", "main"); // the theme marks no landmark

  function operate(control) {
    const hidden = [...document.links].filter((link) => !link.offsetParent);
    control.click();
    // What it opens stands elsewhere in the page, so the focus follows.
    setTimeout(() => hidden.find((link) => link.offsetParent)?.focus(), OPENING_MS);
  }

  for (const control of document.querySelectorAll(SWITCHES)) {
    Object.assign(control, { tabIndex: 0, role: "button" });
    if (control.getAttribute("x-on:click").startsWith("sidebar")) {
      control.ariaLabel = document.querySelector(".db-skip").dataset.menu;
    }
    control.addEventListener("keydown", (event) => {
      if (event.target !== control || !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      operate(control);
    });
  }
});
