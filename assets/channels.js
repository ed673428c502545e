// Asking the server for work through Dash stores (layouts/ids.py), and showing its progress.
{
  const gaitdash = (window.gaitdash ??= {});
  const SETTLE_MS = 400;
  const COLOURS = { info: "teal", warning: "orange", error: "red" };
  const progress = {};
  const unsent = [];
  let lastId = 0;

  gaitdash.nextId = () => ++lastId;
  gaitdash.NO_ANSWER = "The server did not answer, so this may not have been done. Check that, and try again.";

  gaitdash.toast = (message, level = "info") => {
    const notification = {
      action: "show",
      id: `toast-${gaitdash.nextId()}`,
      message,
      color: COLOURS[level],
      autoClose: level === "info" && 6000,
      withBorder: true,
      closeButtonProps: { "aria-label": "Close" },
    };
    // Of several sent in one go, the page would see only the last.
    if (unsent.push(notification) > 1) return;
    queueMicrotask(() => dash_clientside.set_props("shell-toasts", { sendNotifications: unsent.splice(0) }));
  };

  /** Fill in every bar of this name; with no state, hide the one in the sidebar. */
  gaitdash.showProgress = (name, state) => {
    progress[name] = state;
    for (const box of document.querySelectorAll(`[data-progress="${name}"]`)) {
      if (box.closest(".sidebar")) box.hidden = !state;
      if (!state) continue;
      const [title, stage, bar] = [".title", ".stage", "progress"].map((s) => box.querySelector(s));
      if (title && state.title && title.textContent !== state.title) title.textContent = state.title;
      if (stage.textContent !== state.stage) stage.textContent = stage.title = state.stage;
      bar.value = state.share ?? bar.value;
    }
  };
  document.addEventListener("gaitdash:rendered", () => {
    if (progress.analysis) gaitdash.showProgress("analysis", progress.analysis);
  });

  /** One piece of work at a time. A new request replaces the one before, as it does in Dash. */
  class Channel {
    constructor(name) {
      this.name = name;
      this.current = null;
      this.heardAt = 0;
    }

    /** Resolves to the result, which has `stopped` if the work was cancelled, lost or replaced. */
    send(request, title) {
      this.current?.resolve({ stopped: true, replaced: true });
      return new Promise((resolve) => {
        this.current = { id: gaitdash.nextId(), resolve, title };
        gaitdash.showProgress(this.name, { title, stage: "Starting", share: 0 });
        const data = { ...request, id: this.current.id };
        dash_clientside.set_props(`${this.name}-request`, { data });
      });
    }

    /** Dash listens to the button in the sidebar. */
    cancel() {
      if (this.current) document.getElementById(`${this.name}-cancel`).click();
    }

    end(result) {
      this.current?.resolve(result);
      this.current = null;
      gaitdash.showProgress(this.name, null);
    }

    onResult(result) {
      this.heardAt = performance.now();
      if (result.id === this.current?.id) this.end(result);
    }

    onProgress(state) {
      if (state.id !== this.current?.id) return;
      this.current.started = true;
      gaitdash.showProgress(this.name, { ...state, title: this.current.title });
    }

    /** Work that ends with no result was killed, or the server has gone. */
    onRunning(running) {
      clearTimeout(this.watch);
      const { current } = this;
      if (running || !current) return;
      this.watch = setTimeout(() => {
        const answered = performance.now() - this.heardAt < 2 * SETTLE_MS;
        if (this.current === current && !answered) this.end({ stopped: true });
      }, SETTLE_MS);
    }
  }

  const names = ["action", "job", "analysis", "ahead"];
  gaitdash.channels = Object.fromEntries(names.map((name) => [name, new Channel(name)]));

  gaitdash.onQueue = (stage) => {
    for (const { name, current } of Object.values(gaitdash.channels)) {
      if (stage && current && !current.started) gaitdash.showProgress(name, { stage });
    }
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-cancel]");
    const channel = gaitdash.channels[button?.dataset.cancel];
    if (!channel) return;
    if (button.id) channel.end({ stopped: true, cancelled: true });
    else channel.cancel();
  });
}
