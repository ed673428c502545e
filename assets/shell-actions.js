// Buttons and forms that call an action (callbacks/shell/actions.py), and the header's menus.
{
  const gaitdash = window.gaitdash;
  const { channels, toast } = gaitdash;
  let queue = Promise.resolve();

  /** Call an action after those before it; with a `title`, as a background job. */
  function send({ action, arguments: values = {}, title }) {
    const request = { action, arguments: values };
    if (!title) return (queue = queue.then(() => channels.action.send(request)));
    const running = channels.job.current;
    if (running) return { error: `${running.title} is still going on. Wait for it, or cancel it.` };
    channels.ahead.cancel();
    return channels.job.send(request, title);
  }

  function showError(form, message, field) {
    const input = form?.elements[field];
    const place = input?.closest(".field")?.querySelector(".field-error") ?? form?.querySelector(".form-error");
    if (!place?.isConnected) return toast(message, "error");
    place.textContent = message;
    input?.setAttribute("aria-invalid", "true");
    input?.focus();
    place.scrollIntoView({ block: "nearest" });
  }

  function clearErrors(form) {
    form.querySelectorAll(".form-error, .field-error").forEach((place) => (place.textContent = ""));
    form.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
  }

  gaitdash.call = async (call, form) => {
    const { failures } = gaitdash.connection;
    const result = await send(call);
    if (result.error) showError(form, result.error, result.field);
    else if (result.cancelled) {
      toast(`${call.title} was cancelled.`);
      gaitdash.refresh();
    } else if (result.stopped) {
      const lost = gaitdash.connection.failures > failures;
      const how = lost ? "lost its connection, and may not be done. Check that, and try again" : "stopped before it was done";
      toast(call.title ? `${call.title} ${how}.` : gaitdash.NO_ANSWER, "error");
    }
    return result;
  };

  async function trigger(element, values, form) {
    if (element.ariaBusy === "true") return;
    const { action, job: title, arguments: fixed = "{}", selection } = element.dataset;
    if (selection) values.keys = gaitdash.selection.keys();
    element.ariaBusy = "true";
    // A tick shows at once, though the page may take a while to follow.
    const flip = () => element.ariaChecked && (element.ariaChecked = String(element.ariaChecked === "false"));
    flip();
    const result = await gaitdash.call({ action, title, arguments: { ...JSON.parse(fixed), ...values } }, form);
    if (result.error || result.stopped) flip();
    element.ariaBusy = null;
    element.closest(".mantine-Notification-root")?.querySelector('[aria-label="Close"]').click();
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.dataset.action) return;
    event.preventDefault();
    clearErrors(form);
    // Mantine's tick box takes no name, so it is not among the form's data.
    const ticks = [...form.querySelectorAll("input[data-name]")].map((box) => [box.dataset.name, box.checked]);
    trigger(form, Object.fromEntries([...new FormData(form), ...ticks]), form);
  });

  document.addEventListener("change", ({ target }) => {
    if (target.matches("select[data-action]")) trigger(target, { [target.name]: target.value });
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-action]");
    if (button) trigger(button, {});
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (!menu.firstElementChild.contains(target)) menu.open = false;
    }
  });

  document.addEventListener("keydown", (event) => {
    const menu = document.querySelector(".menu[open]");
    if (!menu) return;
    const stops = [...menu.querySelectorAll("summary, a, button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
    else if (event.key === "Escape") {
      menu.open = false;
      stops[0].focus();
    } else return;
    event.preventDefault();
  });

  // A dialog's first field opens with its text selected, ready to be typed over.
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".mantine-Modal-content input")) target.select();
  });
}
