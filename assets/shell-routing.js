// The URL's query says what is shown. Every link within the app is "?...", so any path prefix works.
{
  const gaitdash = window.gaitdash;
  const SHARED = ["session", "trial", "by", "side", "study"];
  const DRAWING_MS = 1500;
  const FINISHING_MS = 400;
  const main = () => document.getElementById("shell-main");
  const place = () => Object.fromEntries(new URLSearchParams(location.search));
  let requested = 0;
  let started = false;

  function query(parameters) {
    const entries = Object.entries(parameters).filter(([, value]) => (value ?? "") !== "");
    return `?${new URLSearchParams(entries)}`;
  }

  /** Return the query of this place with some parameters changed, as View.href does. */
  function changed(changes) {
    let now = place();
    if ((changes.page ?? now.page) !== now.page) {
      now = Object.fromEntries(SHARED.map((name) => [name, now[name]]));
    }
    if ("session" in changes && String(changes.session) !== now.session) now = { ...now, trial: null, by: null };
    return query({ page: undefined, ...now, ...changes });
  }

  function markNavigation() {
    const current = place().page ?? "sessions";
    for (const link of document.querySelectorAll("nav [data-page]")) {
      link.setAttribute("href", changed({ page: link.dataset.page }));
      if (link.dataset.page !== current) link.removeAttribute("aria-current");
      else {
        link.setAttribute("aria-current", "page");
        document.title = `${link.textContent} · gaitdash`;
      }
    }
  }

  function request(analysis) {
    requested = gaitdash.nextId();
    main().dataset.stale = true;
    markNavigation();
    dash_clientside.set_props("shell-request", { data: { id: requested, place: place(), analysis } });
  }

  function open(search) {
    if (search !== location.search) history.pushState(null, "", search);
    request();
  }

  /** Compute what a page waits for, and show the page if the user is still there. */
  async function analyse(view) {
    gaitdash.channels.ahead.cancel();
    const result = await gaitdash.channels.analysis.send({ place: view.place });
    if (requested === view.id && !result.replaced) request(result.stopped ? "stopped" : "ready");
  }

  /** Once a freshly computed page has had time to draw, compute the rest of its session. */
  function analyseAhead() {
    const { analysis, job, ahead } = gaitdash.channels;
    if (place().session && !analysis.current && !job.current) ahead.send({ place: place() });
  }

  /** Fetch the part that a page did not wait for, in two rounds at most, and then go on with the rest of its session. */
  async function finish(view, last = false) {
    if (requested !== view.id || gaitdash.channels.job.current) return;
    const result = await gaitdash.channels.ahead.send({ place: view.place, later: true });
    if (!result?.children) return;
    if (requested === view.id && document.getElementById("shell-later")) {
      dash_clientside.set_props("shell-later", { children: result.children });
    }
    if (result.unfinished && !last && requested === view.id) finish(view, true);
    else analyseAhead();
  }

  gaitdash.place = place;
  gaitdash.refresh = () => request();
  gaitdash.go = (changes) => open(changed(changes));
  /** Put something in the URL without laying the page out again. */
  gaitdash.remember = (changes) => history.replaceState(null, "", changed(changes));

  gaitdash.start = () => {
    dash_clientside.set_props("shell-selection", { data: gaitdash.selection.keys() });
    request();
  };

  gaitdash.onView = (view) => {
    if (view.id !== requested) return;
    if (!view.same) main().scrollTop = 0;
    if (!started) setTimeout(gaitdash.preloadCharts, 100);
    started = true;
    if (view.place.trial) gaitdash.remember({ trial: view.place.trial, by: view.place.by });
    markNavigation();
    main().dataset.stale = view.waiting === "dimmed";
    main().dataset.waiting = Boolean(view.waiting);
    if (view.waiting) analyse(view);
    else if (view.unfinished) setTimeout(finish, FINISHING_MS, view);
    else if (view.computed) setTimeout(analyseAhead, DRAWING_MS);
  };

  gaitdash.onCommand = ({ go }) => {
    if (go) gaitdash.go(go);
    else request();
  };

  addEventListener("popstate", () => request());

  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-refresh]")) request();
    const link = event.target.closest('a[href^="?"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    for (const id of ["shell-dialog", "shell-drawer"]) {
      if (link.closest('[role="dialog"]')) dash_clientside.set_props(id, { opened: false });
    }
    open(link.getAttribute("href"));
  });

  document.addEventListener("change", ({ target }) => {
    if (target.dataset.option) gaitdash.go({ [target.dataset.option]: target.value });
  });
}
