import type { JobInput, JobName, JobResult, Reply } from "./jobs.js";

/** How long a job that nobody wants any more may go on. A new worker starts cold, so a short job is left to end. */
const GRACE_MILLISECONDS = 400;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

interface Wanted<Name extends JobName> {
  readonly input: JobInput<Name>;
  readonly use: (result: JobResult<Name>) => void;
}

/** Runs one kind of job off the page's thread. Only the latest that was asked for gets its result. */
export class Runner<Name extends JobName> {
  #worker: Worker | undefined;
  #running: Wanted<Name> | undefined;
  #latest: Wanted<Name> | undefined;
  #deadline: number | undefined;

  constructor(
    private readonly name: Name,
    private readonly onFault: (fault: string) => void,
  ) {}

  run(input: JobInput<Name>, use: Wanted<Name>["use"]): void {
    this.cancel();
    this.#latest = { input, use };
    if (!this.#running) this.#startLatest();
  }

  cancel(): void {
    this.#latest = undefined;
    if (!this.#running) return;
    this.#deadline ??= window.setTimeout(() => {
      this.#dropWorker();
      this.#startLatest();
    }, GRACE_MILLISECONDS);
  }

  #dropWorker(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #startLatest(): void {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
    this.#running = this.#latest;
    if (this.#running)
      (this.#worker ??= this.#spawn()).postMessage({ name: this.name, input: this.#running.input });
  }

  #finish(reply: Reply<Name>): void {
    const wanted = this.#running === this.#latest ? this.#latest : undefined;
    if (wanted) this.#latest = undefined;
    this.#startLatest();
    if (!wanted) return;
    if ("fault" in reply) this.onFault(reply.fault);
    else wanted.use(reply.result);
  }

  #spawn(): Worker {
    const worker = new Worker(workerUrl);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply<Name>>) => {
      if (worker === this.#worker) this.#finish(data);
    });
    worker.addEventListener("error", ({ message }) => {
      this.#dropWorker();
      this.#finish({ fault: message || "The browser did not start its worker." });
    });
    return worker;
  }
}
