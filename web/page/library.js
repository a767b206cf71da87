// The page's end of the worker.

import { find } from "./dom.js";

export class Library {
  /** @type {Worker | undefined} */
  worker;
  isBusy = false;

  /** @param {(message: FromWorker) => void} listener */
  constructor(listener) {
    this.listener = listener;
    const script = new Blob([find("#worker", HTMLScriptElement).text], { type: "text/javascript" });
    this.address = URL.createObjectURL(script);
    this.started();
  }

  started() {
    if (this.worker) return this.worker;
    this.worker = new Worker(this.address);
    this.worker.onmessage = ({ data }) => this.heard(data);
    this.worker.onerror = ({ message }) => this.heard({ kind: "failure", cause: message });
    this.worker.postMessage({ module: find("#module", HTMLScriptElement).text });
    return this.worker;
  }

  /** @param {FromWorker} message */
  heard(message) {
    if (message.kind === "answer") this.isBusy = false;
    // After a failure the module's memory cannot be trusted.
    if (message.kind === "failure") this.end();
    this.listener(message);
  }

  /** @param {Work} work */
  run(work) {
    this.cancel();
    this.started().postMessage(work);
    this.isBusy = true;
  }

  /** Drops the work in hand, if there is any. Only ending the worker can stop it. */
  cancel() {
    if (this.isBusy) this.end();
  }

  end() {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.isBusy = false;
  }
}
