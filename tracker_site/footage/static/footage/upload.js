// Sends a video in resumable pieces. A dropped connection or a restarted server only delays it, and
// after a reload of the page, choosing the same file again goes on from where it stopped.
import "./tus-js-client/tus.min.js"; // version 4.3.1, unchanged; it sets window.tus
import { Outage, pause, post, Refusal, refusalOf, siteHeaders } from "../site/requests.js";

const PIECE_BYTES = 8 * 2 ** 20;
const RETRY_DELAYS_MS = [0, 1000, 2000, ...Array(720).fill(5000)];
const BUSY_STATUSES = [409, 423, 429];

const mayPass = (refusal) => refusal instanceof Outage || BUSY_STATUSES.includes(refusal.status);
const refusalIn = ({ originalResponse: answer }) => refusalOf(answer?.getStatus(), answer?.getBody());

/**
 * Upload one file, or the files of one recording in their order. Resolves to { id, name, warnings }.
 * Rejects with a Refusal, or with an AbortError if `signal` aborts before the last byte is sent.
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
  return finish(addresses);
}

function send(file, endpoint, report, signal) {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    let sentBytes = 0;
    const abort = () => {
      upload.abort(true).catch(() => {});
      reject(signal.reason);
    };
    const upload = new window.tus.Upload(file, {
      endpoint,
      chunkSize: PIECE_BYTES,
      headers: siteHeaders(),
      metadata: { filename: file.name },
      retryDelays: RETRY_DELAYS_MS,
      removeFingerprintOnSuccess: true,
      onProgress: (bytes) => report((sentBytes = bytes), "sending"),
      onAfterResponse(request, answer) {
        // Left to itself, the client takes any refusal of a HEAD for a lost upload, and begins anew.
        const status = answer.getStatus();
        const isPassing = status >= 500 || BUSY_STATUSES.includes(status);
        if (request.getMethod() === "HEAD" && isPassing) throw new Outage("The server cannot be reached.");
      },
      onShouldRetry(error) {
        const isPassing = mayPass(refusalIn(error));
        if (isPassing) report(sentBytes, "waiting");
        return isPassing;
      },
      onSuccess() {
        signal?.removeEventListener("abort", abort);
        resolve(upload.url);
      },
      onError: (error) => reject(refusalIn(error)),
    });
    signal?.addEventListener("abort", abort);
    upload.findPreviousUploads().then(([earlier]) => {
      if (earlier) upload.resumeFromPreviousUpload(earlier);
      upload.start();
    }, reject);
  });
}

async function finish([first, ...others]) {
  const body = new URLSearchParams(others.map((address) => ["then", address.split("/").pop()]));
  for (const delayMs of RETRY_DELAYS_MS) {
    await pause(delayMs);
    try {
      return await post(`${first}/finish`, body);
    } catch (error) {
      if (!mayPass(error)) throw error;
    }
  }
  throw new Refusal("The server cannot be reached. Choose the file again to go on.");
}
