import type { Host } from "../flow.js";
import type { Prover } from "../prove/prover.js";

/** Makes a host's flow shorter or quicker, and never changes an answer. */
export type Pass = (host: Host, prover: Prover) => Host;
