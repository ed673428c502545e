// Linked selection in charts. Traces declare themselves in gaitdash/figures/linked.py.
//
// The highlight is an SVG layer over the plot. Plotly.restyle would redraw every curve of every
// chart, and Dash would lose the highlight whenever it sent a figure.
{
  const { selection } = window.gaitdash;
  const bound = new WeakMap();
  const followed = new WeakSet();

  const plots = () => [...document.querySelectorAll(".js-plotly-plot:not(.preload *)")].filter((p) => p._fullLayout);
  const linked = (plot) => plot._fullData.filter((t) => t.visible === true && t.meta?.link);
  const pointKey = (trace, index) => [trace.customdata?.[index]].flat()[0];
  const curveLength = (trace) => trace.y.length / trace.meta.keys.length;
  const subplotOf = ({ _fullLayout: layout }, trace) =>
    trace.scene ? layout[trace.scene]?._scene : layout._plots?.[trace.xaxis + trace.yaxis];

  function svg(parent, tag, attributes) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return parent.appendChild(node);
  }

  /** Return a layer that is clipped to one subplot, and shares its pixel origin. */
  function layer(overlay, subplot) {
    const { xaxis, yaxis } = subplot;
    const box = xaxis && { x: xaxis._offset, y: yaxis._offset, width: xaxis._length, height: yaxis._length };
    return svg(overlay, "svg", box ?? sceneBox(subplot));
  }

  function sceneBox({ container: { style } }) {
    const [x, y, width, height] = [style.left, style.top, style.width, style.height].map(parseFloat);
    return { x, y, width, height };
  }

  /** Return where the camera of a 3D scene shows a point. */
  function projected(trace, index, scene) {
    const { model, view, projection } = scene.glplot?.cameraParams ?? {};
    if (!model) return [NaN, NaN];
    const times = (v, matrix) => v.map((_, row) => v.reduce((sum, part, k) => sum + matrix[4 * k + row] * part, 0));
    const position = [trace.x, trace.y, trace.z].map((values, axis) => values[index] * scene.dataScale[axis]);
    const [x, y, , w] = [model, view, projection].reduce(times, [...position, 1]);
    const { width, height } = sceneBox(scene);
    return w > 0 ? [(width * (1 + x / w)) / 2, (height * (1 - y / w)) / 2] : [NaN, NaN];
  }

  function pixel(trace, index, subplot) {
    const point = trace.scene
      ? projected(trace, index, subplot)
      : [subplot.xaxis.d2p(trace.x?.[index] ?? index), subplot.yaxis.d2p(trace.y?.[index])];
    return point.every(Number.isFinite) ? point : null;
  }

  /** Return the positions in a trace, of points or of curves, whose strides are selected. */
  function chosenIn(trace, resolve) {
    const curves = trace.meta.link === "curves";
    const count = (curves ? trace.meta.keys : trace.customdata)?.length ?? 0;
    const chosen = [];
    for (let index = 0; index < count; index++) {
      const key = curves ? trace.meta.keys[index] : pointKey(trace, index);
      if (selection.has(resolve(key))) chosen.push(index);
    }
    return chosen;
  }

  function drawRings(target, trace, chosen, subplot) {
    const size = trace.marker?.size;
    const radius = (typeof size === "number" ? size : 7) / 2 + 3;
    const arcs = `a${radius},${radius} 0 1 0 ${2 * radius},0a${radius},${radius} 0 1 0 ${-2 * radius},0`;
    const points = chosen.map((index) => pixel(trace, index, subplot)).filter(Boolean);
    const d = points.map(([x, y]) => `M${x - radius},${y}${arcs}`).join("");
    svg(target, "path", { class: "ring", d, "data-count": points.length });
  }

  function drawCurves(target, trace, chosen, subplot) {
    const length = curveLength(trace);
    let d = "";
    for (const curve of chosen) {
      let command = "M";
      for (let index = curve * length; index < (curve + 1) * length; index++) {
        const point = pixel(trace, index, subplot);
        if (point) d += command + point;
        command = point ? "L" : "M";
      }
    }
    if (chosen.length < 12) svg(target, "path", { class: "halo", d });
    const path = svg(target, "path", { class: "curve", d, "data-count": chosen.length });
    path.style.stroke = trace.meta.colour;
    if (trace.meta.dash !== "solid") path.style.strokeDasharray = "6 3";
  }

  function drawSpans(overlay, plot, resolve) {
    const spans = (plot.layout.meta?.spans ?? []).filter(([key]) => selection.has(resolve(key)));
    if (!spans.length) return;
    for (const subplot of Object.values(plot._fullLayout._plots ?? {})) {
      if (subplot.mainplot) continue;
      const { xaxis, yaxis } = subplot;
      const d = spans.map(([, start, end]) => {
        return `M${xaxis.d2p(start)},0H${xaxis.d2p(end)}V${yaxis._length}H${xaxis.d2p(start)}Z`;
      });
      const attributes = { class: "span", d: d.join(""), "data-count": spans.length };
      svg(layer(overlay, subplot), "path", attributes);
    }
  }

  /** Fade what is not selected, on the subplots that hold part of the selection. */
  function fade(plot, chosenByTrace) {
    const holding = [...chosenByTrace].filter(([, chosen]) => chosen.length).map(([trace]) => trace);
    const subplots = new Set(holding.map((trace) => trace.xaxis + trace.yaxis));
    const curved = holding.some((trace) => trace.meta.link === "curves");
    for (const group of plot.querySelectorAll(".cartesianlayer .trace")) {
      const index = group.__data__?.[0]?.trace?.index;
      const trace = plot._fullData.find((candidate) => candidate.index === index);
      if (!trace) continue;
      const active = subplots.has(trace.xaxis + trace.yaxis);
      if (trace.meta?.link !== "points") {
        group.toggleAttribute("data-faded", active && curved && !trace.meta?.norm);
        continue;
      }
      const chosen = new Set(chosenByTrace.get(trace));
      for (const point of group.querySelectorAll(".point")) {
        point.toggleAttribute("data-faded", active && !chosen.has(point.__data__.i));
      }
    }
  }

  /** A camera glides on after Plotly's last event, so paint again whenever its scene is drawn. */
  function followCamera(plot, { glplot }) {
    if (!glplot || followed.has(glplot)) return;
    followed.add(glplot);
    const { onrender } = glplot;
    glplot.onrender = () => {
      onrender();
      requestAnimationFrame(() => plot._fullLayout && paint(plot));
    };
  }

  function paint(plot) {
    plot.querySelector(".linked-overlay")?.remove();
    const traces = linked(plot).filter((trace) => subplotOf(plot, trace));
    if (!traces.length && !plot.layout.meta?.spans) return;
    const resolve = selection.resolver(plot);
    const overlay = svg(new DocumentFragment(), "svg", { class: "linked-overlay" });
    const chosenByTrace = new Map(traces.map((trace) => [trace, chosenIn(trace, resolve)]));
    drawSpans(overlay, plot, resolve);
    for (const [trace, chosen] of chosenByTrace) {
      if (!chosen.length || trace.type === "bar") continue;
      const subplot = subplotOf(plot, trace);
      const draw = trace.meta.link === "curves" ? drawCurves : drawRings;
      draw(layer(overlay, subplot), trace, chosen, subplot);
    }
    traces.filter((trace) => trace.scene).forEach((trace) => followCamera(plot, subplotOf(plot, trace)));
    fade(plot, chosenByTrace);
    // Under the last of Plotly's layers, which holds the legend and the hover labels.
    [...plot.querySelectorAll(".main-svg")].at(-1)?.before(overlay);
  }

  function keyAt({ fullData: trace, pointNumber }) {
    if (trace?.meta?.link === "points") return pointKey(trace, pointNumber);
    if (trace?.meta?.link !== "curves") return undefined;
    return trace.meta.keys[Math.floor(pointNumber / curveLength(trace))];
  }

  function inside(xs, ys, x, y) {
    let within = false;
    for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
      const crossing = xs[i] + ((xs[j] - xs[i]) * (y - ys[i])) / (ys[j] - ys[i]);
      if (ys[i] > y !== ys[j] > y && x < crossing) within = !within;
    }
    return within;
  }

  /** Plotly selects markers only, so find the curves that pass through a box or a lasso. */
  function curvesWithin(plot, { range, lassoPoints }) {
    const keys = [];
    for (const trace of linked(plot).filter((t) => t.meta.link === "curves")) {
      let { [trace.xaxis]: xs, [trace.yaxis]: ys } = lassoPoints ?? range ?? {};
      if (!xs || !ys) continue;
      if (!lassoPoints) [xs, ys] = [[xs[0], xs[1], xs[1], xs[0]], [ys[0], ys[0], ys[1], ys[1]]];
      for (let pointNumber = 0; pointNumber < trace.y.length; pointNumber++) {
        if (inside(xs, ys, trace.x[pointNumber], trace.y[pointNumber])) {
          keys.push(keyAt({ fullData: trace, pointNumber }));
        }
      }
    }
    return keys;
  }

  function pick(plot, points, event) {
    const key = points?.map(keyAt).find(Boolean);
    if (key) selection.pick(selection.resolver(plot)(key), event);
  }

  /** Say whose curve is under the pointer, on a chart of several trials. Points have a label. */
  function nameTrial(plot, point) {
    const key = point?.fullData?.meta?.link === "curves" ? keyAt(point) : "";
    const [, trial, side, ms] = key?.match(/^[^|]*\|(.+)\|(\w*)\|(-?\d+)$/) ?? [];
    if (trial) plot.dataset.hovered = `${trial}: ${side} at ${(ms / 1000).toFixed(2)} s`;
    else delete plot.dataset.hovered;
  }

  /** In 3D, Plotly misses a quick click, and takes the start of a turn for one. */
  function bindScene(plot) {
    let hovered, pressed;
    plot.on("plotly_hover", ({ points }) => (hovered = points));
    plot.on("plotly_unhover", () => (hovered = null));
    plot.onpointerdown = (event) => (pressed = event);
    plot.onclick = (event) => {
      const still = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 4;
      if (still && hovered?.[0].fullData.scene) pick(plot, hovered, event);
    };
  }

  function bind(plot) {
    let gesture = null;
    plot.addEventListener("pointerdown", (event) => (gesture = event), true);
    plot.on("plotly_afterplot", () => paint(plot));
    plot.on("plotly_relayouting", () => plot.querySelector(".linked-overlay")?.remove());
    plot.on("plotly_click", ({ points, event }) => {
      if (!points?.[0]?.fullData?.scene) pick(plot, points, event);
    });
    plot.on("plotly_hover", ({ points }) => nameTrial(plot, points?.[0]));
    plot.on("plotly_unhover", () => nameTrial(plot));
    bindScene(plot);
    plot.on("plotly_selected", (area) => {
      // Plotly repeats this event when it redraws; only the user's own gesture counts.
      if (!gesture || !(area?.range || area?.lassoPoints) || !linked(plot).length) return;
      const keys = [...area.points.map(keyAt), ...curvesWithin(plot, area)].filter(Boolean);
      const kept = selection.extending(gesture) ? selection.keys() : [];
      gesture = null;
      selection.select([...kept, ...keys.map(selection.resolver(plot))]);
      setTimeout(() => Plotly.update(plot, { selectedpoints: null }, { selections: [] }), 50);
    });
  }

  document.addEventListener("gaitdash:selection", () => plots().forEach(paint));
  document.addEventListener("gaitdash:rendered", () => {
    for (const plot of plots()) {
      // Plotly replaces its emitter, and so drops our listeners, when it starts a plot afresh.
      if (!plot.on || bound.get(plot) === plot._ev) continue;
      bound.set(plot, plot._ev);
      bind(plot);
      paint(plot);
    }
  });

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-download]");
    const plot = button?.closest(".card").querySelector(".js-plotly-plot");
    if (!plot) return;
    const format = button.dataset.download;
    const title = button.closest(".card").querySelector("h2").textContent;
    const filename = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80) || "chart";
    const size = { width: plot.clientWidth, height: plot.clientHeight };
    Plotly.downloadImage(plot, { format, filename, ...size, scale: format === "png" ? 3 : 1 });
  });
}
