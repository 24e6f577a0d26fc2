// Sends a video in resumable pieces. A dropped connection or a restarted server only delays it, and
// after a reload of the page, choosing the same file again goes on from where it stopped.
import "./tus-js-client/tus.min.js"; // version 4.3.1, unchanged; it sets window.tus

const PIECE_BYTES = 8 * 2 ** 20;
const RETRY_DELAYS_MS = [0, 1000, 2000, ...Array(720).fill(5000)];
const PASSING_STATUSES = [0, 409, 423, 429, 502, 503, 504];

const headers = () => ({ "X-CSRFToken": document.querySelector("meta[name=csrf-token]").content });

/**
 * Upload one file, or the files of one recording in their order. Resolves to { id, name, warnings }.
 * Rejects with an Error whose message is for the user, or with an AbortError once `signal` aborts.
 * `onProgress(share, state)` gets 0 to 1, and "sending", "waiting" (for the server) or "checking".
 */
export async function uploadVideo(files, { team = "", onProgress = () => {}, signal } = {}) {
  const parts = files instanceof Blob ? [files] : [...files];
  const totalBytes = parts.reduce((sum, file) => sum + file.size, 0) || 1;
  const addresses = [];
  let doneBytes = 0;
  for (const file of parts) {
    const report = (bytes, state) => onProgress((doneBytes + bytes) / totalBytes, state);
    addresses.push(await send(file, `/uploads?team=${encodeURIComponent(team)}`, report, signal));
    doneBytes += file.size;
  }
  onProgress(1, "checking");
  return finish(addresses, signal);
}

function send(file, endpoint, report, signal) {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    let sentBytes = 0;
    const upload = new window.tus.Upload(file, {
      endpoint,
      chunkSize: PIECE_BYTES,
      headers: headers(),
      metadata: { filename: file.name },
      retryDelays: RETRY_DELAYS_MS,
      removeFingerprintOnSuccess: true,
      onProgress: (bytes) => report((sentBytes = bytes), "sending"),
      onShouldRetry(error) {
        const isPassing = PASSING_STATUSES.includes(error.originalResponse?.getStatus() ?? 0);
        if (isPassing) report(sentBytes, "waiting");
        return isPassing;
      },
      onSuccess: () => resolve(upload.url),
      onError: (error) => reject(refusal(error.originalResponse?.getStatus(), error.originalResponse?.getBody())),
    });
    signal?.addEventListener("abort", () => {
      upload.abort(true).catch(() => {});
      reject(signal.reason);
    });
    upload.findPreviousUploads().then(([earlier]) => {
      if (earlier) upload.resumeFromPreviousUpload(earlier);
      upload.start();
    }, reject);
  });
}

async function finish([first, ...others], signal) {
  const body = new URLSearchParams(others.map((address) => ["then", address.split("/").pop()]));
  for (const delayMs of RETRY_DELAYS_MS) {
    await new Promise((resolve) => setTimeout(resolve, delayMs));
    const response = await fetch(`${first}/finish`, { method: "POST", headers: headers(), body, signal }).catch(() => null);
    signal?.throwIfAborted();
    if (response?.status === 201) return response.json();
    if (!PASSING_STATUSES.includes(response?.status ?? 0)) throw refusal(response.status, await response.text());
  }
  throw refusal();
}

function refusal(status, body) {
  try {
    return new Error(JSON.parse(body).detail);
  } catch {
    if (!status) return new Error("The server cannot be reached. Choose the file again to go on.");
    return new Error(`The server refused the upload (status ${status}). Reload the page and try again.`);
  }
}
