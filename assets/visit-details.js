// The form for a visit's details: see layouts/visit_details.py.
{
  const gaitdash = window.gaitdash;
  const close = () => dash_clientside.set_props("shell-visit", { children: null });

  /** The panel belongs to one session, and goes when another is opened. */
  gaitdash.closeStaleVisit = () =>
    requestAnimationFrame(() => {
      const panel = document.querySelector("[data-visit]");
      if (panel && panel.dataset.visit !== gaitdash.place().session) close();
    });

  document.addEventListener("click", ({ target }) => {
    if (!target.closest("[data-skip-visit]")) return;
    close();
    document.getElementById("shell-main").focus();
  });

  document.addEventListener("change", ({ target }) => {
    if (!target.dataset.fills || !target.value) return;
    const box = target.form.elements[target.dataset.fills];
    dash_clientside.set_props(JSON.parse(box.id), { value: target.value });
  });

  // A name that is typed over the chosen one must not stand beside it.
  document.addEventListener("input", ({ target }) => {
    const list = target.form?.querySelector(`[data-fills="${target.name}"]`);
    if (list) list.value = "";
  });
}
