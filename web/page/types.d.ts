// What passes between the page and its worker.

type Given = { name: string; blob: Blob };
type FormatName = { name: string; title: string };
type Answer = { page: string; proposal: string | null; notes: string[]; built: Given[] };

/** `request` is a `Request` of web/src/request.rs, whose files are indexes in `blobs`. */
type Work = { request: object; blobs: Blob[]; unreadable: string };

type ToWorker = { module: string } | Work;
type FromWorker =
  | { kind: "formats"; formats: FormatName[] }
  | { kind: "progress"; share: number }
  | { kind: "answer"; answer: Answer }
  | { kind: "failure"; cause: string };

/** What wasm-bindgen makes of web/src/lib.rs. */
declare const wasm_bindgen: {
  (options: { module_or_path: ArrayBuffer }): Promise<unknown>;
  formats(): string;
  run(request: string): string;
};

/** Only a worker has it. */
declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}
