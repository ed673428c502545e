// Sends files to the server in pieces; serving/uploads.py is the other side.
//
// gaitdashUpload([{file, path}], {session, participant, study, onProgress, signal}) resolves to
// {session_ids, study_id, notes, is_new} once everything is saved, or rejects with a sentence
// for the user.
(function () {
  "use strict";

  const PARALLEL_FILES = 3;

  function uploadUrl() {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    return config.requests_pathname_prefix + "upload";
  }

  async function request(url, options) {
    let response;
    try {
      response = await fetch(url, options);
    } catch (error) {
      if (error.name === "AbortError") throw error;
      throw new Error("The server did not answer, so the upload is not confirmed. Drop the files again.");
    }
    if (response.ok) return response.status === 204 ? null : response.json();
    // Our own refusals are plain text; an HTML page comes from a proxy in between.
    const isOurs = (response.headers.get("Content-Type") || "").startsWith("text/plain");
    throw new Error(isOurs ? await response.text() : `The upload failed (HTTP ${response.status}).`);
  }

  /** The browser streams a piece from the disk, and reports an unreadable file as a network fault. */
  async function sendPiece(url, piece, name, signal) {
    try {
      await request(url, { method: "PUT", body: piece, signal });
    } catch (error) {
      await piece.arrayBuffer().catch(() => {
        throw new Error(`${name} cannot be read. It may have been moved, or be in use.`);
      });
      throw error;
    }
  }

  function post(url, content, signal) {
    const headers = { "Content-Type": "application/json" };
    return request(url, { method: "POST", headers, body: JSON.stringify(content), signal });
  }

  window.gaitdashUpload = async function (given, options = {}) {
    const { session, participant, study, onProgress, signal } = options;
    const ask = async (names) => (await post(`${uploadUrl()}/members`, { names }, signal)).wanted;
    const entries = [];
    for (const { file, path } of given) entries.push({ file: await gaitdashSlimZip(file, ask), path });
    const files = entries.map(({ file, path }) => ({ name: path || file.name, size: file.size }));
    const plan = await post(uploadUrl(), { files, session, participant, study }, signal);
    const url = `${uploadUrl()}/${plan.token}`;
    const total = plan.sizes.reduce((sum, size) => sum + size, 0);
    const unsent = entries.entries();
    let done = 0;
    let failed = false;

    async function sendFiles() {
      for (const [index, { file }] of unsent) {
        for (let offset = 0; offset < plan.sizes[index] && !failed; offset += plan.piece_bytes) {
          const piece = file.slice(offset, offset + plan.piece_bytes);
          await sendPiece(`${url}/${index}?offset=${offset}`, piece, file.name, signal);
          done += piece.size;
          if (!failed) onProgress?.(done, total, file.name);
        }
      }
    }

    const warnBeforeLeaving = (event) => event.preventDefault();
    window.addEventListener("beforeunload", warnBeforeLeaving);
    try {
      await Promise.all(Array.from({ length: PARALLEL_FILES }, sendFiles));
    } catch (error) {
      failed = true;
      fetch(url, { method: "DELETE" }).catch(() => {});
      throw error;
    } finally {
      window.removeEventListener("beforeunload", warnBeforeLeaving);
    }
    // From here the server saves the files even if the tab closes.
    return request(url, { method: "POST", keepalive: true });
  };
})();
