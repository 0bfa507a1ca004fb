import { JOBS, type JobName } from "./jobs.js";

async function answer(name: JobName, input: never): Promise<void> {
  try {
    postMessage({ result: await JOBS[name](input) });
  } catch (error) {
    postMessage({ fault: String(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<{ name: JobName; input: never }>) => {
  void answer(data.name, data.input);
});
