// While a page shows an unfinished job, swap in its current state.
(function () {
  const PAUSE_MS = 600;

  async function refresh() {
    if (!document.querySelector(".db [data-live]")) return;
    try {
      const response = await fetch(location.href);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const fresh = page.querySelector(".db");
      if (!fresh && response.status < 500) return location.reload(); // logged out, or deleted
      if (fresh) swap(fresh);
    } catch {
      // The server is restarting: ask again.
    }
    setTimeout(refresh, PAUSE_MS);
  }

  function swap(fresh) {
    const [now, before] = [fresh, document].map((page) => page.querySelectorAll("[data-live]"));
    // Until a job ends only its status changes, and buttons keep their focus.
    if (now.length === before.length) before.forEach((status, n) => status.replaceWith(now[n]));
    else document.querySelector(".db").replaceWith(fresh);
  }

  document.addEventListener("DOMContentLoaded", () => setTimeout(refresh, PAUSE_MS));
})();
