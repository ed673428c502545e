// Files, folders and archives, dropped anywhere or picked. upload-client.js sends them.
{
  const gaitdash = window.gaitdash;
  const overlay = () => document.getElementById("shell-drop");
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  const MAX_TOASTS = 3;
  let uploading = null;
  let queue = Promise.resolve();

  /** Return every file under a dropped entry, with its path within the drop. */
  async function filesUnder(entry) {
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      return [{ file, path: entry.fullPath.slice(1) }];
    }
    const reader = entry.createReader();
    const found = [];
    // A folder is listed in batches, until an empty one.
    for (;;) {
      const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (!batch.length) return found;
      for (const child of batch) found.push(...(await filesUnder(child)));
    }
  }

  async function dropped({ items }) {
    // The items are gone once this handler first waits, so take them all now.
    const taken = [...items].filter((item) => item.kind === "file");
    const found = taken.map((item) => item.webkitGetAsEntry() ?? item.getAsFile());
    const lists = found.map((each) => (each instanceof File ? { file: each, path: each.name } : filesUnder(each)));
    return (await Promise.all(lists)).flat();
  }

  function tell(notes) {
    for (const level of ["error", "warning", "info"]) {
      const texts = notes.filter((note) => note.level === level).map((note) => note.text);
      const toasts = texts.length > MAX_TOASTS ? [texts.join("\n")] : texts;
      toasts.forEach((text) => gaitdash.toast(text, level));
    }
  }

  function arrive({ session_ids: sessions, study_id: study, is_new: isNew }, into) {
    const link = (page) => document.querySelector(`nav [data-page="${page}"]`);
    if (study && sessions.length > 1) gaitdash.go({ page: link("study") ? "study" : "sessions", study, session: null });
    else if (into || !sessions.length) gaitdash.refresh();
    else {
      const { page } = gaitdash.place();
      // On the Study page, files without a table are the start of one.
      if (page === "study" && !study) return gaitdash.go({ study: null, session: null, files: sessions[0] });
      const stays = link(page)?.dataset.ofTrials;
      gaitdash.go({ page: stays ? page : overlay().dataset.opens, session: sessions[0], study });
      if (isNew) gaitdash.call({ action: "visit_details.offer", arguments: { session_id: sessions[0] } });
    }
  }

  async function send(listing, into) {
    uploading = new AbortController();
    const show = (stage, share) => gaitdash.showProgress("upload", { stage, share });
    const onProgress = (done, total, name) => show(done < total ? name : "Storing", done / (total || 1));
    show("Starting", 0);
    try {
      const files = await listing;
      if (!files.length) throw new Error("There are no files in that folder.");
      const receipt = await gaitdashUpload(files, { session: into || undefined, onProgress, signal: uploading.signal });
      tell(receipt.notes);
      arrive(receipt, into);
    } catch (error) {
      if (uploading.signal.aborted) gaitdash.toast("The upload was cancelled.");
      else gaitdash.toast(error.message, "error");
    } finally {
      uploading = null;
      gaitdash.showProgress("upload", null);
    }
  }

  const upload = (listing, into) => (queue = queue.then(() => send(listing, into)));

  function showTargets() {
    const open = document.querySelector("[data-open-session]");
    const choices = [["", "Drop to start a new session"]];
    if (open) choices.push([open.dataset.openSession, `Drop to add to ${open.textContent}`]);
    const targets = choices.map(([into, text]) => {
      const target = Object.assign(document.createElement("div"), { className: "drop-target", textContent: text });
      target.dataset.into = into;
      return target;
    });
    overlay().replaceChildren(...targets);
    overlay().hidden = false;
  }

  function onDrag(event) {
    if (!hasFiles(event) || !overlay()) return;
    event.preventDefault();
    if (overlay().hidden) showTargets();
    for (const target of overlay().children) target.toggleAttribute("data-over", target === event.target);
  }

  addEventListener("dragenter", onDrag);
  addEventListener("dragover", onDrag);
  addEventListener("dragleave", ({ relatedTarget, target }) => {
    if (!relatedTarget && overlay()?.contains(target)) overlay().hidden = true;
  });
  addEventListener("drop", (event) => {
    if (!hasFiles(event) || !overlay()) return;
    event.preventDefault();
    overlay().hidden = true;
    upload(dropped(event.dataTransfer), Number(event.target.dataset?.into));
  });

  document.addEventListener("click", ({ target }) => {
    if (target.closest('[data-cancel="upload"]')) uploading?.abort();
    const button = target.closest("[data-pick]");
    if (!button) return;
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    picker.webkitdirectory = button.dataset.pick === "folder";
    picker.addEventListener("change", () => {
      const files = [...picker.files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));
      upload(files, Number(button.dataset.into));
    });
    picker.click();
  });
}
