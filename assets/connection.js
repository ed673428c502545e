// Dash gives a callback up for good when one request fails. This repeats those that may be
// repeated, and shows what is the matter (layouts/shell/connection.py) until the server answers.
{
  const gaitdash = window.gaitdash;
  const plainFetch = window.fetch.bind(window);
  const NOTICE_MS = 1000;
  const AWAY_MS = 10000;
  const POLL_TIMEOUT_MS = 20000;
  const LONGEST_PAUSE_MS = 2000;
  const GATEWAY_FAILURES = [502, 503, 504];
  // These change nothing that is stored. An action may have been done, with only its answer lost.
  const REPEATABLE = /^(shell-request|analysis-request|ahead-request|\w+-cancel)$/;
  const TELLS_ITSELF = /^(action|job)-request$/;

  const connection = (gaitdash.connection = { failures: 0 });
  const failingSince = new Map();
  const newest = {};
  const sleepers = new Set();
  let refusal = "";
  let isIncomplete = false;

  function show() {
    const silentMs = performance.now() - Math.min(...failingSince.values());
    const silence = silentMs > AWAY_MS ? "away" : silentMs > NOTICE_MS ? "retrying" : "";
    document.documentElement.dataset.connection = silence || refusal || (isIncomplete ? "incomplete" : "");
  }

  function pause(ms) {
    return new Promise((resolve) => {
      const wake = () => sleepers.delete(wake) && resolve();
      sleepers.add(wake);
      setTimeout(wake, ms);
    });
  }

  const retryNow = () => sleepers.forEach((wake) => wake());

  /** Resolve to a response that has arrived whole, or to null. */
  async function attempt(url, options, isPoll) {
    try {
      const signal = isPoll ? AbortSignal.timeout(POLL_TIMEOUT_MS) : options.signal;
      const response = await plainFetch(url, { ...options, signal });
      await response.clone().arrayBuffer();
      if (!GATEWAY_FAILURES.includes(response.status)) return response;
    } catch {
      // The browser does not say why.
    }
    connection.failures += 1;
    return null;
  }

  async function persist(url, options, trigger, isPoll) {
    const request = Symbol();
    if (!isPoll) newest[trigger] = request;
    try {
      for (let pauseMs = 200; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
        const started = performance.now();
        const response = await attempt(url, options, isPoll);
        if (response) return response;
        if (!failingSince.has(request)) failingSince.set(request, Math.min(started, ...failingSince.values()));
        show();
        await pause(pauseMs);
        if (!isPoll && newest[trigger] !== request) throw new Error("A newer request has replaced this one.");
      }
    } finally {
      failingSince.delete(request);
    }
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const trigger = JSON.parse(options.body).inputs[0]?.id;
    const isPoll = /[?&]cacheKey=/.test(url);
    const repeats = isPoll || REPEATABLE.test(trigger);
    const response = await (repeats ? persist(url, options, trigger, isPoll) : attempt(url, options));
    if (!response) {
      if (!TELLS_ITSELF.test(trigger)) gaitdash.toast(gaitdash.NO_ANSWER, "error");
      // Only after an answer does Dash take back what it had disabled or marked as running.
      return new Response("", { status: 502 });
    }
    if (response.status === 401) refusal = "login";
    else if (trigger === "shell-request") refusal = response.ok ? "" : "refused";
    retryNow();
    show();
    return response;
  };

  addEventListener("online", retryNow);

  // Charts and tables load their scripts when first needed, and never try a second time.
  addEventListener("error", ({ target }) => {
    if (!(target instanceof HTMLScriptElement)) return;
    isIncomplete = true;
    show();
  }, true);

  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-reload]")) location.reload();
    if (!target.closest("[data-retry]")) return;
    for (const request of failingSince.keys()) failingSince.set(request, performance.now() - AWAY_MS + 3 * NOTICE_MS);
    show();
    retryNow();
  });
}
