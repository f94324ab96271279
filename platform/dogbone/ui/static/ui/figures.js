// <db-figure> draws its figure with plotly.js, which is loaded when the first one comes into view.
(function () {
  const library = document.currentScript.src.replace(/ui\/figures\.js.*/, "plotly/plotly.min.js");
  let loading;
  const load = () =>
    (loading ??= new Promise((resolve, reject) =>
      document.head.append(Object.assign(document.createElement("script"), { src: library, onload: resolve, onerror: reject })),
    ));

  const AXIS = { automargin: true, exponentformat: "power", minexponent: 4, minorloglabels: "complete", separatethousands: true, zeroline: false, showline: true, linecolor: "#4b5563", gridcolor: "#e5e7eb" };
  const LAYOUT = {
    margin: { l: 10, r: 30, t: 10, b: 10 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1f2937" },
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom" },
    hovermode: "closest",
    hoverlabel: { namelength: 60 },
    bargap: 0,
    barmode: "overlay",
  };

  customElements.define("db-figure", class extends HTMLElement {
    connectedCallback() {
      const watcher = new IntersectionObserver((seen) => {
        if (!seen.some((each) => each.isIntersecting)) return;
        watcher.disconnect();
        load().then(() => this.draw());
      }, { rootMargin: "600px" });
      watcher.observe(this);
    }

    async draw() {
      const plot = (this.plot = this.querySelector(".db-plot"));
      const { data, layout } = JSON.parse(this.querySelector("script").textContent);
      this.ranges = {};
      for (const name of ["xaxis", "yaxis"]) {
        // Long lives read best as plain decades.
        const long = layout[name].type === "log" && data.some((trace) => trace[name[0]]?.some((value) => value > 1e5 || (value > 0 && value < 1e-4)));
        layout[name] = { ...AXIS, ...layout[name], ...(long && { minorloglabels: "small digits" }) };
        this.ranges[layout[name].range ? `${name}.range` : `${name}.autorange`] = layout[name].range?.slice() ?? true;
      }
      await Plotly.newPlot(plot, data, { ...structuredClone(LAYOUT), ...layout }, { displayModeBar: false, responsive: true, showTips: false });
      const linked = (event) => event.points.find((point) => point.customdata)?.customdata;
      plot.on("plotly_click", (event) => linked(event) && location.assign(linked(event)));
      plot.on("plotly_hover", (event) => plot.classList.toggle("db-linked", Boolean(linked(event))));
      plot.on("plotly_unhover", () => plot.classList.remove("db-linked"));
      plot.on("plotly_restyle", () => this.boxes().forEach((box) => (box.checked = plot.data[box.value].visible !== "legendonly")));
      this.addEventListener("click", (event) => this.press(event.target.dataset.tool));
      this.addEventListener("change", ({ target }) => Plotly.restyle(plot, { visible: target.checked || "legendonly" }, [Number(target.value)]));
      this.dataset.drawn = "";
    }

    boxes() {
      return this.querySelectorAll("input[type=checkbox]");
    }

    press(tool) {
      if (tool === "reset") Plotly.relayout(this.plot, structuredClone(this.ranges));
      if (tool === "png") Plotly.downloadImage(this.plot, { format: "png", filename: this.dataset.name, width: 800, height: 520, scale: 2 });
      if (tool !== "zoom") return;
      const closer = ([low, high]) => [low + (high - low) / 6, high - (high - low) / 6];
      const { xaxis, yaxis } = this.plot.layout;
      Plotly.relayout(this.plot, { "xaxis.range": closer(xaxis.range), "yaxis.range": closer(yaxis.range) });
    }
  });
})();
