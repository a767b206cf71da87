// Runs the library beside the page, so that long work never freezes it.

import { unpacked } from "./bytes.js";

/** @param {FromWorker} message */
function tell(message) {
  postMessage(message);
}

/** What web/src/host.rs calls during one piece of work. */
class Host {
  /** @type {Given[]} */
  built = [];
  /** @type {string | undefined} */
  panic;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
  }

  /**
   * @param {number} index
   * @param {number} offset
   * @param {number} length
   */
  read(index, offset, length) {
    try {
      const part = this.work.blobs[index].slice(offset, offset + length);
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
    } catch {
      throw this.work.unreadable;
    }
  }

  /**
   * @param {number} done
   * @param {number} due
   */
  progress(done, due) {
    tell({ kind: "progress", share: done / due });
  }

  /**
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  receive(name, bytes) {
    this.built.push({ name, blob: new Blob([bytes], { type: "application/octet-stream" }) });
  }

  /** @param {string} message */
  panicked(message) {
    this.panic = message;
  }
}

/** @param {string} module */
async function load(module) {
  const inflated = unpacked(module).stream().pipeThrough(new DecompressionStream("deflate"));
  await wasm_bindgen({ module_or_path: await new Response(inflated).arrayBuffer() });
  tell({ kind: "formats", formats: JSON.parse(wasm_bindgen.formats()) });
}

/** @param {Work} work */
function perform(work) {
  const host = new Host(work);
  Object.assign(globalThis, { host });
  try {
    const answer = JSON.parse(wasm_bindgen.run(JSON.stringify(work.request)));
    tell({ kind: "answer", answer: { ...answer, built: host.built } });
  } catch (error) {
    throw host.panic ?? error;
  }
}

let queue = Promise.resolve();

addEventListener("message", (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  queue = queue
    .then(() => ("module" in data ? load(data.module) : perform(data)))
    .catch((error) => tell({ kind: "failure", cause: String(error) }));
});
