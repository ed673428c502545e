// The stride strip: a mark per foot contact on the trial's time axis, with a lane per side.
// The trials of a condition lie side by side.
{
  const gaitdash = window.gaitdash;
  const { selection } = gaitdash;
  const LABEL_PX = 16;
  const REACH_PX = 12;
  const AXIS_PX = 12;
  const SIDE_NAMES = { left: "Left", right: "Right", "": "Side unknown" };
  const canvas = document.createElement("canvas");
  let strip = { marks: [], duration_s: 1, lanes: [], trials: [] };
  let cursor = -1;
  let anchor = -1;
  let hovered = null;

  const byId = (id) => document.getElementById(id);
  const xOf = (time) => LABEL_PX + ((canvas.clientWidth - LABEL_PX) * time) / strip.duration_s;
  const laneHeight = () => (canvas.clientHeight - AXIS_PX) / strip.lanes.length;
  const chosen = () => strip.marks.filter((mark) => selection.has(mark.key));
  const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

  function draw() {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width) return;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    const names = ["left", "right", "muted", "ink", "axis"];
    const colours = Object.fromEntries(names.map((n) => [n, style.getPropertyValue(`--${n}`)]));
    drawAxes(pen, colours, style.fontFamily);
    const any = chosen().length > 0;
    const focused = byId("shell-strip-plot").matches(":focus-visible") && strip.marks[cursor];
    for (const mark of strip.marks) drawMark(pen, colours, mark, any, mark === focused);
  }

  function drawAxes(pen, colours, font) {
    pen.font = `10px ${font}`;
    pen.textBaseline = "middle";
    pen.fillStyle = colours.muted;
    strip.lanes.forEach((side, lane) => {
      pen.fillText(side ? side[0].toUpperCase() : "?", 2, (lane + 0.5) * laneHeight());
    });
    if (strip.trials.length) return drawTrials(pen, colours);
    const every = [0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600].find((s) => xOf(s) - xOf(0) > 70) ?? 1800;
    for (let time = 0; xOf(time) < canvas.clientWidth - 30; time += every) {
      pen.fillText(`${time} s`, xOf(time), canvas.clientHeight - AXIS_PX / 2 + 1);
    }
  }

  function drawTrials(pen, colours) {
    strip.trials.forEach(({ label, from_s }, index) => {
      const [x, end] = [xOf(from_s), xOf(strip.trials[index + 1]?.from_s ?? strip.duration_s)];
      pen.fillStyle = colours.axis;
      pen.fillRect(x, 0, 1, canvas.clientHeight);
      pen.fillStyle = colours.muted;
      let text = label;
      while (text.length > 1 && pen.measureText(text).width > end - x - 6) text = `…${text.slice(2)}`;
      pen.fillText(text, x + 4, canvas.clientHeight - AXIS_PX / 2 + 1);
    });
  }

  function drawMark(pen, colours, mark, any, focused) {
    const selected = selection.has(mark.key);
    const [x, y] = [xOf(mark.from_s), strip.lanes.indexOf(mark.side) * laneHeight() + 2];
    const [width, height] = [Math.max(xOf(mark.to_s) - x - 1, 1), laneHeight() - 4];
    pen.globalAlpha = mark.excluded ? 0.2 : selected || mark === hovered ? 1 : any ? 0.28 : 0.72;
    pen.fillStyle = colours[mark.excluded ? "muted" : mark.side || "muted"];
    pen.beginPath();
    pen.roundRect(x, y, width, height, 2);
    pen.fill();
    pen.globalAlpha = 1;
    pen.strokeStyle = colours.ink;
    pen.lineWidth = focused ? 3 : 1.2;
    if (focused || (selected && width > 3)) pen.stroke();
    const [middle, arm] = [x + width / 2, Math.min(width / 2, 4)];
    pen.lineWidth = 1.2;
    pen.beginPath();
    if (mark.excluded) {
      for (const sign of [1, -1]) {
        pen.moveTo(middle - arm, y + height / 2 - 4 * sign);
        pen.lineTo(middle + arm, y + height / 2 + 4 * sign);
      }
      pen.stroke();
    } else if (mark.flag) {
      pen.fillStyle = colours.ink;
      pen.arc(middle, y + height / 2, 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  function describe(mark) {
    const state = mark.excluded ? `, excluded: ${mark.reason}` : mark.flag ? `: ${mark.flag}` : "";
    const trial = strip.trials.length ? `${mark.trial}: ` : "";
    return `${trial}${SIDE_NAMES[mark.side]} ${mark.name} at ${mark.start_s.toFixed(2)} s${state}`;
  }

  function summary(marks) {
    const elsewhere = selection.keys().length - marks.length;
    if (marks.length === 1 && !elsewhere) return describe(marks[0]);
    const more = elsewhere ? `, ${elsewhere} not in view` : "";
    if (marks.length || elsewhere) return `${marks.length} of ${strip.marks.length} selected${more}`;
    const excluded = strip.marks.filter((mark) => mark.excluded).length;
    const flagged = strip.marks.filter((mark) => mark.flag && !mark.excluded).length;
    const states = [excluded && `${excluded} excluded`, flagged && `${flagged} flagged`];
    const text = states.filter(Boolean).join(", ") || "click or drag to select";
    return `${count(strip.marks.length, "contact")}: ${text}`;
  }

  function update() {
    const status = byId("shell-strip-status");
    if (!status) return;
    const marks = chosen();
    status.textContent = status.title = summary(marks);
    byId("shell-strip-exclude").disabled = marks.every((mark) => mark.excluded);
    byId("shell-strip-include").disabled = !marks.some((mark) => mark.excluded);
    byId("shell-strip-clear").disabled = !selection.keys().length;
    draw();
  }

  function markAt({ offsetX, offsetY }) {
    const side = strip.lanes[Math.min(Math.floor(offsetY / laneHeight()), strip.lanes.length - 1)];
    const away = (mark) => Math.max(xOf(mark.from_s) - offsetX, offsetX - xOf(mark.to_s), 0);
    const near = strip.marks.filter((mark) => mark.side === side && away(mark) < REACH_PX);
    return near.sort((a, b) => away(a) - away(b))[0] ?? null;
  }

  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    drag = { x: event.offsetX, kept: selection.extending(event) ? selection.keys() : [] };
  });
  canvas.addEventListener("pointermove", (event) => {
    if (drag && (drag.moved ||= Math.abs(event.offsetX - drag.x) > 3)) {
      const [from, to] = [drag.x, event.offsetX].sort((a, b) => a - b);
      const swept = strip.marks.filter((m) => xOf(m.to_s) >= from && xOf(m.from_s) <= to);
      selection.select([...drag.kept, ...swept.map((mark) => mark.key)]);
    } else if (hovered !== (hovered = markAt(event))) {
      canvas.title = hovered ? describe(hovered) : "";
      draw();
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    const mark = markAt(event);
    if (drag && !drag.moved && mark) {
      cursor = anchor = strip.marks.indexOf(mark);
      selection.pick(mark.key, event);
    }
    drag = null;
  });
  canvas.addEventListener("pointerleave", () => {
    hovered = null;
    draw();
  });

  function onKey(event) {
    const last = strip.marks.length - 1;
    const moves = { ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: last };
    if (event.key in moves) {
      cursor = Math.max(0, Math.min(moves[event.key], last));
      if (!event.shiftKey || anchor < 0) anchor = cursor;
      const range = strip.marks.slice(Math.min(anchor, cursor), Math.max(anchor, cursor) + 1);
      if (event.ctrlKey || event.metaKey) draw();
      else selection.select(range.map((mark) => mark.key));
    } else if (event.key === " " && strip.marks[cursor]) {
      selection.select([strip.marks[cursor].key], true);
    } else if (event.key === "Escape") selection.select([]);
    else if (event.key === "Delete") byId("shell-strip-exclude").click();
    else return;
    event.preventDefault();
  }

  /** Show the marks; null hides the strip. */
  gaitdash.showStrip = (data) => {
    const plot = byId("shell-strip-plot");
    if (!plot.contains(canvas)) {
      plot.append(canvas);
      plot.addEventListener("keydown", onKey);
      plot.addEventListener("blur", draw);
      byId("shell-strip-clear").addEventListener("click", () => selection.select([]));
    }
    const trials = data?.trials ?? [];
    const shifts = new Map(trials.map(({ name, shift_s }) => [name, shift_s]));
    const marks = (data?.marks ?? []).map((mark) => {
      const shift_s = shifts.get(mark.trial) ?? 0;
      return { ...mark, from_s: mark.start_s + shift_s, to_s: mark.end_s + shift_s };
    });
    const lanes = ["left", "right", ""].filter((side) => marks.some((mark) => mark.side === side));
    strip = { marks, lanes, trials, duration_s: data?.duration_s || 1 };
    if (cursor >= marks.length) cursor = anchor = -1;
    byId("shell-strip").hidden = !marks.length;
    update();
  };

  document.addEventListener("gaitdash:selection", update);
  new ResizeObserver(draw).observe(canvas);
  new MutationObserver(draw).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme"],
  });
}
